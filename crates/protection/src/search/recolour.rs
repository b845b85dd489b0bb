//! Fewer wavelengths for the same routes and the same sharing, and so at the same cost.
//!
//! Lightpaths that have a channel in common form a *cluster*, which must stay on one wavelength. The
//! clusters are coloured by Culberson's iterated greedy method: each takes the first wavelength that is free
//! on all its fibres, in an order that keeps those of one wavelength together. Such a pass never needs more
//! wavelengths than the one before, as long as none is unavailable, and often needs fewer.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lightpath_model::{Channel, Connection, FibreId, Lightpath, Random, Wavelength};
use lightpath_wavelength::Occupancy;
use petgraph::unionfind::UnionFind;

use super::pace::Pace;
use crate::draft::Draft;
use crate::placing::Placement;

/// The passes without a gain after which it stops.
const PATIENCE: u64 = 300;
/// A pass takes about as long as one move for this many lightpaths.
const LIGHTPATHS_PER_MOVE: u64 = 500;

/// Moves the draft to fewer wavelengths, if it finds a way before the pace is over.
pub(super) fn recolour(draft: &mut Draft<'_>, pace: &mut Pace<'_>) {
    let board = Board::new(draft);
    let mut random = Random::stream(draft.problem.options.seed(), 3);
    let mut colours: Vec<usize> = board.clusters.iter().map(|cluster| cluster.colour).collect();
    let (mut count, floor) = (board.palette.len(), board.busiest_load(draft));
    let mut order: Vec<usize> = (0..colours.len()).collect();
    order.sort_by_key(|&cluster| Reverse(board.clusters[cluster].fibres.len()));
    let mut idle_passes = 0;
    while count > floor && idle_passes < PATIENCE {
        idle_passes += 1;
        if let Some((new_count, new_colours)) = board.first_fit(&order).filter(|(new, _)| *new <= count) {
            idle_passes = if new_count < count { 0 } else { idle_passes };
            (count, colours) = (new_count, new_colours);
        }
        // Even a stopped run gets its first pass, which gains the most.
        pace.count(board.lightpaths as u64 / LIGHTPATHS_PER_MOVE);
        if pace.is_over() {
            break;
        }
        board.reorder(&mut order, &colours, &mut random);
    }
    if count < board.palette.len() {
        // A user's ledger may have rules of its own about wavelengths.
        let mut recoloured = draft.clone();
        if recoloured.restore(&board.placements(draft, &colours)).is_ok() {
            *draft = recoloured;
        }
    }
}

/// Lightpaths that must stay on one wavelength. A colour is a position in the palette.
struct Cluster {
    fibres: Vec<FibreId>,
    /// The positions of its lightpaths among those of all placements.
    members: Vec<usize>,
    colour: usize,
}

struct Board {
    /// The wavelengths in use, those of kept connections first.
    palette: Vec<Wavelength>,
    kept_colours: usize,
    /// Those without a kept connection.
    clusters: Vec<Cluster>,
    lightpaths: usize,
    /// For each fibre, `words` words with the colours that are available and not taken by a kept cluster.
    open: Vec<u64>,
    words: usize,
}

impl Board {
    fn new(draft: &Draft<'_>) -> Self {
        let network = draft.network();
        let mut paths: Vec<&Lightpath> =
            draft.placements().iter().flatten().flat_map(Placement::lightpaths).collect();
        let lightpaths = paths.len();
        paths.extend(draft.problem.kept().iter().flat_map(Connection::lightpaths));
        let (palette, kept_colours) = palette(&paths[..lightpaths], &paths[lightpaths..]);
        let mut colour_of = vec![0; network.wavelength_limit()];
        for (colour, wavelength) in palette.iter().enumerate() {
            colour_of[wavelength.index()] = colour;
        }

        let words = palette.len().div_ceil(64);
        let mut open = vec![0; words * network.fibre_count()];
        let empty = Occupancy::new(network);
        for (fibre, open) in open.chunks_mut(words.max(1)).enumerate() {
            for (colour, &wavelength) in palette.iter().enumerate() {
                let is_available = empty.is_free(Channel::new(FibreId::new(fibre), wavelength));
                open[colour / 64] |= u64::from(is_available) << (colour % 64);
            }
        }
        let mut board = Self { palette, kept_colours, clusters: Vec::new(), lightpaths, open, words };
        for members in sharing_groups(draft, &paths) {
            let channels = members.iter().flat_map(|&member| paths[member].channels(network));
            let mut fibres: Vec<FibreId> = channels.map(Channel::fibre).collect();
            fibres.sort_unstable();
            fibres.dedup();
            let colour = colour_of[paths[members[0]].wavelength().index()];
            if members.iter().all(|&member| member < lightpaths) {
                board.clusters.push(Cluster { fibres, members, colour });
            } else {
                take(&mut board.open, words, &fibres, colour);
            }
        }
        board
    }

