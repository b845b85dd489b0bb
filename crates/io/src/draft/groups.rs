//! Risks that a file lists with their links, apart from the links themselves.

use std::collections::HashMap;
use std::rc::Rc;

use lightpath_model::{LinkId, Network, NodeId, Risk};

use super::times::Times;
use crate::error::{Result, model_error};
use crate::limits::MAX_CELLS;
use crate::lists::{SOFT_SEPARATORS, items, parts_between};
use crate::place::Spot;
use crate::text::{folded, node_key, risk_key};
use crate::warning::Warnings;
use crate::{ReadError, Setting, WarningKind};

pub(crate) struct Group<'a> {
    pub(crate) name: String,
    pub(crate) members: Rc<[Member]>,
    pub(crate) failure_weight: Option<f64>,
    pub(crate) times: Times,
    pub(crate) spot: Spot<'a>,
}

pub(crate) enum Member {
    /// The name of a link, or a list of them.
    Listed(String),
    /// Every link between the nodes with these keys.
    Between([String; 2]),
}

impl Member {
    /// A measure of the work to look it up.
    fn size(&self) -> usize {
        match self {
            Self::Listed(list) => 1 + list.len() / 16,
            Self::Between([a, b]) => 1 + (a.len() + b.len()) / 16,
        }
    }
}

/// Other names by which a file, or a second one, may call the parts of a network.
#[derive(Default)]
pub(crate) struct Aliases {
    pub(crate) nodes: HashMap<String, NodeId>,
    /// `None` for a link that was dropped.
    pub(crate) links: Vec<(String, Option<LinkId>)>,
}

/// The network with the risks of the groups. Those with one name, here or in the network, are one risk.
pub(crate) fn with_groups(
    network: Network,
    groups: &[Group<'_>],
    aliases: &Aliases,
    warnings: &mut Warnings,
) -> Result<Network> {
    if groups.is_empty() {
        return Ok(network);
    }
    let finder = LinkFinder::new(&network, aliases);
    let mut risks: Vec<(Risk, Vec<LinkId>)> =
        network.risks().iter().map(|risk| (risk.clone(), risk.links().to_vec())).collect();
    let mut positions: HashMap<String, usize> = network
        .risks()
        .iter()
        .enumerate()
        .map(|(position, risk)| (risk_key(risk.name()), position))
        .collect();
    let mut memberships = 0;
    for group in groups {
        let mut links: Vec<LinkId> = Vec::new();
        for member in group.members.iter() {
            let found = finder.links(member).map_err(|name| unknown_link(group, &name))?;
            memberships += found.iter().map(|links| links.len()).sum::<usize>() + member.size();
            if memberships > MAX_CELLS {
                return Err(ReadError::too_many("links in all risks", MAX_CELLS).at(group.spot));
            }
            links.extend(found.into_iter().flatten());
        }
        // A row may only give the times of a risk whose links are listed elsewhere.
        let adds_times = group.times != Times::default() && positions.contains_key(&risk_key(&group.name));
        if links.is_empty() && !adds_times {
            warnings.add(
                WarningKind::Dropped,
                group.spot,
                format_args!("a row of risk \"{}\" lists no link", group.name),
            );
            continue;
        }
        let position = *positions.entry(risk_key(&group.name)).or_insert(risks.len());
        if position == risks.len() {
            risks.push((Risk::new(&group.name, []), Vec::new()));
        }
        let (risk, members) = &mut risks[position];
        if let Some(weight) = group.failure_weight {
            *risk = risk.clone().with_failure_weight(weight);
        }
        if group.times != Times::default() {
            let mttf_hours = group.times.mttf_hours.or(risk.mttf_hours());
            let mttr_hours = group.times.mttr_hours.or(risk.mttr_hours());
            *risk = risk.clone().with_mttf_hours(mttf_hours).with_mttr_hours(mttr_hours);
        }
        members.extend(links);
    }
    let mut builder = network.to_builder();
    builder.clear_risks();
    for (risk, links) in risks {
        builder.add_risk(with_links(&risk, links));
    }
    builder.build().map_err(model_error)
}

/// A risk like this one, over other links.
pub(crate) fn with_links(risk: &Risk, links: impl IntoIterator<Item = LinkId>) -> Risk {
    let other = Risk::new(risk.name(), links)
        .with_failure_weight(risk.failure_weight())
        .with_mttf_hours(risk.mttf_hours())
        .with_mttr_hours(risk.mttr_hours())
        .with_meta(risk.meta().clone());
    match risk.ends() {
        Some([a, b]) => other.with_ends(a, b),
        None => other,
    }
}

fn unknown_link(group: &Group<'_>, link: &str) -> ReadError {
    let message = format_args!(
        "risk \"{}\" names the unknown link \"{link}\"; a link is called by its id, or by its two nodes \
         as in A-B",
        group.name
    );
    group.spot.error(message).settled_by(Setting::Columns)
}

struct LinkFinder<'n> {
    network: &'n Network,
    /// All names are folded.
    by_name: HashMap<String, Vec<LinkId>>,
    /// A duct may list the cables in it, each of which is a risk of some links.
    by_risk: HashMap<String, &'n [LinkId]>,
    by_ends: HashMap<[NodeId; 2], Vec<LinkId>>,
    keys: &'n HashMap<String, NodeId>,
    nodes: HashMap<String, NodeId>,
}

