//! The sweeps of Xin and Rouskas' Figures 3 to 8, for their four schemes, as CSV.
//!
//!     cargo run --release -p lightpath --features design --example design_sweeps [FIGURE[=X,X...]]...
//!
//! `6=4,24` runs Figure 6 at 4 and 24 transceivers, and `3 4 5 6 7` runs all figures whole, which takes long. With
//! no argument it runs a few small points. Figure 8 is the `seconds` of Figure 3's runs. A point with no design
//! has empty results.

use std::error::Error;
use std::time::Instant;

use lightpath::design::{DesignError, DesignOptions, Designer, Requirements};
use lightpath::{Algorithm, Budget, Protection};

const SCHEMES: [(&str, Protection, Algorithm); 4] = [
    ("unprotected", Protection::None, Algorithm::Colouring),
    ("DPP", Protection::Dedicated, Algorithm::Colouring),
    ("SPP-JWA", Protection::Shared, Algorithm::Jwa),
    ("SPP-SWA", Protection::Shared, Algorithm::Swa),
];

struct Figure {
    numbers: &'static [&'static str],
    values: &'static [usize],
    /// The routers, transceivers, ports and wavelengths at one value. With no wavelengths the size is
    /// fixed at one cross-connect for 20 routers, and the wavelengths are the result.
    point: fn(usize) -> (usize, usize, usize, Option<usize>),
}

const ROUTERS: &[usize] = &[100, 200, 400, 600, 800, 1000];
const FIGURES: [Figure; 5] = [
    Figure { numbers: &["3", "8"], values: ROUTERS, point: |routers| (routers, 4, 64, None) },
    Figure { numbers: &["4"], values: ROUTERS, point: |routers| (routers, 4, 64, Some(64)) },
    Figure { numbers: &["5"], values: &[8, 16, 32, 64, 128], point: |count| (300, 8, 64, Some(count)) },
    Figure { numbers: &["6"], values: &[4, 8, 12, 16, 20, 24], point: |count| (300, count, 64, Some(64)) },
    Figure { numbers: &["7"], values: &[16, 24, 32, 48, 64], point: |ports| (300, 8, ports, Some(32)) },
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut wanted: Vec<String> = std::env::args().skip(1).collect();
    if wanted.is_empty() {
        wanted.extend(["3=100,200", "4=100,200", "6=4"].map(String::from));
    }
    println!(
        "figure,scheme,routers,transceivers,ports,wavelengths,cross_connects,links,wavelengths_used,seconds"
    );
    for argument in &wanted {
        let (number, values) = argument.split_once('=').unwrap_or((argument, ""));
        let figure = FIGURES.iter().find(|figure| figure.numbers.contains(&number));
        let figure = figure.ok_or("the figures are 3 to 8")?;
        let values: Vec<usize> = values.split_terminator(',').map(str::parse).collect::<Result<_, _>>()?;
        for &value in if values.is_empty() { figure.values } else { &values } {
            run_point(number, (figure.point)(value))?;
        }
    }
    Ok(())
}

fn run_point(figure: &str, point: (usize, usize, usize, Option<usize>)) -> Result<(), DesignError> {
    let (routers, transceivers, ports, wavelengths) = point;
    // The paper allows no more cross-connects than routers.
    let requirements =
        Requirements::new(routers, transceivers).with_ports(ports).with_max_cross_connects(routers);
    for (scheme, protection, algorithm) in SCHEMES {
        // A small population and one generation keep a hundred designs affordable.
        let designer = Designer::new().with_planner(algorithm).with_population(2).with_finalists(1);
        let options = DesignOptions::new(protection).with_budget(Budget::new().with_iterations(1));
        let start = Instant::now();
        let outcome = match wavelengths {
            Some(count) => designer.design(&requirements.clone().with_wavelengths(count), &options),
            None => designer.fewest_wavelengths(&requirements, routers / 20, &options),
        };
        let results = match outcome {
            Ok(design) => {
                let links = design.instance().network().link_count();
                format!("{},{links},{}", design.cross_connects(), design.plan().summary().wavelengths)
            }
            Err(DesignError::NotFound { .. } | DesignError::TooFewPorts { .. }) => ",,".to_owned(),
            Err(error) => return Err(error),
        };
        let limit = wavelengths.map_or(String::new(), |count| count.to_string());
        let seconds = start.elapsed().as_secs_f64();
        println!("{figure},{scheme},{routers},{transceivers},{ports},{limit},{results},{seconds:.2}");
    }
    Ok(())
}
