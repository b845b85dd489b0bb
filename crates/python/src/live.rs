//! The live network, whose connections each have a name of their own.

use std::collections::HashMap;

use lightpath::online::{
    self, ConnectionId, ConnectionState, LiveConnection, LiveNetwork, ProvisionError, RecoveryError, Request,
    Transitions,
};
use lightpath::{Meta, Network, Plan, Protection, Rules};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::{BindingError, CallError, Result};
use crate::instance::PyInstance;
use crate::job::Job;
use crate::keywords::Keywords;
use crate::names;
use crate::occupancy::PyOccupancy;
use crate::plan::PyPlan;
use crate::planning::plan_options;
use crate::provisioning::provisioning;
use crate::records::{Record, Tuple, record, table, tuple};
use crate::strategies::{Function, or_error_of};

const NAMES_NOTE: &str = "connection_names";

#[pyclass(name = "LiveNetwork", module = "lightpath._core")]
#[derive(Clone)]
pub(crate) struct PyLiveNetwork {
    #[pyo3(get, name = "instance")]
    input: PyInstance,
    live: LiveNetwork,
    policy: Option<Function>,
    ids: HashMap<String, ConnectionId>,
    names: HashMap<ConnectionId, String>,
    /// The number in the latest name that was made up.
    serial: u64,
}

#[pymethods]
impl PyLiveNetwork {
    #[new]
    fn new(input: PyInstance, plan: Option<PyPlan>, keywords: Keywords<'_>) -> Result<Self> {
        let planned = plan.as_ref().map(|plan| plan.plan.protection());
        let protection: Protection = keywords.parse("protection")?.or(planned).unwrap_or_default();
        let (provisioning, policy) = provisioning(input.network(), protection, true, &keywords, None)?;
        let options = provisioning.options.with_seed(keywords.get_or_default("seed")?);
        let live = keywords.py().detach(|| match &plan {
            Some(plan) => online::resume(plan.instance(), &plan.plan, &options),
            None => online::start(input.network(), &options),
        })?;
        let mut this = Self { input, live, policy, ids: HashMap::new(), names: HashMap::new(), serial: 0 };
        if let Some(plan) = plan {
            this.name_connections_of(&plan.plan);
        }
        Ok(this)
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    fn __len__(&self) -> usize {
        self.live.len()
    }

    fn __contains__(&self, name: &str) -> bool {
        self.ids.contains_key(name)
    }

    fn protection(&self) -> &'static str {
        self.live.protection().name()
    }

    fn names(&self) -> Vec<&str> {
        self.live.connections().map(|connection| self.name(connection.id())).collect()
    }