impl<'n> LinkFinder<'n> {
    fn new(network: &'n Network, aliases: &'n Aliases) -> Self {
        let (mut by_name, mut by_ends) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (id, link) in network.link_ids().zip(network.links()) {
            let [a, b] = link.ends();
            by_name.entry(folded(link.name())).or_default().push(id);
            by_ends.entry([a.min(b), a.max(b)]).or_default().push(id);
        }
        for (alias, id) in &aliases.links {
            by_name.entry(folded(alias)).or_default().extend(id);
        }
        Self {
            network,
            by_name,
            by_risk: network.risks().iter().map(|risk| (folded(risk.name()), risk.links())).collect(),
            by_ends,
            keys: &aliases.nodes,
            nodes: network.node_ids().map(|id| (node_key(network.node_name(id)), id)).collect(),
        }
    }

    /// The links of each name in a member, or else the name that is unknown.
    fn links(&self, member: &Member) -> Result<Vec<&[LinkId]>, String> {
        let list = match member {
            Member::Listed(list) => list,
            Member::Between([a, b]) => {
                // A span that ends at an amplifier is now part of a longer link, and has this name there.
                let span = || self.named(&format!("{a}-{b}"));
                return self.between(a, b).or_else(span).map(|links| vec![links]).ok_or(format!("{a}-{b}"));
            }
        };
        if let Some(links) = self.by_name.get(&folded(list)) {
            return Ok(vec![links]);
        }
        let mut found = Vec::new();
        for item in items(list) {
            let parted = || {
                SOFT_SEPARATORS.iter().find_map(|separator| {
                    let parts = parts_between(item.text, separator);
                    // `F1-F3` may be a range.
                    let is_list = parts.len() > 1 && !separator.contains(['-', ':']) || *separator == "->";
                    parts.iter().map(|part| self.one(part)).collect::<Option<Vec<_>>>().filter(|_| is_list)
                })
            };
            let whole = self.one(item.text).map(|links| vec![links]);
            found.extend(whole.or_else(parted).ok_or(item.text)?);
        }
        Ok(found)
    }

    fn named(&self, name: &str) -> Option<&[LinkId]> {
        self.by_name.get(&folded(name)).map(Vec::as_slice)
    }

    fn one(&self, name: &str) -> Option<&[LinkId]> {
        const MOST_CUTS: usize = 8;
        let by_ends = || {
            let signs = ["<->", "->", "--", "-", "\u{2013}", "→", "↔", " to "];
            let cuts = signs.into_iter().flat_map(|sign| name.match_indices(sign).take(MOST_CUTS));
            cuts.into_iter()
                .find_map(|(offset, sign)| self.between(&name[..offset], &name[offset + sign.len()..]))
        };
        self.named(name).or_else(by_ends).or_else(|| self.by_risk.get(&folded(name)).copied())
    }

    fn between(&self, a: &str, b: &str) -> Option<&[LinkId]> {
        let node = |name: &str| {
            let name = name.trim();
            self.keys
                .get(name)
                .copied()
                .or_else(|| self.network.find_node(name))
                .or_else(|| self.nodes.get(&node_key(name)).copied())
        };
        let [a, b] = [node(a)?, node(b)?];
        self.by_ends.get(&[a.min(b), a.max(b)]).map(Vec::as_slice)
    }
}
