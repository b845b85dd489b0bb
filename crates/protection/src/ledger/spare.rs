use lightpath_model::{Channel, Extension, FailureId, FibreId, Lightpath, Network, NodeId};
use lightpath_wavelength::{Chunk, Occupancy};
use smallvec::SmallVec;

use super::claims::Claims;
use super::load::{LedgerError, Load, Role};
use super::pools::Pools;
use super::rollback::all_or_nothing;
use super::traits::{Accounting, Ledger};

/// Every connection fills a wavelength: the accounting of a [`SpareLedger`], and the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WholeWavelengths;

impl Accounting for WholeWavelengths {
    fn ledger(&self, network: &Network) -> Box<dyn Ledger> {
        Box::new(SpareLedger::new(network))
    }

    fn grooms(&self) -> bool {
        false
    }

    fn honours(&self, extension: Extension) -> bool {
        use Extension::*;
        matches!(extension, FlexibleGrid | Reach | Classes | Regenerators | Rules)
    }
}

/// The ledger for whole wavelengths, in which every load fills its channels.
///
/// It keeps a mask of the spare channels on each fibre and, for each failure, of those that the failure
/// claims. A backup can share what is spare and unclaimed by its own failures. Holding or releasing a
/// backup takes `O(hops × failures)`, and the rows are made on first use. Claims are kept by slot, so
/// blocks may overlap in part.
///
/// ```
/// use lightpath_model::{FailureId, Lightpath, Link, Network, Protection, Route, Wavelength};
/// use lightpath_protection::{Ledger, Load, SpareLedger};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let links = ["0", "1", "2"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
/// let backup = Lightpath::new(Route::from_links(&network, a, [links[2]])?, Wavelength::new(0));
///
/// let mut ledger = SpareLedger::new(&network);
/// ledger.hold(&backup, Load::backup(1, Protection::Shared, &[FailureId::new(0)]))?;
/// ledger.hold(&backup, Load::backup(1, Protection::Shared, &[FailureId::new(1)]))?;
/// assert_eq!(ledger.occupancy().wavelength_links(), 1);
/// assert!(ledger.hold(&backup, Load::backup(1, Protection::Shared, &[FailureId::new(1)])).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SpareLedger {
    occupancy: Occupancy,
    chunks: Vec<SpareChunk>,
    pools: Pools,
}

/// The channels that a lightpath has in one chunk on one fibre.
#[derive(Clone, Copy)]
struct Strip {
    fibre: FibreId,
    chunk: Chunk,
    bits: u64,
}

impl Strip {
    /// The first of its channels that are among `bits`, or else its first.
    #[cold]
    fn channel(self, bits: u64) -> Channel {
        let mut wavelengths =
            self.chunk.wavelengths(self.bits & bits).chain(self.chunk.wavelengths(self.bits));
        Channel::new(self.fibre, wavelengths.next().unwrap_or_default())
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Hold,
    Release,
}

impl Direction {
    fn reversed(self) -> Self {
        match self {
            Self::Hold => Self::Release,
            Self::Release => Self::Hold,
        }
    }
}

/// A part of a lightpath that is booked at once.
#[derive(Clone, Copy)]
enum Step<'a> {
    Regenerator(NodeId),
    Channels { fibres: &'a [FibreId], chunk: Chunk, bits: u64, is_way_back: bool },
}

/// Its vectors stay empty until the chunk gets a shared backup.
#[derive(Clone, Debug, Default)]
struct SpareChunk {
    /// The claims on all its channels.
    claim_count: usize,
    spare: Vec<u64>,
    /// The claims on each channel: 64 counts for each fibre.
    claim_counts: Vec<u32>,
    by_failure: Vec<Claims>,
}

impl SpareChunk {
    #[cold]
    fn for_network(network: &Network) -> Self {
        Self {
            claim_count: 0,
            spare: vec![0; network.fibre_count()],
            claim_counts: vec![0; 64 * network.fibre_count()],
            by_failure: vec![Claims::NONE; network.failure_count()],
        }
    }

    #[inline]
    fn spare_on(&self, fibre: FibreId) -> u64 {
        self.spare.get(fibre.index()).copied().unwrap_or(0)
    }

    #[inline]
    fn rows<'a>(&'a self, failures: &'a [FailureId]) -> impl Iterator<Item = &'a Claims> {
        failures.iter().filter_map(|failure| self.by_failure.get(failure.index()))
    }

    /// Adds or takes back the claims of some failures on a strip, and returns the channels left without any.
    #[inline(always)]
    fn flip(&mut self, strip: Strip, failures: &[FailureId], direction: Direction) -> u64 {
        let (fibres, fibre, mut unclaimed) = (self.spare.len(), strip.fibre.index(), 0);
        for failure in failures {
            self.by_failure[failure.index()].flip(fibre, strip.bits, fibres);
        }
        let change = match direction {
            Direction::Hold => failures.len() as i32,
            Direction::Release => -(failures.len() as i32),
        };
        for position in Chunk::default().wavelengths(strip.bits).map(|slot| slot.index()) {
            let count = &mut self.claim_counts[64 * fibre + position];
            *count = count.wrapping_add_signed(change);
            self.claim_count = self.claim_count.wrapping_add_signed(change as isize);
            unclaimed |= u64::from(*count == 0) << position;
        }
        unclaimed
    }
}

impl SpareLedger {
    /// An empty ledger.
    pub fn new(network: &Network) -> Self {
        let occupancy = Occupancy::new(network);
        Self {
            chunks: vec![SpareChunk::default(); occupancy.chunks().len()],
            occupancy,
            pools: Pools::default(),
        }
    }

