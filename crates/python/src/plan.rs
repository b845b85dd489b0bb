//! A valid plan with its instance.

use std::collections::BTreeMap;
use std::sync::Arc;

use lightpath::front_end::WithOptional;
use lightpath::io::{
    Change, Handover, Loaded, NamedPlan, PlanDiff, audit_to_html, audit_to_xlsx, gnpy, parse_plan,
    plan_to_csv, plan_to_html_with, plan_to_json, plan_to_xlsx, read_plan_strictly,
};
use lightpath::{Audit, FailureAnalysis, FailureDefaults, Figures, Instance, Plan, Stop, verify};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::{BindingError, CallError, Result};
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::reading::File;
use crate::records::{self, Record, Tuple, record, table};

#[pyclass(name = "Plan", module = "lightpath._core", frozen, eq, from_py_object)]
#[derive(Clone, Debug)]
pub(crate) struct PyPlan {
    #[pyo3(get, name = "instance")]
    pub(crate) input: PyInstance,
    pub(crate) plan: Arc<Plan>,
    figures: Figures,
    /// If it stands for circuits in service, which need not be valid.
    audit: Option<Arc<Audit>>,
    /// What it was repaired or improved from.
    earlier: Option<Arc<NamedPlan>>,
}

impl PartialEq for PyPlan {
    fn eq(&self, other: &Self) -> bool {
        self.input == other.input && self.plan == other.plan
    }
}

impl PyPlan {
    pub(crate) fn verified(input: PyInstance, plan: Plan) -> Result<Self> {
        let figures = verify(&input.instance, &plan).map_err(|invalid| {
            let violations =
                invalid.violations().iter().map(|found| found.describe(&input.instance)).collect();
            BindingError::InvalidPlan(invalid, violations)
        })?;
        Ok(Self { input, plan: Arc::new(plan), figures, audit: None, earlier: None })
    }

    pub(crate) fn audited(input: PyInstance, audit: Arc<Audit>) -> Self {
        let (plan, figures) = (Arc::new(audit.plan().clone()), audit.plan().figures(&input.instance));
        Self { input, plan, figures, audit: Some(audit), earlier: None }
    }

    pub(crate) fn with_earlier(self, earlier: Option<Arc<NamedPlan>>) -> Self {
        Self { earlier, ..self }
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.input.instance
    }

    pub(crate) fn analysis(&self) -> Result<FailureAnalysis<'_>> {
        match &self.audit {
            Some(audit) => Ok(audit.analysis()),
            None => Ok(FailureAnalysis::new(self.instance(), &self.plan)?),
        }
    }

    /// The name of a connection's demand.
    pub(crate) fn demand(&self, connection: usize) -> &str {
        self.instance().demand_name(self.plan.connections()[connection].demand())
    }

    fn gnpy_requests(&self, keywords: &Keywords<'_>) -> Result<gnpy::Requests> {
        let advice = "the requests need the element names of an instance that was read from GNPy's JSON";
        let topology = self.input.origin.as_deref().and_then(Loaded::gnpy_topology);
        let topology = topology.ok_or_else(|| CallError::input(advice))?;
        let mut options = keywords.apply("line_rate", gnpy::Options::new(), gnpy::Options::with_line_rate)?;
        for (ours, theirs) in keywords.get_or_default::<BTreeMap<String, String>>("modes")? {
            options = options.with_mode(ours, theirs);
        }
        if let Some(name) = keywords.get::<String>("failure")? {
            let unknown = || BindingError::UnknownName(format!("the network has no failure \"{name}\""));
            options = options.with_failure(self.input.network().find_failure(&name).ok_or_else(unknown)?);
        }
        Ok(gnpy::Requests::new(self.instance(), &self.plan, topology, &options)?)
    }
}

#[pymethods]
impl PyPlan {
    /// Reads and verifies a plan file.
    #[new]
    fn new(py: Python<'_>, instance: PyInstance, file: File) -> Result<Self> {
        Job::default().run(py, move || {
            let plan = match file {
                File::Content(bytes) => parse_plan(&bytes, &instance.instance)?,
                File::Path(path) => read_plan_strictly(path, &instance.instance)?,
            };
            Self::verified(instance, plan)
        })
    }

    fn __getnewargs__(&self) -> (PyInstance, Vec<u8>) {
        (self.input.clone(), self.to_json().into_bytes())
    }

    fn to_json(&self) -> String {
        plan_to_json(self.instance(), &self.plan)
    }

    fn to_csv(&self) -> String {
        plan_to_csv(self.instance(), &self.plan)
    }

    fn to_html(&self, keywords: Keywords<'_>) -> Result<String> {
        let (this, handover) = (self.clone(), self.input.handover());
        let handover = handover.with_failure_defaults(failure_defaults(&keywords)?);
        Job::default().run(keywords.py(), move || match &this.audit {
            Some(audit) => Ok(audit_to_html(audit, &handover)),
            None => Ok(plan_to_html_with(this.instance(), &this.plan, &handover)?),
        })
    }

