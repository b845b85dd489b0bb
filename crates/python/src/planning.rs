//! `plan`, and the other calls that take its options.

use std::sync::Arc;

use lightpath::exact::Ilp;
use lightpath::front_end::{WithOptional, keeping};
use lightpath::grooming::Grooming;
use lightpath::io::InService;
use lightpath::protection::{self, Greedy, Search, SiteCount, ThreeStage};
use lightpath::{Algorithm, Instance, Objective, Pipeline, PlanOptions, Planner};
use pyo3::prelude::*;

use crate::circuits;
use crate::error::{BindingError, CallError, Result};
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::plan::PyPlan;
use crate::strategies::{Function, or_error_of};

#[pyfunction]
pub(crate) fn plan(input: PyInstance, keywords: Keywords<'_>) -> Result<PyPlan> {
    let job = Job::new(&keywords)?;
    let (input, options, in_service) = with_kept(input, &keywords, &job)?;
    let replans = keywords.get_or_default("repair")? || keywords.object("moves")?.is_some();
    let earlier = in_service.filter(|_| replans).map(|in_service| Arc::new(in_service.named().clone()));
    let policy = Function::of(&keywords, "policy", Some(job.caller()))?;
    let options = if policy.is_some() { options.with_threads(1) } else { options };
    let pipeline = pipeline(&input.instance, &keywords, policy.as_ref())?;
    job.run(keywords.py(), move || {
        let output = or_error_of(policy.as_ref(), pipeline.run(&input.instance, &options))?;
        Ok(PyPlan::verified(input, output.plan)?.with_earlier(earlier))
    })
}

#[pyfunction]
pub(crate) fn lower_bound(plan: PyPlan, keywords: Keywords<'_>) -> Result<f64> {
    let job = Job::new(&keywords)?;
    let mut options = plan_options(&keywords, &job)?.with_protection(plan.plan.protection());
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
    let options = plan_options(&keywords, &job)?;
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
    let (input, options, _) = with_kept(input, &keywords, &job)?;
    let ilp = ilp(keywords.parse("algorithm")?.unwrap_or_default(), "`write_model`")?;
    job.run(keywords.py(), move || {
        let model = ilp.model(&input.instance, &options)?;
        Ok(if as_mps { model.program().to_mps() } else { model.program().to_lp() })
    })
}

pub(crate) fn plan_options(keywords: &Keywords<'_>, job: &Job) -> Result<PlanOptions> {
    let objective = match (keywords.parse("objective")?.unwrap_or_default(), keywords.get("mlps_weight")?) {
        (objective, None) => objective,
        (Objective::Mlps { .. }, Some(weight)) => Objective::Mlps { weight },
        _ => return Err(CallError::input("`mlps_weight` needs objective=\"mlps\"")),
    };
    Ok(PlanOptions::new(keywords.protection()?)
        .with_objective(objective)
        .with_seed(keywords.get_or_default("seed")?)
        .with_threads(keywords.get_or_default("threads")?)
        .with_best_effort(keywords.get_or_default("best_effort")?)
        .with_budget(job.budget().with_iterations(keywords.get::<u64>("iterations")?)))
}

/// The options with any circuits of `keep`, and the instance that has their demands.
fn with_kept(
    input: PyInstance,
    keywords: &Keywords<'_>,
    job: &Job,
) -> Result<(PyInstance, PlanOptions, Option<InService>)> {
    let options = plan_options(keywords, job)?;
    let Some((file, reading)) = keywords.get("keep")? else { return Ok((input, options, None)) };
    let (input, in_service) = circuits::read(&input, file, &reading)?;
    let protection = keywords.parse("kept_protection")?;
    let options =
        keeping(options, &input.instance, &in_service, protection, keywords.get_or_default("repair")?)?;
    Ok((input, options, Some(in_service)))
}

fn pipeline(instance: &Instance, keywords: &Keywords<'_>, policy: Option<&Function>) -> Result<Pipeline> {
    let algorithm = keywords.parse("algorithm")?.unwrap_or_default();
    let grooming = keywords.parse("grooming")?.unwrap_or_default();
    let pipeline = Pipeline::new(algorithm)
        .with_grooming(grooming)
        .with_repair(keywords.get_or_default("repair")?)
        .with_moves(keywords.get::<usize>("moves")?)
        .with_bound(keywords.get_or_default("bound")?);
    Ok(match (policy, keywords.get::<String>("solution")?) {
        (None, None) => pipeline,
        (None, Some(text)) => pipeline.with_solution(ilp(algorithm, "`solution`")?, text),
        (Some(policy), None) => pipeline.with_planner(with_policy(
            algorithm,
            instance.needs_grooming().then_some(grooming),
            policy,
        )?),
        (Some(_), Some(_)) => return Err(CallError::input("`policy` and `solution` exclude each other")),
    })
}

fn with_policy(
    algorithm: Algorithm,
    grooming: Option<Grooming>,
    policy: &Function,
) -> Result<Box<dyn Planner>> {
    let greedy = Greedy::new().with_policy(policy.clone()).with_optional(grooming, Greedy::with_accounting);
    Ok(match algorithm {
        Algorithm::Greedy => Box::new(greedy),
        Algorithm::Search => Box::new(Search::new().with_start(greedy)),
        Algorithm::ThreeStage => {
            Box::new(ThreeStage::new().with_working_policy(policy.clone()).with_backup_policy(policy.clone()))
        }
        other => {
            let message =
                format!("algorithm `{other}` takes no policy; `search`, `greedy` and `three-stage` do");
            return Err(BindingError::Unsupported(message).into());
        }
    })
}

fn ilp(algorithm: Algorithm, user: &str) -> Result<Ilp> {
    match algorithm {
        Algorithm::Exact(formulation) => Ok(Ilp::new(formulation)),
        other => {
            Err(CallError::input(format!("{user} needs an integer program as `algorithm`, not {other}")))
        }
    }
}
