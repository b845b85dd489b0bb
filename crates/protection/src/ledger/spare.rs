use lightpath_model::{Channel, FailureId, FibreId, Lightpath, Network};
use lightpath_wavelength::{Band, Occupancy};

use super::claims::Claims;
use super::load::{LedgerError, Load, Role};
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
}

/// The ledger for whole wavelengths, in which every load fills its channels.
///
/// It keeps a mask of the spare channels on each fibre and, for each failure, of those that the failure
/// claims. A backup can share what is spare and unclaimed by its own failures. Holding or releasing a
/// backup takes `O(hops × failures)`, and the rows are made on first use.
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
}

/// Its vectors stay empty until the band gets a shared backup.
#[derive(Clone, Debug, Default)]
struct SpareBand {
    spare_count: usize,
    spare: Vec<u64>,
    /// The claims on each channel: 64 counts for each fibre.
    claim_counts: Vec<u32>,
    by_failure: Vec<Claims>,
}

impl SpareBand {
    #[cold]
    fn for_network(network: &Network) -> Self {
        Self {
            spare_count: 0,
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

    #[inline]
    fn flip(&mut self, fibre: FibreId, bit: u64, failures: &[FailureId]) {
        let fibres = self.spare.len();
        for failure in failures {
            self.by_failure[failure.index()].flip(fibre.index(), bit, fibres);
        }
    }

    #[inline]
    fn claim_count(&mut self, channel: Channel) -> &mut u32 {
        &mut self.claim_counts[64 * channel.fibre().index() + channel.wavelength().index() % 64]
    }
}

impl SpareLedger {
    /// An empty ledger.
    pub fn new(network: &Network) -> Self {
        let occupancy = Occupancy::new(network);
        Self { bands: vec![SpareBand::default(); occupancy.bands().len()], occupancy }
    }

    #[inline(always)]
    fn light(&mut self, channel: Channel) -> Result<(), LedgerError> {
        if self.occupancy.light(channel) { Ok(()) } else { Err(LedgerError::NoRoom(channel)) }
    }

    #[inline(always)]
    fn darken(&mut self, channel: Channel) -> Result<(), LedgerError> {
        let (band, bit) = Band::of(channel.wavelength());
        let is_spare =
            self.bands.get(band.index()).is_some_and(|band| band.spare_on(channel.fibre()) & bit != 0);
        if !is_spare && self.occupancy.darken(channel) { Ok(()) } else { Err(LedgerError::NotHeld(channel)) }
    }

    /// Lets each of `failures` switch a channel on. The first claim lights it.
    #[inline(always)]
    fn claim(&mut self, channel: Channel, failures: &[FailureId]) -> Result<(), LedgerError> {
        let ((band, bit), fibre) = (Band::of(channel.wavelength()), channel.fibre());
        let band = self.bands.get_mut(band.index()).ok_or(LedgerError::NoRoom(channel))?;
        if band.spare_on(fibre) & bit != 0 {
            if band.rows(failures).fold(0, |claimed, row| claimed | row.on(fibre.index())) & bit != 0 {
                return Err(LedgerError::NoRoom(channel));
            }
        } else if self.occupancy.light(channel) {
            if band.spare.is_empty() {
                *band = SpareBand::for_network(self.occupancy.network());
            }
            band.spare[fibre.index()] |= bit;
            band.spare_count += 1;
        } else {
            return Err(LedgerError::NoRoom(channel));
        }
        band.flip(fibre, bit, failures);
        *band.claim_count(channel) += failures.len() as u32;
        Ok(())
    }

    /// Undoes a [`claim`](Self::claim). With the last one the channel goes dark.
    #[inline(always)]
    fn unclaim(&mut self, channel: Channel, failures: &[FailureId]) -> Result<(), LedgerError> {
        let ((band, bit), fibre) = (Band::of(channel.wavelength()), channel.fibre());
        let band = self.bands.get_mut(band.index()).ok_or(LedgerError::NotHeld(channel))?;
        let spare = band.spare_on(fibre) & bit;
        if band.rows(failures).fold(spare, |claimed, row| claimed & row.on(fibre.index())) == 0 {
            return Err(LedgerError::NotHeld(channel));
        }
        band.flip(fibre, bit, failures);
        *band.claim_count(channel) -= failures.len() as u32;
        if *band.claim_count(channel) == 0 {
            band.spare[fibre.index()] ^= bit;
            band.spare_count -= 1;
            self.occupancy.darken(channel);
        }
        Ok(())
    }

    #[inline]
    fn sharable<'a>(&self, load: Load<'a>, band: Band) -> Option<(&SpareBand, &'a [FailureId])> {
        let Role::Shared(failures) = load.role() else { return None };
        self.bands.get(band.index()).filter(|band| band.spare_count > 0).map(|band| (band, failures))
    }
}

impl Ledger for SpareLedger {
    #[inline]
    fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        load.check(self.occupancy.network())?;
        let channels = path.channels(self.occupancy.network());
        // Matching outside the loop keeps the path of a working lightpath free of the claims.
        match load.role() {
            Role::Shared(failures) => all_or_nothing(
                self,
                channels,
                |ledger, channel| ledger.claim(channel, failures),
                |ledger, channel| ledger.unclaim(channel, failures),
            ),
            Role::Working | Role::Dedicated => all_or_nothing(self, channels, Self::light, Self::darken),
        }
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        load.check(self.occupancy.network())?;
        let channels = path.channels(self.occupancy.network());
        match load.role() {
            Role::Shared(failures) => all_or_nothing(
                self,
                channels,
                |ledger, channel| ledger.unclaim(channel, failures),
                |ledger, channel| ledger.claim(channel, failures),
            ),
            Role::Working | Role::Dedicated => all_or_nothing(self, channels, Self::darken, Self::light),
        }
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
}

/// Two ledgers are equal if the same channels are lit, and claimed by the same failures.
impl PartialEq for SpareLedger {
    fn eq(&self, other: &Self) -> bool {
        let fibres = 0..self.occupancy.network().fibre_count();
        let same_claims =
            |(ours, theirs): (&Claims, &Claims)| fibres.clone().all(|f| ours.on(f) == theirs.on(f));
        self.occupancy == other.occupancy
            && self.bands.iter().zip(&other.bands).all(|(ours, theirs)| {
                ours.spare_count == theirs.spare_count
                    && ours.by_failure.iter().zip(&theirs.by_failure).all(same_claims)
            })
    }
}
