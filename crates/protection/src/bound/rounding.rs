//! From a computed value to a bound that can be claimed, whatever the size of the costs.

use lightpath_model::{Network, Objective};

/// Values that differ by less than this share count as equal: adding up costs in another order does as much.
const EQUAL: f64 = 1e-12;
/// The share of a value that rounding errors in the longest sums may have added.
const WORST_ERROR: f64 = 1e-10;
/// Costs below this are magnified, so that fractions of them keep all their digits.
const TINY: f64 = 1e-100;
/// 2⁷⁵⁰, which lifts the least positive number above [`TINY`] and leaves room to add up the greatest costs.
const MAGNIFICATION: f64 = f64::from_bits((1023 + 750) << 52);

/// Whether a bound has reached a value, up to rounding errors.
pub(crate) fn meets(bound: f64, value: f64) -> bool {
    bound >= value * (1.0 - EQUAL)
}

/// The values that plans can have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    /// What the relaxation multiplies every cost by.
    pub(super) scale: f64,
    /// The least that one more channel, regenerator or working path can add.
    cheapest: f64,
    /// Every value is a whole multiple of it.
    step: Option<f64>,
}

impl Rounding {
    pub(super) fn new(network: &Network, objective: Objective) -> Self {
        let weight = match objective {
            Objective::Wavelengths => return Self { scale: 1.0, cheapest: 1.0, step: Some(1.0) },
            Objective::Mlps { weight } => weight,
            _ => 0.0,
        };
        let costs = network.links().iter().map(|link| link.cost());
        let regenerator = if network.has_regenerators() { network.regenerator_cost() } else { 0.0 };
        let cheapest = costs.chain([weight, regenerator]).filter(|&cost| cost > 0.0).fold(f64::MAX, f64::min);
        let divides =
            |step: f64, cost: f64| ((cost / step).round() * step - cost).abs() <= EQUAL / 10.0 * cost;
        let mut steps = (1..=100).map(|parts| network.weight_unit() / f64::from(parts));
        let per_direction = regenerator / network.directions() as f64;
        let step = steps.find(|&step| {
            network.has_exact_weights() && divides(step, weight) && divides(step, per_direction)
        });
        Self {
            scale: if cheapest < TINY { MAGNIFICATION } else { 1.0 },
            cheapest,
            step: step.map(|step| step * network.directions() as f64),
        }
    }

    /// The least value that a plan can have at or above one of the relaxation.
    pub(super) fn round_up(self, scaled: f64) -> f64 {
        let value = if scaled.is_finite() { scaled.max(0.0) / self.scale } else { 0.0 };
        match self.step_at(value) {
            Some(step) => (value / step * (1.0 - WORST_ERROR)).ceil() * step,
            None => value,
        }
    }

    /// The bound to claim beside a plan of value `known`. It [`meets`] only the values that it proves.
    pub(super) fn claim(self, bound: f64, known: f64) -> f64 {
        if bound * EQUAL > self.cheapest / 2.0 {
            // A whole channel could hide in what counts as equal.
            return bound * (1.0 - 4.0 * EQUAL);
        }
        // Only rounding errors are hidden here: a bound that is wrong by more stays visible.
        let error = if self.step_at(bound).is_some() || bound > known { WORST_ERROR } else { EQUAL };
        if (bound - known).abs() <= error * bound { known } else { bound }
    }

    /// The step, unless rounding errors in a value of this size could be taken for one.
    fn step_at(self, value: f64) -> Option<f64> {
        self.step.filter(|&step| step > 4.0 * WORST_ERROR * value)
    }
}
