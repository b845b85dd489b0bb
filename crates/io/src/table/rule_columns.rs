//! The columns with a demand's rules.

use lightpath_model::Rules;
use lightpath_model::limits::MAX_NODES;

use super::column::Column;
use super::entry::Entry;
use super::list::List;
use crate::columns::Sense;
use crate::error::Result;
use crate::terms::yes_or_no;
use crate::traffic::NamedRules;
use crate::units::km_per;
use crate::warning::Warnings;
use crate::{ColumnRole, Setting, WarningKind};

pub(super) struct RuleColumns<'l, 's> {
    avoid: Option<&'l Column<'s>>,
    via: Option<&'l Column<'s>>,
    hops: Option<&'l Column<'s>>,
    length: Option<&'l Column<'s>>,
    latency: Option<&'l Column<'s>>,
    same_wavelength: Option<&'l Column<'s>>,
}

impl<'l, 's> RuleColumns<'l, 's> {
    pub(super) fn new(list: &'l List<'s>) -> Result<Self> {
        Ok(Self {
            avoid: list.column(ColumnRole::Avoid)?,
            via: list.column(ColumnRole::Via)?,
            hops: list.column(ColumnRole::MaxHops)?,
            length: list.column(ColumnRole::MaxLength)?,
            latency: list.column(ColumnRole::MaxLatency)?,
            same_wavelength: list.column(ColumnRole::SameWavelength)?,
        })
    }

    /// Those of a row, if it has any.
    pub(super) fn read(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Option<Box<NamedRules>>> {
        let is_same = entry.word(self.same_wavelength, "yes or no", |cell| yes_or_no(&cell.text))?;
        let mut unnamed = Rules::new().with_same_wavelength(is_same.unwrap_or(false));
        if let Some(hops) = entry.whole(with_a_limit(entry, self.hops), MAX_NODES)? {
            unnamed = unnamed.with_max_hops(hops as usize);
        }
        let lengths = [limit_in(entry, self.length, km_per)?, self.km_of_latency(entry, warnings)?];
        if let Some(km) = lengths.into_iter().flatten().reduce(f64::min) {
            unnamed = unnamed.with_max_km(km);
        }
        let names = |column: Option<&Column<'_>>| {
            Ok(entry.text(column.filter(|column| entry.filled(column).is_some()))?.map(str::to_owned))
        };
        let [avoid, via]: [Result<_>; 2] = [self.avoid, self.via].map(names);
        let rules = NamedRules { avoid: avoid?, via: via?, unnamed };
        Ok((rules != NamedRules::default()).then(|| Box::new(rules)))
    }

    fn km_of_latency(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Option<f64>> {
        let (Some(column), Some(ms)) = (self.latency, limit_in(entry, self.latency, ms_per)?) else {
            return Ok(None);
        };
        if !column.heading.has(Sense::Limit) && !column.is_stated() {
            let message = format_args!("`{}` is taken as the most that each demand allows", column.name);
            warnings.once(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
        }
        let ways = if column.heading.is_of_a_round_trip() { 2.0 } else { 1.0 };
        Ok(Some(ms / ways / Rules::MS_PER_KM))
    }
}

fn with_a_limit<'c, 's>(entry: &Entry<'_>, column: Option<&'c Column<'s>>) -> Option<&'c Column<'s>> {
    column.filter(|column| entry.filled(column).is_some_and(|cell| !cell.is_unlimited()))
}

/// The number in a cell, times the factor of its own unit, or else of that in its heading.
fn limit_in(
    entry: &Entry<'_>,
    column: Option<&Column<'_>>,
    unit_of: fn(&str) -> Option<f64>,
) -> Result<Option<f64>> {
    let Some(column) = with_a_limit(entry, column) else { return Ok(None) };
    let Some(cell) = entry.filled(column) else { return Ok(None) };
    let (number, unit) = entry.notation.number(cell, &column.name, entry.spot, unit_of)?;
    Ok(Some(number * unit.or_else(|| column.heading.words().find_map(unit_of)).unwrap_or(1.0)))
}

fn ms_per(unit: &str) -> Option<f64> {
    match &*unit.to_lowercase() {
        "s" | "sec" | "seconds" => Some(1e3),
        "ms" | "msec" | "milliseconds" => Some(1.0),
        "us" | "usec" | "\u{b5}s" | "\u{3bc}s" | "microseconds" => Some(1e-3),
        _ => None,
    }
}
