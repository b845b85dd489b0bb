//! An instance has one count of wavelengths. A link with fewer has the rest as unavailable.

use lightpath_model::Wavelength;
use lightpath_model::limits::MAX_WAVELENGTHS;

use super::parts::{Draft, LinkDraft};
use crate::error::Result;
use crate::limits::MAX_CELLS;
use crate::warning::Warnings;
use crate::{ReadError, ReadOptions, Setting, WarningKind};

pub(super) struct WavelengthCounts {
    /// The count of the network.
    pub(super) count: Option<usize>,
    /// The most that the file gives any link. The options may put another count in its place.
    widest: usize,
    /// Of a link that states none.
    by_default: Option<usize>,
    /// How many more wavelengths may be closed by ranges and counts, which take no room in the file.
    room: usize,
}

impl WavelengthCounts {
    pub(super) fn new(draft: &Draft<'_>, options: &ReadOptions, warnings: &mut Warnings) -> Result<Self> {
        let widest = draft.links.iter().filter_map(|link| link.wavelengths).chain(draft.wavelengths).max();
        if widest == Some(0) {
            let spot = draft.links.first().map(|link| link.spot).unwrap_or_default();
            return Err(spot.error("every link has 0 wavelengths").settled_by(Setting::Columns));
        }
        let count = widest.map(|widest| widest.max(options.wavelengths.unwrap_or(0)).min(MAX_WAVELENGTHS));
        if let (Some(widest), None) = (widest, draft.wavelengths) {
            for link in draft.links.iter().filter(|link| link.wavelengths.is_none()) {
                let (ends, count) = (link.ends.join("-"), options.wavelengths.unwrap_or(widest));
                let message = format_args!("link {ends} states no count of wavelengths, and gets {count}");
                warnings.add(WarningKind::Assumed, link.spot, message);
            }
        }
        Ok(Self { count, widest: widest.unwrap_or(0), by_default: draft.wavelengths, room: MAX_CELLS })
    }

    /// The wavelengths that a link, or its way back, cannot use.
    pub(super) fn closed(&mut self, directions: [&LinkDraft<'_>; 2]) -> Result<Vec<Wavelength>> {
        let own = directions.iter().filter_map(|link| link.wavelengths).min().or(self.by_default);
        let lacking =
            own.filter(|&own| own < self.widest).zip(self.count).map(|(own, count)| own..=count - 1);
        let mut ranges: Vec<_> =
            directions.iter().flat_map(|link| link.unavailable.iter().cloned()).chain(lacking).collect();
        ranges.sort_by_key(|range| (*range.start(), *range.end()));
        ranges.dedup();
        let mut closed = Vec::new();
        for range in ranges {
            let too_many =
                || ReadError::too_many("unavailable wavelengths in all", MAX_CELLS).at(directions[0].spot);
            self.room = self.room.checked_sub(range.end() - range.start()).ok_or_else(too_many)?;
            closed.extend(range.map(Wavelength::new));
        }
        Ok(closed)
    }
}
