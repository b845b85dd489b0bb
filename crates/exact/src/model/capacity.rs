//! The capacity rule and the objective.

use std::collections::BTreeMap;

use lightpath_model::{Demand, FailureId, FibreId, Objective};

use super::{Bundle, ConnectionGroup, WavelengthLayers};
use crate::program::{Program, Relation, Terms, difference};
use crate::scope::{Backups, Rules};

/// What one fibre carries in one layer.
#[derive(Default)]
struct FibreLoad {
    always: Terms,
    under: BTreeMap<FailureId, Terms>,
    /// For each groomed demand, its lightpaths here that belong to different connections, and its count.
    groomed: BTreeMap<usize, (Terms, u32)>,
}

/// On every channel, the working load plus the most that any one failure switches on must fit.
pub(super) fn limit_and_price(
    program: &mut Program,
    rules: &Rules,
    spectrum: &WavelengthLayers,
    demands: &[(&Demand, &[ConnectionGroup])],
) {
    let network = &rules.network;
    let unit =
        demands.iter().map(|(demand, _)| demand.rate_in(network)).fold(0, greatest_common_divisor).max(1);
    let capacity = f64::from(network.wavelength_capacity() / unit);
    // Where connections are bidirectional, a link's first fibre stands for both.
    let own = |fibre: FibreId| if network.is_bidirectional() { fibre.link().fibres()[0] } else { fibre };
    let directions = network.directions() as f64;

    let mut loads = BTreeMap::<(usize, FibreId), FibreLoad>::new();
    let mut working_paths = BTreeMap::<FibreId, Terms>::new();
    for (position, &(demand, groups)) in demands.iter().enumerate() {
        let rate = f64::from(demand.rate_in(network) / unit);
        let mut add = |bundle: &Bundle, failures: Option<&[FailureId]>| {
            for (piece, &fibre) in
                bundle.pieces.iter().flat_map(|piece| piece.route.fibres().iter().map(move |f| (piece, f)))
            {
                let (load, term) =
                    (loads.entry((piece.layer, own(fibre))).or_default(), (piece.variable, rate));
                match failures {
                    Some(failures) if rules.backups != Backups::Dedicated => {
                        failures
                            .iter()
                            .for_each(|&failure| load.under.entry(failure).or_default().push(term));
                    }
                    _ => load.always.push(term),
                }
                if failures.is_none() {
                    working_paths.entry(own(fibre)).or_default().push((piece.variable, 1.0));
                }
                if rate * f64::from(demand.count()) < capacity
                    && (failures.is_none() || rules.backups != Backups::PerFailure)
                {
                    load.groomed
                        .entry(position)
                        .or_insert((Vec::new(), demand.count()))
                        .0
                        .push((piece.variable, 1.0));
                }
            }
        };
        for group in groups {
            add(&group.working, None);
            group.backups.iter().for_each(|(failures, bundle)| add(bundle, Some(failures)));
        }
    }

    let counts_wavelengths = rules.objective == Objective::Wavelengths;
    let connections: f64 = demands.iter().map(|(demand, _)| f64::from(demand.count())).sum();
    // The backup for one failure may run beside its own working path.
    let most_channels = 2.0 * connections;
    let mut lit_by_layer = vec![Terms::new(); spectrum.layers()];
    let mut lit_by_fibre = BTreeMap::<FibreId, Terms>::new();
    let cost = |fibre: FibreId| {
        if counts_wavelengths { 0.0 } else { network.links()[fibre.link().index()].cost() * directions }
    };
    for ((layer, fibre), mut load) in loads {
        let channels = most_channels.min(spectrum.channels(network, layer, fibre.link()) as f64);
        let lit = program.integer("lit", channels, if spectrum.layers() == 1 { cost(fibre) } else { 0.0 });
        if !load.under.is_empty() {
            // Counted in wavelengths where units could pass a variable's range.
            let scale = if channels * capacity < 1e9 { 1.0 } else { capacity };
            let spare = (program.real("spare", channels * capacity / scale), scale);
            load.under.into_values().for_each(|terms| program.cover("share", terms, 0.0, spare));
            load.always.push(spare);
        }
        program.cover("capacity", load.always, 0.0, (lit, capacity));
        // These follow for whole numbers, but keep the relaxation from lighting a sliver of a channel.
        load.groomed
            .into_values()
            .for_each(|(terms, count)| program.cover("light", terms, 0.0, (lit, count.into())));
        lit_by_layer[layer].push((lit, 1.0));
        lit_by_fibre.entry(fibre).or_default().push((lit, 1.0));
    }
    // Branching on a fibre's total raises the bound, where branching on one channel moves its load to another.
    for (fibre, lit) in lit_by_fibre.into_iter().filter(|_| spectrum.layers() > 1 && !counts_wavelengths) {
        let total = program.integer("channels", lit.len() as f64, cost(fibre));
        program.cover("total", lit, 0.0, (total, 1.0));
    }

    for layer in spectrum.twins() {
        let excess = difference(lit_by_layer[layer + 1].clone(), &lit_by_layer[layer]);
        program.require("symmetry", excess, Relation::AtMost, 0.0);
    }
    if counts_wavelengths {
        let most = if matches!(spectrum, WavelengthLayers::Layers(_)) { 1.0 } else { most_channels };
        let used: Vec<_> = lit_by_layer.iter().map(|_| (program.integer("used", most, 1.0), 1.0)).collect();
        for (lit, &used) in lit_by_layer.iter().zip(&used) {
            lit.iter().for_each(|&term| program.cover("count", vec![term], 0.0, used));
        }
        spectrum
            .twins()
            .into_iter()
            .for_each(|layer| program.cover("symmetry", vec![used[layer + 1]], 0.0, used[layer]));
    }
    if let Objective::Mlps { weight } = rules.objective {
        for terms in working_paths.into_values() {
            let beyond_first = program.integer("sharing", connections, weight * directions);
            program.cover("primaries", terms, 1.0, (beyond_first, 1.0));
        }
    }
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
