use std::sync::Arc;

use lightpath_model::Network;
use lightpath_routing::{Candidates, PathMatrix};

use super::matrix::{Chooser, InMatrix};
use super::walk::{Memory, Walk};
use crate::online::admission::{Admission, Proposal};
use crate::online::error::{ProvisionError, StartError};
use crate::online::provisioner::{Provisioner, StatefulProvisioner};
use crate::placing::{Placement, typical_weight};

const MAX_MOVES: f64 = 1e8;

/// `anneal`: step B.2 of Monti, Tacca and Fumagalli.
///
/// From the choice of [`FirstFit`](crate::online::FirstFit) it makes three kinds of move, each as often: another
/// working route, another backup route, and one failure in or out of the unprotected set. The cost is the
/// new channels, in units of the median link cost, plus the excess reliability.
///
/// The default schedule is the paper's, 1,800 moves of `O(failures × hops)` word operations for each chunk.
/// It stops early once nothing in the matrix can beat its best.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_protection::online::{Anneal, LiveNetwork, LiveOptions, Request};
/// use lightpath_routing::PathMatrix;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["0", "1", "2"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
/// let anneal = Anneal::new(PathMatrix::linear(&network, 60)?).with_schedule(50, 25.0, 1.0, 0.9)?;
/// let mut live = LiveNetwork::new(&network, &LiveOptions::default().with_provisioner(anneal))?;
/// live.provision(&Request::new(a, b))?;
/// assert_eq!(live.provision(&Request::new(a, b))?.shared_hops(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Anneal {
    matrix: Arc<PathMatrix>,
    typical_weight: f64,
    repeats: u32,
    start: f64,
    end: f64,
    factor: f64,
}

impl Anneal {
    /// Chooses within this matrix, with 100 repeats and a temperature from 6 down to 1 by a factor of 0.9.
    pub fn new(matrix: impl Into<Arc<PathMatrix>>) -> Self {
        let matrix = matrix.into();
        let network = matrix.network();
        let typical_weight = typical_weight(network.link_ids().map(|link| network.weight(link)));
        Self { matrix, typical_weight, repeats: 100, start: 6.0, end: 1.0, factor: 0.9 }
    }

    /// Makes `repeats` moves at each temperature, from `start` down to `end` by `factor`.
    ///
    /// # Errors
    /// Unless `start ≥ end > 0`, `0 < factor < 1`, and the schedule has from 1 to 10⁸ moves.
    pub fn with_schedule(self, repeats: u32, start: f64, end: f64, factor: f64) -> Result<Self, StartError> {
        let check = |holds: bool, option, value: f64, allowed| {
            holds.then_some(()).ok_or(StartError::InvalidOption { option, value: value.to_string(), allowed })
        };
        check(end.is_normal() && end > 0.0, "the final temperature", end, "a positive number")?;
        check(start.is_finite() && start >= end, "the first temperature", start, "at least the final one")?;
        check(factor > 0.0 && factor < 1.0, "the cooling factor", factor, "between 0 and 1")?;
        let moves = f64::from(repeats) * (((end.ln() - start.ln()) / factor.ln()).floor() + 1.0);
        check((1.0..=MAX_MOVES).contains(&moves), "the number of moves", moves, "from 1 to 1e8")?;
        Ok(Self { repeats, start, end, factor, ..self })
    }

    fn start(&self) -> InMatrix<Annealer> {
        InMatrix::new(Annealer { schedule: self.clone(), memory: Memory::default() }, &self.matrix)
    }
}

impl Provisioner for Anneal {
    fn name(&self) -> &str {
        "anneal"
    }

    fn supports(&self, network: &Network) -> bool {
        self.matrix.network() == network
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.start().propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(Box::new(self.start()))
    }
}

#[derive(Clone)]
struct Annealer {
    schedule: Anneal,
    memory: Memory,
}

impl Chooser for Annealer {
    fn name(&self) -> &str {
        "anneal"
    }

    fn choose(&mut self, admission: &mut Admission<'_>, candidates: &Candidates) -> Proposal {
        let Anneal { typical_weight, repeats, start, end, factor, .. } = self.schedule;
        let Some(mut walk) = Walk::start(&admission.task, &mut self.memory, candidates) else {
            return Ok(None);
        };
        let floor = walk.floor();
        let temperatures = std::iter::successors(Some(start), |temperature| Some(temperature * factor));
        for temperature in temperatures.take_while(|&temperature| temperature >= end) {
            for _ in 0..repeats {
                if !floor.beats(walk.best_cost()) {
                    return Ok(walk.best());
                }
                walk.step(admission.random, temperature, typical_weight);
            }
        }
        Ok(walk.best())
    }
}
