//! `plan`, and the other calls that take its options.

use lightpath::exact::Ilp;
use lightpath::grooming::Grooming;
use lightpath::io::{parse_kept_plan, read_kept_plan};
use lightpath::protection::{self, Greedy, Search, SiteCount, ThreeStage, add_lower_bound};
use lightpath::{Algorithm, Instance, Objective, Plan, PlanOptions, Planner};
use pyo3::prelude::*;

use crate::error::{BindingError, CallError, Result};
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::plan::PyPlan;
use crate::reading::File;
use crate::strategies::{Function, or_error_of};

#[pyfunction]
pub(crate) fn plan(input: PyInstance, keywords: Keywords<'_>) -> Result<PyPlan> {
    let job = Job::new(&keywords)?;
    let (options, method) = (plan_options(&input.instance, &keywords, &job)?, Method::new(&keywords, &job)?);
    let options = if method.policy.is_some() { options.with_threads(1) } else { options };
    let (wants_bound, bound_budget) = (keywords.get_or_default("bound")?, job.budget());
    let notes = [("algorithm", method.algorithm.name()), ("objective", options.objective().name())];
    let mlps_weight: Option<f64> = keywords.get("mlps_weight")?;
    job.run(keywords.py(), move || {
        let mut plan = method.plan(&input.instance, &options)?;
        if wants_bound && !(plan.summary().optimal && plan.summary().lower_bound.is_some()) {
            add_lower_bound(&input.instance, &mut plan, &options.with_budget(bound_budget))?;
        }
        plan.summary_mut().notes.extend(notes.map(|(key, value)| (key.to_owned(), value.into())));
        plan.summary_mut().notes.extend(mlps_weight.map(|weight| ("mlps_weight".to_owned(), weight.into())));
        PyPlan::verified(input, plan)
    })
}

#[pyfunction]
pub(crate) fn lower_bound(plan: PyPlan, keywords: Keywords<'_>) -> Result<f64> {
    let job = Job::new(&keywords)?;
    let mut options = plan_options(plan.instance(), &keywords, &job)?.with_protection(plan.plan.protection());
    if let (None, Some(own)) = (keywords.object("objective")?, plan.plan.summary().objective()) {
        options = options.with_objective(own);
    }
    job.run(keywords.py(), move || Ok(protection::lower_bound(plan.instance(), &plan.plan, &options)?))
}

/// The instance with regenerators at the chosen nodes alone, their names, the connections that more sites would
/// serve, and whether they are proven the fewest.
#[pyfunction]
pub(crate) fn choose_sites(
    input: PyInstance,
    keywords: Keywords<'_>,
) -> Result<(PyInstance, Vec<String>, usize, bool)> {
    let job = Job::new(&keywords)?;
    let options = plan_options(&input.instance, &keywords, &job)?;
    let count = keywords.get("at_most")?.map_or(SiteCount::Fewest, SiteCount::AtMost);
    job.run(keywords.py(), move || {
        let sites = protection::choose_sites(&input.instance, count, &options)?;
        let names = sites.nodes.iter().map(|&node| input.network().node_name(node).to_owned()).collect();
        Ok((input.with(sites.instance), names, sites.unserved, sites.is_fewest))
    })
}

#[pyfunction]
pub(crate) fn integer_program(input: PyInstance, as_mps: bool, keywords: Keywords<'_>) -> Result<String> {
    let job = Job::default();
    let (options, ilp) =
        (plan_options(&input.instance, &keywords, &job)?, Method::new(&keywords, &job)?.ilp()?);
    job.run(keywords.py(), move || {
        let model = ilp.model(&input.instance, &options)?;
        Ok(if as_mps { model.program().to_mps() } else { model.program().to_lp() })
    })
}

pub(crate) fn plan_options(instance: &Instance, keywords: &Keywords<'_>, job: &Job) -> Result<PlanOptions> {
    let objective = match (keywords.parse("objective")?.unwrap_or_default(), keywords.get("mlps_weight")?) {
        (objective, None) => objective,
        (Objective::Mlps { .. }, Some(weight)) => Objective::Mlps { weight },
        _ => return Err(CallError::input("`mlps_weight` needs objective=\"mlps\"")),
    };
    let options = PlanOptions::new(keywords.protection()?)
        .with_objective(objective)
        .with_seed(keywords.get_or_default("seed")?)
        .with_threads(keywords.get_or_default("threads")?)
        .with_best_effort(keywords.get_or_default("best_effort")?)
        .with_budget(job.budget().with_iterations(keywords.get::<u64>("iterations")?));
    Ok(match keywords.get("keep")? {
        Some(File::Content(bytes)) => options.with_kept(parse_kept_plan(&bytes, instance)?),
        Some(File::Path(path)) => options.with_kept(read_kept_plan(path, instance)?),
        None => options,
    })
}

/// Who makes the plan.
struct Method {
    algorithm: Algorithm,
    grooming: Grooming,
    policy: Option<Function>,
    /// Another solver's answer to the integer program.
    solution: Option<String>,
}

impl Method {
    fn new(keywords: &Keywords<'_>, job: &Job) -> Result<Self> {
        Ok(Self {
            algorithm: keywords.parse("algorithm")?.unwrap_or_default(),
            grooming: keywords.parse("grooming")?.unwrap_or_default(),
            policy: Function::of(keywords, "policy", Some(job.caller()))?,
            solution: keywords.get("solution")?,
        })
    }

    fn plan(&self, instance: &Instance, options: &PlanOptions) -> Result<Plan> {
        match (&self.policy, &self.solution) {
            (None, None) => Ok(self.algorithm.plan_groomed(instance, options, self.grooming)?),
            (None, Some(text)) => {
                let model = self.ilp()?.model(instance, options)?;
                Ok(model.outcome(model.program().parse_solution(text)?)?.plan)
            }
            (Some(policy), None) => {
                or_error_of(Some(policy), self.with_policy(instance, policy)?.plan(instance, options))
            }
            (Some(_), Some(_)) => Err(CallError::input("`policy` and `solution` exclude each other")),
        }
    }

    fn with_policy(&self, instance: &Instance, policy: &Function) -> Result<Box<dyn Planner>> {
        let mut greedy = Greedy::new().with_policy(policy.clone());
        if instance.needs_grooming() {
            greedy = greedy.with_accounting(self.grooming);
        }
        Ok(match self.algorithm {
            Algorithm::Greedy => Box::new(greedy),
            Algorithm::Search => Box::new(Search::new().with_start(greedy)),
            Algorithm::ThreeStage => Box::new(
                ThreeStage::new().with_working_policy(policy.clone()).with_backup_policy(policy.clone()),
            ),
            other => {
                let message = format!("`{other}` takes no policy; `search`, `greedy` and `three-stage` do");
                return Err(BindingError::Unsupported(message).into());
            }
        })
    }

    fn ilp(&self) -> Result<Ilp> {
        match self.algorithm {
            Algorithm::Exact(formulation) => Ok(Ilp::new(formulation)),
            other => {
                Err(CallError::input(format!("this needs an integer program as `algorithm`, not {other}")))
            }
        }
    }
}
