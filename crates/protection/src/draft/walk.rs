use lightpath_model::{Hop, NodeId, Route};
use smallvec::SmallVec;

use super::inserter::Inserter;

impl Inserter<'_, '_> {
    /// One of the demand's fixed routes, or a random walk to its target that makes a detour now and then.
    /// A step that adds `n` typical links is `(1 + n × aversion)²` times less likely than one that adds none.
    pub(crate) fn draw_route(&mut self, aversion: f64) -> Option<Route> {
        let want = self.completion.want;
        if let Some(routes) = want.routes {
            return self.random().pick(routes).cloned();
        }
        let distances = want.distances;
        let mut slack = self.completion.working_weight_limit() - distances[want.from.index()] as f64;
        let (mut route, mut here) = (Route::new(), want.from);
        let mut visited: SmallVec<[NodeId; 32]> = SmallVec::new();
        let per_weight = aversion / self.draft().problem.typical_weight;
        while here != want.to {
            visited.push(here);
            let (mut total, mut choice): (f64, Option<(&Hop, f64)>) = (0.0, None);
            for hop in want.network.hops_from(here) {
                let detour =
                    (u64::from(hop.weight) + distances[hop.to.index()] - distances[here.index()]) as f64;
                if detour < slack && !visited.contains(&hop.to) {
                    let odds = (1.0 + detour * per_weight).powi(-2);
                    total += odds;
                    if self.random().unit() * total < odds {
                        choice = Some((hop, detour));
                    }
                }
            }
            let (hop, detour) = choice?;
            route.push(hop.fibre);
            (here, slack) = (hop.to, slack - detour);
        }
        Some(route)
    }
}
