//! Checks a planner of one's own with the contract check, and against a property over generated instances.
//!
//! In a real suite the two calls in `main` are `#[test]` functions.

use lightpath::generators::{Generator, Variation, check};
use lightpath::protection::contract::check_planner;
use lightpath::protection::{Feature, Greedy, lower_bound};
use lightpath::{Instance, Plan, PlanError, PlanOptions, Planner, verify};

/// Runs `greedy` with several seeds and keeps the best plan.
struct BestOf(u64);

impl Planner for BestOf {
    fn supports(&self, feature: Feature) -> bool {
        Greedy::new().supports(feature)
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan, PlanError> {
        self.check_support(instance, options)?;
        let rank = |plan: &Plan| {
            let figures = plan.figures(instance);
            (figures.blocked, figures.value(options.objective()))
        };
        let mut best = Greedy::new().plan(instance, options)?;
        for attempt in 1..self.0 {
            let plan = Greedy::new().plan(instance, &options.clone().with_seed(options.seed() ^ attempt))?;
            if rank(&plan) < rank(&best) {
                best = plan;
            }
        }
        Ok(best)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    check_planner(&BestOf(3))?;
    println!("the planner keeps the contract");

    let instances = Generator::all_features().without(Variation::Grooming).instances();
    check(100, &instances, |instance| {
        let options = PlanOptions::default();
        let plan = BestOf(3).plan(&instance, &options)?;
        let (cost, bound) = (verify(&instance, &plan)?.cost, lower_bound(&instance, &plan, &options)?);
        proptest::prop_assert!(bound <= cost * (1.0 + 1e-9), "the cost {cost} is below the bound {bound}");
        Ok(())
    })?;
    println!("its plans are valid, and never below the lower bound");
    Ok(())
}
