use lightpath_model::{Channel, Lightpath, Random};

use super::tune::tune;
use crate::draft::{Draft, Slot, signature};

/// Chooses the connections that a [`Search`](crate::Search) takes out together, to put them back better.
///
/// ```
/// use lightpath_model::Random;
/// use lightpath_protection::{Draft, Ruin, Search, Slot};
///
/// /// Takes out connections that leave the same node.
/// struct SameSource;
///
/// impl Ruin for SameSource {
///     fn related(&self, draft: &Draft<'_>, first: Slot, random: &mut Random, slots: &mut Vec<Slot>) {
///         let source = |slot| draft.demand(slot).map(|demand| demand.from());
///         slots.extend(draft.slots().filter(|&slot| source(slot) == source(first)));
///         random.shuffle(slots);
///         slots.truncate(3);
///     }
/// }
///
/// let search = Search::new().with_ruin(SameSource, 0.2);
/// ```
pub trait Ruin: Send + Sync {
    /// Adds to the empty `slots` those to take out with `first`, which the search drew at random. It
    /// skips repeats and slots that it may not move. A handful work best.
    fn related(&self, draft: &Draft<'_>, first: Slot, random: &mut Random, slots: &mut Vec<Slot>);
}

/// The built-in mix of ruins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbours;

impl Ruin for Neighbours {
    fn related(&self, draft: &Draft<'_>, first: Slot, random: &mut Random, slots: &mut Vec<Slot>) {
        let Some(placement) = draft.placement(first) else { return in_the_way(draft, first, random, slots) };
        // Backups are what connections share, unless working paths are groomed or short of wavelengths.
        let working_matters =
            draft.problem.rate(first) < draft.network().wavelength_capacity() || draft.unplaced() > 0;
        let path = placement
            .backup()
            .filter(|_| !working_matters || random.chance(0.5))
            .unwrap_or(placement.working());
        let draw = random.unit();
        let (a, b, c) = (tune!("RC", 0.8), tune!("RR", 0.0), tune!("RW", 0.0));
        if draw < a {
            on_one_channel(draft, path, random, slots);
        } else if draw < a + b {
            rival(draft, first, path, random, slots);
        } else if draw < a + b + c {
            on_one_wavelength(draft, path, random, slots);
        } else if working_matters {
            slots.push(Slot::new(random.below(draft.slots().len())));
        }
    }
}

/// Those that keep a waiting connection off its routes, on wavelengths where they are few.
fn in_the_way(draft: &Draft<'_>, waiting: Slot, random: &mut Random, slots: &mut Vec<Slot>) {
    let need = draft.problem.need(waiting);
    let occupancy = draft.ledger.occupancy();
    let mut routes: smallvec::SmallVec<[_; 2]> = std::iter::once(&need.working).chain(&need.backup).collect();
    random.shuffle(&mut routes);
    if random.chance(tune!("ONE", 0.5)) {
        routes.truncate(1);
    }
    for route in routes {
        let channels = |wavelength| route.fibres().iter().map(move |&fibre| Channel::new(fibre, wavelength));
        let draws = (0..tune!("DR", 6.0) as usize)
            .filter_map(|_| draft.allowed.iter().nth(random.below(draft.allowed.len())));
        let emptiest = draws.min_by_key(|&wavelength| {
            channels(wavelength).filter(|&channel| !occupancy.is_free(channel)).count()
        });
        slots.extend(
            emptiest.into_iter().flat_map(channels).flat_map(|channel| draft.slots_on_channel(channel)),
        );
    }
    random.shuffle(slots);
    slots.truncate(tune!("WN", 6.0) as usize);
}

/// The users of one of the path's channels, which goes dark if they all find another.
fn on_one_channel(draft: &Draft<'_>, path: &Lightpath, random: &mut Random, slots: &mut Vec<Slot>) {
    let Some(&fibre) = random.pick(path.route().fibres()) else { return };
    slots.extend(draft.slots_on_channel(Channel::new(fibre, path.wavelength())));
    if slots.len() > tune!("RCN", 8.0) as usize {
        random.shuffle(slots);
        slots.truncate(2);
    }
}

/// A few others on the path's wavelength that meet it.
fn on_one_wavelength(draft: &Draft<'_>, path: &Lightpath, random: &mut Random, slots: &mut Vec<Slot>) {
    let links = signature(path.route().fibres());
    let entries = draft.entries_on(path.wavelength()).iter().filter(|entry| entry.signature & links != 0);
    slots.extend(entries.map(|entry| entry.slot));
    random.shuffle(slots);
    slots.truncate(1 + random.below(2));
}

/// One on another wavelength that stands where this connection could, so that the two can trade places.
fn rival(draft: &Draft<'_>, first: Slot, path: &Lightpath, random: &mut Random, slots: &mut Vec<Slot>) {
    let other = draft.placement(Slot::new(random.below(draft.slots().len())));
    let (Some(own), Some(other)) = (draft.placement(first), other) else { return };
    let is_backup = own.backup().is_some_and(|backup| std::ptr::eq(backup, path));
    let wavelength = other.backup().filter(|_| is_backup).unwrap_or(other.working()).wavelength();
    let links = signature(path.route().fibres());
    let working = signature(own.working().route().fibres());
    let likeness = |entry: &&crate::draft::Entry| {
        let met = (entry.signature & links).count_ones();
        if met == 0 {
            return 0;
        }
        let theirs = draft.placement(entry.slot).map_or(0, |p| signature(p.working().route().fibres()));
        met * (theirs & working).count_ones()
    };
    slots.extend(draft.entries_on(wavelength).iter().max_by_key(likeness).map(|entry| entry.slot));
}
