//! Whole-number link weights in proportion to the costs.
//!
//! If every cost is a whole multiple of one power of ten, and the dearest is at most 2³⁰ of them, the
//! weights are those multiples and the proportion is exact. Otherwise the dearest link weighs 2³⁰ and the
//! others are rounded, but never to 0.

const LARGEST: f64 = (1u32 << 30) as f64;
/// The powers of ten below the dearest cost that `LARGEST` spans.
const DIGITS: i32 = 10;

#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub(super) by_link: Vec<u32>,
    pub(super) unit_cost: f64,
    /// The largest share by which a cost differs from what its weight stands for.
    pub(super) rounding: f64,
    pub(super) exact: bool,
    pub(super) uniform: bool,
}

impl Weights {
    pub(super) fn new(costs: &[f64]) -> Self {
        let dearest = costs.iter().copied().fold(0.0, f64::max);
        if costs.iter().all(|&cost| cost == dearest) {
            let unit_cost = if costs.is_empty() { 1.0 } else { dearest };
            return Self {
                by_link: vec![1; costs.len()],
                unit_cost,
                rounding: 0.0,
                exact: true,
                uniform: true,
            };
        }
        let decimal_unit = decimal_unit(costs, dearest);
        let scaled = |cost: f64| decimal_unit.map_or(cost / dearest * LARGEST, |unit| cost / unit);
        let rounded = |cost: f64| scaled(cost).round().max(1.0);
        let error = |&cost: &f64| (rounded(cost) - scaled(cost)).abs() / rounded(cost).max(scaled(cost));
        let rounding = if decimal_unit.is_some() { 0.0 } else { costs.iter().map(error).fold(0.0, f64::max) };

        let mut by_link: Vec<u32> = costs.iter().map(|&cost| rounded(cost) as u32).collect();
        let divisor = by_link.iter().copied().fold(0, greatest_common_divisor);
        for weight in &mut by_link {
            *weight /= divisor;
        }
        let unit_cost = match decimal_unit {
            Some(unit) => unit * f64::from(divisor),
            // Costs at the very bottom of the range must not make the unit 0.
            None => (dearest / (LARGEST / f64::from(divisor))).max(f64::from_bits(1)),
        };
        let uniform = by_link.iter().all(|&weight| weight == 1);
        Self { by_link, unit_cost, rounding, exact: decimal_unit.is_some(), uniform }
    }
}

/// The largest power of ten of which every cost is a whole multiple, of at most `LARGEST`.
fn decimal_unit(costs: &[f64], dearest: f64) -> Option<f64> {
    let is_whole = |value: f64| value >= 0.5 && (value - value.round()).abs() <= 1e-13 * value;
    let divides_all = |&unit: &f64| {
        unit.is_normal() && dearest / unit <= LARGEST && costs.iter().all(|&cost| is_whole(cost / unit))
    };
    let highest = dearest.log10().ceil() as i32;
    (highest - DIGITS..=highest).rev().map(|power| 10f64.powi(power)).find(divides_all)
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
