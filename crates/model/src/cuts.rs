//! The best places to regenerate on a given route.
//!
//! The cheapest way to light the first `j` hops ends with one segment, from some hop `i` on. Before it stand the
//! cheapest way to light the first `i` hops and a regenerator. So one pass over all `i < j` finds the optimum.

use smallvec::SmallVec;

use crate::{Amounts, FibreId, Lightpath, Network, NodeId, Pool, Route, Segment, Shape, Shapes, Tuning};

/// The cheapest way to light a route up to one of its nodes.
#[derive(Clone, Copy)]
struct Arrival {
    price: f64,
    regenerators: usize,
    /// The hop at which its last segment starts, and how that is lit.
    start: usize,
    tuning: Tuning,
}

impl Shapes {
    /// The cheapest way to light a route, with its price. Among equals it takes the fewest regenerators.
    ///
    /// `segment` is given some fibres in a row with the narrowest shape that lights them, and returns their
    /// price and their place, if they have one. `regenerator` returns the price at a node that has a pool, or
    /// `None` to pass it by. No price may be negative. It calls `segment` at most once for every two nodes.
    #[inline]
    pub fn light(
        &self,
        network: &Network,
        route: &Route,
        mut segment: impl FnMut(&[FibreId], Shape) -> Option<(f64, Tuning)>,
        regenerator: impl Fn(NodeId) -> Option<f64>,
    ) -> Option<(f64, Lightpath)> {
        if network.has_regenerators() {
            return self.light_in_segments(network, route.fibres(), &mut segment, &regenerator);
        }
        let (price, tuning) = segment(route.fibres(), self.for_fibres(network, route.fibres())?)?;
        Some((price, Lightpath::tuned(route.clone(), tuning)))
    }

    /// What a route costs at the least in the empty network, with its regenerators, if it can be lit.
    pub fn least_cost(&self, network: &Network, route: &Route) -> Option<f64> {
        let segment = |fibres: &[FibreId], shape: Shape| {
            let cost: f64 =
                fibres.iter().filter_map(|fibre| network.link(fibre.link())).map(|l| l.cost()).sum();
            Some((cost * (shape.slots() * network.directions()) as f64, Tuning::default()))
        };
        Some(self.light(network, route, segment, |_| Some(network.regenerator_cost()))?.0)
    }

    /// The most of these fibres, from the first on, that one segment can light.
    fn hops_in_reach(&self, network: &Network, fibres: &[FibreId]) -> usize {
        let (furthest, mut spent) = (self.furthest(), Amounts::ZERO);
        let is_in_reach = |fibre: &&FibreId| {
            spent = spent + furthest.amounts(network, fibre.link());
            furthest.allows(spent)
        };
        fibres.iter().take_while(is_in_reach).count()
    }

    fn light_in_segments(
        &self,
        network: &Network,
        fibres: &[FibreId],
        segment: &mut impl FnMut(&[FibreId], Shape) -> Option<(f64, Tuning)>,
        regenerator: &impl Fn(NodeId) -> Option<f64>,
    ) -> Option<(f64, Lightpath)> {
        if !self.allow_route(network, fibres) {
            return None;
        }
        let site = |hop: usize| {
            let [node, _] = network.fibre_ends(fibres[hop])?;
            (network.pool(node) != Pool::NONE).then(|| regenerator(node))?
        };
        let hops = fibres.len();
        let site_prices: SmallVec<[Option<f64>; 16]> =
            (0..=hops).map(|hop| if hop == 0 || hop == hops { Some(0.0) } else { site(hop) }).collect();
        let mut arrivals: SmallVec<[Option<Arrival>; 16]> = SmallVec::from_elem(None, hops + 1);
        arrivals[0] = Some(Arrival { price: 0.0, regenerators: 0, start: 0, tuning: Tuning::default() });
        for start in 0..hops {
            let Some(before) = arrivals[start] else { continue };
            // The longest segments come first, since one that ends the route often rules out all others.
            for end in (start + 1..=start + self.hops_in_reach(network, &fibres[start..])).rev() {
                let Some(site_price) = site_prices[end] else { continue };
                let (paid, regenerators) =
                    (before.price + site_price, before.regenerators + usize::from(end < hops));
                let wins = |price: f64| {
                    let beats = |other: Arrival| (price, regenerators) < (other.price, other.regenerators);
                    arrivals[end].is_none_or(beats) && arrivals[hops].is_none_or(beats)
                };
                let shape = wins(paid).then(|| self.for_fibres(network, &fibres[start..end])).flatten();
                if let Some((price, tuning)) = shape.and_then(|shape| segment(&fibres[start..end], shape))
                    && wins(paid + price)
                {
                    arrivals[end] = Some(Arrival { price: paid + price, regenerators, start, tuning });
                }
            }
        }
        let (mut segments, mut end) = (SmallVec::<[Segment<'_>; 8]>::new(), hops);
        while end > 0 {
            let Arrival { start, tuning, .. } = arrivals[end]?;
            segments.push(Segment::new(&fibres[start..end], tuning));
            end = start;
        }
        Some((arrivals[hops]?.price, Lightpath::from_segments(segments.into_iter().rev())))
    }
}
