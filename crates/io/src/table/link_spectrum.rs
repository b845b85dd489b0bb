//! Which wavelengths or slots each link of a list can use.

use std::collections::BTreeSet;

use lightpath_model::limits::MAX_WAVELENGTHS;

use super::column::Column;
use super::entry::Entry;
use super::link_counts::{CountColumns, Size, USUAL_SPACING_GHZ};
use super::list::List;
use crate::columns::Sense;
use crate::draft::LinkDraft;
use crate::error::Result;
use crate::spectrum::{OpticalBand, SlotAxis, Slots, SpectrumColumn, SpectrumContext};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

/// The slots that one column allows each link, unless it allows all.
type Allowed = Vec<Option<Vec<Slots>>>;

/// Gives each of the `links` the count, and the closed wavelengths, that its entry comes to.
pub(super) fn read_spectrum(
    list: &List<'_>,
    entries: &[Entry<'_>],
    links: &mut [LinkDraft<'_>],
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let counts = CountColumns::new(list, options)?;
    let sizes: Vec<Size> = entries.iter().map(|entry| counts.read(entry, warnings)).collect::<Result<_>>()?;
    let widest = sizes.iter().filter_map(|size| size.slots).max();
    let context = SpectrumContext {
        axis: SlotAxis { wavelengths: widest.max(options.wavelengths), ..options.slot_axis() },
        numbers: options.channel_numbers,
        decimal_mark: list.notation(options).decimal_mark(),
    };
    let rows = Rows { list, entries, sizes, context };
    for (link, size) in links.iter_mut().zip(&rows.sizes) {
        link.wavelengths = size.slots;
    }
    for column in list.all(ColumnRole::Unavailable) {
        for (link, closed) in links.iter_mut().zip(rows.listed(column, warnings)?) {
            link.unavailable.extend(closed.into_iter().flatten());
        }
    }
    let mut limits = Vec::new();
    for column in list.all(ColumnRole::Available) {
        limits.push(rows.listed(column, warnings)?);
    }
    if let Some(column) = list.column(ColumnRole::Band)? {
        limits.extend(rows.bands(column, warnings)?);
    }
    close_the_rest(links, limits, context.axis.wavelengths);
    Ok(())
}

/// Without a `count`, the network's spectrum ends with the last slot that any link is allowed.
fn close_the_rest(links: &mut [LinkDraft<'_>], limits: Vec<Allowed>, count: Option<usize>) {
    let ends = limits.iter().flatten().flatten().flatten().map(|slots| slots.end() + 1);
    let Some(end) = count.or(ends.max()).or(limits.first().map(|_| 0)) else { return };
    for allowed in limits {
        for (link, allowed) in links.iter_mut().zip(allowed) {
            link.wavelengths = link.wavelengths.or(count.is_none().then_some(end));
            link.unavailable
                .extend(allowed.into_iter().flat_map(|allowed| gaps(allowed, end.min(MAX_WAVELENGTHS))));
        }
    }
}

/// The slots below `end` that are not among the `allowed` ones.
fn gaps(mut allowed: Vec<Slots>, end: usize) -> Vec<Slots> {
    allowed.sort_by_key(|slots| *slots.start());
    let (mut gaps, mut next) = (Vec::new(), 0);
    for slots in allowed.into_iter().chain([end..=end]) {
        let stop = end.min(*slots.start());
        if next < stop {
            gaps.push(next..=stop - 1);
        }
        next = next.max(slots.end() + 1);
    }
    gaps
}

struct Rows<'r, 's> {
    list: &'r List<'s>,
    entries: &'r [Entry<'r>],
    sizes: Vec<Size>,
    context: SpectrumContext,
}

impl Rows<'_, '_> {
    /// The slots that each row lists in a column of those that are taken, or of those that are free.
    fn listed(&self, column: &Column<'_>, warnings: &mut Warnings) -> Result<Allowed> {
        let cells = self.entries.iter().filter_map(|entry| Some(&*entry.filled(column)?.text));
        let mut spectrum = SpectrumColumn::new(&column.name, cells, self.context, self.list.spot)?;
        let (heading, is_free) = (&column.heading, column.is(ColumnRole::Available));
        let numbers_channels =
            heading.has_any(&[Sense::Channel, Sense::Channels]) && !heading.counts_in_slots();
        let mut lists = Vec::new();
        for (entry, size) in self.entries.iter().zip(&self.sizes) {
            let cell = entry.text(Some(column))?.unwrap_or_default();
            let spacing_ghz = heading.spacing_ghz().or(match spectrum.is_counted() {
                true => size.spacing_ghz.or(size.assumed_spacing_ghz).filter(|_| numbers_channels),
                false => size.spacing_ghz,
            });
            spectrum.set_spacing_ghz(spacing_ghz);
            let is_all =
                ["all", "any", "alle", "tous", "todos"].iter().any(|word| cell.eq_ignore_ascii_case(word));
            if is_free && cell.is_empty() {
                let message = format_args!("`{}` is empty; write `all` or `none`", column.name);
                return Err(entry.spot.error(message).settled_by(Setting::Columns));
            }
            let may_be_wider =
                spectrum.is_counted() && heading.says_channel() && self.context.axis.is_flexible();
            if may_be_wider && spacing_ghz.is_none() && !column.is_stated() && entry.filled(column).is_some()
            {
                let message = format_args!(
                    "bare numbers in `{0}` are read as slots; a heading such as `{0} (50 GHz)` makes them wider",
                    column.name
                );
                warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
            }
            lists.push(match (is_free, is_all) {
                (true, true) => None,
                (true, false) => Some(spectrum.slots_within(cell, entry.spot, warnings)?),
                (false, _) => Some(spectrum.slots(cell, entry.spot, warnings)?),
            });
        }
        Ok(lists)
    }

    /// The slots in each row's bands, unless the links' counts say it all.
    fn bands(&self, column: &Column<'_>, warnings: &mut Warnings) -> Result<Option<Allowed>> {
        let mut bands = Vec::new();
        for entry in self.entries {
            let cell = entry.text(Some(column))?.unwrap_or_default();
            let refused =
                || entry.spot.error(format_args!("`{}` is \"{cell}\", but must be C, L or C+L", column.name));
            bands.push(OpticalBand::listed(cell).ok_or_else(|| refused().settled_by(Setting::Columns))?);
        }
        let axis = self.context.axis;
        let all: BTreeSet<OpticalBand> = bands.iter().flatten().copied().collect();
        let share_the_first = bands.iter().all(|own| own.first() == all.first());
        let have_counts = self.sizes.iter().all(|size| size.slots.is_some());
        if axis.grid.is_none() && have_counts && share_the_first {
            return Ok(None);
        }
        let (name, spot) = (&column.name, self.list.spot);
        if axis.grid.is_some() {
            if let Some(band) = all.first().filter(|_| all.iter().all(|&band| axis.of_band(band).is_none())) {
                return Err(spot
                    .error(format_args!("`{name}` has the {band:?} band, where the grid has no slot"))
                    .settled_by(Setting::Grid));
            }
            let message =
                format_args!("in `{name}`, C is read as 191.3 to 196.1 THz, and L as 186.1 to 190.9 THz");
            warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::Columns);
            let slots_of =
                |own: &Vec<OpticalBand>| own.iter().filter_map(|&band| axis.of_band(band)).collect();
            return Ok(Some(bands.iter().map(|own| Some(slots_of(own))).collect()));
        }
        if self.sizes.iter().any(|size| size.slots.is_some()) {
            let message = format_args!(
                "the links differ in their `{name}`, and only a grid tells which wavelengths lie in each"
            );
            return Err(spot.ambiguous(message).settled_by(Setting::Grid));
        }
        let slot_ghz = axis.slot_ghz().or(self.sizes.iter().find_map(|size| size.spacing_ghz));
        let by_width = (OpticalBand::WIDTH_GHZ / slot_ghz.unwrap_or(USUAL_SPACING_GHZ)) as usize;
        let each =
            axis.wavelengths.map_or(by_width, |count| count / all.len().max(1)).clamp(1, MAX_WAVELENGTHS);
        let message = format_args!("each band in `{name}` is read as {each} wavelengths, with C before L");
        warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::Grid);
        let slots_of = |band: &OpticalBand| {
            let start = all.range(..band).count() * each;
            start..=start + each - 1
        };
        Ok(Some(bands.iter().map(|own| Some(own.iter().map(slots_of).collect())).collect()))
    }
}
