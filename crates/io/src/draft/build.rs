use std::collections::{HashMap, HashSet};

use lightpath_model::{ItemKind, Link, LinkId, Network, NetworkBuilder, Node, NodeId, Position, Risk};

use super::groups::{Aliases, with_links};
use super::pairing::opposites;
use super::parts::{Draft, LinkDraft, Point};
use super::spectrum::WavelengthCounts;
use crate::costs::degrees;
use crate::error::{Result, model_error};
use crate::names::{Names, tally};
use crate::place::Spot;
use crate::text::risk_key;
use crate::warning::Warnings;
use crate::{ReadOptions, Setting, WarningKind};

pub(crate) struct BuiltNetwork {
    pub(crate) network: Network,
    pub(crate) aliases: Aliases,
    /// What became of each link of the draft.
    pub(crate) link_ids: Vec<Option<LinkId>>,
}

impl<'a> Draft<'a> {
    pub(crate) fn build(&self, options: &ReadOptions, warnings: &mut Warnings) -> Result<BuiltNetwork> {
        if self.nodes.is_empty() {
            return Err(Spot::Unknown.error("the file holds no nodes"));
        }
        let keys = self.node_keys()?;
        let ends: Vec<_> = self.links.iter().map(|link| link.find_ends(&keys)).collect::<Result<_>>()?;
        let names = self.node_names(warnings);
        let mut builder = self.settings.clone();
        let opposites = opposites(&self.links, &ends, options.one_way_links, warnings);
        let spectrum = WavelengthCounts::new(self, options, warnings)?;
        builder.wavelengths(spectrum.count);
        let ids = self.add_links(&mut builder, &ends, &opposites, &names, spectrum, warnings)?;
        self.add_nodes(&mut builder, names, warnings);
        let risk_spots = self.add_risks(&mut builder, &ids, warnings);

        let network = builder.build().map_err(|error| {
            let spot = error.item.as_ref().and_then(|item| match item.kind {
                ItemKind::Node => Some(self.nodes[item.index].spot),
                ItemKind::Link => {
                    ids.iter().position(|&id| id == Some(LinkId::new(item.index))).map(|i| self.links[i].spot)
                }
                ItemKind::Mode => None,
                _ => risk_spots.get(item.index).copied(),
            });
            model_error(error).at(spot.unwrap_or_default())
        })?;
        if options.costs.is_none() {
            self.warn_of_missing_costs(&network, &ids, warnings);
        }
        let mut aliases = Aliases { nodes: keys, links: Vec::new() };
        for (link, &id) in self.links.iter().zip(&ids) {
            let is_other = |name: &&String| id.is_none_or(|id| network.link_name(id) != *name);
            aliases.links.extend(
                link.name.iter().chain(&link.aliases).filter(is_other).map(|name| (name.clone(), id)),
            );
        }
        aliases.links.extend(self.names_left_out().into_iter().map(|name| (name, None)));
        Ok(BuiltNetwork { network, aliases, link_ids: ids })
    }

    /// What a list of risks may call the links that are not in service. Two nodes stand for any others between them.
    fn names_left_out(&self) -> Vec<String> {
        let by_ends =
            |LinkDraft { ends: [a, b], .. }: &LinkDraft<'_>| [format!("{a}-{b}"), format!("{b}-{a}")];
        let joined: HashSet<String> =
            self.links.iter().filter(|_| !self.links_left_out.is_empty()).flat_map(by_ends).collect();
        let own = self.links_left_out.iter().flat_map(|link| link.name.iter().chain(&link.aliases)).cloned();
        own.chain(self.links_left_out.iter().flat_map(by_ends).filter(|name| !joined.contains(name)))
            .collect()
    }

