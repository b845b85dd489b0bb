//! Fewer wavelengths for the same routes and the same sharing, and so at the same cost.
//!
//! Lightpaths that have a channel in common, or are tied by a rule, form a *cluster*, which must stay on one wavelength. The
//! clusters are coloured by Culberson's iterated greedy method: each takes the first wavelength that is free
//! on all its fibres, in an order that keeps those of one wavelength together. Such a pass never needs more
//! wavelengths than the one before, as long as none is unavailable, and often needs fewer.
//!
//! On a flexible grid a cluster is a rigid figure of blocks, and its colour is its lowest slot. A pass may then
//! need more slots, and is dropped if it does.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use lightpath_model::{
    Channel, Connection, FibreId, Lightpath, Network, Random, Segment, Tuning, Wavelength,
};
use lightpath_wavelength::Occupancy;
use petgraph::unionfind::UnionFind;

use super::meter::BudgetMeter;
use crate::draft::Draft;
use crate::placing::{Placement, word_from};

/// The passes without a gain after which it stops.
const PATIENCE: u64 = 300;
/// A pass takes about as long as one move for this many lightpaths.
const LIGHTPATHS_PER_MOVE: u64 = 500;

/// Moves the draft to fewer wavelengths, if it finds a way before the meter runs out.
pub(super) fn recolour(draft: &mut Draft<'_>, meter: &mut BudgetMeter<'_>) {
    let board = Board::new(draft);
    let mut random = Random::stream(draft.problem.options.seed(), 3);
    let mut colours: Vec<usize> = board.clusters.iter().map(|cluster| cluster.colour).collect();
    let (mut count, floor) = (draft.wavelengths(), board.busiest_load(draft));
    let mut order: Vec<usize> = (0..colours.len()).collect();
    order.sort_by_key(|&cluster| Reverse(board.clusters[cluster].cells.len()));
    let mut idle_passes = 0;
    while count > floor && idle_passes < PATIENCE {
        idle_passes += 1;
        if let Some((new_count, new_colours)) = board.first_fit(&order).filter(|(new, _)| *new <= count) {
            idle_passes = if new_count < count { 0 } else { idle_passes };
            (count, colours) = (new_count, new_colours);
        }
        // Even a stopped run gets its first pass, which gains the most.
        meter.count(board.lightpaths as u64 / LIGHTPATHS_PER_MOVE);
        if meter.is_over() {
            break;
        }
        board.reorder(&mut order, &colours, &mut random);
    }
    if count < draft.wavelengths() {
        // A user's ledger may have rules of its own about wavelengths.
        let mut recoloured = draft.clone();
        if recoloured.restore(&board.placements(draft, &colours)).is_ok() {
            *draft = recoloured;
        }
    }
}

/// Segments that must move together. A colour is a position in the palette.
struct Cluster {
    /// Its channels, each as a fibre and the colours by which it lies above the cluster's own.
    cells: Vec<(FibreId, usize)>,
    width: usize,
    /// The positions of its segments among those of all placements.
    members: Vec<usize>,
    colour: usize,
}

struct Board {
    palette: Vec<Wavelength>,
    /// By colour: whether a kept connection has it.
    is_kept: Vec<bool>,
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
        let placed = draft.placements().iter().flatten().flat_map(Placement::lightpaths);
        let mut segments: Vec<Segment<'_>> = placed.flat_map(Lightpath::segments).collect();
        let lightpaths = segments.len();
        segments.extend(
            draft.problem.kept().iter().flat_map(Connection::lightpaths).flat_map(Lightpath::segments),
        );
        let palette = palette(&segments[..lightpaths], &segments[lightpaths..]);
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
        let is_kept = vec![false; palette.len()];
        let mut board = Self { palette, is_kept, clusters: Vec::new(), lightpaths, open, words };
        for members in sharing_groups(network, &segments, &tied_segments(draft)) {
            let channels = members.iter().flat_map(|&member| channels(network, segments[member]));
            let cluster = Cluster::new(
                channels.map(|c| (c.fibre(), colour_of[c.wavelength().index()])).collect(),
                members,
            );
            if cluster.members.iter().all(|&member| member < lightpaths) {
                board.clusters.push(cluster);
            } else {
                cluster.take(&mut board.open, words, cluster.colour);
                board.is_kept[cluster.colour..][..cluster.width].fill(true);
            }
        }
        board
    }

    /// No colouring has fewer colours than this.
    fn busiest_load(&self, draft: &Draft<'_>) -> usize {
        let loads = (0..draft.network().fibre_count())
            .map(|fibre| draft.ledger().occupancy().load(FibreId::new(fibre)));
        loads.max().unwrap_or(0).max(self.is_kept.iter().filter(|&&is_kept| is_kept).count())
    }

    /// Gives each cluster in turn its first open colour, and returns the number of colours and each one's.
    fn first_fit(&self, order: &[usize]) -> Option<(usize, Vec<usize>)> {
        let (mut open, mut colours) = (self.open.clone(), vec![0; order.len()]);
        let mut is_used = self.is_kept.clone();
        for &position in order {
            let cluster = &self.clusters[position];
            colours[position] = cluster.first_open(&open, self.words)?;
            cluster.take(&mut open, self.words, colours[position]);
            is_used[colours[position]..][..cluster.width].fill(true);
        }
        Some((is_used.iter().filter(|&&is_used| is_used).count(), colours))
    }

    /// Puts the clusters of each colour together. The colours come from the last to the first, which gives
    /// the clusters that fitted worst the first choice, or at random.
    fn reorder(&self, order: &mut [usize], colours: &[usize], random: &mut Random) {
        let mut ranks: Vec<usize> = (0..self.palette.len()).rev().collect();
        let has_blocks = self.clusters.iter().any(|cluster| cluster.width > 1);
        if random.chance(0.5) {
            // Blocks reach across colours, so for them it only starts elsewhere.
            if has_blocks {
                ranks.rotate_left(random.below(self.palette.len()))
            } else {
                random.shuffle(&mut ranks)
            }
        }
        order.sort_unstable_by_key(|&cluster| ranks[colours[cluster] + self.clusters[cluster].width - 1]);
    }

    fn placements(&self, draft: &Draft<'_>, colours: &[usize]) -> Vec<Option<Placement>> {
        let mut placements = draft.placements().to_vec();
        let paths = placements.iter_mut().flatten().flat_map(Placement::lightpaths_mut);
        let mut blocks: Vec<&mut Tuning> = paths.flat_map(Lightpath::tunings_mut).collect();
        for (cluster, &colour) in self.clusters.iter().zip(colours) {
            let [old, new] = [cluster.colour, colour].map(|colour| self.palette[colour].index());
            for &member in &cluster.members {
                let block = &mut *blocks[member];
                *block = block.at(Wavelength::new(block.wavelength().index() - old + new));
            }
        }
        placements
    }
}

