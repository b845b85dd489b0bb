//! Whole-number link weights in proportion to the costs.

const LARGEST: f64 = (1u32 << 30) as f64;

#[derive(Clone, Debug)]
pub(super) struct Weights {
    pub(super) by_link: Vec<u32>,
    pub(super) unit_cost: f64,
    pub(super) exact: bool,
    pub(super) uniform: bool,
}

impl Weights {
    pub(super) fn new(costs: &[f64]) -> Self {
        let dearest = costs.iter().copied().fold(0.0, f64::max);
        if costs.iter().all(|&cost| cost == dearest) {
            let unit_cost = if costs.is_empty() { 1.0 } else { dearest };
            return Self { by_link: vec![1; costs.len()], unit_cost, exact: true, uniform: true };
        }
        let is_whole = |value: f64| (value - value.round()).abs() <= 1e-13 * value;
        let decimal_unit = (-12..=15).rev().map(|power| 10f64.powi(power)).find(|&unit| {
            dearest / unit <= LARGEST && costs.iter().all(|&cost| cost / unit >= 0.5 && is_whole(cost / unit))
        });
        let scaled = |cost: f64| decimal_unit.map_or(cost / dearest * LARGEST, |unit| cost / unit);
        let mut by_link: Vec<u32> = costs.iter().map(|&cost| scaled(cost).round().max(1.0) as u32).collect();
        let divisor = by_link.iter().copied().fold(0, greatest_common_divisor);
        by_link.iter_mut().for_each(|weight| *weight /= divisor);
        let unit_cost = decimal_unit.unwrap_or(dearest / LARGEST) * f64::from(divisor);
        let uniform = by_link.iter().all(|&weight| weight == 1);
        Self { by_link, unit_cost, exact: decimal_unit.is_some(), uniform }
    }
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
