use lightpath_model::{Channel, Lightpath, NodeId, Pool, Protection, Random, Route, Tuning, Wavelength};
use smallvec::SmallVec;

use crate::draft::{ConnectionIndex, Draft};
use crate::placing::Placement;

/// Chooses the connections that a [`Search`](crate::Search) takes out together, to put them back better.
///
/// The contract: name only connections of the draft, and draw all chance from `random`.
///
/// ```
/// use lightpath_model::Random;
/// use lightpath_protection::{ConnectionIndex, Draft, Ruin, Search};
///
/// /// Takes out connections that leave the same node.
/// struct SameSource;
///
/// impl Ruin for SameSource {
///     fn related(&self, draft: &Draft<'_>, first: ConnectionIndex, random: &mut Random, out: &mut Vec<ConnectionIndex>) {
///         let source = |connection| draft.demand(connection).map(|demand| demand.from());
///         out.extend(draft.connections().filter(|&other| source(other) == source(first)));
///         random.shuffle(out);
///         out.truncate(3);
///     }
/// }
///
/// let search = Search::new().with_ruin(SameSource, 0.2);
/// ```
pub trait Ruin: Send + Sync {
    /// Adds to the empty `connections` those to take out with `first`, which the search drew at random. It
    /// skips repeats, and takes 64 at most. A handful work best.
    fn related(
        &self,
        draft: &Draft<'_>,
        first: ConnectionIndex,
        random: &mut Random,
        connections: &mut Vec<ConnectionIndex>,
    );
}

/// With more users than this, a channel is unlikely to empty. Groomed ones have many small users.
const MOST_USERS: usize = 6;
const MOST_GROOMED_USERS: usize = 20;
const MOST_IN_THE_WAY: usize = 6;
const CHANNELS_DRAWN: usize = 4;
const WAVELENGTHS_DRAWN: usize = 6;
/// A wider block is probed at even steps.
const MOST_SLOTS_PROBED: usize = 32;
/// The shares of the moves that take others out too. Such moves find more, and each takes longer. They clear the
/// way of a connection that shares nothing, or of one that shares in a full spectrum; or empty a groomed channel or a
/// full pool.
const UNSHARED_CLEARING_SHARE: f64 = 0.7;
const SHARED_CLEARING_SHARE: f64 = 0.1;
const GROOMED_CHANNEL_SHARE: f64 = 0.85;
const FULL_POOL_SHARE: f64 = 0.5;

/// The built-in ruin: mostly the users of one channel, which goes dark if they all find another.
pub(super) fn choose_neighbours(
    draft: &Draft<'_>,
    first: ConnectionIndex,
    random: &mut Random,
    connections: &mut Vec<ConnectionIndex>,
) {
    let Some(placement) = draft.placement(first) else {
        return in_the_way(draft, first, random, connections);
    };
    let grooms = draft.problem.rate(first) < draft.network().wavelength_capacity();
    // Backups are what connections share, unless working paths are groomed or short of wavelengths.
    let working_matters = grooms || draft.unplaced() > 0;
    let backup = placement.backup().filter(|_| !working_matters || random.chance(0.5));
    let path = backup.unwrap_or(placement.working());
    let shares = grooms || backup.is_some() && draft.problem.protection(first) == Protection::Shared;
    if !shares {
        if random.chance(UNSHARED_CLEARING_SHARE) {
            in_the_way(draft, first, random, connections);
        }
    } else if draft.is_short_of_wavelengths() && random.chance(SHARED_CLEARING_SHARE) {
        in_the_way(draft, first, random, connections);
    } else if !grooms {
        backups_on_a_thin_channel(draft, path, random, connections);
    } else if let Some(channel) = draw_channel(path, random).filter(|_| random.chance(GROOMED_CHANNEL_SHARE))
    {
        connections.extend(draft.connections_on_channel(channel));
        if connections.len() > MOST_GROOMED_USERS {
            keep_some(connections, 2, random);
        }
    }
}

