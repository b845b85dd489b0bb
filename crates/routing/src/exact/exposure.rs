//! The pair that shares the least failure weight.
//!
//! Sets of failures to tolerate are tried from the lightest. A set that allows no pair comes with the
//! *culprits* that the proof rests on, and every pair shares one of those. So only adding a culprit can
//! help, and a set that has none of some earlier proof's culprits needs no search. The first set that allows
//! a pair is the lightest that does, and sets of equal weight are tried for a cheaper pair.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lightpath_model::{Failure, FailureId, FibreId, LinkId, Network, Route};

use super::search::{Goal, Outcome, Search};
use crate::RoutePair;
use crate::fixed::{Score, exposure};
use crate::queue::MAX_WEIGHT;

/// A set that an earlier proof rules out costs far less than a branch of the search.
const VISITS_PER_STEP: u64 = 8;

/// `relaxed` is the best pair if there were no risks, so each link and node that it shares is unavoidable.
pub(super) fn minimise(mut search: Search<'_>, relaxed: RoutePair) -> RoutePair {
    tolerate_unavoidable(&mut search, &relaxed);
    let (network, score) = (search.graph.network, score(&mut search, &relaxed));
    if score.exposure == 0.0 {
        return relaxed.with_cheapest(true);
    }
    let mut minimiser = Minimiser { search, network, best: relaxed, score };
    minimiser.reroute_in_turn();
    let is_proven = minimiser.try_choices();
    minimiser.best.with_cheapest(is_proven)
}

fn tolerate_unavoidable(search: &mut Search<'_>, relaxed: &RoutePair) {
    let network = search.graph.network;
    // Links come before the risks that hold them.
    for failure in search.conflicts(relaxed) {
        let is_bridge = |&link: &LinkId| {
            network.failure_id(Failure::Link(link)).is_some_and(|own| search.graph.limits.tolerates(own))
        };
        let is_unavoidable = !matches!(network.failure(failure), Some(Failure::Risk(_)))
            || network.links_cut_by(failure).iter().any(is_bridge)
            || search.graph.is_unavoidable(failure);
        search.graph.limits.set_tolerated(failure, is_unavoidable);
    }
}

/// Leaves out the unavoidable failures, which could drown the others in rounding.
fn score(search: &mut Search<'_>, pair: &RoutePair) -> Score {
    let network = search.graph.network;
    Score { exposure: exposure(network, &search.conflicts(pair)), weight: pair.weight(network) }
}

/// The pairs that share all of some failures, and none of some others.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    /// The weight of `tolerated`. The bits of floats that are not negative sort as their values do.
    exposure_bits: u64,
    tolerated: Vec<FailureId>,
    refused: Vec<FailureId>,
}

/// A failure that a proof rests on.
struct Culprit {
    failure: FailureId,
    /// What two routes share if they share it: itself, and each failure that cuts all of its links. The
    /// unavoidable ones are left out.
    implied: Vec<FailureId>,
}

struct Minimiser<'a> {
    search: Search<'a>,
    network: &'a Network,
    best: RoutePair,
    score: Score,
}

