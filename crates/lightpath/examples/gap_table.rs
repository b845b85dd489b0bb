//! Prints, for each instance in a folder, what dedicated protection, `three-stage`, `greedy` and `search` cost,
//! the lower bound for shared protection, and the gap.
//!
//!     cargo run --release --example gap_table -- [FOLDER [SECONDS]]
//!
//! Without a folder it takes the built-in samples.

use std::error::Error;
use std::time::Duration;

use lightpath::io::{ReadOptions, read_instance};
use lightpath::protection::lower_bound;
use lightpath::{Algorithm, Instance, PlanOptions, Planner, Protection, samples};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let (instances, seconds) = match arguments.next() {
        Some(folder) => (read_folder(&folder)?, 10.0),
        None => (vec![samples::nsfnet(), samples::iberia()], 2.0),
    };
    let limit = Duration::try_from_secs_f64(arguments.next().map_or(Ok(seconds), |text| text.parse())?)?;

    println!("| network | connections | dedicated | `three-stage` | `greedy` | `search` | bound | gap |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for instance in instances.into_iter().filter(|instance| !instance.demands().is_empty()) {
        let shared = PlanOptions::new(Protection::Shared).with_time_limit(limit);
        let dedicated = lightpath::plan(&instance, &shared.clone().with_protection(Protection::Dedicated))?;
        let three_stage = match Algorithm::ThreeStage.check_support(&instance, &shared).is_ok() {
            true => Algorithm::ThreeStage.plan(&instance, &shared)?.summary().cost.to_string(),
            false => "-".to_owned(),
        };
        let greedy = Algorithm::Greedy.plan(&instance, &PlanOptions::new(Protection::Shared))?.summary().cost;
        let plan = lightpath::plan(&instance, &shared)?;
        let (cost, bound) = (plan.summary().cost, lower_bound(&instance, &plan, &shared)?);
        println!(
            "| {} | {} | {} | {three_stage} | {greedy} | {cost} | {bound} | {:.1}% |",
            instance.name().unwrap_or_default(),
            plan.connections().len(),
            dedicated.summary().cost,
            100.0 * (cost - bound) / cost,
        );
    }
    Ok(())
}

/// Each is named after its file.
fn read_folder(folder: &str) -> Result<Vec<Instance>, Box<dyn Error>> {
    let mut paths =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    let mut instances = Vec::new();
    for path in paths {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        instances.push(read_instance(&path, &ReadOptions::default())?.into_instance().with_name(name));
    }
    Ok(instances)
}
