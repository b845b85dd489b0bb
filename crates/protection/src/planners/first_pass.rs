//! One pass of `greedy`: each connection in turn goes where it costs least.
//!
//! Where the searches are long, those of a batch of connections run side by side against the same draft.
//! Their places are then taken in order, and one that no longer fits is searched again. The batches follow
//! from the instance alone, so the plan does not depend on the threads.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use lightpath_model::{Progress, Protection, Random, Wavelength};
use lightpath_routing::KShortestPaths;
use lightpath_wavelength::WavelengthPolicy;
use rayon::prelude::*;

use crate::draft::{ConnectionIndex, Draft, Ending, Inserter, Problem, Terms, Worker};
use crate::error::PlanError;
use crate::grace::GracePeriod;
use crate::placing::{FirstRoutes, GivenBackup, Placement};

/// The shortest routes that are tried before a connection counts as blocked.
const FALLBACK_ROUTES: usize = 8;
/// With fewer fibres than this, a search is over before another thread has woken up.
const FIBRES_FOR_BATCHES: usize = 400;
/// Connections of one batch cannot share with each other, so a batch is a small share of all.
const BATCHES: usize = 400;
const LARGEST_BATCH: usize = 256;
/// The connections between two looks at the budget.
const STRETCH: usize = 64;
/// A connection on its first routes takes at most about this share of the time of a careful one.
const HURRIED_TIME: f64 = 0.3;

/// Long and large connections come first, as they fit least easily and leave room for the others to share.
pub(super) fn longest_first(problem: &Problem<'_>) -> Vec<ConnectionIndex> {
    let mut order: Vec<ConnectionIndex> = problem.all_connections().collect();
    Random::new(problem.options.seed()).shuffle(&mut order);
    order.sort_by_cached_key(|&connection| {
        Reverse((problem.size(connection), problem.first_routes(connection).working.len()))
    });
    order
}

/// Fills an empty draft whose backups share whole wavelengths.
pub(crate) fn place_afresh(draft: &mut Draft<'_>) -> Result<Ending, PlanError> {
    place_in_order(draft, &longest_first(draft.problem), Terms::default())
}

/// Places the connections of `order`. Wavelengths that are not allowed are opened when a connection needs them.
pub(super) fn place_in_order(
    draft: &mut Draft<'_>,
    order: &[ConnectionIndex],
    terms: Terms<'_>,
) -> Result<Ending, PlanError> {
    let problem = draft.problem;
    let batch = batch_size(problem, terms.policy);
    let threads = if batch > 1 { rayon::current_num_threads().min(batch) } else { 1 };
    let mut pass = Pass {
        workers: vec![Worker::new(Random::stream(problem.options.seed(), 0)); threads],
        is_full: vec![false; problem.instance.demands().len()],
        terms,
        is_hurried: false,
    };
    let (grace, mut forecast) = (GracePeriod::after(&problem.budget), Forecast::new(effort(problem, order)));
    let (mut ending, mut done) = (Ending::Done, 0);
    for stretch in order.chunks(STRETCH.next_multiple_of(batch)) {
        match grace.left() {
            Some(Duration::ZERO) => return Ok(Ending::Unfinished),
            Some(left) => pass.is_hurried = left.as_secs_f64() < forecast.seconds_if_hurried(),
            None => {}
        }
        problem.budget.report(&Progress::new("placing", done as f64 / order.len() as f64));
        let start = Instant::now();
        for connections in stretch.chunks(batch) {
            pass.place_batch(draft, connections)?;
        }
        forecast.note(effort(problem, stretch), (!pass.is_hurried).then(|| start.elapsed()));
        ending = if pass.is_hurried { Ending::Hurried } else { ending };
        done += stretch.len();
    }
    draft.allowed.fill();
    Ok(ending)
}

/// The time that some connections take is about in proportion to their hops.
fn effort(problem: &Problem<'_>, connections: &[ConnectionIndex]) -> usize {
    connections.iter().map(|&connection| problem.first_routes(connection).working.len()).sum()
}

/// How long the rest of a pass will take.
struct Forecast {
    effort_left: usize,
    careful_effort: usize,
    careful_time: Duration,
}

impl Forecast {
    fn new(effort: usize) -> Self {
        Self { effort_left: effort, careful_effort: 0, careful_time: Duration::ZERO }
    }

    /// Hears of a stretch, with its time unless it was hurried.
    fn note(&mut self, effort: usize, careful_time: Option<Duration>) {
        self.effort_left -= effort;
        if let Some(time) = careful_time {
            self.careful_effort += effort;
            self.careful_time += time;
        }
    }

    fn seconds_if_hurried(&self) -> f64 {
        let per_effort = self.careful_time.as_secs_f64() / self.careful_effort.max(1) as f64;
        HURRIED_TIME * per_effort * self.effort_left as f64
    }
}

/// A policy must see every earlier choice, and a connection that shares nothing needs no search.
fn batch_size(problem: &Problem<'_>, policy: Option<&dyn WavelengthPolicy>) -> usize {
    let searches_long = problem.shares_channels() && problem.network.fibre_count() >= FIBRES_FOR_BATCHES;
    if searches_long && policy.is_none() {
        (problem.demands.len() / BATCHES).clamp(1, LARGEST_BATCH)
    } else {
        1
    }
}

struct Pass<'a> {
    workers: Vec<Worker>,
    /// By demand. The ledger only fills up, so a demand that was blocked once stays blocked.
    is_full: Vec<bool>,
    terms: Terms<'a>,
    is_hurried: bool,
}