    /// Beside stated costs, the default is likely to be far too low.
    fn warn_of_missing_costs(&self, network: &Network, ids: &[Option<LinkId>], warnings: &mut Warnings) {
        let kept = || self.links.iter().zip(ids).filter_map(|(link, &id)| Some((link, id?)));
        let priced: HashSet<LinkId> =
            kept().filter(|(link, _)| link.cost.is_some()).map(|(_, id)| id).collect();
        for (link, id) in kept().filter(|(_, id)| !priced.is_empty() && !priced.contains(id)) {
            let message = format_args!("link \"{}\" has no cost, so it costs 1", network.link_name(id));
            warnings.add(WarningKind::Assumed, link.spot, message);
        }
    }

    fn node_keys(&self) -> Result<HashMap<String, NodeId>> {
        let mut keys = HashMap::new();
        for (index, node) in self.nodes.iter().enumerate() {
            if keys.insert(node.key.clone(), NodeId::new(index)).is_some() {
                return Err(node.spot.error(format_args!("node \"{}\" is a duplicate", node.key)));
            }
        }
        for (alias, key) in &self.aliases {
            if let Some(&id) = keys.get(key) {
                keys.entry(alias.clone()).or_insert(id);
            }
        }
        Ok(keys)
    }

    fn add_nodes(&self, builder: &mut NetworkBuilder, names: Vec<String>, warnings: &mut Warnings) {
        let points = || self.nodes.iter().filter_map(|node| node.point);
        // Some tools write the origin for every node that was never placed.
        let is_placed = points().any(|point| !matches!(point, Point::Unlabelled(0.0, 0.0)));
        let is_globe = points().all(|point| match point {
            Point::Unlabelled(lon, lat) => degrees(Position::Globe { lon, lat }).is_some(),
            Point::Known(_) => true,
        });
        for (draft, name) in self.nodes.iter().zip(names) {
            let position = draft.point.filter(|_| is_placed).map(|point| match point {
                Point::Known(position) => position,
                Point::Unlabelled(lon, lat) if is_globe => Position::Globe { lon, lat },
                Point::Unlabelled(x, y) => Position::Plane { x, y },
            });
            if is_placed && position.is_none() {
                warnings.add(
                    WarningKind::MissingPosition,
                    draft.spot,
                    format_args!("node \"{name}\" has no position"),
                );
            }
            let mut node = Node::new(name)
                .with_regenerators(draft.regenerators)
                .with_failure_weight(draft.failure_weight.unwrap_or(1.0))
                .with_mttf_hours(draft.times.mttf_hours)
                .with_mttr_hours(draft.times.mttr_hours)
                .with_meta(draft.meta.clone());
            if let Some(position) = position {
                node = node.with_position(position);
            }
            builder.add_node(node);
        }
    }

    /// Returns what became of each link of the draft.
    fn add_links(
        &self,
        builder: &mut NetworkBuilder,
        ends: &[[NodeId; 2]],
        opposites: &[Option<usize>],
        node_names: &[String],
        mut spectrum: WavelengthCounts,
        warnings: &mut Warnings,
    ) -> Result<Vec<Option<LinkId>>> {
        let is_first = |index: usize| opposites[index].is_none_or(|other| index < other);
        let given = |index: usize| self.links[index].name.as_deref().filter(|name| !name.is_empty());
        let counts = tally((0..self.links.len()).filter(|&index| is_first(index)).filter_map(given));
        let mut names = Names::beside(counts.keys().copied());
        let (mut ids, mut joined) = (vec![None; self.links.len()], HashSet::new());
        for (index, draft) in self.links.iter().enumerate().filter(|&(index, _)| is_first(index)) {
            let [a, b] = ends[index];
            let [from, to] = [a, b].map(|end| &node_names[end.index()]);
            if a == b {
                warnings.add(
                    WarningKind::SelfLoop,
                    draft.spot,
                    format_args!("the self-loop at \"{from}\" is dropped"),
                );
                continue;
            }
            if !joined.insert((a.min(b), a.max(b))) {
                let message = format_args!("a parallel link between \"{from}\" and \"{to}\" is kept");
                warnings.add(WarningKind::ParallelLinks, draft.spot, message);
            }
            let name = match given(index) {
                Some(name) if counts[name] == 1 => name.to_owned(),
                Some(repeated) => {
                    let name = names.between(from, to);
                    let message =
                        format_args!("several links are called \"{repeated}\"; this one becomes \"{name}\"");
                    warnings.add(WarningKind::Name, draft.spot, message);
                    name
                }
                None => {
                    (0..draft.left_out_before).for_each(|_| _ = names.between(from, to));
                    names.between(from, to)
                }
            };
            let back = opposites[index].unwrap_or(index);
            let link = Link::new(name, a, b).with_unavailable(spectrum.closed([draft, &self.links[back]])?);
            ids[index] = Some(builder.add_link(draft.merged(&self.links[back], link, warnings)));
            ids[back] = ids[index];
        }
        Ok(ids)
    }