    /// No colouring has fewer colours than this.
    fn busiest_load(&self, draft: &Draft<'_>) -> usize {
        let loads = (0..draft.network().fibre_count())
            .map(|fibre| draft.ledger().occupancy().load(FibreId::new(fibre)));
        loads.max().unwrap_or(0).max(self.kept_colours)
    }

    /// Gives each cluster in turn its first open colour, and returns the number of colours and each one's.
    fn first_fit(&self, order: &[usize]) -> Option<(usize, Vec<usize>)> {
        let (mut open, mut colours) = (self.open.clone(), vec![0; order.len()]);
        let mut is_used: Vec<bool> =
            (0..self.palette.len()).map(|colour| colour < self.kept_colours).collect();
        for &cluster in order {
            let fibres = &self.clusters[cluster].fibres;
            let colour = (0..self.words).find_map(|word| {
                let bits =
                    fibres.iter().fold(u64::MAX, |all, fibre| all & open[fibre.index() * self.words + word]);
                (bits != 0).then(|| 64 * word + bits.trailing_zeros() as usize)
            })?;
            take(&mut open, self.words, fibres, colour);
            (colours[cluster], is_used[colour]) = (colour, true);
        }
        Some((is_used.iter().filter(|&&is_used| is_used).count(), colours))
    }

    /// Puts the clusters of each colour together. The colours come from the last to the first, which gives
    /// the clusters that fitted worst the first choice, or at random.
    fn reorder(&self, order: &mut [usize], colours: &[usize], random: &mut Random) {
        let mut ranks: Vec<usize> = (0..self.palette.len()).rev().collect();
        if random.chance(0.5) {
            random.shuffle(&mut ranks);
        }
        order.sort_unstable_by_key(|&cluster| ranks[colours[cluster]]);
    }

    fn placements(&self, draft: &Draft<'_>, colours: &[usize]) -> Vec<Option<Placement>> {
        let mut placements = draft.placements().to_vec();
        let mut paths: Vec<&mut Lightpath> =
            placements.iter_mut().flatten().flat_map(Placement::lightpaths_mut).collect();
        for (cluster, &colour) in self.clusters.iter().zip(colours) {
            for &member in &cluster.members {
                paths[member].set_wavelength(self.palette[colour]);
            }
        }
        placements
    }
}

/// The wavelengths of the kept lightpaths and then those of the others, and the number of the former.
fn palette(movable: &[&Lightpath], kept: &[&Lightpath]) -> (Vec<Wavelength>, usize) {
    let wavelengths =
        |paths: &[&Lightpath]| paths.iter().map(|path| path.wavelength()).collect::<BTreeSet<_>>();
    let (movable, kept) = (wavelengths(movable), wavelengths(kept));
    (kept.iter().chain(movable.difference(&kept)).copied().collect(), kept.len())
}

/// The positions of the lightpaths, grouped by the channels that they have in common.
fn sharing_groups(draft: &Draft<'_>, paths: &[&Lightpath]) -> Vec<Vec<usize>> {
    let mut uses: Vec<(Channel, usize)> = Vec::new();
    for (position, path) in paths.iter().enumerate() {
        uses.extend(path.channels(draft.network()).map(|channel| (channel, position)));
    }
    uses.sort_unstable();
    let mut sets = UnionFind::new(paths.len());
    for pair in uses.windows(2) {
        if let &[(channel, first), (next_channel, second)] = pair
            && channel == next_channel
        {
            sets.union(first, second);
        }
    }
    let mut groups = vec![Vec::new(); paths.len()];
    for (position, set) in sets.into_labeling().into_iter().enumerate() {
        groups[set].push(position);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn take(open: &mut [u64], words: usize, fibres: &[FibreId], colour: usize) {
    for fibre in fibres {
        open[fibre.index() * words + colour / 64] &= !(1 << (colour % 64));
    }
}