    /// Lights or frees the same channels on some fibres, for a load that is always on.
    #[inline(always)]
    fn switch(
        &mut self,
        fibres: impl Iterator<Item = FibreId> + Clone,
        chunk: Chunk,
        bits: u64,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        let free = |ledger: &Self, fibre| ledger.occupancy.free_along(chunk, &[fibre]);
        if let Direction::Hold = direction {
            let lit = self.occupancy.light_along(fibres, chunk, bits);
            return lit.map_err(|fibre| {
                LedgerError::NoRoom(Strip { fibre, chunk, bits }.channel(!free(self, fibre)))
            });
        }
        if let Some(spare) = self.chunks.get(chunk.index()).filter(|spare| spare.claim_count > 0)
            && let Some(fibre) = fibres.clone().find(|&fibre| spare.spare_on(fibre) & bits != 0)
        {
            return Err(LedgerError::NotHeld(Strip { fibre, chunk, bits }.channel(spare.spare_on(fibre))));
        }
        let darkened = self.occupancy.darken_along(fibres, chunk, bits);
        darkened
            .map_err(|fibre| LedgerError::NotHeld(Strip { fibre, chunk, bits }.channel(free(self, fibre))))
    }

    /// Lets each of `failures` switch a strip on. The first claim on a channel lights it.
    #[inline(always)]
    fn claim(&mut self, strip: Strip, failures: &[FailureId]) -> Result<(), LedgerError> {
        let no_room = |bits| LedgerError::NoRoom(strip.channel(bits));
        let chunk = self.chunks.get_mut(strip.chunk.index()).ok_or_else(|| no_room(0))?;
        let dark = strip.bits & !chunk.spare_on(strip.fibre);
        if dark != strip.bits {
            let claimed = chunk.rows(failures).fold(0, |claimed, row| claimed | row.on(strip.fibre.index()));
            if claimed & strip.bits != 0 {
                return Err(no_room(claimed));
            }
        }
        if dark != 0 {
            if self.occupancy.light_along([strip.fibre], strip.chunk, dark).is_err() {
                return Err(no_room(dark & !self.occupancy.free_along(strip.chunk, &[strip.fibre])));
            }
            if chunk.spare.is_empty() {
                *chunk = SpareChunk::for_network(self.occupancy.network());
            }
            chunk.spare[strip.fibre.index()] |= dark;
        }
        chunk.flip(strip, failures, Direction::Hold);
        Ok(())
    }

    /// Undoes a [`claim`](Self::claim). With its last one a channel goes dark.
    #[inline(always)]
    fn unclaim(&mut self, strip: Strip, failures: &[FailureId]) -> Result<(), LedgerError> {
        let not_held = |bits| LedgerError::NotHeld(strip.channel(bits));
        let chunk = self.chunks.get_mut(strip.chunk.index()).ok_or_else(|| not_held(0))?;
        let spare = chunk.spare_on(strip.fibre) & strip.bits;
        let claimed = chunk.rows(failures).fold(spare, |claimed, row| claimed & row.on(strip.fibre.index()));
        if claimed != strip.bits {
            return Err(not_held(!claimed));
        }
        let unclaimed = chunk.flip(strip, failures, Direction::Release);
        if unclaimed != 0 {
            chunk.spare[strip.fibre.index()] ^= unclaimed;
            _ = self.occupancy.darken_along([strip.fibre], strip.chunk, unclaimed);
        }
        Ok(())
    }

    /// Holds or releases the channels and the regenerators of a lightpath, or changes nothing.
    #[inline(always)]
    fn book(&mut self, path: &Lightpath, load: Load<'_>, direction: Direction) -> Result<(), LedgerError> {
        let network = self.occupancy.network();
        load.check(network)?;
        let (fibres, mut chunks) = (path.route().fibres().iter().copied(), Chunk::of_block(path.tuning()));
        // Most lightpaths are one block within one chunk, lit one way. For one slot the loops over bits fold away.
        if path.is_regenerated() || network.is_bidirectional() {
            self.book_in_steps(path, load, direction)
        } else if path.tuning().slots() == 1 {
            let (chunk, bit) = Chunk::of(path.wavelength());
            self.book_channels(fibres, chunk, bit, load, direction)
        } else if let (Some((chunk, bits)), None) = (chunks.next(), chunks.next()) {
            self.book_channels(fibres, chunk, bits, load, direction)
        } else {
            self.book_in_steps(path, load, direction)
        }
    }

