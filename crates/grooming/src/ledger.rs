use lightpath_model::{Channel, FibreId, Lightpath, Network};
use lightpath_protection::{Ledger, LedgerError, Load, Role, all_or_nothing};
use lightpath_wavelength::{Chunk, Occupancy};

use crate::Grooming;
use crate::cell::Cell;
use crate::levels::Levels;

/// The strain of a whole wavelength that one failure switches on, as a share of the weight of its link.
const CLAIM_STRAIN: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct GroomingLedger {
    occupancy: Occupancy,
    policy: Grooming,
    capacity: u32,
    /// By chunk, then fibre. A chunk's vector is made on first use.
    chunks: Vec<Vec<Cells>>,
    strain: f64,
}

/// The channels of one chunk on one fibre.
#[derive(Clone, Debug, Default)]
struct Cells {
    /// The wavelengths that have a working path, and those that have a backup.
    with_working: u64,
    with_backup: u64,
    always_on: Levels,
    reserved: Levels,
    /// As far as the highest that was ever lit.
    cells: Vec<Cell>,
}

impl GroomingLedger {
    pub(crate) fn new(network: &Network, policy: Grooming) -> Self {
        let occupancy = Occupancy::new(network);
        let chunks = vec![Vec::new(); occupancy.chunks().len()];
        Self { occupancy, policy, capacity: network.wavelength_capacity(), chunks, strain: 0.0 }
    }

    #[inline]
    fn cell(&self, channel: Channel) -> &Cell {
        let wavelength = channel.wavelength().index();
        let cells = self.chunks.get(wavelength / 64).and_then(|chunk| chunk.get(channel.fibre().index()));
        cells.and_then(|cells| cells.cells.get(wavelength % 64)).unwrap_or(Cell::DARK)
    }

    /// The channels of a lightpath, if it is one that can be groomed.
    fn check<'p>(
        &self,
        path: &'p Lightpath,
        load: Load<'_>,
    ) -> Result<impl Iterator<Item = Channel> + Clone + use<'p>, LedgerError> {
        load.check(self.occupancy.network())?;
        if path.is_plain() { Ok(self.channels(path)) } else { Err(LedgerError::InvalidLoad) }
    }

    #[inline]
    fn channels<'p>(&self, path: &'p Lightpath) -> impl Iterator<Item = Channel> + Clone + use<'p> {
        path.lit_fibres(self.occupancy.network())
            .map(|(fibre, tuning)| Channel::new(fibre, tuning.wavelength()))
    }

    fn add(&mut self, channel: Channel, load: Load<'_>) -> Result<(), LedgerError> {
        let cell = self.cell(channel);
        let fits = if cell.reserved() == 0 {
            self.occupancy.light(channel)
        } else {
            cell.has_room(load, self.capacity, self.policy)
        };
        if !fits {
            return Err(LedgerError::NoRoom(channel));
        }
        self.change(channel, |cell| cell.add(load));
        self.strain += self.claim_strain(channel, load);
        Ok(())
    }

    fn remove(&mut self, channel: Channel, load: Load<'_>) -> Result<(), LedgerError> {
        if !self.cell(channel).holds(load) {
            return Err(LedgerError::NotHeld(channel));
        }
        self.change(channel, |cell| cell.remove(load));
        self.strain -= self.claim_strain(channel, load);
        Ok(())
    }

    fn change(&mut self, channel: Channel, change: impl FnOnce(&mut Cell)) {
        let ((chunk, bit), position) = (Chunk::of(channel.wavelength()), channel.wavelength().index() % 64);
        let chunk = &mut self.chunks[chunk.index()];
        chunk.resize(self.occupancy.network().fibre_count(), Cells::default());
        let Cells { with_working, with_backup, always_on, reserved, cells } =
            &mut chunk[channel.fibre().index()];
        cells.resize(cells.len().max(position + 1), Cell::default());
        let cell = &mut cells[position];
        let (before, on_before) = (cell.reserved(), cell.always_on());
        change(cell);
        let after = cell.reserved();
        reserved.change(bit, before, after);
        always_on.change(bit, on_before, cell.always_on());
        for (mask, is_set) in [(with_working, cell.has_working()), (with_backup, cell.has_backup())] {
            *mask = if is_set { *mask | bit } else { *mask & !bit };
        }
        if after == 0 {
            self.occupancy.darken(channel);
        }
        self.strain += self.fill_strain(channel, before, after);
    }

    /// The change in a channel's strain between two reserved loads. The square root makes the first units
    /// on a channel the dearest.
    #[inline]
    fn fill_strain(&self, channel: Channel, before: u32, after: u32) -> f64 {
        let root = |units: u32| (f64::from(units) / f64::from(self.capacity)).sqrt();
        self.weight(channel) * (root(after) - root(before))
    }

    /// A shared backup that stays below a channel's peak still takes room from others.
    #[inline]
    fn claim_strain(&self, channel: Channel, load: Load<'_>) -> f64 {
        let Role::Shared(failures) = load.role() else { return 0.0 };
        CLAIM_STRAIN * self.weight(channel) * failures.len() as f64 * f64::from(load.rate())
            / f64::from(self.capacity)
    }

    #[inline]
    fn weight(&self, channel: Channel) -> f64 {
        self.occupancy.network().weight(channel.fibre().link()).into()
    }

    /// The lit wavelengths that [have room](Cell::has_room) for a load.
    #[inline]
    fn shared(&self, load: Load<'_>, cells: &Cells) -> u64 {
        let open = match (self.policy, load.role()) {
            (Grooming::Mixed, _) => cells.with_working | cells.with_backup,
            (_, Role::Working) => cells.with_working & !cells.with_backup,
            _ => cells.with_backup & !cells.with_working,
        };
        let room = self.capacity.saturating_sub(load.rate());
        let mut shared = open & cells.reserved.at_most(room);
        if let Role::Shared(_) = load.role() {
            // Only here does it matter which failures the peak belongs to.
            for wavelength in Chunk::default().wavelengths(open & !shared & cells.always_on.at_most(room)) {
                let position = wavelength.index();
                shared |= u64::from(cells.cells[position].reserved_with(load) <= self.capacity) << position;
            }
        }
        shared
    }
}

