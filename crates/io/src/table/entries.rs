//! The nodes, links and demands in lists.

use std::collections::{HashMap, HashSet};

use lightpath_model::Position;
use lightpath_model::limits::{MAX_CONNECTIONS, MAX_WAVELENGTH_CAPACITY};

use super::header::Meaning;
use super::list::List;
use crate::draft::{Draft, LinkDraft, NodeDraft, Point};
use crate::error::Result;
use crate::place::Spot;
use crate::text::folded;
use crate::traffic::{Flow, Flows, Volume};
use crate::units::to_millimetres;
use crate::warning::Warnings;
use crate::{ReadOptions, WarningKind};

pub(super) fn add_nodes<'s>(
    list: &List<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let [lon, lat, x, y, weight] =
        [Meaning::Longitude, Meaning::Latitude, Meaning::X, Meaning::Y, Meaning::FailureWeight]
            .map(|m| list.column(m));
    let numeric @ [lon, lat, x, y, weight] = [lon?, lat?, x?, y?, weight?];
    let (key, label) =
        (list.name_column()?, list.columns.iter().find(|column| column.meaning == Meaning::Name));
    for entry in list.entries(&numeric, &[key, label], options, warnings)? {
        let globe = entry.number(lon)?.zip(entry.number(lat)?).map(|(lon, lat)| Position::Globe { lon, lat });
        let plane = entry.number(x)?.zip(entry.number(y)?).map(|(x, y)| Position::Plane { x, y });
        let node = NodeDraft {
            key: entry.need(key)?.to_owned(),
            label: entry.text(label)?.map(str::to_owned),
            point: globe.or(plane).map(Point::Known),
            failure_weight: entry.number(weight)?,
            spot: entry.spot,
            ..NodeDraft::default()
        };
        draft.add_node(node)?;
    }
    // The links may call a node by its name, where no other node has that.
    let mut keys = HashMap::new();
    for (label, key) in draft.nodes.iter().filter_map(|node| Some((node.label.as_ref()?, &node.key))) {
        keys.entry(label).and_modify(|key| *key = None).or_insert(Some(key));
    }
    draft.aliases.extend(keys.into_iter().filter_map(|(label, key)| Some((label.clone(), key?.clone()))));
    Ok(())
}

pub(super) fn add_links<'s>(
    list: &List<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let [from, to, length, cost, weight] =
        [Meaning::From, Meaning::To, Meaning::Length(None), Meaning::Cost, Meaning::FailureWeight]
            .map(|m| list.column(m));
    let ([from, to, name], numeric @ [length, cost, weight]) =
        ([from?, to?, list.name_column()?], [length?, cost?, weight?]);
    let risks = list.columns.iter().filter_map(|column| match column.meaning {
        Meaning::Risks(word) => Some((column, word)),
        _ => None,
    });
    // Duct 1 is not cable 1.
    let needs_prefix = risks.clone().map(|(_, word)| word).collect::<HashSet<_>>().len() > 1;
    let textual: Vec<_> =
        [from, to, name].into_iter().chain(risks.clone().map(|(column, _)| Some(column))).collect();
    let mut by_name = HashMap::new();
    for entry in list.entries(&numeric, &textual, options, warnings)? {
        let length_km = entry.quantity(length)?.map(|(length, unit)| {
            if unit.is_none() {
                warnings.once(
                    WarningKind::Assumed,
                    list.spot(),
                    "the lengths have no unit, and are read as kilometres",
                );
            }
            unit.filter(|&km| km != 1.0).map_or(length, |km| to_millimetres(length * km))
        });
        let mut link = LinkDraft {
            name: entry.text(name)?.map(str::to_owned),
            ends: [entry.need(from)?, entry.need(to)?].map(str::to_owned),
            length_km,
            cost: entry.number(cost)?,
            failure_weight: entry.number(weight)?,
            spot: entry.spot,
            ..LinkDraft::default()
        };
        for (column, word) in risks.clone() {
            let prefix = if needs_prefix { format!("{word} ") } else { String::new() };
            link.add_risks(entry.text(Some(column))?.unwrap_or_default(), prefix, warnings)?;
        }
        link.risks.sort_unstable();
        let earlier = entry.text(name)?.map(|name| *by_name.entry(name).or_insert(draft.links.len()));
        match earlier.filter(|&index| index < draft.links.len()) {
            Some(index) => add_again(index, link, draft, warnings)?,
            None => draft.add_link(link)?,
        }
    }
    if draft.links.is_empty() {
        return Err(list.spot().error("the list of links has a header, but no rows"));
    }
    add_named_nodes(draft, warnings)
}

