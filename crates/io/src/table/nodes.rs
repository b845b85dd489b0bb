//! The nodes in a list, and those that only the links name.

use std::collections::{HashMap, HashSet};

use lightpath_model::{Pool, Position};

use super::list::List;
use super::statuses::StatusColumns;
use super::times::TimeColumns;
use crate::columns::Subject;
use crate::draft::{Draft, NodeDraft, Point};
use crate::error::Result;
use crate::place::Spot;
use crate::text::{folded, plain};
use crate::units::{POOL_WORDS, pool_named};
use crate::warning::Warnings;
use crate::{ColumnRole, ReadOptions, WarningKind};

pub(super) fn add_nodes<'s>(
    mut list: List<'s>,
    draft: &mut Draft<'s>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    list.interpret(Subject::Node, options, warnings)?;
    let [lon, lat] = [list.column(ColumnRole::Longitude)?, list.column(ColumnRole::Latitude)?];
    let [x, y] = [list.column(ColumnRole::X)?, list.column(ColumnRole::Y)?];
    let weight = list.column(ColumnRole::FailureWeight)?;
    let (pool, times) = (list.column(ColumnRole::Regenerators)?, TimeColumns::new(&list, warnings));
    let (key, label) = (list.name_column()?, list.all(ColumnRole::Name).next());
    let site_type = list.all(ColumnRole::SiteType).next();
    // As in GNPy, a site without a type among ROADMs is an amplifier if it has two fibres.
    let has_roadms =
        site_type.is_some_and(|column| column.samples.iter().any(|cell| plain(&cell.text) == "roadm"));
    let is_gnpy = has_roadms && key.is_some_and(|key| plain(&key.name) == "city");
    let statuses = StatusColumns::new(&list, options);
    for entry in list.entries(options, warnings)? {
        if let Some(status) = statuses.excluding(&entry, warnings)? {
            let names = [entry.text(key)?, entry.text(label)?].into_iter().flatten();
            draft.closed_sites.extend(names.map(|name| (name.to_owned(), status)));
        }
        let globe = entry.number(lon)?.zip(entry.number(lat)?).map(|(lon, lat)| Position::Globe { lon, lat });
        let plane = entry.number(x)?.zip(entry.number(y)?).map(|(x, y)| Position::Plane { x, y });
        let stated_type = site_type.and_then(|column| entry.filled(column));
        let regenerators = entry.word(pool, POOL_WORDS, |cell| pool_named(&cell.text))?.unwrap_or_default();
        draft.add_node(NodeDraft {
            key: entry.need(key)?.to_owned(),
            label: entry.text(label)?.map(str::to_owned),
            point: globe.or(plane).map(Point::Known),
            failure_weight: entry.number(weight)?,
            // A site that regenerates ends a segment, so it must stay a node.
            is_amplifier: regenerators == Pool::NONE
                && stated_type.map_or(is_gnpy, |cell| is_amplifier(&cell.text)),
            regenerators,
            times: times.read(&entry, warnings)?,
            spot: entry.spot,
            ..NodeDraft::default()
        })?;
    }
    // The links may call a node by its name, where no other node has that.
    let mut keys = HashMap::new();
    for (label, key) in draft.nodes.iter().filter_map(|node| Some((node.label.as_ref()?, &node.key))) {
        keys.entry(label).and_modify(|key| *key = None).or_insert(Some(key));
    }
    draft.aliases.extend(keys.into_iter().filter_map(|(label, key)| Some((label.clone(), key?.clone()))));
    Ok(())
}

fn is_amplifier(site_type: &str) -> bool {
    ["ila", "fused", "ola", "amp", "amplifier", "inlineamplifier", "edfa"].contains(&&*plain(site_type))
}

/// Adds the nodes that only the links name.
pub(super) fn add_named_nodes(draft: &mut Draft<'_>, warnings: &mut Warnings) -> Result<()> {
    let listed = draft.nodes.iter().map(|node| &node.key).chain(draft.aliases.iter().map(|(alias, _)| alias));
    let mut known: HashSet<&String> = listed.collect();
    let links = draft.links.iter().chain(&draft.links_left_out);
    let ends = links.flat_map(|link| link.ends.iter().map(|end| (end, link.spot)));
    let added: Vec<_> =
        ends.filter(|(end, _)| known.insert(end)).map(|(end, spot)| (end.clone(), spot)).collect();
    let has_list = !draft.nodes.is_empty();
    for (key, spot) in added {
        if has_list {
            let message = format_args!("\"{key}\" is not in the list of nodes, and is added");
            warnings.add(WarningKind::Assumed, spot, message);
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
            let message = format_args!("\"{name}\" is nearly \"{first}\", but is kept apart from it");
            warnings.add(WarningKind::Name, spot, message);
        }
    }
}
