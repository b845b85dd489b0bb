//! The pair that shares the least failure weight.
//!
//! Sets of failures to tolerate are tried from the lightest. A set that allows no pair comes with the
//! failures that the proof rests on, and only adding one of those can help.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{Failure, FailureId, FibreId, LinkId, Route};

use super::search::{Goal, Outcome, Search};
use crate::RoutePair;
use crate::fixed::{Score, exposure};
use crate::queue::MAX_WEIGHT;

/// A set that an earlier proof rules out costs far less than a branch of the search.
const VISITS_PER_STEP: u64 = 8;

/// `relaxed` is the best pair if there were no risks, so each link and node that it shares is unavoidable.
pub(super) fn minimise(mut search: Search<'_>, relaxed: RoutePair) -> RoutePair {
    let network = search.network;
    for failure in search.conflicts(&relaxed) {
        let is_risk = matches!(network.failure(failure), Some(Failure::Risk(_)));
        let on_bridge = |link| relaxed.working().links().any(|l| l == link) && search.is_tolerated_link(link);
        let unavoidable = !is_risk
            || network.links_cut_by(failure).iter().copied().any(on_bridge)
            || search.is_unavoidable(failure);
        search.branches.limits.tolerated[failure.index()] = unavoidable;
    }
    let mut best = (search.score(&relaxed), relaxed);
    if best.0.exposure == 0.0 {
        return best.1.with_cheapest(true);
    }

    search.improve(&mut best);

    let mut open = BinaryHeap::from([Reverse(Choice::default())]);
    let mut proofs: Vec<Vec<FailureId>> = Vec::new();
    let (mut complete, mut visits) = (true, 0);
    while let Some(Reverse(choice)) = open.pop()
        && choice.could_beat(best.0)
    {
        visits += 1;
        if visits > 1 && search.is_spent() {
            complete = false;
            break;
        }
        if visits % VISITS_PER_STEP == 0 {
            search.step();
        }
        let unanswered =
            proofs.iter().filter(|culprits| !culprits.iter().any(|f| choice.tolerated.contains(f)));
        let children = unanswered.map(|culprits| choice.children(&search, culprits, best.0));
        if let Some(children) = children.min_by_key(Vec::len) {
            open.extend(children.into_iter().map(Reverse));
            continue;
        }
        search.tolerate(&choice.tolerated, true);
        let outcome = search.run(Goal::Cheapest);
        search.tolerate(&choice.tolerated, false);
        match outcome {
            Outcome::Found(pair) => {
                complete &= pair.is_cheapest();
                search.keep_better(&mut best, pair);
            }
            Outcome::GaveUp => complete = false,
            Outcome::Impossible(culprits) => {
                proofs.push(culprits);
                open.push(Reverse(choice));
            }
        }
    }
    best.1.with_cheapest(complete)
}

/// The pairs that share all of some failures, and none of some others.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    /// The weight of `tolerated`. The bits of floats that are not negative sort as their values do.
    exposure_bits: u64,
    tolerated: Vec<FailureId>,
    refused: Vec<FailureId>,
}

impl Choice {
    fn could_beat(&self, best: Score) -> bool {
        Score { exposure: f64::from_bits(self.exposure_bits), weight: 0 }.beats(best)
    }

    /// Divides the pairs by the first of `culprits` that they share.
    fn children(&self, search: &Search<'_>, culprits: &[FailureId], best: Score) -> Vec<Self> {
        let (network, query) = (search.network, search.query);
        let own_ends = [query.from(), query.to()].map(|node| network.failure_id(Failure::Node(node)));
        let (mut children, mut refused) = (Vec::new(), self.refused.clone());
        for &culprit in culprits.iter().filter(|culprit| !self.refused.contains(culprit)) {
            // Two routes on one link share all that cuts it.
            let implied = match network.failure(culprit) {
                Some(Failure::Link(link)) => network.failures_on(link),
                _ => &[culprit],
            };
            let is_new = |&&f: &&FailureId| {
                !search.branches.limits.tolerated[f.index()]
                    && !own_ends.contains(&Some(f))
                    && !self.tolerated.contains(&f)
            };
            let tolerated: Vec<_> =
                self.tolerated.iter().chain(implied.iter().filter(is_new)).copied().collect();
            let child =
                Self { exposure_bits: exposure(network, &tolerated).to_bits(), tolerated, refused: vec![] };
            if child.could_beat(best) && !implied.iter().any(|failure| refused.contains(failure)) {
                children.push(Self { refused: refused.clone(), ..child });
            }
            refused.push(culprit);
        }
        children
    }
}

impl Search<'_> {
    fn is_tolerated_link(&self, link: LinkId) -> bool {
        self.network
            .failure_id(Failure::Link(link))
            .is_some_and(|f| self.branches.limits.tolerated[f.index()])
    }

    fn tolerate(&mut self, failures: &[FailureId], tolerated: bool) {
        failures.iter().for_each(|failure| self.branches.limits.tolerated[failure.index()] = tolerated);
    }

    /// Leaves out the unavoidable failures, which could drown the others in rounding.
    fn score(&mut self, pair: &RoutePair) -> Score {
        Score { exposure: exposure(self.network, &self.conflicts(pair)), weight: pair.weight(self.network) }
    }

    fn keep_better(&mut self, best: &mut (Score, RoutePair), pair: RoutePair) -> bool {
        let score = self.score(&pair);
        let better = score.beats(best.0);
        if better {
            *best = (score, pair);
        }
        better
    }

    /// Reroutes each route around the other for as long as that helps.
    fn improve(&mut self, best: &mut (Score, RoutePair)) {
        let mut improved = true;
        while improved && best.0.exposure > 0.0 {
            improved = false;
            let (working, backup) = best.1.clone().into_routes();
            for kept in [working, backup] {
                if let Some(partner) = self.least_exposed_partner(&kept, best.0.exposure) {
                    improved |= self.keep_better(best, RoutePair::ordered(self.network, kept, partner));
                }
            }
        }
    }

    /// A short route that pays dearly for each link that fails with `kept`, up to a weight of `scale`.
    fn least_exposed_partner(&mut self, kept: &Route, scale: f64) -> Option<Route> {
        let (query, network, branches) = (self.query, self.network, &mut *self.branches);
        network.failures_hitting(kept, &mut branches.hits);
        branches.hits.retain(|&failure| !branches.limits.tolerated[failure.index()]);
        let price = |fibre: FibreId, weight: u64| {
            let shared =
                network.failures_on(fibre.link()).iter().filter(|f| branches.hits.binary_search(f).is_ok());
            let share = shared.map(|&failure| network.failure_weight(failure)).sum::<f64>() / scale;
            let penalty = (share.min(1.0) * (MAX_WEIGHT / 2) as f64) as u64;
            (!query.avoids(fibre.link())).then_some(weight + penalty)
        };
        self.tree.grow_by(network, query.to(), Some(query.from()), price, |_| 0);
        self.tree.route_from(query.from())
    }
}