    fn to_xlsx(&self, keywords: Keywords<'_>) -> Result<Vec<u8>> {
        let (this, handover) = (self.clone(), self.input.handover());
        let handover = handover.with_failure_defaults(failure_defaults(&keywords)?);
        let handover =
            handover.with_optional(self.earlier.as_deref().cloned(), Handover::with_work_orders_from);
        Job::default().run(keywords.py(), move || match &this.audit {
            Some(audit) => Ok(audit_to_xlsx(audit, &handover)?),
            None => Ok(plan_to_xlsx(this.instance(), &this.plan, &handover)?),
        })
    }

    fn to_gnpy(&self, transceiver: &str, keywords: Keywords<'_>) -> Result<String> {
        Ok(self.gnpy_requests(&keywords)?.to_json(transceiver))
    }

    fn protection(&self) -> &'static str {
        self.plan.protection().name()
    }

    fn figures<'py>(&self, py: Python<'py>) -> PyResult<Record<'py>> {
        records::figures(py, &self.figures)
    }

    fn lower_bound(&self) -> Option<f64> {
        self.plan.summary().lower_bound
    }

    fn is_optimal(&self) -> bool {
        self.plan.summary().optimal
    }

    fn stopped(&self) -> Option<&'static str> {
        self.plan.summary().stopped().map(Stop::name)
    }

    /// The connections that are changed, and those that are interrupted.
    fn disturbance(&self) -> Option<(usize, usize)> {
        self.plan.summary().disturbance().map(|counts| (counts.changed, counts.interrupted))
    }

    fn steps(&self) -> Vec<usize> {
        self.plan.steps().to_vec()
    }

    fn work_orders<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let later = NamedPlan::new(self.instance(), &self.plan);
        changes(py, &PlanDiff::between(self.earlier.as_deref().unwrap_or(&later), &later).work_orders())
    }

    /// The share by which the smallest link costs were rounded, if that is worth a warning.
    fn cost_rounding(&self) -> Option<f64> {
        self.plan.summary().notes.contains_key("cost_rounding").then(|| self.input.network().cost_rounding())
    }

    fn connections<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let (namer, network) = (self.input.namer(py), self.input.network());
        let rows = self.plan.connections().iter().map(|connection| {
            let ends = connection.working().route().ends(network).unwrap_or_default();
            record!(
                py,
                Connection {
                    demand: self.instance().demand_name(connection.demand()),
                    source: network.node_name(ends[0]),
                    target: network.node_name(ends[1]),
                    protection: self.plan.protection_of(self.instance(), connection.demand()).name(),
                    working: namer.lightpath(connection.working(), None)?,
                    backups: namer.backups(connection.backups())?,
                    unprotected: namer.failures(connection.unprotected())?,
                }
            )
        });
        table(py, rows)
    }

    fn blocked<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.plan.blocked().iter().map(|blocked| {
            record!(
                py,
                Blocked {
                    demand: self.instance().demand_name(blocked.demand()),
                    count: blocked.count(),
                    reason: blocked.reason().name(),
                    detail: blocked.detail(),
                }
            )
        });
        table(py, rows)
    }

    fn link_loads<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyTuple>> {
        let (analysis, network) = (py.detach(|| self.analysis())?, self.input.network());
        let rows = network.link_ids().map(|link| {
            let load = analysis.link_load(link);
            record!(py, LinkLoad { link: network.link_name(link), working: load.working, spare: load.spare })
        });
        Ok(table(py, rows)?)
    }

    fn regenerators<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.plan.regenerators(self.instance()).into_iter().map(|needed| {
            let node = self.input.network().node_name(needed.node);
            record!(py, NodeRegenerators { node: node, working: needed.working, spare: needed.spare })
        });
        table(py, rows)
    }
}

pub(crate) fn failure_defaults(keywords: &Keywords<'_>) -> Result<FailureDefaults> {
    let defaults = keywords.apply("cuts", FailureDefaults::new(), FailureDefaults::with_cuts)?;
    keywords.apply("repair_hours", defaults, FailureDefaults::with_repair_hours)
}

#[pyfunction]
pub(crate) fn diff<'py>(py: Python<'py>, old: &PyPlan, new: &PyPlan) -> Result<Bound<'py, PyTuple>> {
    let [old, new] = [old, new].map(|side| NamedPlan::new(side.instance(), &side.plan));
    let old = old.with_link_names_of(&new)?;
    Ok(changes(py, py.detach(|| PlanDiff::between(&old, &new)).changes())?)
}

fn changes<'py>(py: Python<'py>, changes: &[Change<'_>]) -> Tuple<'py> {
    let rows = changes.iter().map(|change| {
        record!(
            py,
            Change {
                kind: change.kind.name(),
                demand: change.demand,
                old: change.old.map(|(position, _)| position),
                new: change.new.map(|(position, _)| position),
                moves_traffic: change.moves_traffic(),
                work: change.work(),
            }
        )
    });
    table(py, rows)
}
