use lightpath_model::{Channel, FibreId, Lightpath, Wavelength};

use super::Slot;

/// A lightpath on a wavelength, with a hash of its links that rules out most overlaps in one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) slot: Slot,
    pub(super) is_backup: bool,
    signature: u64,
}

/// The lightpaths on each wavelength.
#[derive(Clone, Debug)]
pub(super) struct Roster {
    by_wavelength: Vec<Vec<Entry>>,
    /// Where each slot's working path and backup stand in their lists.
    positions: Vec<[u32; 2]>,
}

#[inline]
fn signature(fibres: &[FibreId]) -> u64 {
    fibres.iter().fold(0, |bits, fibre| bits | 1 << (fibre.link().index() % 64))
}

impl Roster {
    pub(super) fn new(slots: usize) -> Self {
        Self { by_wavelength: Vec::new(), positions: vec![[0; 2]; slots] }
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

    #[inline]
    pub(super) fn add(&mut self, slot: Slot, is_backup: bool, path: &Lightpath) {
        if path.wavelength().index() >= self.by_wavelength.len() {
            self.by_wavelength.resize(path.wavelength().index() + 1, Vec::new());
        }
        let list = &mut self.by_wavelength[path.wavelength().index()];
        self.positions[slot.index()][usize::from(is_backup)] = list.len() as u32;
        list.push(Entry { slot, is_backup, signature: signature(path.route().fibres()) });
    }

    #[inline]
    pub(super) fn remove(&mut self, slot: Slot, is_backup: bool, path: &Lightpath) {
        let list = &mut self.by_wavelength[path.wavelength().index()];
        let position = self.positions[slot.index()][usize::from(is_backup)];
        list.swap_remove(position as usize);
        if let Some(moved) = list.get(position as usize) {
            self.positions[moved.slot.index()][usize::from(moved.is_backup)] = position;
        }
    }
}