impl Pass<'_> {
    fn place_batch(
        &mut self,
        draft: &mut Draft<'_>,
        connections: &[ConnectionIndex],
    ) -> Result<(), PlanError> {
        let mut found = if connections.len() > 1 && !self.is_hurried {
            self.search_batch(draft, connections)?
        } else {
            Vec::new()
        };
        for (position, &connection) in connections.iter().enumerate() {
            let demand = draft.problem.demands[connection.index()].index();
            let place = found.get_mut(position).and_then(Option::take);
            if !self.is_full[demand]
                && !place.is_some_and(|place| draft.insert_late(connection, &place, true))
            {
                self.is_full[demand] = !self.place(draft, connection)?;
            }
        }
        Ok(())
    }

    /// A place for each connection, as if it were the only one to be placed.
    fn search_batch(
        &mut self,
        draft: &Draft<'_>,
        connections: &[ConnectionIndex],
    ) -> Result<Vec<Option<Placement>>, PlanError> {
        let (next, is_full) = (AtomicUsize::new(0), &self.is_full);
        let search = |worker: &mut Worker| {
            let mut places = Vec::new();
            loop {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(&connection) = connections.get(position) else { return Ok(places) };
                if !is_full[draft.problem.demands[connection.index()].index()] {
                    worker.random = random_for(draft.problem, connection);
                    let offers = |inserter: &mut Inserter<'_, '_>| offer(inserter, false);
                    places.push((position, draft.find_place(worker, connection, self.terms, offers)?));
                }
            }
        };
        let by_worker = self.workers.par_iter_mut().map(search).collect::<Result<Vec<_>, PlanError>>()?;
        let mut found = vec![None; connections.len()];
        for (position, place) in by_worker.into_iter().flatten() {
            found[position] = place.map(|place| place.item);
        }
        // Whichever connections the first worker searched, it goes on from the same state.
        self.workers[0].random = random_for(draft.problem, connections[0]);
        Ok(found)
    }

    /// Places one connection, and returns whether it found room.
    fn place(&mut self, draft: &mut Draft<'_>, connection: ConnectionIndex) -> Result<bool, PlanError> {
        let (terms, is_hurried) = (self.terms, self.is_hurried);
        // For the fewest wavelengths, closed ones are opened in doubling numbers until it fits.
        let mut closed = (0..draft.allowed.width()).map(Wavelength::new);
        let mut opening = 1;
        while !draft.place(&mut self.workers[0], connection, terms, |inserter| offer(inserter, is_hurried))? {
            let opened: Vec<_> =
                closed.by_ref().filter(|&w| !draft.allowed.contains(w)).take(opening).collect();
            if opened.is_empty() {
                return Ok(false);
            }
            draft.allowed.extend(opened);
            opening *= 2;
        }
        if opening > 1 {
            draft.allow_only_used();
        }
        Ok(true)
    }
}

fn random_for(problem: &Problem<'_>, connection: ConnectionIndex) -> Random {
    Random::stream(!problem.options.seed(), connection.index() as u64)
}

fn offer(inserter: &mut Inserter<'_, '_>, is_hurried: bool) {
    offer_first_routes(inserter, inserter.first_routes(), is_hurried);
}

/// Offers a connection's first routes, and whatever else may beat them.
pub(crate) fn offer_first_routes(
    inserter: &mut Inserter<'_, '_>,
    first_routes: &FirstRoutes,
    is_hurried: bool,
) {
    let (problem, task) = (inserter.draft().problem, inserter.completion.task);
    let shares = task.protection == Protection::Shared;
    // Here the shortest working route need not be the cheapest.
    let is_priced = task.grooms() || problem.sharing_price > 0.0;
    let first_routes_are_best = !shares && !is_priced && first_routes.exposure == 0.0;
    if first_routes_are_best || is_hurried {
        let policy = inserter.completion.policy.filter(|_| !shares);
        let backup = first_routes.backup.as_ref().map(|route| GivenBackup { route, policy });
        if inserter.completion.offer_pair(&first_routes.working, backup) {
            return;
        }
    }
    // The cheapest working route may be a trap.
    if inserter.completion.prices.spreads && inserter.offer_cheapest_working() {
        return;
    }
    inserter.completion.offer_route(&first_routes.working);
    let is_shortest = first_routes.working.weight(task.network) == task.distances[task.from.index()];
    if !inserter.is_placed() || !is_shortest || is_priced || task.shapes().are_limited() {
        inserter.offer_cheapest_working();
    }
    if let Some(backup) = &first_routes.backup {
        inserter.completion.offer_route(backup);
    }
    if let Some(routes) = task.routes.filter(|_| is_priced) {
        for route in routes {
            inserter.completion.offer_route(route);
        }
    }
    // The search for a backup on a flexible grid can miss the one pair that keeps to the reach.
    if let Some(route) = first_routes.backup.as_ref().filter(|_| !inserter.is_placed() && !task.is_plain) {
        inserter.completion.offer_pair(&first_routes.working, Some(GivenBackup { route, policy: None }));
    }
    if !inserter.is_placed() && !is_hurried && (task.protection != Protection::None || !task.is_plain) {
        let mut routes = KShortestPaths::new(task.query()).into_iter().flatten().take(FALLBACK_ROUTES);
        routes.any(|route| inserter.completion.offer_route(&route));
    }
}
