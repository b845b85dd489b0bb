//! How many wavelengths or slots each link has: a count, a width in GHz, or a capacity in Gbit/s.

use lightpath_model::limits::MAX_WAVELENGTHS;

use super::column::Column;
use super::entry::Entry;
use super::list::List;
use super::sheet::Cell;
use crate::error::Result;
use crate::spectrum::SlotAxis;
use crate::text::plain;
use crate::units::{ghz_per, number};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, WarningKind};

/// The commonest spacing of channels, and the narrowest of the usual ones.
pub(super) const USUAL_SPACING_GHZ: f64 = 50.0;
/// Two bands hold no more channels than this, so a larger count is of slots.
const MOST_CHANNELS: f64 = 240.0;

/// What one row says of the size of its link's spectrum.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) slots: Option<usize>,
    /// The width of a channel, as the row or a heading states it.
    pub(super) spacing_ghz: Option<f64>,
    /// The width that its count of channels is taken to have, where none is stated.
    pub(super) assumed_spacing_ghz: Option<f64>,
}

pub(super) struct CountColumns<'l, 's> {
    count: Option<&'l Column<'s>>,
    spacing: Option<&'l Column<'s>>,
    /// Its numbers are channels, each of which may take several slots.
    counts_channels: bool,
    axis: SlotAxis,
    line_rate: f64,
}

impl<'l, 's> CountColumns<'l, 's> {
    pub(super) fn new(list: &'l List<'s>, options: &ReadOptions) -> Result<Self> {
        let count = list.column(ColumnRole::Wavelengths)?;
        // `wavelengths` is our own name for slots, also as a role.
        let counts_channels = count.is_some_and(|column| {
            let is_ours = column.is_stated() || column.name == "wavelengths";
            let are_few = column
                .samples
                .iter()
                .all(|cell| number(&cell.text).is_none_or(|count| count <= MOST_CHANNELS));
            !is_ours && !column.heading.counts_in_slots() && are_few
        });
        let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
        Ok(Self {
            count,
            spacing: list.column(ColumnRole::Spacing)?,
            counts_channels,
            axis: options.slot_axis(),
            line_rate,
        })
    }

    pub(super) fn read(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Size> {
        let spacing = entry.word(self.spacing, "a width such as 50 GHz, or flex", spacing_in)?.flatten();
        let mut size = Size { spacing_ghz: spacing, ..Size::default() };
        let Some((column, cell)) = entry.cell_in(self.count) else {
            return Ok(size);
        };
        let read = |cell: &Cell| {
            let number = entry.notation.number(cell, &column.name, entry.spot, ghz_per);
            number.map_err(|error| error.or_settled_by(Setting::Columns))
        };
        let (digits, own_spacing) = channels_in(cell);
        let (amount, own_unit) = read(&digits)?;
        let stated_spacing = own_spacing.or(column.heading.spacing_ghz());
        size.spacing_ghz = stated_spacing.filter(|_| !column.heading.counts_in_slots()).or(spacing);
        let heading_unit = column.heading.unit(ColumnRole::Slots).filter(|_| stated_spacing.is_none());
        let slots = match (column.unit, own_unit.or(heading_unit)) {
            (Some(gbps), _) => (amount * gbps / self.line_rate).min(MAX_WAVELENGTHS as f64),
            (None, Some(ghz)) => {
                let each = self.axis.slot_ghz().or(spacing);
                amount * ghz / each.unwrap_or_else(|| assumed_spacing(column, entry, warnings))
            }
            (None, None) if amount.fract() != 0.0 => f64::NAN,
            (None, None) => {
                let mut each = stated_spacing.or(spacing.filter(|_| self.counts_channels));
                if each.is_none() && self.counts_channels && self.axis.is_flexible() {
                    each = Some(assumed_spacing(column, entry, warnings));
                    size.assumed_spacing_ghz = each;
                }
                amount * each.zip(self.axis.slot_ghz()).map_or(1.0, |(channel, slot)| channel / slot)
            }
        };
        if !(0.0..=MAX_WAVELENGTHS as f64).contains(&slots) {
            let message = format_args!(
                "`{}` is \"{}\", but must come to a whole number of wavelengths from 0 to {MAX_WAVELENGTHS}",
                column.name, cell.text
            );
            return Err(entry.spot.error(message).settled_by(Setting::Columns));
        }
        // As many as fit into it whole.
        Ok(Size { slots: Some((slots * (1.0 + 1e-12)) as usize), ..size })
    }
}

fn assumed_spacing(column: &Column<'_>, entry: &Entry<'_>, warnings: &mut Warnings) -> f64 {
    let message = format_args!(
        "`{}` is read in channels of {USUAL_SPACING_GHZ} GHz; a column `Spacing (GHz)` says otherwise, and the \
         heading `Slots` counts slots",
        column.name
    );
    warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
    USUAL_SPACING_GHZ
}

/// The number in a cell such as `96`, `96 ch` or `96 x 50 GHz`, and the width of each channel.
fn channels_in(cell: &Cell) -> (Cell, Option<f64>) {
    let text = cell.text.to_lowercase();
    let stated =
        text.split_once(['x', '×', '*', '@']).and_then(|(count, each)| Some((count, spacing_named(each)??)));
    let count = stated.map_or(&*text, |(count, _)| count).trim();
    let bare = ["channels", "ch", "λ"].iter().find_map(|word| count.strip_suffix(word));
    match (bare, stated) {
        (None, None) => (cell.clone(), None),
        _ => (Cell { text: bare.unwrap_or(count).trim().to_owned(), ..*cell }, stated.map(|(_, each)| each)),
    }
}

/// Whether it gives an amount of spectrum, and no list or range.
pub(super) fn is_size(cell: &Cell) -> bool {
    let text = channels_in(cell).0.text;
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[digits.len()..];
    number(&digits.replace(',', ".")).is_some() && (unit.is_empty() || ghz_per(unit).is_some())
}

/// The GHz in a cell of spacings. A flexible grid has none.
pub(super) fn spacing_in(cell: &Cell) -> Option<Option<f64>> {
    spacing_named(&cell.text)
}

fn spacing_named(text: &str) -> Option<Option<f64>> {
    if ["flex", "gridless", "elastic"].iter().any(|word| plain(text).starts_with(word)) {
        return Some(None);
    }
    let bare =
        text.to_lowercase().replace("fixed", "").replace("grid", "").replace("ghz", "").replace(',', ".");
    let amount = number(bare.trim_matches([' ', '(', ')', '-', 'g']))?;
    // In GHz, or in Hz as GNPy has it.
    [amount, amount / 1e9].into_iter().find(|ghz| (6.25..=400.0).contains(ghz)).map(Some)
}