impl Ledger for GroomingLedger {
    fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    fn hold(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        let channels = self.check(path, load)?;
        all_or_nothing(self, channels, |books, c| books.add(c, load), |books, c| books.remove(c, load))
    }

    fn release(&mut self, path: &Lightpath, load: Load<'_>) -> Result<(), LedgerError> {
        let channels = self.check(path, load)?;
        all_or_nothing(self, channels, |books, c| books.remove(c, load), |books, c| books.add(c, load))
    }

    fn may_share(&self, load: Load<'_>, chunk: Chunk) -> bool {
        let fills_a_channel = load.rate() >= self.capacity && !matches!(load.role(), Role::Shared(_));
        !fills_a_channel && self.chunks.get(chunk.index()).is_some_and(|chunk| !chunk.is_empty())
    }

    fn shared_along(&self, load: Load<'_>, chunk: Chunk, fibres: &[FibreId], shared: &mut [u64]) {
        let chunk = self.chunks.get(chunk.index()).map_or(&[][..], Vec::as_slice);
        for (word, fibre) in shared.iter_mut().zip(fibres) {
            *word = chunk.get(fibre.index()).map_or(0, |cells| self.shared(load, cells));
        }
    }

    fn shared_everywhere(&self, load: Load<'_>, chunk: Chunk, shared: &mut [u64]) {
        shared.fill(0);
        let chunk = self.chunks.get(chunk.index()).into_iter().flatten();
        shared.iter_mut().zip(chunk).for_each(|(word, cells)| *word = self.shared(load, cells));
    }

    fn duplicate(&self) -> Box<dyn Ledger> {
        Box::new(self.clone())
    }

    fn strain(&self) -> f64 {
        self.strain
    }

    fn added_strain(&self, path: &Lightpath, load: Load<'_>) -> f64 {
        let added = |channel| {
            let cell = self.cell(channel);
            self.fill_strain(channel, cell.reserved(), cell.reserved_with(load))
                + self.claim_strain(channel, load)
        };
        self.channels(path).map(added).sum()
    }

    fn has_room_for_both(&self, channel: Channel, working: Load<'_>, backup: Load<'_>) -> bool {
        let mut cell = self.cell(channel).clone();
        if !cell.has_room(working, self.capacity, self.policy) {
            return false;
        }
        cell.add(working);
        cell.has_room(backup, self.capacity, self.policy)
    }
}
