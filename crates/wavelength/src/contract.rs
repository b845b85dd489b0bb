//! Checks that a wavelength policy or a colouring keeps the contract of its trait, on small random cases.
//!
//! ```
//! use lightpath_wavelength::{Dsatur, MostUsed, contract};
//!
//! contract::check_policy(&MostUsed)?;
//! contract::check_colouring(&Dsatur)?;
//! # Ok::<(), lightpath_model::generators::Breach>(())
//! ```

use lightpath_model::generators::{Breach, Generator, check, simple_routes};
use lightpath_model::{Budget, Channel, FibreId, Instance, Random, Route, Wavelength};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{Chunk, Colouring, ConflictGraph, Fit, NoSharing, Occupancy, Sharing, Vertex, WavelengthPolicy};

const CASES: u32 = 256;

// A breach prints its case, so each option has its name there.
#[derive(Clone, Debug)]
struct PolicyCase {
    instance: Instance,
    wavelengths: usize,
    percent_lit: u32,
    seed: u64,
}

#[derive(Clone, Debug)]
struct ColouringCase {
    instance: Instance,
    forbidden: Vec<(Vertex, Wavelength)>,
}

/// Checks a wavelength policy, in networks from empty to full, with and without sharing: it picks a
/// candidate whenever there is one, and draws all chance from the generator that it is given.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_policy(policy: &(impl WavelengthPolicy + ?Sized)) -> Result<(), Breach> {
    let instances = Generator::all_features().with_demands(1..=3).instances();
    let cases = (instances, select(&[3, 1, 8, 64, 65, 130][..]), 0..=100u32, any::<u64>());
    let cases = cases.prop_map(|(instance, wavelengths, percent_lit, seed)| PolicyCase {
        instance,
        wavelengths,
        percent_lit,
        seed,
    });
    check(CASES, &cases, |PolicyCase { instance, wavelengths, percent_lit, seed }| {
        let network = instance.network().with_wavelengths(wavelengths)?;
        let (mut occupancy, mut random) = (Occupancy::new(&network), Random::new(seed));
        for fibre in (0..network.fibre_count()).map(FibreId::new) {
            let lit = (0..wavelengths).filter(|_| random.chance(f64::from(percent_lit) / 100.0));
            lit.for_each(|index| _ = occupancy.light(Channel::new(fibre, Wavelength::new(index))));
        }
        let mut fit = Fit::new();
        for route in routes(&instance) {
            for sharing in [&NoSharing as &dyn Sharing, &EveryOther(&occupancy)] {
                let candidates = fit.measure(&occupancy, sharing, &route).candidates().clone();
                let [choice, again] = [(); 2].map(|()| policy.choose(&fit, &occupancy, &mut random.clone()));
                let fits = choice.map_or(candidates.is_empty(), |wavelength| candidates.contains(wavelength));
                prop_assert!(fits, "it chooses {choice:?} among {candidates:?}");
                prop_assert!(choice == again, "it chooses {choice:?} and then {again:?}");
                random.bits();
            }
        }
        Ok(())
    })
}

/// Checks a colouring, on graphs with shared backups, forbidden wavelengths and too few wavelengths: its
/// answer is valid, it leaves out no vertex that has a free wavelength, and it is repeatable.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_colouring(colouring: &(impl Colouring + ?Sized)) -> Result<(), Breach> {
    let instances = Generator::all_features().with_demands(0..=30).instances();
    let forbidden = vec(((0..20usize).prop_map(Vertex::new), (0..4usize).prop_map(Wavelength::new)), 0..10);
    let cases =
        (instances, forbidden).prop_map(|(instance, forbidden)| ColouringCase { instance, forbidden });
    check(CASES, &cases, |ColouringCase { instance, forbidden }| {
        let (network, mut hits) = (instance.network(), Vec::new());
        let mut graph = ConflictGraph::new(network);
        for (index, route) in routes(&instance).enumerate() {
            if index % 2 == 0 {
                network.failures_hitting(&route, &mut hits);
                graph.add(&route)?;
            } else {
                graph.add_shared(&route, &hits)?;
            }
        }
        for (vertex, wavelength) in forbidden {
            graph.forbid(vertex, wavelength);
        }

        let [colours, again] = [(); 2].map(|()| colouring.colour(&graph, &Budget::new()));
        graph.check(&colours)?;
        prop_assert!(colours == again, "it answers {colours:?} and then {again:?}");
        for vertex in graph.vertices().filter(|vertex| colours[vertex.index()].is_none()) {
            let is_taken =
                |wavelength| graph.neighbours(vertex).any(|n| colours[n.index()] == Some(wavelength));
            let mut all = (0..network.wavelength_limit()).map(Wavelength::new);
            let free = all.find(|&wavelength| graph.allows(vertex, wavelength) && !is_taken(wavelength));
            prop_assert!(free.is_none(), "it leaves out {vertex:?}, which can take {free:?}");
        }
        Ok(())
    })
}

/// A few routes for each demand.
fn routes(instance: &Instance) -> impl Iterator<Item = Route> + '_ {
    instance
        .demands()
        .iter()
        .flat_map(|demand| simple_routes(instance.network(), demand.from(), demand.to()).take(4))
}

/// Lets a lightpath join the lit channels of even wavelengths.
struct EveryOther<'a>(&'a Occupancy);

impl Sharing for EveryOther<'_> {
    fn may_share(&self, _: Chunk) -> bool {
        true
    }

    fn shared_along(&self, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        for (&fibre, word) in fibres.iter().zip(shared) {
            let lit = chunk.wavelengths(u64::MAX / 3).filter(|&w| self.0.is_lit(Channel::new(fibre, w)));
            *word = lit.map(|wavelength| Chunk::of(wavelength).1).sum();
        }
    }
}
