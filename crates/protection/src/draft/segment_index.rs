use lightpath_model::{Channel, FibreId, Segment, Wavelength};

use super::index::ConnectionIndex;
use super::segments::each_segment;
use crate::placing::Placement;

/// A segment, with a hash of its links that rules out most overlaps in one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) connection: ConnectionIndex,
    pub(super) is_backup: bool,
    /// Its position in its lightpath.
    pub(super) segment: u16,
    /// The number of the wavelength after its last.
    end: u16,
    signature: u128,
}

/// The segments that start on each wavelength.
#[derive(Clone, Debug)]
pub(super) struct SegmentIndex {
    by_wavelength: Vec<Vec<Entry>>,
    /// The most slots that a segment has had, less one.
    overhang: usize,
    /// Where the first segments of each connection's working path and backup stand in their lists.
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

impl SegmentIndex {
    pub(super) fn new(connections: usize, counted_fibres: Option<usize>) -> Self {
        Self {
            by_wavelength: Vec::new(),
            overhang: 0,
            positions: vec![[0; 2]; connections],
            backup_counts: Vec::new(),
            counted_fibres,
        }
    }

    #[inline]
    pub(super) fn on(&self, wavelength: Wavelength) -> impl Iterator<Item = &Entry> {
        let number = wavelength.index();
        let lists = self.by_wavelength.iter().take(number + 1).skip(number.saturating_sub(self.overhang));
        lists.flatten().filter(move |entry| usize::from(entry.end) > number)
    }

    /// The entries that may be on a channel's link.
    #[inline]
    pub(super) fn near(&self, channel: Channel) -> impl Iterator<Item = &Entry> {
        let link = signature(&[channel.fibre()]);
        self.on(channel.wavelength()).filter(move |entry| entry.signature & link != 0)
    }

    /// The backups that travel over a channel. The count only steers, so it may wrap.
    #[inline]
    pub(super) fn backups_on(&self, channel: Channel) -> usize {
        let row = self.backup_counts.get(channel.wavelength().index());
        row.and_then(|row| row.get(channel.fibre().index())).map_or(0, |&count| count.into())
    }

    #[inline]
    pub(super) fn add(&mut self, connection: ConnectionIndex, placement: &Placement) {
        each_segment(placement.working(), |position, segment| {
            self.enter(connection, false, position, segment)
        });
        if let Some(backup) = placement.backup() {
            each_segment(backup, |position, segment| self.enter(connection, true, position, segment));
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, connection: ConnectionIndex, placement: &Placement) {
        each_segment(placement.working(), |position, segment| {
            self.erase(connection, false, position, segment)
        });
        if let Some(backup) = placement.backup() {
            each_segment(backup, |position, segment| self.erase(connection, true, position, segment));
        }
    }

    #[inline(always)]
    fn enter(&mut self, connection: ConnectionIndex, is_backup: bool, position: usize, segment: Segment<'_>) {
        let block = segment.tuning().range();
        if block.end > self.by_wavelength.len() {
            self.by_wavelength.resize(block.end, Vec::new());
            self.backup_counts.resize(block.end, Vec::new());
        }
        self.overhang = self.overhang.max(block.len() - 1);
        let list = &mut self.by_wavelength[block.start];
        if position == 0 {
            self.positions[connection.index()][usize::from(is_backup)] = list.len() as u32;
        }
        let signature = signature(segment.fibres());
        list.push(Entry {
            connection,
            is_backup,
            segment: position as u16,
            end: block.end as u16,
            signature,
        });
        if is_backup {
            self.count_backup(segment, 1);
        }
    }

    #[inline(always)]
    fn erase(&mut self, connection: ConnectionIndex, is_backup: bool, position: usize, segment: Segment<'_>) {
        let list = &mut self.by_wavelength[segment.tuning().wavelength().index()];
        let is_own = |entry: &Entry| {
            (entry.connection, entry.is_backup, entry.segment) == (connection, is_backup, position as u16)
        };
        let found = match position {
            0 => Some(self.positions[connection.index()][usize::from(is_backup)] as usize),
            _ => list.iter().position(is_own),
        };
        let Some(found) = found else { return };
        list.swap_remove(found);
        if let Some(moved) = list.get(found).filter(|moved| moved.segment == 0) {
            self.positions[moved.connection.index()][usize::from(moved.is_backup)] = found as u32;
        }
        if is_backup {
            self.count_backup(segment, -1);
        }
    }

    #[inline(always)]
    fn count_backup(&mut self, segment: Segment<'_>, step: i16) {
        let Some(fibres) = self.counted_fibres else { return };
        for row in &mut self.backup_counts[segment.tuning().range()] {
            if row.is_empty() {
                row.resize(fibres, 0);
            }
            for fibre in segment.fibres() {
                row[fibre.index()] = row[fibre.index()].wrapping_add_signed(step);
            }
        }
    }
}
