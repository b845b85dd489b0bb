//! Reads the cells of one column of spectrum as slots.

use lightpath_model::{Tuning, Wavelength};

use super::axis::{Misfit, SlotAxis, Slots};
use super::mention::{Mention, Term, items, mentions};
use super::numbering::ChannelNumbers;
use super::scale::{Frequency, Scale};
use super::tokens::tokens;
use crate::columns::Heading;
use crate::error::Result;
use crate::place::Spot;
use crate::units::is_blank;
use crate::warning::Warnings;
use crate::{ReadError, Setting, WarningKind};

/// What the network, the options and the table say of all its columns of spectrum.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SpectrumContext {
    pub(crate) axis: SlotAxis,
    pub(crate) numbers: Option<ChannelNumbers>,
    pub(crate) decimal_mark: Option<char>,
}

pub(crate) struct SpectrumColumn {
    name: String,
    context: SpectrumContext,
    /// The scale that is known before any cell is read.
    stated: Option<Scale>,
    scale: Scale,
    /// The width of each channel, as in "50 GHz channels".
    spacing_ghz: Option<f64>,
    /// Its heading has the word "channel", and nothing says how those are numbered.
    may_be_numbered_otherwise: bool,
    /// A channel lies between those of the 100 GHz grid.
    has_half_channels: bool,
}

