use lightpath_model::{Channel, Extension, FailureId, FibreId, Lightpath, Network, NodeId};
use lightpath_wavelength::{Band, Occupancy};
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

    fn honours(&self, _: Extension) -> bool {
        true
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
    bands: Vec<SpareBand>,
    pools: Pools,
}

/// The channels that a lightpath has in one band on one fibre.
#[derive(Clone, Copy)]
struct Strip {
    fibre: FibreId,
    band: Band,
    bits: u64,
}

impl Strip {
    /// The first of its channels that are among `bits`, or else its first.
    #[cold]
    fn channel(self, bits: u64) -> Channel {
        let mut wavelengths = self.band.wavelengths(self.bits & bits).chain(self.band.wavelengths(self.bits));
        Channel::new(self.fibre, wavelengths.next().unwrap_or_default())
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Hold,
    Release,
}

/// Its vectors stay empty until the band gets a shared backup.
#[derive(Clone, Debug, Default)]
struct SpareBand {
    /// The claims on all its channels.
    claim_count: usize,
    spare: Vec<u64>,
    /// The claims on each channel: 64 counts for each fibre.
    claim_counts: Vec<u32>,
    by_failure: Vec<Claims>,
}

impl SpareBand {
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
        for position in Band::default().wavelengths(strip.bits).map(|slot| slot.index()) {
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
            bands: vec![SpareBand::default(); occupancy.bands().len()],
            occupancy,
            pools: Pools::default(),
        }
    }

    #[inline(always)]
    fn light(&mut self, strip: Strip) -> Result<(), LedgerError> {
        if self.occupancy.light_all(strip.fibre, strip.band, strip.bits) {
            return Ok(());
        }
        Err(LedgerError::NoRoom(strip.channel(!self.occupancy.free_along(strip.band, &[strip.fibre]))))
    }

    #[inline(always)]
    fn darken(&mut self, strip: Strip) -> Result<(), LedgerError> {
        let spare = self.bands.get(strip.band.index()).map_or(0, |band| band.spare_on(strip.fibre));
        if spare & strip.bits == 0 && self.occupancy.darken_all(strip.fibre, strip.band, strip.bits) {
            return Ok(());
        }
        Err(LedgerError::NotHeld(
            strip.channel(spare | self.occupancy.free_along(strip.band, &[strip.fibre])),
        ))
    }

    /// Lets each of `failures` switch a strip on. The first claim on a channel lights it.
    #[inline(always)]
    fn claim(&mut self, strip: Strip, failures: &[FailureId]) -> Result<(), LedgerError> {
        let no_room = |bits| LedgerError::NoRoom(strip.channel(bits));
        let band = self.bands.get_mut(strip.band.index()).ok_or_else(|| no_room(0))?;
        let dark = strip.bits & !band.spare_on(strip.fibre);
        if dark != strip.bits {
            let claimed = band.rows(failures).fold(0, |claimed, row| claimed | row.on(strip.fibre.index()));
            if claimed & strip.bits != 0 {
                return Err(no_room(claimed));
            }
        }
        if dark != 0 {
            if !self.occupancy.light_all(strip.fibre, strip.band, dark) {
                return Err(no_room(dark & !self.occupancy.free_along(strip.band, &[strip.fibre])));
            }
            if band.spare.is_empty() {
                *band = SpareBand::for_network(self.occupancy.network());
            }
            band.spare[strip.fibre.index()] |= dark;
        }
        band.flip(strip, failures, Direction::Hold);
        Ok(())
    }

    /// Undoes a [`claim`](Self::claim). With its last one a channel goes dark.
    #[inline(always)]
    fn unclaim(&mut self, strip: Strip, failures: &[FailureId]) -> Result<(), LedgerError> {
        let not_held = |bits| LedgerError::NotHeld(strip.channel(bits));
        let band = self.bands.get_mut(strip.band.index()).ok_or_else(|| not_held(0))?;
        let spare = band.spare_on(strip.fibre) & strip.bits;
        let claimed = band.rows(failures).fold(spare, |claimed, row| claimed & row.on(strip.fibre.index()));
        if claimed != strip.bits {
            return Err(not_held(!claimed));
        }
        let unclaimed = band.flip(strip, failures, Direction::Release);
        if unclaimed != 0 {
            band.spare[strip.fibre.index()] ^= unclaimed;
            self.occupancy.darken_all(strip.fibre, strip.band, unclaimed);
        }
        Ok(())
    }

