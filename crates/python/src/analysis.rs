//! What failures do to a plan.

use lightpath::{DoubleFailureOptions, FailureTimes, Losses, Network, PairLoss, Stop, TrafficUnit};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::Result;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::names;
use crate::plan::{PyPlan, failure_defaults};
use crate::records::{Record, record, table, tuple};

#[pyfunction]
pub(crate) fn impact<'py>(
    py: Python<'py>,
    plan: &PyPlan,
    failures: Vec<String>,
    in_turn: bool,
) -> Result<Record<'py>> {
    let (failures, namer) = (names::failures(plan.input.network(), &failures)?, plan.input.namer(py));
    let analysis = py.detach(|| plan.analysis())?;
    let impact = if in_turn { analysis.impact_in_turn(failures) } else { analysis.impact_together(failures) };
    let switched = impact.switched.iter().map(|switch| {
        record!(
            py,
            Switch {
                connection: switch.connection,
                demand: plan.demand(switch.connection),
                backup: switch.backup,
                links: namer.links(switch.lightpath.route().links())?,
            }
        )
    });
    let lost = impact.lost.iter().map(|loss| {
        record!(
            py,
            Loss {
                connection: loss.connection,
                demand: plan.demand(loss.connection),
                cause: loss.cause.name()
            }
        )
    });
    Ok(record!(
        py,
        Impact {
            cut: namer.links(impact.cut.iter().copied())?,
            switched: table(py, switched)?,
            lost: table(py, lost)?,
        }
    )?)
}

/// The figures of each connection, and what was assumed.
#[pyfunction]
pub(crate) fn availability<'py>(plan: PyPlan, keywords: Keywords<'py>) -> Result<Record<'py>> {
    let (py, defaults, shared) = (keywords.py(), failure_defaults(&keywords)?, plan.clone());
    let availability = Job::default().run(py, move || Ok(shared.analysis()?.availability(defaults)?))?;
    let rows = availability.connections().iter().enumerate().map(|(connection, figures)| {
        record!(
            py,
            ConnectionAvailability {
                connection: connection,
                demand: plan.demand(connection),
                low: figures.low,
                estimate: figures.estimate,
                high: figures.high,
                minutes_a_year: figures.minutes_a_year(),
            }
        )
    });
    Ok(record!(
        py,
        Availability {
            connections: table(py, rows)?,
            assumptions: tuple(py, availability.times().assumptions())?
        }
    )?)
}

#[pyfunction]
pub(crate) fn target_misses<'py>(
    plan: PyPlan,
    target: f64,
    keywords: Keywords<'py>,
) -> Result<Bound<'py, PyTuple>> {
    let (py, defaults, shared) = (keywords.py(), failure_defaults(&keywords)?, plan.clone());
    let find = move || Ok(lightpath::target_misses_in(&shared.analysis()?, defaults, target)?);
    let rows = Job::default().run(py, find)?.into_iter().map(|miss| {
        record!(
            py,
            TargetMiss {
                connection: miss.connection,
                demand: plan.demand(miss.connection),
                low: miss.low,
                remedy: miss.remedy.map(|remedy| remedy.protection.name()),
                remedied_low: miss.remedy.map(|remedy| remedy.low),
                needs_new_routes: miss.remedy.is_some_and(|remedy| remedy.needs_new_routes),
            }
        )
    });
    Ok(table(py, rows)?)
}

#[pyfunction]
pub(crate) fn double_failures<'py>(plan: PyPlan, keywords: Keywords<'py>) -> Result<Record<'py>> {
    let (py, job, network) = (keywords.py(), Job::new(&keywords)?, plan.input.network().clone());
    let mut options = DoubleFailureOptions::new().with_budget(job.budget());
    options = keywords.apply("all_failures", options, DoubleFailureOptions::with_all_failures)?;
    options = keywords.apply("worst", options, DoubleFailureOptions::with_worst)?;
    let defaults = failure_defaults(&keywords)?;
    if !matches!(FailureTimes::new(&network, defaults), Err(lightpath::TimesError::NoFailureRate { .. })) {
        options = options.with_expected_loss(defaults);
    }
    let study = job.run(py, move || Ok(plan.analysis()?.double_failures(&options)?))?;
    let worst = |pairs: &[PairLoss]| table(py, pairs.iter().map(|pair| pair_loss(py, &network, pair)));
    let Losses { hit, unprotected, backup_cut, contested, .. } = study.losses;
    Ok(record!(
        py,
        DoubleFailures {
            pairs: study.pairs,
            hit: hit,
            unprotected: unprotected,
            backup_cut: backup_cut,
            contested: contested,
            survival: study.losses.survival(),
            unit: if study.unit == TrafficUnit::Gbps { "gbps" } else { "wavelengths" },
            worst_by_traffic: worst(&study.worst_by_traffic)?,
            worst_by_expected_loss: worst(&study.worst_by_expected_loss)?,
            stopped: study.stopped.map(Stop::name),
        }
    )?)
}

fn pair_loss<'py>(py: Python<'py>, network: &Network, pair: &PairLoss) -> PyResult<Record<'py>> {
    let Losses { hit, unprotected, backup_cut, contested, .. } = pair.losses;
    record!(
        py,
        PairLoss {
            failures: tuple(py, pair.failures.map(|failure| failure.name(network)))?,
            hit: hit,
            unprotected: unprotected,
            backup_cut: backup_cut,
            contested: contested,
            traffic: pair.traffic,
            minutes_a_year: pair.minutes_a_year,
            expected_loss: pair.expected_loss(),
        }
    )
}