impl SpectrumColumn {
    /// Settles what the bare numbers among all the `cells` under a heading mean. `spot` is the heading's.
    pub(crate) fn new<'c>(
        name: &str,
        cells: impl Iterator<Item = &'c str> + Clone,
        context: SpectrumContext,
        spot: Spot<'_>,
    ) -> Result<Self> {
        let heading = Heading::new(name);
        let by_option = context.numbers.map(Scale::of_numbering);
        let by_option = by_option.filter(|&scale| scale != Scale::Itu || !heading.counts_in_slots());
        let stated = Scale::of_heading(&heading).or(by_option);
        let mut column = Self {
            name: name.to_owned(),
            context,
            stated,
            scale: stated.unwrap_or(Scale::OWN),
            spacing_ghz: heading.spacing_ghz(),
            may_be_numbered_otherwise: stated.is_none()
                && (heading.says_channel() || heading.mentions(&["kanal", "canal", "kanaal"])),
            has_half_channels: false,
        };
        let bare: Vec<f64> = cells.clone().flat_map(|cell| column.bare_numbers(cell)).collect();
        let is_light = |&number: &f64| {
            (number.fract() != 0.0 || number >= 10_000.0) && Frequency::of_physical(number).is_some()
        };
        if column.is_counted() && bare.iter().any(is_light) {
            column.scale = Scale::Physical;
        } else if column.may_be_numbered_otherwise && column.fit_both_ways(&bare) {
            let message = format_args!(
                "`{name}` has numbers such as {}, which may be ITU channels, or count the wavelengths from 0 or 1",
                bare[0]
            );
            return Err(spot.ambiguous(message).settled_by(Setting::ChannelNumbers));
        }
        let is_half = |centre: &Frequency| (centre.ghz / 100.0 - (centre.ghz / 100.0).round()).abs() > 0.1;
        column.has_half_channels = cells.filter_map(|cell| column.mentions(cell)).flatten().any(
            |mention| matches!(mention, Mention::Channels { centres, .. } if centres.iter().any(is_half)),
        );
        Ok(column)
    }

    /// Whether its bare numbers count wavelengths, and are no frequencies or ITU channels.
    pub(crate) fn is_counted(&self) -> bool {
        matches!(self.scale, Scale::Counted { .. })
    }

    /// Sets the width of each channel, for the cells that are read from now on.
    pub(crate) fn set_spacing_ghz(&mut self, ghz: Option<f64>) {
        self.spacing_ghz = ghz;
    }

    /// The slots that a cell such as `0 2; 8-11`, `C21, C23` or `191.3-192.0` takes any part of.
    pub(crate) fn slots(&self, cell: &str, spot: Spot<'_>, warnings: &mut Warnings) -> Result<Vec<Slots>> {
        // The widest that the channels can be, so that no part of one is taken for free.
        let width_ghz = if self.has_half_channels { 50.0 } else { 100.0 };
        self.each(cell, width_ghz, spot, warnings, |edges| self.context.axis.touched(edges).map(Some))
    }

    /// The slots that lie wholly within what a cell names.
    pub(crate) fn slots_within(
        &self,
        cell: &str,
        spot: Spot<'_>,
        warnings: &mut Warnings,
    ) -> Result<Vec<Slots>> {
        self.each(cell, 50.0, spot, warnings, |edges| self.context.axis.within(edges))
    }

    /// On a flexible grid, a channel whose width nothing states is `usual_ghz` wide.
    fn each(
        &self,
        cell: &str,
        usual_ghz: f64,
        spot: Spot<'_>,
        warnings: &mut Warnings,
        between: impl Fn([Frequency; 2]) -> Result<Option<Slots>, Misfit>,
    ) -> Result<Vec<Slots>> {
        let axis = self.context.axis;
        let mut slots = Vec::new();
        for mention in self.mentions(cell).ok_or_else(|| self.unreadable(cell, spot))? {
            let found = match mention {
                Mention::Numbers(numbers) => self.numbered(numbers).map(Some),
                Mention::Between(edges) => between(edges),
                Mention::Channels { .. } if axis.grid.is_none() => Err(Misfit::NoGrid),
                Mention::Channels { centres: [low, high], width_ghz } => match width_ghz.or(self.spacing_ghz)
                {
                    None if !axis.is_flexible() => axis.around([low, high], 1).map(Some),
                    stated_ghz => {
                        if stated_ghz.is_none() {
                            self.warn_of_width(usual_ghz, spot, warnings);
                        }
                        let half = stated_ghz.unwrap_or(usual_ghz) / 2.0;
                        let edges = [
                            Frequency { ghz: low.ghz - half, ..low },
                            Frequency { ghz: high.ghz + half, ..high },
                        ];
                        between(edges).map_err(|_| Misfit::OutsideBand(low))
                    }
                },
            };
            slots.extend(found.map_err(|misfit| self.refusal(misfit, cell, spot))?);
        }
        Ok(slots)
    }

    /// A plan may be tried on fewer wavelengths than a list names, unless that points to another numbering.
    fn numbered(&self, numbers: [usize; 2]) -> Result<Slots, Misfit> {
        let is_suspect = self.may_be_numbered_otherwise && self.suits_another_numbering(numbers[1] as f64);
        let wavelengths = self.context.axis.wavelengths.filter(|_| is_suspect);
        SlotAxis { wavelengths, ..self.context.axis }.numbered(numbers, self.spacing_ghz)
    }

    fn suits_another_numbering(&self, number: f64) -> bool {
        number == self.context.axis.count() as f64 || self.is_itu_channel(number)
    }

    /// The one block that a cell names, unless it is blank.
    ///
    /// A block of `width` slots starts at a number, and lies around a channel or a frequency. Without a `width`
    /// it is one channel wide. A range, and a cell with a width of its own, go by what they say.
    pub(crate) fn block(&self, cell: &str, width: Option<usize>, spot: Spot<'_>) -> Result<Option<Tuning>> {
        let mentions = self.mentions(cell).ok_or_else(|| self.unreadable(cell, spot))?;
        let blocks_of = |width| -> Result<Vec<Slots>> {
            let blocks = mentions.iter().map(|&mention| self.block_of(mention, width));
            blocks.map(|block| block.map_err(|misfit| self.refusal(misfit, cell, spot))).collect()
        };
        // A list may name each slot of the block, or the same block in two ways, as `C21 (192.1)` does.
        let lists_slots =
            mentions.len() > 1 && mentions.iter().all(|mention| matches!(mention, Mention::Numbers(_)));
        let mut blocks = blocks_of(width.filter(|_| !lists_slots))?;
        blocks.sort_by_key(|block| *block.start());
        blocks.dedup();
        if blocks.windows(2).any(|pair| pair[0].end() + 1 != *pair[1].start()) {
            let message = format_args!("`{}` is \"{cell}\", but must be one block of spectrum", self.name);
            return Err(spot.error(message));
        }
        let ends = blocks.first().zip(blocks.last());
        Ok(ends.map(|(first, last)| {
            Tuning::new(Wavelength::new(*first.start()), last.end() + 1 - first.start())
        }))
    }

    fn block_of(&self, mention: Mention, width: Option<usize>) -> Result<Slots, Misfit> {
        let axis = self.context.axis;
        let slots_for = |ghz: Option<f64>| axis.slots_for_ghz(ghz?);
        match (mention, width) {
            (Mention::Numbers([first, last]), Some(width)) if first == last => {
                let start = *axis.numbered([first, last], self.spacing_ghz)?.start();
                axis.numbered([start, start.saturating_add(width.max(1) - 1)], None)
            }
            (Mention::Numbers(numbers), _) => axis.numbered(numbers, self.spacing_ghz),
            (Mention::Between(edges), _) => axis.exactly_between(edges),
            (Mention::Channels { centres, width_ghz }, _) => {
                let width = slots_for(width_ghz).or(width).or(slots_for(self.spacing_ghz));
                axis.around(centres, width.unwrap_or(1).max(1))
            }
        }
    }

    fn bare_numbers(&self, cell: &str) -> Vec<f64> {
        let tokens = tokens(cell, self.stated, self.context.decimal_mark).unwrap_or_default();
        let items = items(&tokens, self.stated).unwrap_or_default();
        items
            .into_iter()
            .flat_map(|(first, last)| [Some(first), last])
            .flatten()
            .filter_map(Term::bare)
            .collect()
    }

    fn mentions(&self, cell: &str) -> Option<Vec<Mention>> {
        if is_blank(cell.trim()) {
            return Some(Vec::new());
        }
        let tokens = tokens(cell, Some(self.scale), self.context.decimal_mark)?;
        mentions(&items(&tokens, Some(self.scale))?, self.scale)
    }

    /// Whether all the numbers are slots of the network, and all are ITU channels in its band too.
    fn fit_both_ways(&self, numbers: &[f64]) -> bool {
        let is_own = |number: f64| {
            number.fract() == 0.0
                && self.context.axis.numbered([number as usize; 2], self.spacing_ghz).is_ok()
        };
        !numbers.is_empty() && numbers.iter().all(|&number| is_own(number) && self.is_itu_channel(number))
    }

    fn is_itu_channel(&self, number: f64) -> bool {
        Frequency::of_itu("itu", number).is_some_and(|centre| self.context.axis.holds(centre))
    }

    fn warn_of_width(&self, ghz: f64, spot: Spot<'_>, warnings: &mut Warnings) {
        let message = format_args!(
            "each channel in `{0}` is taken to be {ghz} GHz wide; a heading such as `{0} (75 GHz)` says otherwise",
            self.name
        );
        warnings.once(WarningKind::Assumed, spot, message);
    }

    fn unreadable(&self, cell: &str, spot: Spot<'_>) -> ReadError {
        let wanted = match self.scale {
            Scale::Counted { first } => {
                &format!("a whole number from {first}, a channel such as C21, a frequency,")
            }
            Scale::Itu => "an ITU channel such as 21, C21 or H21,",
            Scale::Physical | Scale::Hertz => "a frequency such as 193.1 THz or 1552.52 nm,",
            Scale::FlexN => "a whole number,",
            Scale::FlexPair => "two whole numbers such as -8/4,",
        };
        let message = format_args!("`{}` is \"{cell}\", but must be {wanted} or a range", self.name);
        spot.error(message).settled_by(self.numbering_or(Setting::Columns, cell))
    }

    fn refusal(&self, misfit: Misfit, cell: &str, spot: Spot<'_>) -> ReadError {
        let axis = self.context.axis;
        let (first_thz, slot_ghz) = axis.grid.map_or((0.0, 0.0), |grid| (grid.first_thz(), grid.slot_ghz()));
        let slots = format!("slots of {slot_ghz} GHz with their lower edge at {first_thz} THz");
        let (why, setting) = match misfit {
            Misfit::NoGrid => {
                ("the network has no grid that gives its slots frequencies".to_owned(), Setting::Grid)
            }
            Misfit::OffGrid(at) => {
                (format!("its block at {} THz does not fit {slots}", at.thz()), Setting::Grid)
            }
            Misfit::OutsideBand(at) => {
                let is_below = at.thz() < first_thz + slot_ghz * axis.count() as f64 / 2e3;
                let why = format!("its block at {} THz is outside the {} {slots}", at.thz(), axis.count());
                (
                    why,
                    if is_below || axis.wavelengths.is_none() { Setting::Grid } else { Setting::Wavelengths },
                )
            }
            Misfit::PastLastSlot => (
                format!("the network's wavelengths are numbered from 0 to {}", axis.count() - 1),
                self.numbering_or(Setting::Wavelengths, cell),
            ),
        };
        spot.error(format_args!("`{}` is \"{cell}\", but {why}", self.name)).settled_by(setting)
    }

    /// Points to the numbering where another one would explain the cell.
    fn numbering_or(&self, other: Setting, cell: &str) -> Setting {
        let numbers = self.bare_numbers(cell);
        let is_zero = self.scale != Scale::OWN && numbers.contains(&0.0);
        if self.is_counted()
            && (is_zero || numbers.into_iter().any(|number| self.suits_another_numbering(number)))
        {
            Setting::ChannelNumbers
        } else {
            other
        }
    }
}

