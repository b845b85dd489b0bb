//! The search by price, against a list of all routes and wavelengths.

use lightpath_model::generators::{Generator, config, simple_routes};
use lightpath_model::*;
use proptest::prelude::*;
use proptest::sample::select;

use super::best_first::BestFirst;
use super::prices::FibrePrices;
use super::task::PlacementTask;
use crate::ledger::{Ledger, Load, SpareLedger};

/// A ledger with random working paths and backups of one hop, for failure 0 or 1.
fn cluttered(network: &Network, random: &mut Random) -> SpareLedger {
    let mut ledger = SpareLedger::new(network);
    for _ in 0..2 * network.fibre_count() * network.wavelength_limit() {
        let route = Route::from_iter([FibreId::new(random.below(network.fibre_count()))]);
        let path = Lightpath::new(route, Wavelength::new(random.below(network.wavelength_limit())));
        let failures = [FailureId::new(usize::from(random.chance(0.2)))];
        let load = if random.chance(0.5) {
            Load::working(1)
        } else {
            Load::backup(1, Protection::Shared, &failures)
        };
        _ = ledger.hold(&path, load);
    }
    ledger
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn it_finds_the_cheapest_of_all_routes_and_wavelengths(
        network in Generator::all_features().networks(),
        wavelengths in select(&[1, 3, 70, 130][..]),
        seed: u64,
    ) {
        let (network, mut random) = (network.with_wavelengths(wavelengths)?, Random::new(seed));
        let (ledger, allowed) = (cluttered(&network, &mut random), WavelengthMask::full(wavelengths));
        // Whole prices are further apart than the grain, so the order is exact. Some are far beyond the buckets.
        let mut draw = |choices: &[f32]| (0..network.fibre_count()).map(|_| choices[random.below(choices.len())]).collect();
        let prices = FibrePrices {
            to_use: draw(&[0.0, 0.0, 1.0, 2.0, 50.0]),
            to_light: draw(&[1.0, 2.0, 7.0]),
            least_to_light: 1.0,
            typical: 1.0,
            noise: 0.0,
        };
        let failures = [FailureId::new(0)];
        let load = Load::backup(1, Protection::Shared, &failures);
        let price = |route: &Route, wavelength| {
            ledger.clone().hold(&Lightpath::new(route.clone(), wavelength), load).ok()?;
            let is_dark = |fibre| ledger.occupancy().is_free(Channel::new(fibre, wavelength));
            let hop = |&f: &FibreId| prices.to_use[f.index()] + if is_dark(f) { prices.to_light[f.index()] } else { 0.0 };
            Some(route.fibres().iter().map(hop).sum::<f32>())
        };
        let (from, to) = (NodeId::new(0), NodeId::new(network.node_count() - 1));
        let routes: Vec<Route> = simple_routes(&network, from, to).collect();
        let all = allowed.iter().flat_map(|wavelength| routes.iter().filter_map(move |route| price(route, wavelength)));
        let least = all.reduce(f32::min);

        let allowance = Allowance::of(&network, &Signal::default());
        let task = PlacementTask {
            network: &network,
            ledger: &ledger,
            occupancy: ledger.occupancy(),
            allowed: &allowed,
            from,
            to,
            routes: None,
            rate: 1,
            allowance: &allowance,
            is_plain: true,
            beside: None,
            ignores_pools: false,
            protection: Protection::Shared,
            exposure: 0.0,
            spare_on_top: true,
            distances: &[],
        };
        let mut search = BestFirst::default();
        for (limit, passes) in [(f32::INFINITY, 0), (f32::INFINITY, 3), (least.unwrap_or(9.0) + 0.5, 0), (least.unwrap_or(9.0), 0)] {
            search.start(&task, load, &prices, limit, passes);
            let found = search.advance(&task, &prices, limit).then(|| search.lightpath(|count| count - 1)).flatten();
            prop_assert!(found.as_ref().is_none_or(|path| routes.contains(path.route())));
            let found = found.map(|path| price(path.route(), path.wavelength()));
            prop_assert_eq!(found, least.filter(|&least| least < limit).map(Some));
        }
    }
}