/// The users of one of a backup's channels with the fewest, if they are few enough to find other places.
fn backups_on_a_thin_channel(
    draft: &Draft<'_>,
    backup: &Lightpath,
    random: &mut Random,
    connections: &mut Vec<ConnectionIndex>,
) {
    let drawn = (0..CHANNELS_DRAWN).filter_map(|_| draw_channel(backup, random));
    let Some(thinnest) = drawn.min_by_key(|&channel| draft.backups_on(channel)) else { return };
    let users = draft.backups_on(thinnest);
    if (2..=MOST_USERS).contains(&users) {
        connections.extend(draft.connections_on_channel(thinnest).take(users));
    }
}

fn draw_channel(path: &Lightpath, random: &mut Random) -> Option<Channel> {
    let hop = random.below(path.route().len());
    let block = path.tuning_on(hop).range();
    let wavelength = block.start + if block.len() > 1 { random.below(block.len()) } else { 0 };
    Some(Channel::new(*path.route().fibres().get(hop)?, Wavelength::new(wavelength)))
}

/// Those that keep a connection off its cheapest routes, on wavelengths where they are few.
fn in_the_way(
    draft: &Draft<'_>,
    connection: ConnectionIndex,
    random: &mut Random,
    connections: &mut Vec<ConnectionIndex>,
) {
    let (first_routes, occupancy) = (draft.problem.first_routes(connection), draft.ledger().occupancy());
    let mut routes: SmallVec<[_; 2]> =
        std::iter::once(&first_routes.working).chain(&first_routes.backup).collect();
    random.shuffle(&mut routes);
    routes.truncate(1 + random.below(2));
    let (allowed, width) =
        (draft.allowed.len(), draft.problem.usual_width(connection).min(draft.allowed.width()));
    for route in routes {
        if !draft.problem.is_plain && random.chance(FULL_POOL_SHARE) {
            at_a_full_pool(draft, route, random, connections);
        }
        let channels = |first| {
            let block =
                Tuning::new(first, width).wavelengths().step_by(width.div_ceil(MOST_SLOTS_PROBED).max(1));
            block.flat_map(|wavelength| {
                route.fibres().iter().map(move |&fibre| Channel::new(fibre, wavelength))
            })
        };
        let taken =
            |&wavelength: &Wavelength| channels(wavelength).filter(|&c| !occupancy.is_free(c)).count();
        let drawn = (0..WAVELENGTHS_DRAWN).filter_map(|_| draft.allowed.iter().nth(random.below(allowed)));
        let emptiest = drawn.min_by_key(taken);
        connections.extend(
            emptiest.into_iter().flat_map(channels).flat_map(|channel| draft.connections_on_channel(channel)),
        );
    }
    if width > 1 {
        connections.sort_unstable();
        connections.dedup();
    }
    keep_some(connections, MOST_IN_THE_WAY, random);
}

/// A few of those that are regenerated at a node of a route where no regenerator is left.
fn at_a_full_pool(
    draft: &Draft<'_>,
    route: &Route,
    random: &mut Random,
    connections: &mut Vec<ConnectionIndex>,
) {
    let network = draft.network();
    let is_full = |&node: &NodeId| {
        network.pool(node) != Pool::NONE
            && !network.pool(node).holds(draft.ledger().regenerators_at(node) + 1)
    };
    let full: SmallVec<[NodeId; 8]> = route.nodes(network).filter(is_full).collect();
    let Some(&node) = random.pick(&full) else { return };
    let is_user = |&connection: &ConnectionIndex| {
        let mut paths = draft.placement(connection).into_iter().flat_map(Placement::lightpaths);
        paths.any(|path| path.regenerators(network).any(|other| other == node))
    };
    let start = random.below(draft.connections().len());
    connections.extend(
        draft.connections().skip(start).chain(draft.connections().take(start)).filter(is_user).take(2),
    );
}

fn keep_some(connections: &mut Vec<ConnectionIndex>, count: usize, random: &mut Random) {
    random.shuffle(connections);
    connections.truncate(count);
}
