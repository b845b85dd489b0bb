//! Tests of the colourings, against a plain adjacency matrix, and of the contract checks.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lightpath_model::generators::{Generator, config, simple_routes};
use lightpath_model::*;
use lightpath_wavelength::contract::{check_colouring, check_policy};
use lightpath_wavelength::*;
use proptest::collection::vec;
use proptest::prelude::*;

type Colours = Vec<Option<Wavelength>>;

/// A conflict graph, and the same written out by its definition.
#[derive(Debug)]
struct Case {
    graph: ConflictGraph,
    neighbours: Vec<Vec<usize>>,
    forbidden: Vec<BTreeSet<usize>>,
}

fn case(instance: &Instance, extra: &[(usize, usize)]) -> Case {
    let (network, mut hits) = (instance.network(), Vec::new());
    let (mut graph, mut paths, mut forbidden) = (ConflictGraph::new(network), Vec::new(), Vec::new());
    let routes = instance.demands().iter().flat_map(|d| simple_routes(network, d.from(), d.to()).take(5));
    for (index, route) in routes.enumerate() {
        let serves = (index % 3 > 0).then(|| hits.clone());
        serves.as_ref().map_or(Ok(()), |serves| graph.add_shared(&route, serves).map(drop)).unwrap();
        if serves.is_none() {
            graph.add(&route).unwrap();
        }
        network.failures_hitting(&route, &mut hits);
        let unavailable = route.links().flat_map(|link| network.links()[link.index()].unavailable());
        forbidden.push(unavailable.map(|wavelength| wavelength.index()).collect::<BTreeSet<_>>());
        let channels: BTreeSet<_> = Lightpath::new(route, Wavelength::new(0)).channels(network).collect();
        paths.push((channels, serves));
    }
    for &(vertex, colour) in extra {
        graph.forbid(Vertex::new(vertex), Wavelength::new(colour));
        forbidden.get_mut(vertex).map(|set| set.insert(colour));
    }
    let conflict = |a: usize, b: usize| {
        let together =
            paths[a].1.as_ref().zip(paths[b].1.as_ref()).is_none_or(|(a, b)| a.iter().any(|f| b.contains(f)));
        a != b && together && !paths[a].0.is_disjoint(&paths[b].0)
    };
    let neighbours =
        (0..paths.len()).map(|a| (0..paths.len()).filter(|&b| conflict(a, b)).collect()).collect();
    Case { graph, neighbours, forbidden }
}

fn cases() -> impl Strategy<Value = Case> {
    let instances = Generator::all_features().with_demands(1..=35).instances();
    (instances, vec((0..40usize, 0..8usize), 0..20)).prop_map(|(instance, extra)| case(&instance, &extra))
}

impl Case {
    fn lost(&self, colours: &Colours, vertex: usize) -> BTreeSet<usize> {
        let taken = self.neighbours[vertex].iter().filter_map(|&other| colours[other]).map(Wavelength::index);
        let lost = taken.chain(self.forbidden[vertex].iter().copied());
        lost.filter(|&colour| colour < self.graph.network().wavelength_limit()).collect()
    }

