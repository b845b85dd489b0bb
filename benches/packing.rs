//! The wavelengths that unprotected routes get down to in the same time: by evictions, which have a search
//! of their own, and by the general moves.

use std::time::Duration;

use lightpath_benches::instance;
use lightpath_model::{Objective, Protection, Random};
use lightpath_protection::{Draft, PlanError, PlanOptions, Planner, Ruin, Search, Slot};

/// With any operator of the user's, even one that is never drawn, a search keeps to its general moves.
struct Idle;

impl Ruin for Idle {
    fn related(&self, _: &Draft<'_>, _: Slot, _: &mut Random, _: &mut Vec<Slot>) {}
}

fn main() -> Result<(), PlanError> {
    let options = PlanOptions::new(Protection::None).with_objective(Objective::Wavelengths);
    let options = options.with_time_limit(Duration::from_secs(3));
    for (name, nodes) in [("min-rwa/Y3-020-2", 100), ("min-rwa/Z10x10-020", 100)] {
        let instance = instance(name, nodes);
        let evicting = Search::new().plan(&instance, &options)?.summary().wavelengths;
        let general = Search::new().with_ruin(Idle, 0.0).plan(&instance, &options)?.summary().wavelengths;
        println!("{}: {evicting} by evictions, {general} by general moves", instance.name().unwrap_or(name));
    }
    Ok(())
}