    fn connection<'py>(&self, py: Python<'py>, name: &str) -> Result<Record<'py>> {
        let connection = self.live.connection(self.id(name)?).ok_or_else(|| not_live(name))?;
        Ok(self.record(py, connection)?)
    }

    fn provision<'py>(&mut self, ends: [String; 2], keywords: Keywords<'py>) -> Result<Record<'py>> {
        let name = match keywords.get::<String>("name")? {
            Some(name) if self.is_taken(&name) => {
                return Err(CallError::input(format!(
                    "the name \"{name}\" belongs to a live connection or its demand"
                )));
            }
            Some(name) => name,
            None => self.made_up_name(&ends.join(">")),
        };
        let request = self.request(&ends, &keywords)?.with_name(&name);
        let (py, live) = (keywords.py(), &mut self.live);
        let outcome = py.detach(|| live.provision(&request).map(LiveConnection::id));
        let id = or_error_of(self.policy.as_ref(), outcome.map_err(|error| self.in_words(error)))?;
        self.register(name.clone(), id);
        self.connection(py, &name)
    }

    fn release(&mut self, name: &str) -> Result<()> {
        let id = self.id(name)?;
        self.live.release(id)?;
        self.ids.remove(name);
        self.names.remove(&id);
        Ok(())
    }

    fn fail<'py>(&mut self, py: Python<'py>, failures: Vec<String>) -> Result<Record<'py>> {
        let changes = self.live.fail_together(names::failures(self.input.network(), &failures)?)?;
        Ok(self.changes(py, &changes)?)
    }

    fn repair<'py>(&mut self, py: Python<'py>, failures: Vec<String>) -> Result<Record<'py>> {
        let changes = self.live.repair_together(names::failures(self.input.network(), &failures)?)?;
        Ok(self.changes(py, &changes)?)
    }

    fn reprotect<'py>(&mut self, py: Python<'py>, name: &str) -> Result<Record<'py>> {
        self.recover(py, name, |live, id| live.reprotect(id).map(drop))
    }

    fn restore<'py>(&mut self, py: Python<'py>, name: &str) -> Result<Record<'py>> {
        self.recover(py, name, |live, id| live.restore(id).map(drop))
    }

    fn defragment<'py>(&mut self, keywords: Keywords<'py>) -> Result<Bound<'py, PyTuple>> {
        let (job, mut next) = (Job::new(&keywords)?, self.live.clone());
        let options = plan_options(&keywords, &job)?.with_protection(next.protection());
        let (next, moves) = job.run(keywords.py(), move || {
            let moves = next.defragment(&options)?;
            moves.iter().try_for_each(|planned| next.apply(planned))?;
            Ok((next, moves))
        })?;
        self.live = next;
        Ok(self.named(keywords.py(), moves.iter().map(online::Move::id))?)
    }

    fn down(&self) -> Vec<String> {
        self.live.down().iter().map(|failure| failure.name(self.input.network())).collect()
    }

    fn without_backup<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        self.named(py, self.live.without_backup())
    }

    fn occupancy(&self) -> PyOccupancy {
        PyOccupancy(self.live.ledger().occupancy().clone())
    }

    fn snapshot(&self, py: Python<'_>) -> Result<PyPlan> {
        py.detach(|| {
            let (instance, mut plan) = self.live.snapshot()?;
            let names = Meta::List(self.names().into_iter().map(Meta::from).collect());
            plan.summary_mut().notes.insert(NAMES_NOTE.to_owned(), names);
            PyPlan::verified(self.input.with(instance), plan)
        })
    }
}

impl PyLiveNetwork {
    /// A snapshot has noted their names. Otherwise the first connection of a demand gets its name, and the others
    /// a number after it.
    fn name_connections_of(&mut self, plan: &Plan) {
        let noted = match plan.summary().notes.get(NAMES_NOTE) {
            Some(Meta::List(names)) if names.len() == self.live.len() => &names[..],
            _ => &[],
        };
        let wanted = |(position, connection): (usize, &LiveConnection)| match noted.get(position) {
            Some(Meta::Text(name)) => (name.clone(), connection.id()),
            _ => (connection.request().name().unwrap_or_default().to_owned(), connection.id()),
        };
        for (name, id) in Vec::from_iter(self.live.connections().enumerate().map(wanted)) {
            let name = if self.ids.contains_key(&name) { self.made_up_name(&name) } else { name };
            self.register(name, id);
        }
    }

