//! `simulate`.

use std::sync::Arc;
use std::time::Duration;

use lightpath::online::Provisioning;
use lightpath::routing::PathMatrix;
use lightpath::sim::{Constant, Durations, Exponential, RandomWorkload, Simulation, Sizes, Trace, Truncated};
use lightpath::{Budget, Instance};
use pyo3::prelude::*;

use crate::error::{CallError, Result};
use crate::instance::PyInstance;
use crate::job::{Caller, Job};
use crate::keywords::Keywords;
use crate::provisioning::provisioning;
use crate::strategies::{Function, or_error_of};
use crate::study::PyStudy;

#[pyfunction]
pub(crate) fn simulate(input: &PyInstance, loads: Vec<f64>, keywords: Keywords<'_>) -> Result<PyStudy> {
    let job = Job::new(&keywords)?;
    let experiment = Experiment::new(input, &keywords, Some(job.caller()))?;
    let (loads, policy) = (experiment.loads(loads), experiment.policy);
    let simulation = with_statistics(experiment.simulation, &keywords)?.with_budget(job.budget());
    job.run(keywords.py(), move || or_error_of(policy.as_ref(), simulation.run(&loads)).map(PyStudy))
}

/// The load at a wanted blocking, its interval, and the runs that led there.
#[pyfunction]
pub(crate) fn load_at(
    input: &PyInstance,
    blocking: f64,
    guess: f64,
    keywords: Keywords<'_>,
) -> Result<(f64, (f64, f64), PyStudy)> {
    let job = Job::new(&keywords)?;
    let Experiment { simulation, policy, .. } = Experiment::new(input, &keywords, Some(job.caller()))?;
    let simulation = with_statistics(simulation, &keywords)?.with_budget(job.budget());
    let carried =
        job.run(keywords.py(), move || or_error_of(policy.as_ref(), simulation.load_at(blocking, guess)))?;
    Ok((carried.load(), carried.interval().into(), PyStudy(carried.study().clone())))
}

/// The replications that `simulate` would run at each load. It checks the options too, before any task is sent.
#[pyfunction]
pub(crate) fn count_replications(
    input: &PyInstance,
    loads: Vec<f64>,
    keywords: Keywords<'_>,
) -> Result<usize> {
    let experiment = Experiment::new(input, &keywords, None)?;
    let (loads, spent) = (experiment.loads(loads), Budget::new().with_time_limit(Duration::ZERO));
    let simulation = with_statistics(experiment.simulation, &keywords)?;
    let unplayed = simulation.with_only_replication(0).with_threads(1).with_budget(spent).run(&loads)?;
    Ok(unplayed.missing_replications())
}

/// The traffic and the provisioner, which an environment has too.
pub(crate) struct Experiment {
    pub(crate) simulation: Simulation,
    pub(crate) matrix: Arc<PathMatrix>,
    recorded_load: Option<f64>,
    policy: Option<Function>,
}

impl Experiment {
    pub(crate) fn new(input: &PyInstance, keywords: &Keywords<'_>, caller: Option<Caller>) -> Result<Self> {
        let (instance, network) = (&input.instance, input.network());
        let (mut simulation, has_classes, recorded_load) =
            if let Some(text) = keywords.get::<String>("trace")? {
                let trace = Trace::from_csv(&text, network)?;
                let (has_classes, load) =
                    (trace.requests().any(|request| request.protection().is_some()), trace.load());
                (Simulation::new(network, trace), has_classes, Some(load))
            } else {
                let has_classes = instance.demands().iter().any(|demand| demand.protection().is_some());
                (Simulation::new(network, random_workload(input, keywords)?), has_classes, None)
            };
        let protection = keywords.protection()?;
        let (Provisioning { options, matrix, label, .. }, policy) =
            provisioning(network, protection, has_classes, keywords, caller)?;
        // Python is called best by one thread, and in a fixed order.
        let calls_python = policy.is_some()
            || keywords.object("algorithm")?.is_some_and(|algorithm| algorithm.is_callable());
        simulation = simulation
            .with_live_options(options)
            .with_label(keywords.get("label")?.unwrap_or(label))
            .with_threads(if calls_python { 1 } else { keywords.get_or_default("threads")? });
        simulation = keywords.apply("requests", simulation, Simulation::with_requests)?;
        simulation = keywords.apply("warm_up", simulation, Simulation::with_warm_up)?;
        Ok(Self { simulation, matrix, recorded_load, policy })
    }

    /// A trace has a load of its own.
    fn loads(&self, given: Vec<f64>) -> Vec<f64> {
        if given.is_empty() { Vec::from_iter(self.recorded_load) } else { given }
    }
}

fn random_workload(input: &PyInstance, keywords: &Keywords<'_>) -> Result<RandomWorkload> {
    fn holding<D: Durations + Default + 'static>(workload: RandomWorkload) -> RandomWorkload {
        workload.with_holding(D::default())
    }
    let kinds: [(_, fn(_) -> _); 3] = [
        ("exponential", holding::<Exponential>),
        ("truncated", holding::<Truncated>),
        ("constant", holding::<Constant>),
    ];
    let instance: &Instance = &input.instance;
    let workload = match &input.weights {
        Some(weights) => RandomWorkload::weighted(instance, weights)?,
        None => RandomWorkload::new(instance),
    };
    let mut workload = keywords.apply("mcfp", workload, RandomWorkload::with_mcfp)?;
    if let Some(with_holding) = keywords.choose("holding", &kinds)? {
        workload = with_holding(workload);
    }
    Ok(match (keywords.get::<String>("gbps")?, keywords.get::<String>("slots")?) {
        (Some(_), Some(_)) => return Err(CallError::input("`gbps` and `slots` exclude each other")),
        (Some(_), _) if instance.network().modes().is_empty() => {
            return Err(CallError::input("`gbps` needs a network with modes; see `modes=` of `read`"));
        }
        (Some(gbps), _) => workload.with_sizes(Sizes::parse_gbps(&gbps)?),
        (_, Some(slots)) => workload.with_sizes(Sizes::parse_slots(&slots)?),
        _ => workload,
    })
}

fn with_statistics(mut simulation: Simulation, keywords: &Keywords<'_>) -> Result<Simulation> {
    simulation = simulation.with_seed(keywords.get_or_default("seed")?);
    simulation = keywords.apply("buffer", simulation, Simulation::with_buffer)?;
    simulation = keywords.apply("replanning_moves", simulation, Simulation::with_replanning)?;
    simulation = keywords.apply("replications", simulation, Simulation::with_replications)?;
    simulation = keywords.apply("only_replication", simulation, Simulation::with_only_replication)?;
    simulation = keywords.apply("confidence", simulation, Simulation::with_confidence)?;
    let most = keywords.get_or_default("max_requests")?;
    keywords
        .apply("precision", simulation, |simulation, precision| simulation.with_precision(precision, most))
}
