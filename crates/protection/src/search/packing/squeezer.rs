use lightpath_model::Random;

use super::Packer;
use crate::PlanError;
use crate::draft::Draft;
use crate::search::Search;
use crate::search::chain::Chain;
use crate::search::pace::Epoch;

// Prices are in channels of average cost. Prices that grow faster keep too many connections waiting.
const BLOCKING_PRICE: f64 = 16.0;
const IMPATIENCE: f64 = 0.1;
/// What is left of a price's growth after as many moves as there are connections.
const DECAY: f64 = 0.99;
const TEMPERATURE: f64 = 0.2;

/// Packs by annealing the cost, with a price for each waiting connection that grows while it waits.
///
/// Where channels are shared this does better than evictions, which let the sharing wear away.
pub(super) struct Squeezer<'p> {
    chain: Chain<'p>,
    moves_to_decay: u64,
}

impl<'p> Squeezer<'p> {
    pub(super) fn new(draft: Draft<'p>, random: Random) -> Self {
        let mut chain = Chain::new(draft, random);
        let channel = chain.channel_price();
        chain.blocking_prices.fill(BLOCKING_PRICE * channel);
        chain.impatience = IMPATIENCE * channel;
        chain.free_all();
        Self { chain, moves_to_decay: 0 }
    }
}

impl<'p> Packer<'p> for Squeezer<'p> {
    fn draft(&self) -> &Draft<'p> {
        &self.chain.draft
    }

    fn restart(&mut self, draft: Draft<'p>) {
        self.chain.draft = draft;
        self.chain.free_all();
    }

    fn run(&mut self, search: &Search, epoch: Epoch<'_>, goal: usize) -> Result<u64, PlanError> {
        let mut moves = 0;
        while self.chain.draft.unplaced() > goal && !epoch.is_over(moves) {
            if self.moves_to_decay == 0 {
                let (base, problem) = (BLOCKING_PRICE * self.chain.channel_price(), self.chain.draft.problem);
                for (slot, price) in problem.all_slots().zip(&mut self.chain.blocking_prices) {
                    let base = base + 2.0 * problem.least_weight(slot);
                    *price = base + (*price - base).max(0.0) * DECAY;
                }
                self.moves_to_decay = problem.slots.len() as u64;
            }
            self.chain.step(search, TEMPERATURE)?;
            (moves, self.moves_to_decay) = (moves + 1, self.moves_to_decay - 1);
        }
        Ok(moves)
    }
}
