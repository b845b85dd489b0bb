//! Several chains that work on one plan.
//!
//! In a round every chain starts from the same state and makes a few moves on its own copy. Then the first
//! chain, the leader, replays the moves of the others in order, and leaves out those that no longer fit.
//! A round changes a small share of the connections, so few moves meet, and every chain has the whole
//! spectrum to choose from. Nothing depends on which thread runs which chain.

use lightpath_model::Random;
use rayon::prelude::*;

use super::chain::{Chain, Stage};
use super::meter::BudgetMeter;
use super::operators::Operators;
use crate::draft::{Change, Draft};
use crate::error::PlanError;

/// In a round, the chains other than the leader together make one move for this many connections.
const CONNECTIONS_PER_MOVE: usize = 96;
/// Shorter rounds would spend their time on meeting.
const SHORTEST_ROUND: usize = 16;

pub(super) struct ParallelChains<'p> {
    chains: Vec<Chain<'p>>,
    /// The leader's placements of the connections that any chain changed in the last round.
    news: Vec<Change>,
}

impl<'p> ParallelChains<'p> {
    pub(super) fn new(draft: &Draft<'p>, chains: usize, random: &mut Random) -> Self {
        let chain = |_| Chain::new(draft.clone(), Random::new(random.bits()), chains > 1);
        Self { chains: (0..chains).map(chain).collect(), news: Vec::new() }
    }

    /// The state with the moves of all chains.
    pub(super) fn leader(&self) -> &Draft<'p> {
        &self.chains[0].draft
    }

    pub(super) fn chains_mut(&mut self) -> &mut [Chain<'p>] {
        &mut self.chains
    }

    /// Goes on from another draft.
    pub(super) fn restart(&mut self, draft: &Draft<'p>) {
        self.news.clear();
        for chain in &mut self.chains {
            chain.draft = draft.clone();
        }
    }

    pub(super) fn play_round(
        &mut self,
        operators: Operators<'_>,
        meter: &mut BudgetMeter<'_>,
        stage: &Stage,
    ) -> Result<(), PlanError> {
        let (connections, followers) = (self.leader().connections().len(), self.chains.len() - 1);
        let length = (connections / CONNECTIONS_PER_MOVE / followers.max(1)).max(SHORTEST_ROUND);
        let round = meter.round(self.chains.len(), length as u64);
        let play = |(position, chain): (usize, &mut Chain<'p>)| {
            if position > 0 {
                catch_up(&mut chain.draft, &self.news)?;
            }
            chain.play(operators, &round, stage)
        };
        meter.count(self.chains.par_iter_mut().enumerate().map(play).sum::<Result<u64, PlanError>>()?);
        // Only a policy may choose the wavelengths that it is there for.
        self.merge(operators.policy.is_none())
    }

    fn merge(&mut self, refit: bool) -> Result<(), PlanError> {
        let mut changed: Vec<_> = self.chains.iter().flat_map(|chain| chain.journal.connections()).collect();
        changed.sort_unstable();
        changed.dedup();
        let [leader, followers @ ..] = &mut self.chains[..] else { return Ok(()) };
        leader.journal.clear();
        for follower in followers {
            follower.journal.replay(&mut leader.draft, refit)?;
            follower.journal.clear();
        }
        self.news.clear();
        self.news.extend(
            changed.into_iter().map(|connection| (connection, leader.draft.placement(connection).cloned())),
        );
        Ok(())
    }
}

fn catch_up(draft: &mut Draft<'_>, news: &[Change]) -> Result<(), PlanError> {
    let differing =
        news.iter().filter(|(connection, placement)| draft.placement(*connection) != placement.as_ref());
    Ok(draft.apply(differing.cloned().collect())?)
}
