use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;

use crate::error::{Place, index_names};
use crate::limits::MAX_CONNECTIONS;
use crate::{Demand, DemandId, Extension, ItemKind, Meta, ModelError, Network};

/// A network and the traffic to carry over it: the input of every planner. A clone shares both.
#[derive(Clone, PartialEq)]
pub struct Instance {
    name: Option<String>,
    network: Network,
    demands: Arc<Vec<Demand>>,
    demand_names: Arc<HashMap<String, usize>>,
    meta: Meta,
}

impl Instance {
    /// Checks the demands against the network, in time linear in their size. Each gets its position as
    /// its [`DemandId`].
    ///
    /// # Errors
    /// A repeated or empty name, an unknown node, equal ends, a `rate` or `mcfp` out of range, a broken
    /// route, a [signal](crate::Signal::check) that does not suit the network, or more connections than the [`limits`](crate::limits) allow.
    pub fn new(network: Network, demands: impl IntoIterator<Item = Demand>) -> Result<Self, ModelError> {
        let demands: Vec<Demand> = demands.into_iter().take(MAX_CONNECTIONS + 1).collect();
        Place::TOP.at_most("demands", "demands or more", demands.len() as u64, MAX_CONNECTIONS)?;
        let demand_names = index_names(ItemKind::Demand, demands.iter().map(Demand::name))?;
        let mut connections = 0;
        for (index, demand) in demands.iter().enumerate() {
            let place = Place::of(ItemKind::Demand, index, demand.name());
            demand.check(place, &network)?;
            let count = demand.count();
            let holds = count as usize <= MAX_CONNECTIONS;
            place.range("count", holds, count, format_args!("at most {MAX_CONNECTIONS}"))?;
            connections += u64::from(count);
            place.at_most("count", "connections in all", connections, MAX_CONNECTIONS)?;
        }
        Ok(Self {
            name: None,
            network,
            demands: Arc::new(demands),
            demand_names: Arc::new(demand_names),
            meta: Meta::Null,
        })
    }

    /// Names it.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Attaches free-form data.
    #[must_use]
    pub fn with_meta(mut self, meta: Meta) -> Self {
        self.meta = meta;
        self
    }

    /// A copy with the same demands over a changed network.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_network(&self, network: Network) -> Result<Self, ModelError> {
        Ok(self.labelled(Self::new(network, self.demands.iter().cloned())?))
    }

    /// A copy with other demands over the same network.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_demands(&self, demands: impl IntoIterator<Item = Demand>) -> Result<Self, ModelError> {
        Ok(self.labelled(Self::new(self.network.clone(), demands)?))
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its network.
    #[inline]
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The demands, in the order of their ids.
    #[inline]
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// Every demand.
    pub fn demand_ids(&self) -> impl ExactSizeIterator<Item = DemandId> + Clone + use<> {
        (0..self.demands.len()).map(DemandId::new)
    }

    /// The demand with this id.
    #[inline]
    pub fn demand(&self, id: DemandId) -> Option<&Demand> {
        self.demands.get(id.index())
    }

    /// The demand with this name.
    pub fn find_demand(&self, name: &str) -> Option<DemandId> {
        self.demand_names.get(name).copied().map(DemandId::new)
    }

    /// A demand's name, or `?` for an unknown one.
    pub fn demand_name(&self, id: DemandId) -> &str {
        self.demand(id).map_or("?", Demand::name)
    }

    /// The connections wanted over all demands.
    pub fn connection_count(&self) -> usize {
        self.demands.iter().map(|demand| demand.count() as usize).sum()
    }

    /// Whether some demand takes less than a whole wavelength.
    pub fn needs_grooming(&self) -> bool {
        self.demands.iter().any(|demand| demand.rate_in(&self.network) < self.network.wavelength_capacity())
    }

    /// What a planner must honour beyond a fixed grid, each once.
    pub fn extensions(&self) -> Vec<Extension> {
        let mut needed = BTreeSet::new();
        for demand in self.demands() {
            needed.extend(Extension::needed_by(&self.network, demand.signal()));
            needed.extend(demand.protection().map(|_| Extension::Classes));
            needed.extend(demand.shared_rules().map(|_| Extension::Rules));
        }
        needed.into_iter().collect()
    }

    /// Its free-form data.
    pub fn meta(&self) -> &Meta {
        &self.meta
    }

    fn labelled(&self, other: Self) -> Self {
        Self { name: self.name.clone(), meta: self.meta.clone(), ..other }
    }
}

/// One line for each demand, so that a failing property test is readable.
impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = &self.network;
        let demands = self.demands.iter().map(|demand| {
            let (from, to) = (network.node_name(demand.from()), network.node_name(demand.to()));
            let mut line = format!("{}: {} x {from}>{to}", demand.name(), demand.count());
            line.extend(demand.rate().map(|rate| format!(" rate {rate}")));
            line.extend((demand.mcfp() > 0.0).then(|| format!(" mcfp {}", demand.mcfp())));
            line.extend(demand.gbps().map(|gbps| format!(" {gbps} Gbit/s")));
            line.extend(demand.slots().map(|slots| format!(" {slots} slots")));
            line.extend(demand.reach_km().map(|reach| format!(" reach {reach}")));
            line.extend(demand.protection().map(|protection| format!(" {protection}")));
            line.extend(demand.shared_rules().map(|rules| format!(" {rules:?}")));
            for route in demand.routes().unwrap_or_default() {
                let links: Vec<_> = route.links().map(|link| network.link_name(link)).collect();
                line += &format!(" [{}]", links.join(" "));
            }
            line
        });
        f.debug_struct("Instance")
            .field("name", &self.name)
            .field("network", network)
            .field("demands", &demands.collect::<Vec<_>>())
            .finish()
    }
}
