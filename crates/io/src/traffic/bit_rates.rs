//! Traffic in a network with modes, where a connection has a bit rate and none is rounded up.

use std::collections::BTreeMap;

use lightpath_model::{Demand, Mode, Network, Random};

use crate::error::{Result, refusal};
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{ReadOptions, Setting, Traffic, WarningKind};

/// The fastest common client signal. Slower modes carry it on several carriers side by side.
const LEAST_DEFAULT_MOST_GBPS: f64 = 400.0;

/// So many connections of one size.
#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub(crate) count: f64,
    pub(crate) gbps: Option<f64>,
}

/// The bit rate of a connection for which none is given.
pub(crate) fn assumed_gbps(options: &ReadOptions, warnings: &mut Warnings) -> f64 {
    options.line_rate.unwrap_or_else(|| {
        let gbps = ReadOptions::DEFAULT_LINE_RATE;
        let message = format_args!("a connection without a bit rate carries {gbps} Gbit/s");
        warnings.once(WarningKind::Assumed, Spot::Unknown, message).settled_by(Setting::LineRate);
        gbps
    })
}

/// The most that one connection carries.
pub(crate) fn most_gbps(network: &Network, options: &ReadOptions) -> f64 {
    let by_modes = || network.modes().iter().map(Mode::gbps).fold(LEAST_DEFAULT_MOST_GBPS, f64::max);
    options.line_rate.unwrap_or_else(by_modes)
}

/// As many connections of `most` as the traffic fills, and one for the rest.
pub(crate) fn split(gbps: f64, most: f64) -> Vec<Batch> {
    // The slack keeps the noise of a change of unit from adding a connection, or a digit.
    let full = (gbps / most * (1.0 + 1e-12)).floor();
    let rest = gbps - full * most;
    let mut batches = Vec::new();
    if full > 0.0 {
        batches.push(Batch { count: full, gbps: Some(most) });
    }
    if rest > gbps * 1e-12 {
        batches.push(Batch { count: 1.0, gbps: Some(format!("{rest:.9e}").parse().unwrap_or(rest)) });
    }
    batches
}

/// The demands of generated traffic, with bit rates where the network has modes. A pair of nodes has a demand
/// for each rate that its connections draw.
pub(crate) fn generated_demands(
    traffic: Traffic,
    network: &Network,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Demand>> {
    let demands = traffic.demands(network)?;
    let rates = match (network.modes(), &options.traffic_gbps[..]) {
        ([], []) => return Ok(demands),
        ([], _) => return Err(refusal(Setting::Modes, "traffic with bit rates needs transponder modes")),
        (_, []) => &[assumed_gbps(options, warnings)],
        (_, rates) => rates,
    };
    // A stream of its own, so that the pairs are those of the same seed without bit rates.
    let mut random = Random::stream(traffic.seed(), 1);
    let mut sized = Vec::new();
    for demand in demands {
        let mut counts: BTreeMap<usize, u32> = BTreeMap::new();
        for _ in 0..demand.count() {
            *counts.entry(random.below(rates.len())).or_default() += 1;
        }
        for (rate, count) in counts {
            let demand = Demand::new(format!("d{}", sized.len() + 1), demand.from(), demand.to());
            sized.push(demand.with_count(count).with_gbps(rates[rate]));
        }
    }
    Ok(sized)
}
