//! The layered search and the fit, against one plain search for each wavelength.

use lightpath_model::generators::{Generator, config, simple_routes};
use lightpath_model::*;
use lightpath_wavelength::*;
use proptest::prelude::*;
use proptest::sample::select;

/// A network in which each channel is free, lit or sharable at random.
struct Scene {
    occupancy: Occupancy,
    sharable: Vec<WavelengthMask>,
}

impl Sharing for Scene {
    fn may_share(&self, chunk: Chunk) -> bool {
        self.sharable.iter().any(|mask| chunk.word(mask) != 0)
    }

    fn shared_along(&self, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        shared
            .iter_mut()
            .zip(fibres)
            .for_each(|(word, fibre)| *word = chunk.word(&self.sharable[fibre.index()]));
    }
}

impl Scene {
    fn new(network: &Network, random: &mut Random) -> Self {
        let mut occupancy = Occupancy::new(network);
        let mut sharable = vec![WavelengthMask::empty(network.wavelength_limit()); network.fibre_count()];
        for chunk in occupancy.chunks() {
            let (lit, shared) = ([0.0, 0.7, 0.97][random.below(3)], [0.0, 0.03, 0.3][random.below(3)]);
            for wavelength in chunk.wavelengths(u64::MAX) {
                for (fibre, mask) in sharable.iter_mut().enumerate() {
                    let channel = Channel::new(FibreId::new(fibre), wavelength);
                    if random.chance(lit) && occupancy.light(channel) && random.chance(shared) {
                        mask.insert(wavelength);
                    }
                }
            }
        }
        Self { occupancy, sharable }
    }

    /// The weight that a route lights on a wavelength, if it can take it.
    fn price(&self, route: &Route, wavelength: Wavelength) -> Option<u64> {
        let price = |&fibre: &FibreId| match self.sharable[fibre.index()].contains(wavelength) {
            true => Some(0),
            false => (self.occupancy.is_free(Channel::new(fibre, wavelength)))
                .then(|| u64::from(self.occupancy.network().weight(fibre.link()))),
        };
        route.fibres().iter().map(price).sum()
    }
}

fn networks() -> impl Strategy<Value = Network> {
    (Generator::all_features().networks(), select(&[1, 5, 63, 64, 65, 130][..]))
        .prop_map(|(network, count)| network.with_wavelengths(count).unwrap())
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_layered_search_finds_the_cheapest_lightpath(network in networks(), seed: u64) {
        let mut random = Random::new(seed);
        let (scene, mut search) = (Scene::new(&network, &mut random), LayeredSearch::new());
        let from = NodeId::new(0);
        for to in network.node_ids().skip(1) {
            let avoided: LinkSet = network.link_ids().filter(|_| random.chance(0.15)).collect();
            let mut allowed = WavelengthMask::empty(network.wavelength_limit());
            allowed.extend((0..allowed.width()).map(Wavelength::new).filter(|_| random.chance(0.8)));
            let is_open = |route: &Route| !route.links().any(|link| avoided.contains(link));
            let routes: Vec<_> = simple_routes(&network, from, to).filter(is_open).collect();
            let least = allowed.iter().flat_map(|w| routes.iter().map(move |r| (r, w))).filter_map(|(r, w)| scene.price(r, w)).min();
            let distances: Vec<u64> = network.node_ids().map(|node| match node == to {
                true => 0,
                false => simple_routes(&network, node, to).map(|route| route.weight(&network)).min().unwrap_or(u64::MAX),
            }).collect();

            let plain = LayeredQuery::new(from, to).avoiding(&avoided).within(&allowed);
            for query in [plain, plain.highest_first().with_distances(&distances), plain.at_most(least.unwrap_or(9))] {
                prop_assert_eq!(search.run(&scene.occupancy, &scene, &query), least);
                prop_assert_eq!(search.found().next().is_some(), least.is_some());
                for path in search.found() {
                    prop_assert!(routes.contains(path.route()) && allowed.contains(path.wavelength()));
                    prop_assert_eq!(scene.price(path.route(), path.wavelength()), least);
                }
            }
            if let Some(too_little) = least.and_then(|least| least.checked_sub(1)) {
                prop_assert_eq!(search.run(&scene.occupancy, &scene, &plain.at_most(too_little)), None);
            }
        }
    }

    #[test]
    fn a_fit_prices_each_wavelength_and_the_policies_follow_their_names(network in networks(), seed: u64) {
        let mut random = Random::new(seed);
        let (scene, mut fit) = (Scene::new(&network, &mut random), Fit::new());
        for route in simple_routes(&network, NodeId::new(0), NodeId::new(1)).take(4) {
            let all = (0..network.wavelength_limit()).map(Wavelength::new);
            let priced: Vec<_> = all.filter_map(|w| Some((w, scene.price(&route, w)?))).collect();
            fit.measure(&scene.occupancy, &scene, &route);
            prop_assert!(fit.candidates().iter().map(|w| (w, fit.new_weight(w))).eq(priced.iter().copied()));

            let mut choice = |policy: &dyn WavelengthPolicy| policy.choose(&fit, &scene.occupancy, &mut random);
            let usage = |w| (0..network.fibre_count()).filter(|&f| scene.occupancy.is_lit(Channel::new(FibreId::new(f), w))).count();
            let least = priced.iter().map(|&(_, price)| price).min();
            prop_assert_eq!(choice(&FirstFit), priced.first().map(|&(w, _)| w));
            prop_assert_eq!(choice(&LastFit), priced.last().map(|&(w, _)| w));
            prop_assert_eq!(choice(&MostUsed).map(usage), priced.iter().map(|&(w, _)| usage(w)).max());
            prop_assert_eq!(choice(&LeastUsed).map(usage), priced.iter().map(|&(w, _)| usage(w)).min());
            prop_assert_eq!(choice(&MostShared).and_then(|w| scene.price(&route, w)), least);

            let everything = WavelengthMask::full(network.wavelength_limit());
            let cheapest = |limit| Fit::cheapest(&scene.occupancy, &scene, &route, &everything, limit);
            let first = priced.iter().find(|&&(_, price)| Some(price) == least).copied();
            for limit in [u64::MAX, least.unwrap_or(0)] {
                prop_assert_eq!(cheapest(limit).and_then(|(weight, mut ties)| Some((ties.next()?, weight))), first);
            }
            prop_assert!(least.and_then(|least| least.checked_sub(1)).and_then(cheapest).is_none());

            prop_assert_eq!(fit.keep_cheapest(), least);
            prop_assert!(fit.candidates().iter().eq(priced.iter().filter(|&&(_, p)| Some(p) == least).map(|&(w, _)| w)));
        }
    }
}

#[test]
fn foreign_ids_find_nothing() {
    let mut occupancy = Occupancy::new(&Network::builder().build().unwrap());
    let channel = Channel::new(FibreId::new(7), Wavelength::new(9999));
    assert!(!occupancy.light(channel) && !occupancy.darken(channel));
    let route = Route::from_iter([channel.fibre()]);
    assert!(Fit::new().measure(&occupancy, &NoSharing, &route).candidates().is_empty());
    assert_eq!(
        LayeredSearch::new().run(&occupancy, &NoSharing, &LayeredQuery::new(NodeId::new(0), NodeId::new(1))),
        None
    );
}
