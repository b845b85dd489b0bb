//! The least disturbance of a repair, from a list of every place for every connection.

use lightpath::generators::simple_routes;
use lightpath::*;

/// Those that are down, exposed, interrupted and changed.
pub(super) type Outcome = [usize; 4];

struct Place {
    outcome: Outcome,
    always_on: u128,
    /// By failure, the channels that it switches on.
    switched: Vec<u128>,
}

/// For whole wavelengths on a fixed grid of at most 128 channels, and no `mcfp`.
pub(super) fn least_disturbance(instance: &Instance, kept: &Plan) -> Outcome {
    let places: Vec<_> =
        kept.connections().iter().map(|was| places(instance, kept.protection(), was)).collect();
    let mut best = [usize::MAX; 4];
    let nothing =
        Place { outcome: [0; 4], always_on: 0, switched: vec![0; instance.network().failure_count()] };
    search(&places, &nothing, &mut best);
    best
}

fn search(left: &[Vec<Place>], so_far: &Place, best: &mut Outcome) {
    let Some((places, later)) = left.split_first() else { return *best = so_far.outcome.min(*best) };
    let add = |a: Outcome, b: Outcome| std::array::from_fn(|field| a[field] + b[field]);
    for place in places {
        let outcome: Outcome = add(so_far.outcome, place.outcome);
        if later.iter().fold(outcome, |sum, places| add(sum, places[0].outcome)) >= *best {
            return;
        }
        let (always_on, pairs) =
            (so_far.always_on | place.always_on, so_far.switched.iter().zip(&place.switched));
        if so_far.always_on & place.always_on == 0
            && pairs.clone().all(|(a, b)| a & b == 0 && (a | b) & always_on == 0)
        {
            search(later, &Place { outcome, always_on, switched: pairs.map(|(a, b)| a | b).collect() }, best);
        }
    }
}

/// From the least disturbing.
fn places(instance: &Instance, protection: Protection, was: &Connection) -> Vec<Place> {
    let (network, demand) = (instance.network(), &instance.demands()[was.demand().index()]);
    let wavelengths = || (0..network.wavelength_limit()).map(Wavelength::new);
    let on_each =
        |route: Route| wavelengths().map(move |wavelength| Lightpath::new(route.clone(), wavelength));
    let paths: Vec<Lightpath> =
        simple_routes(network, demand.from(), demand.to()).flat_map(on_each).collect();
    let bit = |channel: Channel| {
        1 << (channel.fibre().index() * network.wavelength_limit() + channel.wavelength().index())
    };
    let channels = |path: &Lightpath| path.channels(network).map(bit).sum::<u128>();
    let unswitched = || vec![0; network.failure_count()];
    let mut places = vec![Place { outcome: [1, 0, 1, 1], always_on: 0, switched: unswitched() }];
    let mut hits = Vec::new();
    for working in &paths {
        network.failures_hitting(working.route(), &mut hits);
        for backup in paths.iter().filter(|_| protection != Protection::None).map(Some).chain([None]) {
            let is_changed = !was.lightpaths().eq([working].into_iter().chain(backup));
            let outcome =
                |is_exposed| [false, is_exposed, working != was.working(), is_changed].map(usize::from);
            let (own, spare) = (channels(working), backup.map_or(0, channels));
            let is_safe =
                backup.is_some_and(|backup| hits.iter().all(|&hit| !network.cuts(hit, backup.route())));
            if protection != Protection::Shared && own & spare == 0 {
                let outcome = outcome(protection != Protection::None && !is_safe);
                places.push(Place { outcome, always_on: own | spare, switched: unswitched() });
            }
            // An exposed connection's shared backup may serve no failure at all.
            if protection == Protection::Shared && (backup.is_none() || !is_changed) {
                places.push(Place { outcome: outcome(true), always_on: own, switched: unswitched() });
            }
            if protection == Protection::Shared && is_safe {
                let switched =
                    network.failure_ids().map(|failure| if hits.contains(&failure) { spare } else { 0 });
                places.push(Place { outcome: outcome(false), always_on: own, switched: switched.collect() });
            }
        }
    }
    places.sort_by_key(|place| place.outcome);
    places
}