    fn made_up_name(&mut self, stem: &str) -> String {
        loop {
            self.serial += 1;
            let name = format!("{stem}#{}", self.serial);
            if !self.is_taken(&name) {
                return name;
            }
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.ids.contains_key(name) || self.live.find(name).next().is_some()
    }

    fn register(&mut self, name: String, id: ConnectionId) {
        self.ids.insert(name.clone(), id);
        self.names.insert(id, name);
    }

    fn id(&self, name: &str) -> Result<ConnectionId> {
        self.ids.get(name).copied().ok_or_else(|| not_live(name))
    }

    fn name(&self, id: ConnectionId) -> &str {
        self.names.get(&id).map_or("", String::as_str)
    }

    fn named<'py>(&self, py: Python<'py>, ids: impl IntoIterator<Item = ConnectionId>) -> Tuple<'py> {
        tuple(py, ids.into_iter().map(|id| self.name(id)))
    }

    fn request(&self, [source, target]: &[String; 2], keywords: &Keywords<'_>) -> Result<Request> {
        let network = self.input.network();
        let (from, to) = (names::node(network, source)?, names::node(network, target)?);
        let mut request = Request::new(from, to).with_protection(keywords.parse::<Protection>("protection")?);
        request = keywords.apply("rate", request, Request::with_rate)?;
        request = keywords.apply("gbps", request, Request::with_gbps)?;
        request = keywords.apply("slots", request, Request::with_slots)?;
        request = keywords.apply("reach_km", request, Request::with_reach_km)?;
        request = keywords.apply("mcfp", request, Request::with_mcfp)?;
        request = request.with_rules(rules(network, keywords)?);
        let Some(routes) = keywords.get::<Vec<Vec<String>>>("routes")? else { return Ok(request) };
        let routes = routes.iter().map(|links| names::route(network, from, links));
        Ok(request.with_routes(routes.collect::<Result<Vec<_>>>()?))
    }

    fn recover<'py>(
        &mut self,
        py: Python<'py>,
        name: &str,
        recover: impl FnOnce(&mut LiveNetwork, ConnectionId) -> std::result::Result<(), RecoveryError>,
    ) -> Result<Record<'py>> {
        let id = self.id(name)?;
        let by_name = |error: RecoveryError| {
            let message = error.to_string().replace(&id.to_string(), &format!("\"{name}\""));
            match error {
                RecoveryError::NoRoom(_) => {
                    BindingError::Blocked(lightpath::BlockReason::NoWavelength, message).into()
                }
                RecoveryError::Provision(source) => source.into(),
                _ => CallError::input(message),
            }
        };
        or_error_of(self.policy.as_ref(), recover(&mut self.live, id).map_err(by_name))?;
        self.connection(py, name)
    }

    fn in_words(&self, error: ProvisionError) -> CallError {
        let ProvisionError::NoRegenerator(node) = error else { return error.into() };
        let message = format!("the regenerators at \"{}\" are used up", self.input.network().node_name(node));
        BindingError::Blocked(lightpath::BlockReason::NoRegenerator, message).into()
    }

    fn record<'py>(&self, py: Python<'py>, connection: &LiveConnection) -> PyResult<Record<'py>> {
        let namer = self.input.namer(py);
        let (state, cause) = match connection.state() {
            ConnectionState::Lost(cause) => ("lost", Some(cause.name())),
            ConnectionState::Switched => ("switched", None),
            _ => ("working", None),
        };
        record!(
            py,
            LiveConnection {
                name: self.name(connection.id()),
                request: namer.request(connection.request(), connection.protection())?,
                state: state,
                cause: cause,
                working: namer.lightpath(connection.working(), None)?,
                backups: table(py, connection.backups().map(|backup| namer.lightpath(backup, None)))?,
            }
        )
    }

    fn changes<'py>(&self, py: Python<'py>, changes: &Transitions) -> PyResult<Record<'py>> {
        record!(
            py,
            Transitions {
                switched: self.named(py, changes.switched.iter().copied())?,
                lost: self.named(py, changes.lost.iter().map(|&(id, _)| id))?,
                back: self.named(py, changes.back.iter().copied())?,
                without_backup: self.named(py, changes.without_backup.iter().copied())?,
            }
        )
    }
}

fn not_live(name: &str) -> CallError {
    BindingError::UnknownName(format!("no live connection is named \"{name}\"")).into()
}

fn rules(network: &Network, keywords: &Keywords<'_>) -> Result<Rules> {
    let via = keywords.get_or_default::<Vec<String>>("via")?;
    let mut rules = Rules::new()
        .with_avoid(names::failures(network, &keywords.get_or_default::<Vec<String>>("avoid")?)?)
        .with_via(via.iter().map(|name| names::node(network, name)).collect::<Result<Vec<_>>>()?)
        .with_same_wavelength(keywords.get_or_default("same_wavelength")?);
    rules = keywords.apply("max_hops", rules, Rules::with_max_hops)?;
    keywords.apply("max_km", rules, Rules::with_max_km)
}