#[cfg(test)]
mod tests {
    use lightpath_model::Grid;

    use super::*;

    fn block(heading: &str, cell: &str, slot_ghz: f64, width: Option<usize>) -> Result<(usize, usize)> {
        let grid = Grid::new(if slot_ghz == 50.0 { 191.325 } else { 191.3 }, slot_ghz);
        let wavelengths = Some((4800.0 / slot_ghz) as usize);
        let axis = SlotAxis { grid: Some(grid), wavelengths, has_modes: false };
        let context = SpectrumContext { axis, ..SpectrumContext::default() };
        let column = SpectrumColumn::new(heading, [cell].into_iter(), context, Spot::Unknown)?;
        let block = column.block(cell, width, Spot::Unknown)?.unwrap();
        Ok((block.wavelength().index(), block.slots()))
    }

    #[test]
    fn every_spelling_of_one_channel_gives_its_block() {
        let spellings = [
            ("ITU channel", "31"),
            ("Channel", "C31"),
            ("Kanal", "ITU-31"),
            ("Channel", "C31 (193.1 THz)"),
            ("Frequency (THz)", "193,10"),
            ("Frequenz", "193100"),
            ("Wavelength", "1552.52"),
            ("Wavelength", "1.552,52 nm"),
            ("Wavelength", "193,1"),
            ("frequency", "1.931e+14"),
            ("itu_n", "0"),
            ("N/M", "0/4"),
            ("Slot", "N=0, M=4"),
            ("Spectrum", "193.075 - 193.125 THz"),
        ];
        for (heading, cell) in spellings {
            assert_eq!(block(heading, cell, 50.0, None).unwrap(), (35, 1), "{heading}: {cell}");
            assert_eq!(block(heading, cell, 12.5, Some(4)).unwrap(), (142, 4), "{heading}: {cell}");
        }
        assert_eq!(block("Channel", "H31", 50.0, None).unwrap(), (36, 1));
        assert_eq!(block("ITU", "31,5", 50.0, None).unwrap(), (36, 1));
        assert_eq!(block("(n, m)", "(-282, 6)", 12.5, None).unwrap(), (0, 6));
    }