    /// Holds or releases the channels and the regenerators of a lightpath, or changes nothing.
    #[inline(always)]
    fn book(&mut self, path: &Lightpath, load: Load<'_>, direction: Direction) -> Result<(), LedgerError> {
        let network = self.occupancy.network();
        load.check(network)?;
        if path.is_regenerated() {
            return self.book_regenerated(path, load, direction);
        }
        let (fibres, mut words) = (path.lit_fibres(network), Band::of_block(path.tuning()));
        match (words.next(), words.next()) {
            // Most blocks lie within one band, and then need no loop over bands.
            (Some((band, bits)), None) => {
                self.book_strips(fibres.map(move |(fibre, _)| Strip { fibre, band, bits }), load, direction)
            }
            _ => self.book_channels(path, load, direction),
        }
    }

    #[inline(never)]
    fn book_channels(
        &mut self,
        path: &Lightpath,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        let strips = path.lit_fibres(self.occupancy.network()).flat_map(|(fibre, block)| {
            Band::of_block(block).map(move |(band, bits)| Strip { fibre, band, bits })
        });
        self.book_strips(strips, load, direction)
    }

    #[inline(never)]
    fn book_regenerated(
        &mut self,
        path: &Lightpath,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        // A step is a regenerator, or `None` for all the channels.
        let sites: SmallVec<[NodeId; 8]> = path.regenerators(self.occupancy.network()).collect();
        let step = |ledger: &mut Self, site: Option<NodeId>, direction| match (site, direction) {
            (Some(node), Direction::Hold) => ledger.pools.take(ledger.occupancy.network(), node, load),
            (Some(node), Direction::Release) => ledger.pools.give_back(node, load),
            (None, _) => ledger.book_channels(path, load, direction),
        };
        let back = match direction {
            Direction::Hold => Direction::Release,
            Direction::Release => Direction::Hold,
        };
        let steps = sites.iter().copied().map(Some).chain([None]);
        all_or_nothing(
            self,
            steps,
            |ledger, site| step(ledger, site, direction),
            |ledger, site| step(ledger, site, back),
        )
    }

    #[inline(always)]
    fn book_strips(
        &mut self,
        strips: impl Iterator<Item = Strip> + Clone,
        load: Load<'_>,
        direction: Direction,
    ) -> Result<(), LedgerError> {
        // Matching outside the loop keeps the path of a working lightpath free of the claims.
        let Role::Shared(failures) = load.role() else {
            return match direction {
                Direction::Hold => all_or_nothing(self, strips, Self::light, Self::darken),
                Direction::Release => all_or_nothing(self, strips, Self::darken, Self::light),
            };
        };
        let claim = |ledger: &mut Self, strip| ledger.claim(strip, failures);
        let unclaim = |ledger: &mut Self, strip| ledger.unclaim(strip, failures);
        match direction {
            Direction::Hold => all_or_nothing(self, strips, claim, unclaim),
            Direction::Release => all_or_nothing(self, strips, unclaim, claim),
        }
    }

    #[inline]
    fn sharable<'a>(&self, load: Load<'a>, band: Band) -> Option<(&SpareBand, &'a [FailureId])> {
        let Role::Shared(failures) = load.role() else { return None };
        self.bands.get(band.index()).filter(|band| band.claim_count > 0).map(|band| (band, failures))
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
    fn may_share(&self, load: Load<'_>, band: Band) -> bool {
        self.sharable(load, band).is_some()
    }

    fn shared_along(&self, load: Load<'_>, band: Band, fibres: &[FibreId], shared: &mut [u64]) {
        let Some((band, failures)) = self.sharable(load, band) else { return shared.fill(0) };
        shared.iter_mut().zip(fibres).for_each(|(word, &fibre)| *word = band.spare_on(fibre));
        for row in band.rows(failures) {
            shared.iter_mut().zip(fibres).for_each(|(word, fibre)| *word &= !row.on(fibre.index()));
        }
    }

    fn shared_everywhere(&self, load: Load<'_>, band: Band, shared: &mut [u64]) {
        let Some((band, failures)) = self.sharable(load, band) else { return shared.fill(0) };
        shared.iter_mut().zip(&band.spare).for_each(|(word, &spare)| *word = spare);
        band.rows(failures).for_each(|row| row.subtract_from(shared));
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
            && self.bands.iter().zip(&other.bands).all(|(ours, theirs)| {
                ours.claim_count == theirs.claim_count
                    && ours.by_failure.iter().zip(&theirs.by_failure).all(same_claims)
            })
    }
}