    /// Returns where each risk stands in the file.
    fn add_risks(
        &self,
        builder: &mut NetworkBuilder,
        ids: &[Option<LinkId>],
        warnings: &mut Warnings,
    ) -> Vec<Spot<'a>> {
        let mut spots = Vec::new();
        for (draft, spot) in &self.risks {
            builder.add_risk(with_links(draft, draft.links().iter().filter_map(|link| ids[link.index()])));
            spots.push(*spot);
        }
        let (mut named, mut positions) = (Vec::new(), HashMap::new());
        for (link, id) in self.links.iter().zip(ids).filter_map(|(link, &id)| Some((link, id?))) {
            for name in &link.risks {
                let position = *positions.entry(risk_key(name)).or_insert_with(|| {
                    named.push((name, Vec::new(), link.spot));
                    named.len() - 1
                });
                let (first, links, _) = &mut named[position];
                // Two spellings kept apart would let a backup share the duct of its working path.
                if *first != name {
                    warnings.add(
                        WarningKind::Name,
                        link.spot,
                        format_args!("risk \"{name}\" is read as \"{first}\""),
                    );
                }
                links.push(id);
            }
        }
        for (name, links, spot) in named {
            let risk = Risk::new(name, links);
            if self.drops_lone_risks {
                if risk.links().len() == 1 {
                    continue;
                }
                let message = format_args!("several links are in the cable \"{name}\", which becomes a risk");
                warnings.add(WarningKind::Assumed, spot, message).settled_by(Setting::Columns);
            }
            builder.add_risk(risk);
            spots.push(spot);
        }
        spots
    }
}

impl LinkDraft<'_> {
    fn find_ends(&self, keys: &HashMap<String, NodeId>) -> Result<[NodeId; 2]> {
        let [a, b] = self.ends.each_ref().map(|key| {
            let link = || self.name.as_ref().map_or("a link".to_owned(), |name| format!("link \"{name}\""));
            keys.get(key)
                .copied()
                .ok_or_else(|| self.spot.error(format_args!("{} names the unknown node \"{key}\"", link())))
        });
        Ok([a?, b?])
    }

    /// Gives `link` the fields of its two directions, and the larger where they differ.
    fn merged(&self, back: &Self, link: Link, warnings: &mut Warnings) -> Link {
        let mut larger = |what: &str, one: Option<f64>, other: Option<f64>| match (one, other) {
            (Some(one), Some(other)) if (one - other).abs() > 1e-9 * one.abs() => {
                let name = link.name();
                let message = format_args!(
                    "link \"{name}\" has the {what} {one} one way and {other} back; the larger counts"
                );
                warnings.add(WarningKind::Assumed, back.spot, message);
                Some(one.max(other))
            }
            _ => one.or(other),
        };
        let length = larger("length", self.length_km, back.length_km);
        let cost = larger("cost", self.cost, back.cost);
        let weight = larger("failure weight", self.failure_weight, back.failure_weight);
        let times = self.times.worse(back.times);
        let link = match length {
            Some(length) => link.with_length_km(length),
            None => link,
        };
        link.with_cost(cost.unwrap_or(1.0))
            .with_failure_weight(weight.unwrap_or(1.0))
            .with_mttf_hours(times.mttf_hours)
            .with_mttr_hours(times.mttr_hours)
            .with_meta(self.meta.clone())
    }
}