    #[test]
    fn a_number_starts_a_block_and_a_range_is_one() {
        assert_eq!(block("Wavelength", "21", 12.5, Some(6)).unwrap(), (21, 6));
        assert_eq!(block("Slots", "8-11", 12.5, Some(6)).unwrap(), (8, 4));
        assert_eq!(block("Slots", "8,9,10", 12.5, Some(3)).unwrap(), (8, 3));
        assert_eq!(block("Channel", "3", 50.0, None).unwrap(), (3, 1));
        assert_eq!(block("Channel (50 GHz)", "3", 12.5, None).unwrap(), (12, 4));
    }

    #[test]
    fn what_does_not_fit_names_its_fix() {
        let fix = |heading, cell| block(heading, cell, 50.0, None).unwrap_err().setting();
        assert_eq!(fix("Channel", "21"), Some(Setting::ChannelNumbers));
        assert_eq!(fix("Wavelength", "96"), Some(Setting::ChannelNumbers));
        assert_eq!(fix("THz", "193.12"), Some(Setting::Grid));
        assert_eq!(fix("Channel", "L80"), Some(Setting::Grid));
        assert_eq!(fix("THz", "196.5"), Some(Setting::Wavelengths));
        assert_eq!(fix("Wavelength", "red"), Some(Setting::Columns));
        assert_eq!(fix("Wavelength", "1; 5"), None);
    }
}