    /// First fit, taking next the vertex with the highest key, and the first of equals.
    fn textbook<K: Ord>(&self, key: impl Fn(&Colours, usize) -> K) -> Colours {
        let mut waiting: BTreeSet<usize> = (0..self.neighbours.len()).collect();
        let mut colours = vec![None; waiting.len()];
        while let Some(vertex) = waiting.iter().copied().min_by_key(|&vertex| Reverse(key(&colours, vertex)))
        {
            waiting.remove(&vertex);
            let lost = self.lost(&colours, vertex);
            let mut all = 0..self.graph.network().wavelength_limit();
            colours[vertex] = all.find(|colour| !lost.contains(colour)).map(Wavelength::new);
        }
        colours
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn neighbours_follow_the_definition(case in cases()) {
        for (vertex, expected) in case.graph.vertices().zip(&case.neighbours) {
            prop_assert!(case.graph.neighbours(vertex).map(Vertex::index).eq(expected.iter().copied()));
        }
        prop_assert_eq!(case.graph.degrees(), case.neighbours.iter().map(Vec::len).collect::<Vec<_>>());
    }

    #[test]
    fn each_colouring_equals_its_textbook_form(case in cases()) {
        let (graph, budget, degree) = (&case.graph, Budget::new(), |vertex: usize| case.neighbours[vertex].len());
        prop_assert_eq!(Sequential.colour(graph, &budget), case.textbook(|_, _| ()));
        prop_assert_eq!(LargestFirst.colour(graph, &budget), case.textbook(|_, vertex| degree(vertex)));
        prop_assert_eq!(Dsatur.colour(graph, &budget), case.textbook(|c, v| (case.lost(c, v).len(), degree(v))));
        let spent = budget.clone().with_time_limit(std::time::Duration::ZERO);
        prop_assert_eq!(Dsatur.colour(graph, &spent), LargestFirst.colour(graph, &budget));
    }

    #[test]
    fn a_changed_colour_is_refused_just_when_it_is_lost(case in cases(), vertex in 0..40usize, colour in 0..8usize) {
        let mut colours = Sequential.colour(&case.graph, &Budget::new());
        prop_assume!(vertex < colours.len());
        colours[vertex] = None;
        let fits = colour < case.graph.network().wavelength_limit() && !case.lost(&colours, vertex).contains(&colour);
        let mut partial = PartialColouring::new(&case.graph);
        for (other, colour) in case.graph.vertices().zip(&colours) {
            prop_assert!(colour.is_none_or(|colour| partial.assign(other, colour)));
        }
        prop_assert_eq!(partial.assign(Vertex::new(vertex), Wavelength::new(colour)), fits);
        colours[vertex] = Some(Wavelength::new(colour));
        prop_assert_eq!(case.graph.check(&colours).is_ok(), fits);
    }
}

#[test]
fn foreign_ids_are_refused() {
    let mut graph = ConflictGraph::new(&Network::builder().build().unwrap());
    let (fibre, failure) = (FibreId::new(0), FailureId::new(0));
    assert_eq!(graph.add(&Route::from_iter([fibre])), Err(ColouringError::UnknownFibre(fibre)));
    assert_eq!(graph.add_shared(&Route::new(), &[failure]), Err(ColouringError::UnknownFailure(failure)));
    assert_eq!(graph.check(&[None]), Err(ColouringError::WrongLength(1)));
    assert_eq!(graph.neighbours(Vertex::new(3)).count(), 0);
    assert_eq!(PartialColouring::new(&graph).finish([Vertex::new(3)]), []);
}

#[test]
fn our_strategies_keep_their_contracts() {
    let policies: [&dyn WavelengthPolicy; 6] =
        [&FirstFit, &LastFit, &RandomFit, &MostUsed, &LeastUsed, &MostShared];
    policies.into_iter().for_each(|policy| check_policy(policy).unwrap());
    let colourings: [&dyn Colouring; 3] = [&Sequential, &LargestFirst, &Dsatur];
    colourings.into_iter().for_each(|colouring| check_colouring(colouring).unwrap());
}

/// Looks at the first word of the mask alone.
struct NarrowFit;

impl WavelengthPolicy for NarrowFit {
    fn choose(&self, fit: &Fit, _: &Occupancy, _: &mut Random) -> Option<Wavelength> {
        fit.candidates().first().filter(|wavelength| wavelength.index() < 64)
    }
}

struct Wrong(fn(&mut Colours));

impl Colouring for Wrong {
    fn colour(&self, graph: &ConflictGraph, budget: &Budget) -> Colours {
        let mut colours = Sequential.colour(graph, budget);
        self.0(&mut colours);
        colours
    }
}

#[test]
fn wrong_strategies_are_caught() {
    assert!(check_policy(&NarrowFit).unwrap_err().reason.contains("it chooses None among"));
    let halved =
        Wrong(|colours| colours.iter_mut().flatten().for_each(|w| *w = Wavelength::new(w.index() / 2)));
    assert!(check_colouring(&halved).is_err());
    assert!(check_colouring(&Wrong(|colours| colours.fill(None))).unwrap_err().reason.contains("leaves out"));
}
