use lightpath_model::Random;

use super::packer::Packer;
use crate::draft::Draft;
use crate::error::PlanError;
use crate::search::chain::Stage;
use crate::search::meter::BudgetMeter;
use crate::search::operators::Operators;
use crate::search::parallel::ParallelChains;

// Prices are in typical channels. Prices that grow faster keep too many connections waiting.
const WAITING_PRICE: f64 = 16.0;
const IMPATIENCE: f64 = 0.1;
/// What is left of a price's growth after as many moves as there are connections.
const DECAY: f64 = 0.99;
const TEMPERATURE: f64 = 0.2;

/// Packs by annealing the cost, with a price for each waiting connection that grows while it waits.
///
/// Where channels are shared this does better than evictions, which let the sharing wear away.
pub(super) struct AnnealingPacker<'a, 'p> {
    parallel: ParallelChains<'p>,
    operators: Operators<'a>,
    /// The count of moves at which the prices decay next.
    next_decay: u64,
}

impl<'a, 'p> AnnealingPacker<'a, 'p> {
    pub(super) fn new(
        draft: &Draft<'p>,
        operators: Operators<'a>,
        chains: usize,
        random: &mut Random,
    ) -> Self {
        let mut parallel = ParallelChains::new(draft, chains, random);
        for chain in parallel.chains_mut() {
            chain.waiting_prices.fill(0.0);
            chain.impatience = IMPATIENCE * draft.problem.channel_price();
        }
        Self { parallel, operators, next_decay: 0 }
    }

    /// Moves each price towards its base, which is more for a longer connection.
    fn decay(&mut self) {
        let problem = self.parallel.leader().problem;
        for connection in problem.all_connections() {
            let base = WAITING_PRICE * problem.channel_price() + 2.0 * problem.least_weight(connection);
            for chain in self.parallel.chains_mut() {
                let price = &mut chain.waiting_prices[connection.index()];
                *price = base + (*price - base).max(0.0) * DECAY;
            }
        }
    }
}

impl<'p> Packer<'p> for AnnealingPacker<'_, 'p> {
    fn leader(&self) -> &Draft<'p> {
        self.parallel.leader()
    }

    fn restart(&mut self, draft: &Draft<'p>) {
        self.parallel.restart(draft);
    }

    fn play_round(&mut self, meter: &mut BudgetMeter<'_>, goal: usize) -> Result<(), PlanError> {
        if meter.moves_made() >= self.next_decay {
            self.decay();
            self.next_decay = meter.moves_made()
                + (self.leader().connections().len() * self.parallel.chains_mut().len()) as u64;
        }
        let goal = (self.leader().unplaced() > goal).then_some(goal);
        let stage = Stage { temperature: TEMPERATURE, tolls: None, is_frugal: false, goal };
        self.parallel.play_round(self.operators, meter, &stage)
    }
}