impl Minimiser<'_> {
    /// Returns whether the best pair is proven to be so.
    fn try_choices(&mut self) -> bool {
        let mut open = BinaryHeap::from([Reverse(Choice::default())]);
        let mut proofs: Vec<Vec<Culprit>> = Vec::new();
        let (mut is_proven, mut visits) = (true, 0);
        while let Some(Reverse(choice)) = open.pop()
            && self.could_win(f64::from_bits(choice.exposure_bits))
        {
            visits += 1;
            if visits > 1 && self.search.is_spent() {
                return false;
            }
            if visits % VISITS_PER_STEP == 0 {
                self.search.take_step();
            }
            if let Some(children) = self.fewest_children(&choice, &proofs) {
                open.extend(children.into_iter().map(Reverse));
                continue;
            }
            match self.search_tolerating(&choice.tolerated) {
                Outcome::Found(pair) => {
                    is_proven &= pair.is_cheapest();
                    self.offer(pair);
                }
                Outcome::GaveUp => is_proven = false,
                Outcome::Impossible(culprits) => {
                    proofs.push(self.culprits(&culprits));
                    open.push(Reverse(choice));
                }
            }
        }
        is_proven
    }

    fn could_win(&self, exposure: f64) -> bool {
        Score { exposure, weight: 0 }.beats(self.score)
    }

    fn search_tolerating(&mut self, failures: &[FailureId]) -> Outcome {
        for &failure in failures {
            self.search.graph.limits.set_tolerated(failure, true);
        }
        let outcome = self.search.run(Goal::Cheapest);
        for &failure in failures {
            self.search.graph.limits.set_tolerated(failure, false);
        }
        outcome
    }

    /// The least division of a choice by any proof that rules it out, or `None` if none does.
    fn fewest_children(&self, choice: &Choice, proofs: &[Vec<Culprit>]) -> Option<Vec<Choice>> {
        let rules_out =
            |culprits: &&Vec<Culprit>| !culprits.iter().any(|c| choice.tolerated.contains(&c.failure));
        proofs.iter().filter(rules_out).map(|culprits| self.children(choice, culprits)).min_by_key(Vec::len)
    }

    /// Divides the pairs of a choice by the first of `culprits` that they share.
    fn children(&self, choice: &Choice, culprits: &[Culprit]) -> Vec<Choice> {
        let (mut children, mut refused) = (Vec::new(), choice.refused.clone());
        for Culprit { failure, implied } in culprits {
            if implied.iter().any(|failure| refused.contains(failure)) {
                continue;
            }
            let mut tolerated = choice.tolerated.clone();
            tolerated.extend(implied.iter().filter(|failure| !choice.tolerated.contains(failure)));
            let exposure = exposure(self.network, &tolerated);
            if self.could_win(exposure) {
                children.push(Choice {
                    exposure_bits: exposure.to_bits(),
                    tolerated,
                    refused: refused.clone(),
                });
            }
            refused.push(*failure);
        }
        children
    }

    /// The culprits of a proof, from the one that implies the fewest. So each comes after those that it implies.
    fn culprits(&self, failures: &[FailureId]) -> Vec<Culprit> {
        let (network, graph) = (self.network, &self.search.graph);
        let culprit = |&failure: &FailureId| {
            let others =
                network.links_cut_by(failure).first().map_or(&[][..], |&link| network.failures_on(link));
            let is_implied =
                |&other: &FailureId| !graph.limits.tolerates(other) && graph.cuts.covers(other, failure);
            Culprit { failure, implied: others.iter().copied().filter(is_implied).collect() }
        };
        let mut culprits: Vec<Culprit> = failures.iter().map(culprit).collect();
        culprits.sort_by_key(|culprit| culprit.implied.len());
        culprits
    }

    /// Keeps a pair if it is the best so far, and says whether it is.
    fn offer(&mut self, pair: RoutePair) -> bool {
        let score = score(&mut self.search, &pair);
        let is_better = score.beats(self.score);
        if is_better {
            (self.best, self.score) = (pair, score);
        }
        is_better
    }

    /// Reroutes each route around the other for as long as that helps.
    fn reroute_in_turn(&mut self) {
        let mut has_improved = true;
        while has_improved && self.score.exposure > 0.0 {
            has_improved = false;
            let (working, backup) = self.best.clone().into_routes();
            for kept in [working, backup] {
                if let Some(partner) = self.least_exposed_partner(&kept) {
                    has_improved |= self.offer(RoutePair::ordered(self.network, kept, partner));
                }
            }
        }
    }

    /// A short route that pays dearly for each link that fails with `kept`.
    fn least_exposed_partner(&mut self, kept: &Route) -> Option<Route> {
        let (network, graph, scale) = (self.network, &mut self.search.graph, self.score.exposure);
        let (query, mut hits) = (graph.query, Vec::new());
        network.failures_hitting(kept, &mut hits);
        hits.retain(|&failure| !graph.limits.tolerates(failure));
        let price = |fibre: FibreId, weight: u64| {
            let shared = network.failures_on(fibre.link()).iter().filter(|f| hits.binary_search(f).is_ok());
            let share = shared.map(|&failure| network.failure_weight(failure)).sum::<f64>() / scale;
            let penalty = (share.min(1.0) * (MAX_WEIGHT / 2) as f64) as u64;
            (!query.avoids(fibre.link())).then_some(weight + penalty)
        };
        graph.tree.grow_by(network, query.to(), Some(query.from()), price, |_| 0);
        graph.tree.route_from(query.from())
    }
}
