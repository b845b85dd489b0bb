//! The demands in a list.

use lightpath_model::Protection;
use lightpath_model::limits::{MAX_CONNECTIONS, MAX_WAVELENGTH_CAPACITY};

use super::column::Column;
use super::entry::Entry;
use super::list::{Dialect, List};
use super::rule_columns::RuleColumns;
use super::sheet::Cell;
use super::statuses::{StatusColumns, warn_of_leaving_out};
use crate::columns::{Meaning, Subject};
use crate::error::Result;
use crate::terms::{PROTECTION_WORDS, protection_named};
use crate::text::plain;
use crate::traffic::{Flow, Flows, Volume};
use crate::units::{gbps_per, weight_per};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, Setting, Status, WarningKind};

pub(super) fn add_demands<'s>(
    mut list: List<'s>,
    flows: &mut Flows<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    if list.dialect == Dialect::Gnpy {
        mark_gnpy_fields(&mut list);
    }
    if options.is_for_simulation {
        // The simulator takes no rules, and has always had this column as a reach.
        for column in list.columns.iter_mut().filter(|column| plain(&column.name) == "maxkm") {
            column.preset = Some(Meaning::Usual(ColumnRole::Reach));
        }
    }
    list.interpret(Subject::Demand, options, warnings)?;
    let (from, to, name) =
        (list.column(ColumnRole::From)?, list.column(ColumnRole::To)?, list.name_column()?);
    let (rate, mcfp) = (list.column(ColumnRole::Rate)?, list.column(ColumnRole::Mcfp)?);
    let two_way = list.column(ColumnRole::TwoWay)?;
    let (reach, protection) = (list.column(ColumnRole::Reach)?, list.column(ColumnRole::Protection)?);
    let (sizes, rules) = (SizeColumns::new(&list)?, RuleColumns::new(&list)?);
    flows.has_no_sizes = sizes.is_empty() && list.dialect != Dialect::MinRwa;
    let statuses = StatusColumns::new(&list, options);
    for entry in list.entries(options, warnings)? {
        let (ends, name) = ([entry.need(from)?, entry.need(to)?], entry.text(name)?);
        // A demand that is not in service yet, or is down, is wanted all the same.
        if let Some(status @ Status::Decommissioned) = statuses.excluding(&entry, warnings)? {
            let what = format!("demand \"{}\"", name.map_or(ends.join("-"), str::to_owned));
            warn_of_leaving_out(&what, status, &entry, warnings);
            flows.has_left_out = true;
            continue;
        }
        let weight = weight_in(&entry, sizes.weight, warnings)?;
        let width = entry.width(sizes.width)?;
        let amounts = match width {
            Some(_) => sizes.read_beside_a_width(&entry, warnings)?,
            None => sizes.read(&entry, list.dialect, warnings)?,
        };
        let is_split = amounts.len() > 1;
        for (position, (count, volume)) in amounts.into_iter().enumerate() {
            flows.add(Flow {
                name: name
                    .map(|name| if is_split { format!("{name}-{}", position + 1) } else { name.to_owned() }),
                count,
                rate: entry.whole(rate, MAX_WAVELENGTH_CAPACITY as usize)?,
                mcfp: entry.number(mcfp)?.unwrap_or(0.0),
                weight,
                width,
                reach_km: entry.reach_km(reach, warnings)?,
                protection: protection_in(&entry, protection)?,
                rules: rules.read(&entry, warnings)?,
                is_two_way: entry.word(two_way, "yes or no", Cell::is_two_way)?.unwrap_or(false),
                ..Flow::new(ends, volume, entry.spot)
            })?;
        }
    }
    let disjoint = list.columns.iter().find(|column| plain(&column.name) == "routingdisjointfrom");
    if disjoint.is_some_and(|column| !column.samples.is_empty() && !column.is_stated()) {
        flows.need_node_failures = true;
        let message = "some requests ask to be disjoint from others, which in GNPy includes their nodes, so node \
                       failures are turned on; each request gets a disjoint backup of its own";
        warnings.add(WarningKind::NodeFailures, list.spot, message);
    }
    Ok(())
}

fn weight_in(entry: &Entry<'_>, column: Option<&Column<'_>>, warnings: &mut Warnings) -> Result<Option<f64>> {
    let Some(column) = column else { return Ok(None) };
    let Some(cell) = entry.filled(column) else {
        warnings.add(WarningKind::Dropped, entry.spot, "a demand whose weight is empty is dropped");
        return Ok(Some(0.0));
    };
    let (weight, unit) = entry.notation.number(cell, &column.name, entry.spot, weight_per)?;
    Ok(Some(weight * unit.unwrap_or(1.0)))
}

/// Here "none" is a class of its own, and no blank.
fn protection_in(entry: &Entry<'_>, column: Option<&Column<'_>>) -> Result<Option<Protection>> {
    let (Some(column), Some(word)) = (column, entry.text(column)?) else { return Ok(None) };
    match protection_named(word) {
        Some(protection) => Ok(protection),
        None if entry.filled(column).is_none() => Ok(None),
        None => {
            let message = format_args!("`{}` is \"{word}\", but must be {PROTECTION_WORDS}", column.name);
            Err(entry.spot.error(message).settled_by(Setting::Columns))
        }
    }
}

