//! The cheapest lightpaths at some prices, on a fixed grid or with modes, a reach and regenerators.

use lightpath_model::{FibreId, Hop, Lightpath, Network, NodeId, Route, Shape, Shapes, Wavelength};
use lightpath_routing::{ReachPrices, ReachTree};

use super::paths::{PriceTree, route_price};

/// What is to be lit. Its prices are for one slot by fibre, and then for one regenerator by node.
#[derive(Clone, Debug)]
pub(super) struct Lighting<'a> {
    pub(super) network: &'a Network,
    /// `None` on a fixed grid.
    pub(super) shapes: Option<Shapes>,
}

impl Lighting<'_> {
    pub(super) fn narrowest(&self) -> f64 {
        self.shapes.as_ref().map_or(1.0, |shapes| shapes.narrowest().slots() as f64)
    }

    /// The cheapest way to light a route, with its price.
    pub(super) fn light(&self, route: &Route, prices: &[f64]) -> Option<(f64, Lightpath)> {
        let Some(shapes) = &self.shapes else {
            return Some((route_price(route, prices), Lightpath::new(route.clone(), Wavelength::default())));
        };
        let segment = |fibres: &[FibreId], shape: Shape| {
            let price: f64 = fibres.iter().map(|fibre| prices[fibre.index()]).sum();
            Some((price * shape.slots() as f64, shape.at(Wavelength::default())))
        };
        shapes.light(self.network, route, segment, |node| {
            Some(prices[self.network.fibre_count() + node.index()])
        })
    }
}

/// The cheapest ways from one source. One with regenerators may pass a node twice, which only lowers a bound.
#[derive(Clone, Debug, Default)]
pub(super) struct LightpathTree {
    plain: PriceTree,
    flexible: ReachTree,
    limit: f64,
}

impl LightpathTree {
    /// Finds those that cost less than `limit`. It may stop at the first node that `is_last`.
    #[inline]
    pub(super) fn grow(
        &mut self,
        lighting: &Lighting<'_>,
        source: NodeId,
        prices: &[f64],
        limit: f64,
        is_last: impl FnMut(NodeId) -> bool,
    ) {
        let network = lighting.network;
        self.limit = limit;
        if let Some(shapes) = &lighting.shapes {
            let (slots, regenerators) = prices.split_at(network.fibre_count());
            self.flexible.grow(network, shapes, source, ReachPrices { slots, regenerators }, limit);
        } else {
            self.plain.grow_until(network, source, limit, |_, hop: &Hop| prices[hop.fibre.index()], is_last);
        }
    }

    /// The price of the way to a node, or else the limit.
    #[inline]
    pub(super) fn price_to(&self, lighting: &Lighting<'_>, target: NodeId) -> f64 {
        match lighting.shapes {
            Some(_) => self.flexible.price_to(target).unwrap_or(self.limit),
            None => self.plain.distances()[target.index()],
        }
    }

    pub(super) fn path_to(&self, lighting: &Lighting<'_>, target: NodeId) -> Option<Lightpath> {
        match lighting.shapes {
            Some(_) => self.flexible.lightpath_to(target),
            None => Some(Lightpath::new(self.plain.route(lighting.network, target)?, Wavelength::default())),
        }
    }
}
