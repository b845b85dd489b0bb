use lightpath_model::{Channel, FibreId, Wavelength};

use super::slot::Slot;
use crate::placing::Placement;

/// A lightpath on a wavelength, with a hash of its links that rules out most overlaps in one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) slot: Slot,
    pub(super) is_backup: bool,
    signature: u128,
}

/// The lightpaths on each wavelength.
#[derive(Clone, Debug)]
pub(super) struct Roster {
    by_wavelength: Vec<Vec<Entry>>,
    /// Where each slot's working path and backup stand in their lists.
    positions: Vec<[u32; 2]>,
    /// The backups on each fibre, by wavelength. A row is made on first use.
    backup_counts: Vec<Vec<u16>>,
    /// The length of a row, if backups are counted.
    counted_fibres: Option<usize>,
}

#[inline]
fn signature(fibres: &[FibreId]) -> u128 {
    fibres.iter().fold(0, |bits, fibre| bits | 1 << (fibre.link().index() % 128))
}

impl Roster {
    pub(super) fn new(slots: usize, counted_fibres: Option<usize>) -> Self {
        Self {
            by_wavelength: Vec::new(),
            positions: vec![[0; 2]; slots],
            backup_counts: Vec::new(),
            counted_fibres,
        }
    }

    #[inline]
    pub(super) fn on(&self, wavelength: Wavelength) -> &[Entry] {
        self.by_wavelength.get(wavelength.index()).map_or(&[], Vec::as_slice)
    }

    /// The entries that may be on a channel's link.
    #[inline]
    pub(super) fn near(&self, channel: Channel) -> impl Iterator<Item = &Entry> {
        let link = signature(&[channel.fibre()]);
        self.on(channel.wavelength()).iter().filter(move |entry| entry.signature & link != 0)
    }

    /// The backups that travel over a channel. The count only steers, so it may wrap.
    #[inline]
    pub(super) fn backups_on(&self, channel: Channel) -> usize {
        let row = self.backup_counts.get(channel.wavelength().index());
        row.and_then(|row| row.get(channel.fibre().index())).map_or(0, |&count| count.into())
    }

    #[inline]
    pub(super) fn add(&mut self, slot: Slot, placement: &Placement) {
        for (side, path) in placement.lightpaths().enumerate() {
            if path.wavelength().index() >= self.by_wavelength.len() {
                self.by_wavelength.resize(path.wavelength().index() + 1, Vec::new());
                self.backup_counts.resize(self.by_wavelength.len(), Vec::new());
            }
            let list = &mut self.by_wavelength[path.wavelength().index()];
            self.positions[slot.index()][side] = list.len() as u32;
            list.push(Entry { slot, is_backup: side == 1, signature: signature(path.route().fibres()) });
        }
        self.count_backup(placement, 1);
    }

    #[inline]
    pub(super) fn remove(&mut self, slot: Slot, placement: &Placement) {
        for (side, path) in placement.lightpaths().enumerate() {
            let list = &mut self.by_wavelength[path.wavelength().index()];
            let position = self.positions[slot.index()][side];
            list.swap_remove(position as usize);
            if let Some(moved) = list.get(position as usize) {
                self.positions[moved.slot.index()][usize::from(moved.is_backup)] = position;
            }
        }
        self.count_backup(placement, -1);
    }

    #[inline]
    fn count_backup(&mut self, placement: &Placement, step: i16) {
        let (Some(backup), Some(fibres)) = (placement.backup(), self.counted_fibres) else { return };
        let row = &mut self.backup_counts[backup.wavelength().index()];
        row.resize(fibres, 0);
        for fibre in backup.route().fibres() {
            row[fibre.index()] = row[fibre.index()].wrapping_add_signed(step);
        }
    }
}