/// GNPy's "System: nb of channels" is the load that its signal quality is worked out for, and no demand.
fn mark_gnpy_fields(list: &mut List<'_>) {
    for column in &mut list.columns {
        match &*plain(&column.name) {
            "routeid" => column.preset = Some(Meaning::Usual(ColumnRole::Id)),
            name if name.starts_with("system") || name.starts_with("routing") => {
                column.preset = Some(Meaning::Other)
            }
            _ => {}
        }
    }
}

/// The columns that give a demand's size.
struct SizeColumns<'l, 's> {
    count: Option<&'l Column<'s>>,
    traffic: Option<&'l Column<'s>>,
    unit: Option<&'l Column<'s>>,
    width: Option<&'l Column<'s>>,
    weight: Option<&'l Column<'s>>,
    /// Columns such as "10G" and "100G" that count services, each with the Gbit/s of one.
    services: Vec<(&'l Column<'s>, f64)>,
}

impl<'l, 's> SizeColumns<'l, 's> {
    fn new(list: &'l List<'s>) -> Result<Self> {
        let counts = list.all(ColumnRole::Count);
        let sizes = Self {
            count: list.only(
                counts.clone().filter(|column| column.heading.gbps_each.is_none()),
                ColumnRole::Count,
            )?,
            traffic: list.column(ColumnRole::Traffic)?,
            unit: list.column(ColumnRole::Unit)?,
            width: list.column(ColumnRole::Slots)?,
            weight: list.column(ColumnRole::Weight)?,
            services: counts.filter_map(|column| Some((column, column.heading.gbps_each?))).collect(),
        };
        match (sizes.services.first(), sizes.count.or(sizes.traffic)) {
            (Some((services, _)), Some(other)) => Err(list.doubt(format_args!(
                "both `{0}` and `{1}` give the size of each demand; leave one out, as in ignore=\"{1}\"",
                services.name, other.name
            ))),
            _ => Ok(sizes),
        }
    }

    fn is_empty(&self) -> bool {
        [self.count, self.traffic, self.width, self.weight].iter().all(Option::is_none)
            && self.services.is_empty()
    }

    /// A width says all about a connection's size, so only the count is left to read.
    fn read_beside_a_width(&self, entry: &Entry<'_>, warnings: &mut Warnings) -> Result<Vec<(f64, Volume)>> {
        let mut count = entry.whole(self.count, MAX_CONNECTIONS)?.map(f64::from);
        if self.traffic.is_some_and(|column| entry.filled(column).is_some()) || !self.services.is_empty() {
            let message = "a demand has a width, so its bit rate is not used";
            warnings.add(WarningKind::Dropped, entry.spot, message).settled_by(Setting::Columns);
            count = Some(self.read(entry, Dialect::Plain, warnings)?.iter().map(|(times, _)| times).sum());
        }
        Ok(vec![(count.unwrap_or(1.0), Volume::OneConnection)])
    }

    /// The volumes that a row asks for, each with how many times.
    fn read(
        &self,
        entry: &Entry<'_>,
        dialect: Dialect,
        warnings: &mut Warnings,
    ) -> Result<Vec<(f64, Volume)>> {
        let mut amounts = Vec::new();
        for &(column, gbps) in &self.services {
            let count = entry.whole(Some(column), MAX_CONNECTIONS)?.filter(|&count| count > 0);
            amounts.extend(count.map(|count| (count.into(), Volume::Gbps(gbps))));
        }
        let count = entry.whole(self.count, MAX_CONNECTIONS)?.map(f64::from);
        if let Some(column) = self.traffic
            && let Some(cell) = entry.filled(column)
        {
            let unit = entry.word(self.unit, "a bit rate such as Gbit/s", |cell| gbps_per(&cell.text))?;
            amounts = entry.notation.traffic(cell, &column.name, entry.spot, unit.or(column.unit))?;
        }
        if let Some(count) = count {
            if !amounts.is_empty() {
                let message = "a demand's traffic is wanted as many times as its count";
                warnings.once(WarningKind::Assumed, entry.spot, message);
                return Ok(amounts.into_iter().map(|(times, volume)| (times * count, volume)).collect());
            }
            return Ok(vec![(count, Volume::OneConnection)]);
        }
        match dialect {
            _ if !amounts.is_empty() || !self.services.is_empty() => return Ok(amounts),
            Dialect::Plain if self.traffic.is_some() => {
                warnings.add(WarningKind::Dropped, entry.spot, "a demand whose traffic is empty is dropped");
                return Ok(amounts);
            }
            Dialect::MinRwa => {}
            _ if self.weight.is_some() => {}
            _ => {
                let message = "a demand without a count is one connection";
                warnings.add(WarningKind::Assumed, entry.spot, message).settled_by(Setting::Columns);
            }
        }
        Ok(vec![(1.0, Volume::OneConnection)])
    }
}