impl Cluster {
    /// `cells` are fibres with their colours.
    fn new(mut cells: Vec<(FibreId, usize)>, members: Vec<usize>) -> Self {
        cells.sort_unstable_by_key(|&(fibre, colour)| (colour, fibre));
        cells.dedup();
        let (colour, last) = (cells[0].1, cells[cells.len() - 1].1);
        for (_, offset) in &mut cells {
            *offset -= colour;
        }
        Self { cells, width: last + 1 - colour, members, colour }
    }

    fn first_open(&self, open: &[u64], words: usize) -> Option<usize> {
        (0..words).find_map(|word| {
            let bits = self.cells.iter().try_fold(u64::MAX, |all, &(fibre, offset)| {
                Some(all & word_from(&open[fibre.index() * words..][..words], 64 * word + offset))
                    .filter(|&all| all != 0)
            })?;
            Some(64 * word + bits.trailing_zeros() as usize)
        })
    }

    fn take(&self, open: &mut [u64], words: usize, colour: usize) {
        for (fibre, offset) in &self.cells {
            open[fibre.index() * words + (colour + offset) / 64] &= !(1 << ((colour + offset) % 64));
        }
    }
}

/// The wavelengths of the kept segments and then those of the others. Blocks need all, in their order.
fn palette(movable: &[Segment<'_>], kept: &[Segment<'_>]) -> Vec<Wavelength> {
    let blocks = || movable.iter().chain(kept).map(|segment| segment.tuning().range());
    if blocks().any(|block| block.len() > 1) {
        return (0..blocks().map(|block| block.end).max().unwrap_or(0)).map(Wavelength::new).collect();
    }
    let wavelengths = |segments: &[Segment<'_>]| {
        segments.iter().map(|segment| segment.tuning().wavelength()).collect::<BTreeSet<_>>()
    };
    let (movable, kept) = (wavelengths(movable), wavelengths(kept));
    kept.iter().chain(movable.difference(&kept)).copied().collect()
}

fn channels<'a>(network: &Network, segment: Segment<'a>) -> impl Iterator<Item = Channel> + use<'a> {
    let directions = network.directions();
    let fibres = segment
        .fibres()
        .iter()
        .flat_map(move |&fibre| [fibre, fibre.reversed()].into_iter().take(directions));
    fibres.flat_map(move |fibre| {
        segment.tuning().wavelengths().map(move |wavelength| Channel::new(fibre, wavelength))
    })
}

/// The positions of the segments, grouped by the channels that they have in common.
fn sharing_groups(network: &Network, segments: &[Segment<'_>], ties: &[[usize; 2]]) -> Vec<Vec<usize>> {
    let mut uses: Vec<(Channel, usize)> = Vec::new();
    for (position, &segment) in segments.iter().enumerate() {
        uses.extend(channels(network, segment).map(|channel| (channel, position)));
    }
    uses.sort_unstable();
    let mut sets = UnionFind::new(segments.len());
    for &[first, second] in ties {
        sets.union(first, second);
    }
    for pair in uses.windows(2) {
        if let &[(channel, first), (next_channel, second)] = pair
            && channel == next_channel
        {
            sets.union(first, second);
        }
    }
    let mut groups = vec![Vec::new(); segments.len()];
    for (position, set) in sets.into_labeling().into_iter().enumerate() {
        groups[set].push(position);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// The pairs that `same_wavelength` ties, by their positions among the segments of all placements.
fn tied_segments(draft: &Draft<'_>) -> Vec<[usize; 2]> {
    let (mut ties, mut first) = (Vec::new(), 0);
    for (connection, placement) in draft.connections().zip(draft.placements()) {
        let Some(placement) = placement else { continue };
        let of_backup = first + placement.working().segments().len();
        let end = of_backup + placement.backup().map_or(0, |backup| backup.segments().len());
        if end > of_backup && draft.problem.demand(connection).rules().same_wavelength() {
            ties.extend([[first, of_backup], [of_backup - 1, end - 1]]);
        }
        first = end;
    }
    ties
}
