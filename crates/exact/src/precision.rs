//! What a solver's answer proves about the true costs.
//!
//! Solvers work in floating point, and overlook differences below their tolerance. So they get costs in a
//! *unit* that makes the tolerance harmless. Where all costs are whole multiples of one *step*, and not too
//! many, that is the unit, and no two values are close enough to be confused. Otherwise the dearest cost is
//! made so large that the tolerance lies beyond its twelfth digit. Whatever could still hide in the tolerance
//! is taken off the bound, so that it is never claimed.

use crate::Program;

/// Values that differ by less than this share count as equal: adding up costs in another order does as much.
pub(crate) const ROUNDING: f64 = 1e-12;
/// What a solver may overlook, in units.
pub(crate) const SOLVER_TOLERANCE: f64 = 1e-6;
/// The most units in any cost.
const MOST_UNITS: f64 = (1 << 24) as f64;

/// The sizes of a program's costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    cheapest: f64,
    dearest: f64,
    /// Every solution's value is a whole multiple of it.
    step: Option<f64>,
}

impl Precision {
    pub(crate) fn of(program: &Program) -> Self {
        let priced = || program.variables().iter().filter(|variable| variable.cost() != 0.0);
        let costs: Vec<f64> = priced().map(|variable| variable.cost().abs()).collect();
        if costs.is_empty() {
            return Self { cheapest: 1.0, dearest: 1.0, step: Some(1.0) };
        }
        let cheapest = costs.iter().copied().fold(f64::MAX, f64::min);
        let dearest = costs.iter().copied().fold(0.0, f64::max);
        let step = common_step(&costs, dearest).filter(|_| priced().all(|variable| variable.is_integer()));
        Self { cheapest, dearest, step }
    }

    /// The cost that a solver sees as 1.
    pub(crate) fn unit(self) -> f64 {
        // The floor is the least positive number, of which every cost is a multiple.
        self.step.unwrap_or((self.dearest / MOST_UNITS).max(f64::from_bits(1)))
    }

    pub(crate) fn in_units(self, cost: f64) -> f64 {
        if self.step.is_some() { (cost / self.unit()).round() } else { cost / self.unit() }
    }

    /// Whether some cost is so far above this value that the tolerance reaches into the value's digits.
    pub(crate) fn is_too_coarse_for(self, value: f64) -> bool {
        self.step.is_none() && SOLVER_TOLERANCE * self.unit() > ROUNDING * value.abs()
    }

    /// The bound that follows if a solver calls a solution of this value optimal.
    pub(crate) fn bound_from_optimum(self, value: f64) -> f64 {
        let could_hide_a_cost = ROUNDING * value.abs() > self.cheapest / 2.0;
        if self.is_too_coarse_for(value) || (self.step.is_none() && could_hide_a_cost) {
            self.bound_from_estimate(value)
        } else {
            value
        }
    }

    /// The bound that follows from a solver's own, which rests on values that are only nearly feasible.
    pub(crate) fn bound_from_estimate(self, estimate: f64) -> f64 {
        let units = estimate / self.unit();
        let safe = units - SOLVER_TOLERANCE * (1.0 + units.abs());
        self.unit() * if self.step.is_some() { safe.ceil() } else { safe }
    }
}

/// The greatest number of which all costs are whole multiples, if the dearest is not too many of them.
fn common_step(costs: &[f64], dearest: f64) -> Option<f64> {
    // Euclid's algorithm, in which a remainder far below any useful step is a rounding error.
    let noise = dearest / MOST_UNITS / 2.0;
    let mut step = dearest;
    for &cost in costs {
        let mut other = cost;
        while other > noise {
            let remainder = step % other;
            (step, other) = (other, remainder.min(other - remainder));
        }
        step = dearest / (dearest / step).round();
    }
    let is_multiple = |&cost: &f64| ((cost / step).round() * step - cost).abs() <= ROUNDING / 10.0 * cost;
    costs.iter().all(is_multiple).then_some(step)
}

#[cfg(test)]
mod tests {
    use super::common_step;

    #[test]
    fn a_step_divides_every_cost() {
        let step = |costs: &[f64]| common_step(costs, costs.iter().copied().fold(0.0, f64::max));
        assert_eq!(step(&[6.0, 10.0, 4.0]), Some(2.0));
        assert!((step(&[0.3, 120.7, 55.0]).unwrap() - 0.1).abs() < 1e-15);
        assert_eq!(step(&[1.5e-323, 1e-323]), Some(5e-324));
        assert_eq!(step(&[1.0, 1e15]), None);
        assert_eq!(step(&[1.0, 1.0 + 1e-10]), None);
    }
}
