//! The variables that choose routes and wavelengths.

use std::collections::BTreeMap;

use lightpath_model::{Demand, Failure, FailureId, FibreId, Lightpath, Network, NodeId, Route};

use super::WavelengthLayers;
use crate::program::{Program, Relation, Terms, VariableId};

/// A whole route or a single fibre, in one layer. Its variable counts the lightpaths that take it.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) route: Route,
    pub(crate) layer: usize,
    pub(crate) variable: VariableId,
}

/// Lightpaths between two nodes: any number on listed routes, or at most one as a flow over fibres.
#[derive(Clone, Debug)]
pub(crate) struct Bundle {
    pub(crate) pieces: Vec<Piece>,
    /// The ends of a flow.
    flow: Option<[NodeId; 2]>,
}

/// What bundles are made in.
pub(crate) struct BundleBuilder<'a> {
    pub(crate) program: &'a mut Program,
    pub(crate) network: &'a Network,
    pub(crate) spectrum: &'a WavelengthLayers,
}

impl BundleBuilder<'_> {
    pub(crate) fn listed(&mut self, kind: &'static str, routes: &[&Route], most: u32) -> Bundle {
        let mut pieces = Vec::new();
        for layer in 0..self.spectrum.layers() {
            for &route in routes {
                if route.links().all(|link| self.spectrum.channels(self.network, layer, link) > 0) {
                    let variable = self.program.integer(kind, most.into(), 0.0);
                    pieces.push(Piece { route: route.clone(), layer, variable });
                }
            }
        }
        Bundle { pieces, flow: None }
    }

    /// A flow that survives `failure`. The caller limits its [amount](Bundle::amount).
    pub(crate) fn flow(&mut self, kind: &'static str, demand: &Demand, failure: Option<FailureId>) -> Bundle {
        let (network, ends) = (self.network, [demand.from(), demand.to()]);
        let cut = failure.map_or(&[][..], |failure| network.links_cut_by(failure));
        let hops =
            network.node_ids().filter(|&node| node != ends[1]).flat_map(|node| network.hops_from(node));
        let hops = hops.filter(|hop| hop.to != ends[0] && cut.binary_search(&hop.fibre.link()).is_err());
        let steps: Vec<Route> = hops.map(|hop| Route::from_iter([hop.fibre])).collect();
        let pieces = self.listed(kind, &steps.iter().collect::<Vec<_>>(), 1).pieces;

        let mut balances = BTreeMap::<_, Terms>::new();
        for piece in &pieces {
            let passed = piece.route.ends(network).into_iter().flatten().zip([1.0, -1.0]);
            for (node, sign) in passed.filter(|(node, _)| !ends.contains(node)) {
                balances.entry((piece.layer, node)).or_default().push((piece.variable, sign));
            }
        }
        balances.into_values().for_each(|terms| self.program.require("flow", terms, Relation::Equal, 0.0));
        Bundle { pieces, flow: Some(ends) }
    }
}

impl Bundle {
    /// The pieces whose first fibre passes a test.
    pub(crate) fn taking(&self, test: impl Fn(FibreId) -> bool) -> Terms {
        let passes = |piece: &&Piece| test(piece.route.fibres()[0]);
        self.pieces.iter().filter(passes).map(|piece| (piece.variable, 1.0)).collect()
    }

    /// The number of its lightpaths.
    pub(crate) fn amount(&self, network: &Network) -> Terms {
        self.taking(|fibre| {
            self.flow.is_none_or(|[from, _]| network.fibre_ends(fibre).is_some_and(|ends| ends[0] == from))
        })
    }

    /// Sums of which one is 1 if the failure hits this flow, and none is more. A path counts once, however
    /// many of its links the failure cuts.
    pub(crate) fn exposures(&self, network: &Network, failure: FailureId) -> Vec<Terms> {
        let mut sums = match network.failure(failure) {
            Some(Failure::Node(node)) => {
                vec![self.taking(|fibre| network.fibre_ends(fibre).is_some_and(|ends| ends[1] == node))]
            }
            _ => network
                .links_cut_by(failure)
                .iter()
                .map(|&link| self.taking(|fibre| fibre.link() == link))
                .collect(),
        };
        sums.retain(|terms| !terms.is_empty());
        sums
    }

    /// A sum that is at least 1 if the failure hits this flow.
    pub(crate) fn exposure(&self, program: &mut Program, network: &Network, failure: FailureId) -> Terms {
        let mut sums = self.exposures(network, failure);
        if sums.len() < 2 {
            return sums.pop().unwrap_or_default();
        }
        let hit = (program.integer("hit", 1.0, 0.0), 1.0);
        sums.into_iter().for_each(|terms| program.cover("once", terms, 0.0, hit));
        vec![hit]
    }

    /// Adds one lightpath to `values`.
    pub(crate) fn encode(&self, route: &Route, layer: usize, values: &mut [f64]) {
        let is_used = |piece: &&Piece| match self.flow {
            Some(_) => route.fibres().contains(&piece.route.fibres()[0]),
            None => piece.route == *route,
        };
        let used = self.pieces.iter().filter(|piece| piece.layer == layer).filter(is_used);
        used.for_each(|piece| values[piece.variable.index()] += 1.0);
    }

    /// Its lightpaths in a checked solution. Any cycles beside a flow's path are left out.
    pub(crate) fn decode(
        &self,
        network: &Network,
        spectrum: &WavelengthLayers,
        values: &[f64],
    ) -> Vec<Lightpath> {
        let count = |piece: &Piece| values[piece.variable.index()] as usize;
        let used: Vec<&Piece> = self.pieces.iter().filter(|piece| count(piece) > 0).collect();
        let Some([from, to]) = self.flow else {
            let path = |piece: &Piece| Lightpath::new(piece.route.clone(), spectrum.wavelength(piece.layer));
            return used.iter().flat_map(|piece| std::iter::repeat_n(path(piece), count(piece))).collect();
        };
        let path_in = |layer: &[&Piece]| {
            let mut route = Route::new();
            let (mut here, mut left) = (from, layer.to_vec());
            while here != to {
                let next = left
                    .iter()
                    .position(|piece| piece.route.ends(network).is_some_and(|ends| ends[0] == here))?;
                let step = &left.swap_remove(next).route;
                here = step.ends(network)?[1];
                let seen_at = route.nodes(network).position(|node| node == here);
                match seen_at {
                    Some(length) => route = route.fibres()[..length].iter().copied().collect(),
                    None => route.push(step.fibres()[0]),
                }
            }
            Some(Lightpath::new(route, spectrum.wavelength(layer[0].layer)))
        };
        used.chunk_by(|a, b| a.layer == b.layer).filter_map(path_in).collect()
    }
}
