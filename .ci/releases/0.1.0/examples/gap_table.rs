//! Prints, for each instance in a folder, what dedicated protection, `three-stage` and `search` cost, the
//! lower bound for shared protection, and the gap.
//!
//!     cargo run --release --example gap_table -- FOLDER [SECONDS]

use std::error::Error;
use std::time::Duration;

use lightpath::io::{ReadOptions, read_instance};
use lightpath::protection::lower_bound;
use lightpath::{Algorithm, PlanOptions, Planner, Protection};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("usage: gap_table FOLDER [SECONDS]")?;
    let limit = Duration::try_from_secs_f64(arguments.next().map_or(Ok(10.0), |text| text.parse())?)?;
    let mut paths = std::fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>, std::io::Error>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();

    println!("| network | connections | dedicated | `three-stage` | `search` | bound | gap |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for path in paths {
        let instance = read_instance(&path, &ReadOptions::default())?.into_instance();
        if instance.demands().is_empty() {
            continue;
        }
        let shared = PlanOptions::new(Protection::Shared).with_time_limit(limit);
        let dedicated = lightpath::plan(&instance, &shared.clone().with_protection(Protection::Dedicated))?;
        let three_stage = match !instance.needs_grooming() {
            true => Algorithm::ThreeStage.plan(&instance, &shared)?.summary().cost.to_string(),
            false => "-".to_owned(),
        };
        let plan = lightpath::plan(&instance, &shared)?;
        let (cost, bound) = (plan.summary().cost, lower_bound(&instance, &plan, &shared)?);
        println!(
            "| {} | {} | {} | {three_stage} | {cost} | {bound} | {:.1}% |",
            path.file_stem().unwrap_or_default().display(),
            plan.connections().len(),
            dedicated.summary().cost,
            100.0 * (cost - bound) / cost,
        );
    }
    Ok(())
}
