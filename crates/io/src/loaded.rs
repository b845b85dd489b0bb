use std::collections::HashMap;

use lightpath_model::{Instance, NodeId};

use crate::circuits::{InService, Surroundings};
use crate::gnpy::Topology;
use crate::{Assumption, Format, Traffic, Warning};

/// An instance, and what its reader has to say about the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    pub(crate) instance: Instance,
    pub(crate) format: Format,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) generated_traffic: Option<Traffic>,
    pub(crate) traffic_weights: Option<Vec<f64>>,
    pub(crate) gnpy_topology: Option<Topology>,
    pub(crate) in_service: Option<InService>,
    /// The ids of nodes in a file that names them otherwise.
    pub(crate) node_aliases: HashMap<String, NodeId>,
    /// Its demands are from foreign traffic, which was split into connections.
    pub(crate) has_volumes: bool,
}

impl Loaded {
    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// The format that the file was found to have.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was dropped or assumed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What a plan for the instance would take for granted.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The traffic that made the demands, if they are from no file.
    pub fn generated_traffic(&self) -> Option<Traffic> {
        self.generated_traffic
    }

    /// How often a simulation should ask for each demand, where the file gives shares, Erlangs or fractions that
    /// the demands' whole counts cannot hold. `RandomWorkload::weighted` takes them.
    pub fn traffic_weights(&self) -> Option<&[f64]> {
        self.traffic_weights.as_deref()
    }

    /// The names of the network's elements, if it is from GNPy's JSON. A plan needs them to [go back](crate::gnpy).
    pub fn gnpy_topology(&self) -> Option<&Topology> {
        self.gnpy_topology.as_ref()
    }

    /// The circuits that were read with it. The [instance](Self::instance) then has a demand for each.
    pub fn in_service(&self) -> Option<&InService> {
        self.in_service.as_ref()
    }

    /// The same input, after a change to its instance that keeps the nodes and the links.
    #[doc(hidden)]
    #[must_use]
    pub fn with_instance(self, instance: Instance) -> Self {
        Self { instance, in_service: None, ..self }
    }

    pub(crate) fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            instance: &self.instance,
            node_aliases: &self.node_aliases,
            gnpy_topology: self.gnpy_topology.as_ref(),
            has_volumes: self.has_volumes,
        }
    }
}

/// As if it were read from its own file, to [read circuits](crate::read_circuits) for it.
impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            format: Format::Lightpath,
            warnings: Vec::new(),
            assumptions: Vec::new(),
            generated_traffic: None,
            traffic_weights: None,
            gnpy_topology: None,
            in_service: None,
            node_aliases: HashMap::new(),
            has_volumes: false,
        }
    }
}
