use crate::ids::sorted_set;
use crate::{LinkId, Meta, NodeId, Pool, Tuning, Wavelength};

/// Where a node is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Position {
    /// On the globe.
    Globe {
        /// Degrees east.
        lon: f64,
        /// Degrees north.
        lat: f64,
    },
    /// On a plane, in any unit.
    Plane {
        /// To the right.
        x: f64,
        /// Upwards.
        y: f64,
    },
}

/// The name, failure figures and metadata that nodes, links and risks all have.
macro_rules! common_fields {
    () => {
        /// Gives it another name.
        #[must_use]
        pub fn with_name(mut self, name: impl Into<String>) -> Self {
            self.name = name.into();
            self
        }

        /// Sets the relative likelihood of its failure. The default is 1.
        #[must_use]
        pub fn with_failure_weight(mut self, weight: f64) -> Self {
            self.failure_weight = weight;
            self
        }

        /// Sets its mean time to failure, from which availability is worked out.
        #[must_use]
        pub fn with_mttf_hours(mut self, hours: impl Into<Option<f64>>) -> Self {
            self.mttf_hours = hours.into();
            self
        }

        /// Sets its mean time to repair.
        #[must_use]
        pub fn with_mttr_hours(mut self, hours: impl Into<Option<f64>>) -> Self {
            self.mttr_hours = hours.into();
            self
        }

        /// Attaches free-form data.
        #[must_use]
        pub fn with_meta(mut self, meta: Meta) -> Self {
            self.meta = meta;
            self
        }

        /// Its name, which files call `id`.
        pub fn name(&self) -> &str {
            &self.name
        }

        /// The relative likelihood of its failure.
        pub fn failure_weight(&self) -> f64 {
            self.failure_weight
        }

        /// Its mean time to failure, if that is known.
        pub fn mttf_hours(&self) -> Option<f64> {
            self.mttf_hours
        }

        /// Its mean time to repair, if that is known.
        pub fn mttr_hours(&self) -> Option<f64> {
            self.mttr_hours
        }

        /// Its free-form data.
        pub fn meta(&self) -> &Meta {
            &self.meta
        }
    };
}

/// A cross-connect. Without a regenerator it converts no wavelength.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    name: String,
    position: Option<Position>,
    regenerators: Pool,
    failure_weight: f64,
    mttf_hours: Option<f64>,
    mttr_hours: Option<f64>,
    meta: Meta,
}

impl Node {
    /// A node with no position.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            position: None,
            regenerators: Pool::NONE,
            failure_weight: 1.0,
            mttf_hours: None,
            mttr_hours: None,
            meta: Meta::Null,
        }
    }

    /// Places it.
    #[must_use]
    pub fn with_position(mut self, position: Position) -> Self {
        self.position = Some(position);
        self
    }

    /// Sets how many regenerators can stand there.
    #[must_use]
    pub fn with_regenerators(mut self, pool: Pool) -> Self {
        self.regenerators = pool;
        self
    }

    /// How many regenerators can stand there.
    #[inline]
    pub fn regenerators(&self) -> Pool {
        self.regenerators
    }

    /// Where it is, if that is known.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    common_fields!();
}

impl From<&str> for Node {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<String> for Node {
    fn from(name: String) -> Self {
        Self::new(name)
    }
}

/// A pair of fibres between two nodes, one each way.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    name: String,
    ends: [NodeId; 2],
    cost: f64,
    length_km: Option<f64>,
    unavailable: Vec<Wavelength>,
    failure_weight: f64,
    mttf_hours: Option<f64>,
    mttr_hours: Option<f64>,
    meta: Meta,
}

impl Link {
    /// A link of cost 1 on which every wavelength can be used.
    pub fn new(name: impl Into<String>, a: NodeId, b: NodeId) -> Self {
        Self {
            name: name.into(),
            ends: [a, b],
            cost: 1.0,
            length_km: None,
            unavailable: Vec::new(),
            failure_weight: 1.0,
            mttf_hours: None,
            mttr_hours: None,
            meta: Meta::Null,
        }
    }

    /// Sets the cost of lighting one wavelength one way.
    #[must_use]
    pub fn with_cost(mut self, cost: f64) -> Self {
        self.cost = cost;
        self
    }

    /// Sets its length. Planners minimise the cost, and look at lengths only for a reach.
    #[must_use]
    pub fn with_length_km(mut self, length_km: f64) -> Self {
        self.length_km = Some(length_km);
        self
    }

    /// Sets the wavelengths that cannot be used, either way.
    #[must_use]
    pub fn with_unavailable(mut self, wavelengths: impl IntoIterator<Item = Wavelength>) -> Self {
        self.unavailable = sorted_set(wavelengths);
        self
    }

    /// Its two nodes.
    pub fn ends(&self) -> [NodeId; 2] {
        self.ends
    }

    /// The cost of lighting one wavelength one way.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Its length, if that is known.
    pub fn length_km(&self) -> Option<f64> {
        self.length_km
    }

    /// The wavelengths that cannot be used, in ascending order.
    pub fn unavailable(&self) -> &[Wavelength] {
        &self.unavailable
    }

    /// The first slot of a block that cannot be used.
    pub(crate) fn first_unavailable(&self, block: Tuning) -> Option<Wavelength> {
        let from = self.unavailable.partition_point(|&slot| slot < block.wavelength());
        self.unavailable.get(from).copied().filter(|slot| slot.index() < block.range().end)
    }

    common_fields!();
}

/// Links that fail together: a duct, or any shared-risk link group.
#[derive(Clone, Debug, PartialEq)]
pub struct Risk {
    name: String,
    links: Vec<LinkId>,
    ends: Option<[String; 2]>,
    failure_weight: f64,
    mttf_hours: Option<f64>,
    mttr_hours: Option<f64>,
    meta: Meta,
}

impl Risk {
    /// A risk that takes down these links.
    pub fn new(name: impl Into<String>, links: impl IntoIterator<Item = LinkId>) -> Self {
        Self {
            name: name.into(),
            links: sorted_set(links),
            ends: None,
            failure_weight: 1.0,
            mttf_hours: None,
            mttr_hours: None,
            meta: Meta::Null,
        }
    }

    /// Makes it a duct between two places, which need not be nodes.
    #[must_use]
    pub fn with_ends(mut self, a: impl Into<String>, b: impl Into<String>) -> Self {
        self.ends = Some([a.into(), b.into()]);
        self
    }

    /// The links that it takes down, in ascending order.
    pub fn links(&self) -> &[LinkId] {
        &self.links
    }

    /// The two places that it joins, if it is a duct.
    pub fn ends(&self) -> Option<[&str; 2]> {
        self.ends.as_ref().map(|[a, b]| [a.as_str(), b.as_str()])
    }

    common_fields!();
}
