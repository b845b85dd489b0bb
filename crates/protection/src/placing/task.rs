use std::ops::Range;

use lightpath_model::{
    Allowance, FailureId, Lightpath, Network, NodeId, Pool, Protection, Route, Shapes, Stops, WavelengthMask,
};
use lightpath_routing::RouteQuery;
use lightpath_wavelength::Occupancy;

use crate::ledger::{Ledger, Load, Role};

/// Beyond this a regenerator outweighs every route already.
const HEAVIEST_REGENERATOR: f64 = 1e18;

/// A regenerator's cost in units of link weight.
#[inline]
pub(crate) fn regenerator_weight(network: &Network) -> f64 {
    (network.regenerator_cost() / network.weight_unit()).min(HEAVIEST_REGENERATOR)
}

/// What one connection asks for, and the state that it meets.
#[derive(Clone, Copy)]
pub(crate) struct PlacementTask<'a> {
    pub(crate) network: &'a Network,
    pub(crate) ledger: &'a dyn Ledger,
    /// The ledger's, which saves a virtual call in each inner loop.
    pub(crate) occupancy: &'a Occupancy,
    pub(crate) allowed: &'a WavelengthMask,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) routes: Option<&'a [Route]>,
    pub(crate) rate: u32,
    pub(crate) allowance: &'a Allowance,
    /// Whether the fixed grid's steps will do: it is plain, and so are the connections that it meets.
    pub(crate) is_plain: bool,
    /// The working path that a backup is for. The ledger does not hold its regenerators yet.
    pub(crate) beside: Option<&'a Lightpath>,
    /// Whether every pool counts as unlimited, to learn if a pool is what blocks it.
    pub(crate) ignores_pools: bool,
    pub(crate) protection: Protection,
    /// The failure weight that may stay unprotected.
    pub(crate) exposure: f64,
    /// Whether shared backups prefer high wavelengths, where working paths do not break them up.
    pub(crate) spare_on_top: bool,
    /// The least weight from each node to `to`. It only speeds searches up, and may be empty. With it, no
    /// price may be below the weight that is lit.
    pub(crate) distances: &'a [u64],
}

impl<'a> PlacementTask<'a> {
    #[inline]
    pub(crate) fn query(&self) -> RouteQuery<'a> {
        let query = RouteQuery::new(self.network, self.from, self.to);
        self.routes.map_or(query, |routes| query.among(routes))
    }

    #[inline(always)]
    pub(crate) fn shapes(&self) -> &'a Shapes {
        self.allowance.shapes()
    }

    /// Whether a load may take a route, apart from the limits of its shapes.
    #[inline(always)]
    pub(crate) fn allows(&self, route: &Route, load: Load<'_>) -> bool {
        self.allowance.allows_route(self.network, route, load.role() == Role::Working)
    }

    #[inline(always)]
    pub(crate) fn stops(&self, is_working: bool) -> Stops<'a> {
        let rules = self.allowance.rules().filter(|_| is_working);
        rules.map_or(Stops::default(), |rules| rules.stops(self.from, self.to))
    }

    /// Whether its backup is *tied* to its working path, by `same_wavelength`.
    #[inline]
    pub(crate) fn is_tied(&self) -> bool {
        self.allowance.rules().is_some_and(|rules| rules.same_wavelength())
    }

    /// Whether its working path can join a lit channel.
    #[inline]
    pub(crate) fn grooms(&self) -> bool {
        self.rate < self.network.wavelength_capacity()
    }

    #[inline]
    pub(crate) fn working_load(&self) -> Load<'static> {
        Load::working(self.rate)
    }

    #[inline]
    pub(crate) fn backup_load<'f>(&self, protected: &'f [FailureId]) -> Load<'f> {
        Load::backup(self.rate, self.protection, protected)
    }

    #[inline]
    pub(crate) fn prefers_high_wavelengths(&self, load: Load<'_>) -> bool {
        self.spare_on_top && matches!(load.role(), Role::Shared(_))
    }

    /// The positions of the chunks from the first to the last in which a load may share.
    #[inline]
    pub(crate) fn sharing_chunks(&self, load: Load<'_>) -> Range<usize> {
        let mut chunks = self
            .occupancy
            .chunks()
            .filter(|&chunk| chunk.word(self.allowed) != 0 && self.ledger.may_share(load, chunk));
        chunks.next().map_or(0..0, |first| first.index()..chunks.next_back().unwrap_or(first).index() + 1)
    }

    /// The regenerators that a load would add at a node, 0 or 1, if the node has room for it.
    #[inline]
    pub(crate) fn added_regenerators(&self, node: NodeId, load: Load<'_>) -> Option<u8> {
        let pool = Some(self.network.pool(node)).filter(|&pool| pool != Pool::NONE)?;
        let added = u8::from(!self.ledger.shares_regenerator(node, load));
        if self.ignores_pools {
            return Some(added);
        }
        if self.ledger.is_regenerator_closed(node, load) {
            return None;
        }
        if pool == Pool::Unlimited {
            return Some(added);
        }
        let own =
            self.beside.is_some_and(|working| working.regenerators(self.network).any(|other| other == node));
        pool.holds(self.ledger.regenerators_at(node) + usize::from(own) + usize::from(added)).then_some(added)
    }

    #[inline]
    pub(crate) fn regenerator_weight(&self) -> f64 {
        regenerator_weight(self.network)
    }

    /// Whether a working path that these failures hit must have a backup.
    #[inline]
    pub(crate) fn needs_backup(&self, hits: &[FailureId]) -> bool {
        self.protection != Protection::None && self.network.exposure_to(hits) > self.exposure
    }
}