    #[inline(never)]
    fn book_in_steps(
        &mut self,
        path: &Lightpath,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        let network = self.occupancy.network();
        let mut steps: SmallVec<[Step<'_>; 8]> = SmallVec::new();
        for node in path.regenerators(network) {
            steps.push(Step::Regenerator(node));
        }
        for segment in path.segments() {
            for (chunk, bits) in Chunk::of_block(segment.tuning()) {
                steps.push(Step::Channels { fibres: segment.fibres(), chunk, bits, is_way_back: false });
                if network.is_bidirectional() {
                    steps.push(Step::Channels { fibres: segment.fibres(), chunk, bits, is_way_back: true });
                }
            }
        }
        let take = |ledger: &mut Self, step: &Step<'_>| ledger.take_step(step, load, direction);
        all_or_nothing(self, steps.iter(), take, |ledger, step| {
            ledger.take_step(step, load, direction.reversed())
        })
    }

    fn take_step(
        &mut self,
        step: &Step<'_>,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        match (*step, direction) {
            (Step::Regenerator(node), Direction::Hold) => {
                self.pools.take(self.occupancy.network(), node, load)
            }
            (Step::Regenerator(node), Direction::Release) => self.pools.give_back(node, load),
            (Step::Channels { fibres, chunk, bits, is_way_back }, _) => {
                let fibres =
                    fibres.iter().map(move |&fibre| if is_way_back { fibre.reversed() } else { fibre });
                self.book_channels(fibres, chunk, bits, load, direction)
            }
        }
    }

    #[inline(always)]
    fn book_channels(
        &mut self,
        fibres: impl Iterator<Item = FibreId> + Clone,
        chunk: Chunk,
        bits: u64,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        let Role::Shared(failures) = load.role() else { return self.switch(fibres, chunk, bits, direction) };
        let strip = |fibre| Strip { fibre, chunk, bits };
        all_or_nothing(
            self,
            fibres,
            #[inline(always)]
            |ledger, fibre| ledger.book_strip(strip(fibre), failures, direction),
            |ledger, fibre| ledger.book_strip(strip(fibre), failures, direction.reversed()),
        )
    }

    #[inline(always)]
    fn book_strip(
        &mut self,
        strip: Strip,
        failures: &[FailureId],
        direction: Direction,
    ) -> Result<(), LedgerError> {
        match direction {
            Direction::Hold => self.claim(strip, failures),
            Direction::Release => self.unclaim(strip, failures),
        }
    }

    #[inline]
    fn sharable<'a>(&self, load: Load<'a>, chunk: Chunk) -> Option<(&SpareChunk, &'a [FailureId])> {
        let Role::Shared(failures) = load.role() else { return None };
        self.chunks.get(chunk.index()).filter(|chunk| chunk.claim_count > 0).map(|chunk| (chunk, failures))
    }
}

impl Ledger for SpareLedger {
    #[inline]
    fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.book(path, load, Direction::Hold)
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        self.book(path, load, Direction::Release)
    }

    #[inline]
    fn may_share(&self, load: Load<'_>, chunk: Chunk) -> bool {
        self.sharable(load, chunk).is_some()
    }

    fn shared_along(&self, load: Load<'_>, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        let Some((chunk, failures)) = self.sharable(load, chunk) else { return shared.fill(0) };
        shared.iter_mut().zip(fibres).for_each(|(word, &fibre)| *word = chunk.spare_on(fibre));
        for row in chunk.rows(failures) {
            shared.iter_mut().zip(fibres).for_each(|(word, fibre)| *word &= !row.on(fibre.index()));
        }
    }

    fn shared_everywhere(&self, load: Load<'_>, chunk: Chunk, shared: &mut [u64]) {
        let Some((chunk, failures)) = self.sharable(load, chunk) else { return shared.fill(0) };
        shared.iter_mut().zip(&chunk.spare).for_each(|(word, &spare)| *word = spare);
        chunk.rows(failures).for_each(|row| row.subtract_from(shared));
    }

    fn duplicate(&self) -> Box<dyn Ledger> {
        Box::new(self.clone())
    }

    fn regenerators(&self) -> usize {
        self.pools.total()
    }

    fn regenerators_at(&self, node: NodeId) -> usize {
        self.pools.at(node)
    }

    fn shares_regenerator(&self, node: NodeId, load: Load<'_>) -> bool {
        !self.pools.would_grow(node, load)
    }
}

/// Two ledgers are equal if the same channels and regenerators are in use, and claimed by the same failures.
impl PartialEq for SpareLedger {
    fn eq(&self, other: &Self) -> bool {
        let fibres = 0..self.occupancy.network().fibre_count();
        let same_claims =
            |(ours, theirs): (&Claims, &Claims)| fibres.clone().all(|f| ours.on(f) == theirs.on(f));
        self.occupancy == other.occupancy
            && self.pools.equals(&other.pools, self.occupancy.network())
            && self.chunks.iter().zip(&other.chunks).all(|(ours, theirs)| {
                ours.claim_count == theirs.claim_count
                    && ours.by_failure.iter().zip(&theirs.by_failure).all(same_claims)
            })
    }
}
