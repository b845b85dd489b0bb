//! Splits traffic anew around the connections that are lit.
//!
//! 500 Gbit/s between A and B become the demands `A-B` and `A-B-rest`, which together are a *volume*. When that grows,
//! it would be split in another way. So each lit connection counts for all that its carriers hold, and only what is left
//! is split.

use lightpath_model::{Demand, Lightpath, Network, Signal};

use crate::circuit_draft::{Circuit, fits_signal};
use crate::names::Names;
use crate::traffic::split;

/// The name of the volume that a demand of this name would be part of.
pub(super) fn stem(name: &str) -> &str {
    let is_number = |rest: &str| {
        rest.is_empty() || rest.strip_prefix('-').is_some_and(|number| number.parse::<u32>().is_ok())
    };
    name.rsplit_once("-rest").filter(|&(_, rest)| is_number(rest)).map_or(name, |(stem, _)| stem)
}

pub(super) fn fits(network: &Network, circuit: &Circuit, signal: &Signal) -> bool {
    circuit.lightpaths().all(|path| fits_signal(network, path, signal))
}

/// The most that every segment of a circuit carries, up to `most` if its width allows that.
fn capacity(network: &Network, circuit: &Circuit, most: f64) -> Option<f64> {
    let of_segments = circuit.lightpaths().flat_map(Lightpath::segments).map(|segment| {
        let mode = network.mode(segment.tuning().mode()?)?;
        Some(
            (segment.tuning().slots().checked_sub(network.guard_slots())? / mode.slots()) as f64
                * mode.gbps(),
        )
    });
    let least = of_segments.collect::<Option<Vec<f64>>>()?.into_iter().reduce(f64::min)?;
    [least.min(most), least]
        .into_iter()
        .find(|&gbps| gbps > 0.0 && fits(network, circuit, &Signal::default().with_gbps(gbps)))
}

/// A volume with lit connections.
pub(super) struct Resplit {
    pub(super) demands: Vec<Demand>,
    /// For each circuit, the position of its demand, unless the traffic no longer needs it.
    pub(super) of_circuits: Vec<Option<usize>>,
}

/// `volume` has its demands, from the one that names it. `most` is the Gbit/s of its largest connection.
pub(super) fn resplit(
    network: &Network,
    volume: &[&Demand],
    circuits: &[&Circuit],
    most: f64,
    names: &mut Names,
) -> Resplit {
    let total: f64 =
        volume.iter().map(|demand| f64::from(demand.count()) * demand.gbps().unwrap_or(0.0)).sum();
    let (first, mut left) = (volume[0], total);
    let mut resplit = Resplit { demands: Vec::new(), of_circuits: Vec::new() };
    let mut is_name_free = true;
    for circuit in circuits {
        let name = circuit.name.as_deref();
        let namesake =
            volume.iter().find(|demand| Some(demand.name()) == name).and_then(|demand| demand.gbps());
        let as_it_is = [namesake, circuit.signal.gbps()].into_iter().flatten();
        let mut fitting = as_it_is.filter(|&gbps| fits(network, circuit, &Signal::default().with_gbps(gbps)));
        let gbps = fitting.next().or_else(|| capacity(network, circuit, most)).or(namesake);
        let Some(gbps) = gbps.filter(|_| left > total * 1e-9) else {
            resplit.of_circuits.push(None);
            continue;
        };
        left -= gbps;
        let is_namesake = |demand: &Demand| Some(demand.name()) == name;
        let alike =
            resplit.demands.iter().rposition(|demand| is_namesake(demand) && demand.gbps() == Some(gbps));
        let position = alike.unwrap_or_else(|| {
            let name = match name {
                Some(name) => names.claim(name.to_owned(), |_| true),
                None => names.fresh(format!("{}-rest", first.name())),
            };
            is_name_free &= name != first.name();
            resplit.demands.push(first.clone().with_name(name).with_count(0).with_gbps(gbps));
            resplit.demands.len() - 1
        });
        let demand = &mut resplit.demands[position];
        *demand = demand.clone().with_count(demand.count() + 1);
        resplit.of_circuits.push(Some(position));
    }
    for batch in if left > total * 1e-9 { split(left, most) } else { Vec::new() } {
        let (gbps, count) = (batch.gbps.unwrap_or(most), batch.count as u32);
        match resplit
            .demands
            .iter_mut()
            .find(|demand| demand.name() == first.name() && demand.gbps() == Some(gbps))
        {
            Some(demand) => *demand = demand.clone().with_count(demand.count() + count),
            None => {
                let is_first = std::mem::take(&mut is_name_free);
                let name = if is_first {
                    first.name().to_owned()
                } else {
                    names.fresh(format!("{}-rest", first.name()))
                };
                resplit.demands.push(first.clone().with_name(name).with_count(count).with_gbps(gbps));
            }
        }
    }
    resplit
}
