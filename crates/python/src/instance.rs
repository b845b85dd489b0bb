//! A network with its demands.

use std::sync::Arc;

use lightpath::io::{
    Handover, Loaded, ReadOptions, instance_to_json, network_to_dot, network_to_geojson, network_to_graphml,
    parse_instance,
};
use lightpath::{Instance, Network, Pool, Position, Protection};
use pyo3::prelude::*;

use crate::error::Result;
use crate::records::{Namer, Tuple, record, table, tuple};

#[pyclass(name = "Instance", module = "lightpath._core", frozen, eq, from_py_object)]
#[derive(Clone, Debug)]
pub(crate) struct PyInstance {
    pub(crate) instance: Arc<Instance>,
    #[pyo3(get)]
    pub(crate) warnings: Vec<String>,
    #[pyo3(get)]
    pub(crate) assumptions: Vec<String>,
    /// How often a simulation asks for each demand, where their counts do not tell.
    #[pyo3(get)]
    pub(crate) weights: Option<Vec<f64>>,
    /// What its reader knew beside the instance, unless it is from a pickle.
    pub(crate) origin: Option<Arc<Loaded>>,
}

impl PyInstance {
    pub(crate) fn network(&self) -> &Network {
        self.instance.network()
    }

    pub(crate) fn namer<'py>(&self, py: Python<'py>) -> Namer<'_, 'py> {
        Namer { py, network: self.network() }
    }

    /// Another instance that comes from the same input.
    pub(crate) fn with(&self, instance: Instance) -> Self {
        let weights = self.weights.clone().filter(|_| instance.demands() == self.instance.demands());
        Self { instance: Arc::new(instance), weights, ..self.clone() }
    }

    pub(crate) fn loaded(&self) -> Loaded {
        let instance = Instance::clone(&self.instance);
        match self.origin.as_deref() {
            Some(origin) => origin.clone().with_instance(instance),
            None => instance.into(),
        }
    }

    pub(crate) fn handover(&self) -> Handover {
        let handover = self.warnings.iter().fold(Handover::new(), Handover::with_warning);
        self.assumptions.iter().fold(handover, Handover::with_assumption)
    }
}

impl PartialEq for PyInstance {
    fn eq(&self, other: &Self) -> bool {
        self.instance == other.instance
    }
}

#[pymethods]
impl PyInstance {
    /// From what `__getnewargs__` gives.
    #[new]
    #[pyo3(signature = (json, warnings, assumptions, weights=None))]
    fn new(
        py: Python<'_>,
        json: &str,
        warnings: Vec<String>,
        assumptions: Vec<String>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self> {
        let loaded = py.detach(|| parse_instance(json.as_bytes(), &ReadOptions::new()))?;
        Ok(Self { instance: Arc::new(loaded.into_instance()), warnings, assumptions, weights, origin: None })
    }

    fn __getnewargs__(&self) -> (String, &[String], &[String], Option<&[f64]>) {
        (self.to_json(), &self.warnings, &self.assumptions, self.weights.as_deref())
    }

    fn to_json(&self) -> String {
        instance_to_json(&self.instance)
    }

    fn to_graphml(&self) -> String {
        network_to_graphml(self.network())
    }

    fn to_dot(&self) -> String {
        network_to_dot(self.network())
    }

    fn to_geojson(&self) -> String {
        network_to_geojson(self.network())
    }

    fn name(&self) -> Option<&str> {
        self.instance.name()
    }

    fn wavelengths(&self) -> Option<usize> {
        self.network().wavelengths()
    }

    /// The numbers of nodes, links, risks and connections.
    fn sizes(&self) -> (usize, usize, usize, usize) {
        let network = self.network();
        (network.node_count(), network.link_count(), network.risks().len(), self.instance.connection_count())
    }

    fn nodes<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.network().nodes().iter().map(|node| {
            let (globe, plane) = match node.position() {
                Some(Position::Globe { lon, lat }) => ([Some(lon), Some(lat)], [None; 2]),
                Some(Position::Plane { x, y }) => ([None; 2], [Some(x), Some(y)]),
                _ => ([None; 2], [None; 2]),
            };
            let regenerators =
                if let Pool::AtMost(most) = node.regenerators() { most.into() } else { f64::INFINITY };
            record!(
                py,
                Node {
                    name: node.name(),
                    lon: globe[0],
                    lat: globe[1],
                    x: plane[0],
                    y: plane[1],
                    regenerators: regenerators,
                }
            )
        });
        table(py, rows)
    }

    fn links<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.network().links().iter().map(|link| {
            let [source, target] = link.ends().map(|node| self.network().node_name(node));
            record!(
                py,
                Link {
                    name: link.name(),
                    source: source,
                    target: target,
                    cost: link.cost(),
                    length_km: link.length_km(),
                }
            )
        });
        table(py, rows)
    }

    fn risks<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.network().risks().iter().map(|risk| {
            record!(
                py,
                Risk { name: risk.name(), links: self.namer(py).links(risk.links().iter().copied())? }
            )
        });
        table(py, rows)
    }

    fn modes<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let rows = self.network().modes().iter().map(|mode| {
            record!(
                py,
                Mode { name: mode.name(), gbps: mode.gbps(), slots: mode.slots(), reach_km: mode.reach_km() }
            )
        });
        table(py, rows)
    }

    fn demands<'py>(&self, py: Python<'py>) -> Tuple<'py> {
        let network = self.network();
        let rows = self.instance.demands().iter().map(|demand| {
            let rules = demand.rules();
            record!(
                py,
                Demand {
                    name: demand.name(),
                    source: self.network().node_name(demand.from()),
                    target: self.network().node_name(demand.to()),
                    count: demand.count(),
                    rate: demand.rate(),
                    gbps: demand.gbps(),
                    slots: demand.slots(),
                    reach_km: demand.reach_km(),
                    mcfp: demand.mcfp(),
                    protection: demand.protection().map(Protection::name),
                    avoid: tuple(py, rules.avoid().iter().map(|failure| failure.name(network)))?,
                    via: tuple(py, rules.via().iter().map(|&node| network.node_name(node)))?,
                    max_hops: rules.max_hops(),
                    max_km: rules.max_km(),
                    same_wavelength: rules.same_wavelength(),
                }
            )
        });
        table(py, rows)
    }
}