/// A link may have a row for each of its ducts, or for each of its directions.
fn add_again<'s>(
    index: usize,
    link: LinkDraft<'s>,
    draft: &mut Draft<'s>,
    warnings: &mut Warnings,
) -> Result<()> {
    let (earlier, name) = (&mut draft.links[index], link.name.as_deref().unwrap_or_default());
    let is_reversed = earlier.ends.iter().rev().eq(&link.ends);
    let adds_risks = earlier.ends == link.ends && !link.risks.is_empty() && link.risks != earlier.risks;
    let figures = |link: &LinkDraft<'_>| [link.length_km, link.cost, link.failure_weight];
    let agrees = figures(earlier)
        .into_iter()
        .zip(figures(&link))
        .all(|(first, again)| again.is_none() || first == again);
    if !((is_reversed || adds_risks) && agrees) {
        return Err(link.spot.error(format_args!("link \"{name}\" is a duplicate")));
    }
    warnings.add(
        WarningKind::Assumed,
        link.spot,
        format_args!("the rows of link \"{name}\" are read as one link"),
    );
    earlier.risks.extend(link.risks);
    Ok(())
}

/// Adds the nodes that only the links name.
fn add_named_nodes<'s>(draft: &mut Draft<'s>, warnings: &mut Warnings) -> Result<()> {
    let listed = draft.nodes.iter().map(|node| &node.key).chain(draft.aliases.iter().map(|(alias, _)| alias));
    let mut known: HashSet<&String> = listed.collect();
    let ends = draft.links.iter().flat_map(|link| link.ends.iter().map(|end| (end, link.spot)));
    let added: Vec<_> =
        ends.filter(|(end, _)| known.insert(end)).map(|(end, spot)| (end.clone(), spot)).collect();
    let has_list = !draft.nodes.is_empty();
    for (key, spot) in added {
        if has_list {
            warnings.add(
                WarningKind::Assumed,
                spot,
                format_args!("\"{key}\" is not in the list of nodes, and is added"),
            );
        }
        draft.add_node(NodeDraft { key, spot, ..NodeDraft::default() })?;
    }
    warn_of_near_names(draft.nodes.iter().map(|node| (&node.key, node.spot)), warnings);
    Ok(())
}

/// A name that is typed on many rows is easily typed in two ways.
fn warn_of_near_names<'n>(names: impl Iterator<Item = (&'n String, Spot<'n>)>, warnings: &mut Warnings) {
    let mut first_spelling = HashMap::new();
    for (name, spot) in names {
        let first = *first_spelling.entry(folded(name)).or_insert(name);
        if first != name {
            warnings.add(
                WarningKind::Name,
                spot,
                format_args!("\"{name}\" is nearly \"{first}\", but is kept apart from it"),
            );
        }
    }
}

pub(super) fn add_demands<'s>(
    list: &List<'s>,
    flows: &mut Flows<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let [from, to, count, traffic, rate, mcfp] =
        [Meaning::From, Meaning::To, Meaning::Count, Meaning::Traffic(None), Meaning::Rate, Meaning::Mcfp]
            .map(|m| list.column(m));
    let (textual @ [from, to, name], numeric @ [count, traffic, rate, mcfp]) =
        ([from?, to?, list.name_column()?], [count?, traffic?, rate?, mcfp?]);
    for entry in list.entries(&numeric, &textual, options, warnings)? {
        let (ends, spot) = ([entry.need(from)?, entry.need(to)?], entry.spot);
        let (times, amount) = (entry.whole(count, MAX_CONNECTIONS)?, entry.quantity(traffic)?);
        match (times, amount) {
            (None, None) if traffic.is_some() => {
                warnings.add(WarningKind::Dropped, spot, "a demand whose traffic is empty is dropped");
                continue;
            }
            (None, None) => {
                warnings.add(WarningKind::Assumed, spot, "a demand without a count is one connection");
            }
            (Some(_), Some(_)) => warnings.once(
                WarningKind::Assumed,
                spot,
                "a demand's traffic is wanted as many times as its count",
            ),
            _ => {}
        }
        let volume = amount.map_or(Volume::OneConnection, |(amount, unit)| Volume::new(amount, unit));
        flows.add(Flow {
            name: entry.text(name)?.map(str::to_owned),
            count: times.unwrap_or(1).into(),
            rate: entry.whole(rate, MAX_WAVELENGTH_CAPACITY as usize)?,
            mcfp: entry.number(mcfp)?.unwrap_or(0.0),
            ..Flow::new(ends, volume, spot)
        })?;
    }
    Ok(())
}
