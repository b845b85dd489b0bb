//! The provisioners that choose within a matrix, against brute force.

use std::sync::Arc;

use lightpath_grooming::Grooming;
use lightpath_model::generators::{Generator, Variation, config};
use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Ledger, Load};
use lightpath_routing::{PathMatrix, RouteQuery};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// The least weight that a load lights on a route, found by holding it on each wavelength.
fn least_lit(ledger: &mut dyn Ledger, route: &Route, load: Load<'_>) -> Option<u64> {
    let (before, wavelengths) =
        (ledger.occupancy().lit_weight(), ledger.occupancy().network().wavelength_limit());
    let lit = |wavelength| {
        let path = Lightpath::new(route.clone(), Wavelength::new(wavelength));
        ledger.hold(&path, load).ok()?;
        let after = ledger.occupancy().lit_weight();
        ledger.release(&path, load).unwrap();
        Some(after - before)
    };
    (0..wavelengths).filter_map(lit).min()
}

/// The least lit weight over every pair, wavelength and unprotected set, and the most exposure with it.
fn brute_force(live: &LiveNetwork, matrix: &PathMatrix, demand: &Demand) -> Option<(u64, f64)> {
    let (network, protection, mut ledger) = (live.network(), live.protection(), live.ledger().duplicate());
    let candidates = matrix.candidates(&RouteQuery::for_demand(network, demand)).unwrap();
    let (rate, mut costs) = (demand.rate_in(network), Vec::new());
    for (row, route) in candidates.working().iter().enumerate() {
        let Some(working) = least_lit(&mut *ledger, route, Load::working(rate)) else { continue };
        let hits = if protection == Protection::None { &[] } else { candidates.failures(row) };
        for set in 0..1u32 << hits.len() {
            let part = |bit| (0..hits.len()).filter(move |at| set >> at & 1 == bit).map(|at| hits[at]);
            let lost: f64 = part(0).map(|failure| network.failure_weight(failure)).sum();
            if lost > network.allowed_exposure(demand.mcfp()) {
                continue;
            }
            let protected: Vec<_> = part(1).collect();
            let load = Load::backup(rate, protection, &protected);
            let backups = candidates.backups(row).iter().map(|&at| &candidates.routes()[at as usize]);
            let spare = backups.filter_map(|backup| least_lit(&mut *ledger, backup, load)).min();
            costs.extend(if set == 0 { Some(0) } else { spare }.map(|spare| (working + spare, lost)));
        }
    }
    costs.into_iter().min_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)))
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    #[ignore = "slow"]
    fn slow_dpm_equals_brute_force_and_the_others_never_beat_it(
        instance in Generator::all_features().without(Variation::Unavailable).with_nodes(4..=6).instances(),
        protection in select(&[Protection::None, Protection::Dedicated, Protection::Shared, Protection::Shared][..]),
        (wavelengths, is_linear) in (select(&[2, 3, 5][..]), any::<bool>()),
        algorithm in select(&[0, 1, 2, 2, 2][..]),
        steps in vec((any::<Index>(), select(&[0.0, 0.0, 0.1, 0.15, 0.25, 0.4][..]), 0..5), 1..30),
    ) {
        let network = instance.network().with_wavelengths(wavelengths)?;
        let matrix = Arc::new(if is_linear { PathMatrix::linear(&network, 5)? } else { PathMatrix::dpm(&network, 4, 3)? });
        let options = LiveOptions::new(protection);
        let options = match algorithm {
            0 => options.with_provisioner(FirstFit::new(matrix.clone())),
            1 => options.with_provisioner(Anneal::new(matrix.clone()).with_schedule(10, 6.0, 1.0, 0.9)?),
            _ => options.with_provisioner(Dpm::new(matrix.clone())),
        };
        let options = if instance.needs_grooming() { options.with_accounting(Grooming::default()) } else { options };
        let mut live = LiveNetwork::new(&network, &options)?;
        let is_even = network.failure_ids().all(|failure| network.failure_weight(failure) == 1.0);
        for (pick, mcfp, release) in steps {
            if release == 0 && !live.is_empty() {
                let id = live.connections().nth(pick.index(live.len())).unwrap().id();
                live.release(id)?;
            }
            let demand = pick.get(instance.demands()).clone().with_mcfp(mcfp);
            let (best, before) = (brute_force(&live, &matrix, &demand), live.ledger().occupancy().lit_weight());
            let Ok(connection) = live.provision(&Request::for_demand(&demand)) else {
                prop_assert!(algorithm != 2 || best.is_none(), "it refuses, but there is {best:?}");
                continue;
            };
            let lost = connection.failure_probability().unwrap_or(0.0) * network.total_failure_weight();
            let lit = (live.ledger().occupancy().lit_weight() - before) / network.directions() as u64;
            let (least, exposure) = best.unwrap();
            prop_assert!(lit >= least / network.directions() as u64);
            if algorithm == 2 {
                prop_assert_eq!(lit * network.directions() as u64, least);
                prop_assert!(!is_even || (lost - exposure).abs() < 1e-9, "it leaves {lost}, not {exposure}");
            }
        }
    }
}

#[test]
fn first_fit_protects_all_or_nothing_and_anneal_finds_the_optimum_of_a_small_matrix() {
    let network = super::sketch(5, "AB AE BC BE CD CE DE").wavelengths(70).build().unwrap();
    let matrix = Arc::new(PathMatrix::dpm(&network, 3, 2).unwrap());
    let start = |options: LiveOptions| LiveNetwork::new(&network, &options).unwrap();
    let mut first_fit = start(LiveOptions::default().with_provisioner(FirstFit::new(matrix.clone())));
    let mut anneal = start(LiveOptions::default().with_provisioner(Anneal::new(matrix.clone())));
    for letters in ["AD", "AB", "DB", "AC", "CA", "AD", "EB"].into_iter().cycle().take(40) {
        let request = super::request(letters).with_mcfp(0.15);
        let connection = first_fit.provision(&request).unwrap();
        let expected = if connection.working().route().len() == 1 { 1.0 / 7.0 } else { 0.0 };
        assert_eq!(connection.failure_probability(), Some(expected));

        let demand = Demand::new("d", request.from(), request.to()).with_mcfp(0.15);
        let (least, _) = brute_force(&anneal, &matrix, &demand).unwrap();
        let before = anneal.ledger().occupancy().lit_weight();
        anneal.provision(&request).unwrap();
        assert_eq!(anneal.ledger().occupancy().lit_weight() - before, least);
    }
}

#[test]
fn a_schedule_out_of_range_is_refused() {
    let anneal = Anneal::new(PathMatrix::dpm(&super::sketch(2, "AB").build().unwrap(), 1, 1).unwrap());
    for (repeats, start, end, factor) in [
        (0, 6.0, 1.0, 0.9),
        (1, 1.0, 6.0, 0.9),
        (1, 6.0, 0.0, 0.9),
        (1, 6.0, 1.0, 1.0),
        (1, f64::NAN, 1.0, 0.9),
        (9, 6.0, 1.0, 1.0 - 1e-12),
    ] {
        let refusal = anneal.clone().with_schedule(repeats, start, end, factor);
        assert!(matches!(refusal, Err(StartError::InvalidOption { .. })));
    }
}
