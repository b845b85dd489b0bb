use std::collections::HashMap;
use std::ops::RangeInclusive;

use lightpath_model::limits::{MAX_LINKS, MAX_NODES, MAX_RISKS};
use lightpath_model::{Meta, NetworkBuilder, Pool, Position, Risk};

use super::groups::Group;
use super::times::Times;
use crate::Status;
use crate::error::Result;
use crate::limits::MAX_CELLS;
use crate::optics::ModeDraft;
use crate::place::Spot;
use crate::traffic::Flows;

#[derive(Default)]
pub(crate) struct Draft<'a> {
    pub(crate) name: Option<String>,
    /// Of a link that has no count of its own.
    pub(crate) wavelengths: Option<usize>,
    /// The other fields of the network itself.
    pub(crate) settings: NetworkBuilder,
    pub(crate) nodes: Vec<NodeDraft<'a>>,
    pub(crate) links: Vec<LinkDraft<'a>>,
    /// Those that are not in service. Only their names and their ends are known.
    pub(crate) links_left_out: Vec<LinkDraft<'a>>,
    /// The nodes whose links are left out, by their keys and their names.
    pub(crate) closed_sites: HashMap<String, Status>,
    /// Their link ids are positions in `links`.
    pub(crate) risks: Vec<(Risk, Spot<'a>)>,
    pub(crate) groups: Vec<Group<'a>>,
    /// The names in the links' `risks` are risks only where several links have them.
    pub(crate) drops_lone_risks: bool,
    /// Other keys for nodes, each with the node's own.
    pub(crate) aliases: Vec<(String, String)>,
    pub(crate) flows: Flows<'a>,
    /// Of a topology in GNPy's JSON: the transceiver of each node that has one, by the node's key.
    pub(crate) gnpy_transceivers: Option<HashMap<String, String>>,
    /// Of a file that is read for its modes.
    pub(crate) modes: Vec<ModeDraft>,
}

#[derive(Default)]
pub(crate) struct NodeDraft<'a> {
    /// What the file's links call it.
    pub(crate) key: String,
    pub(crate) label: Option<String>,
    pub(crate) point: Option<Point>,
    pub(crate) is_amplifier: bool,
    pub(crate) regenerators: Pool,
    pub(crate) times: Times,
    pub(crate) failure_weight: Option<f64>,
    pub(crate) meta: Meta,
    pub(crate) spot: Spot<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Point {
    Known(Position),
    /// Degrees if all of the file's points can be, and otherwise on a plane.
    Unlabelled(f64, f64),
}

#[derive(Default)]
pub(crate) struct LinkDraft<'a> {
    pub(crate) name: Option<String>,
    /// Other names by which a list of risks may call it.
    pub(crate) aliases: Vec<String>,
    /// The rows between its nodes that were left out just before it. They keep their numbers in a made-up name.
    pub(crate) left_out_before: usize,
    /// The keys of its nodes.
    pub(crate) ends: [String; 2],
    pub(crate) direction: Direction,
    /// The position of the link that the file declares to be its way back.
    pub(crate) opposite: Option<usize>,
    pub(crate) length_km: Option<f64>,
    pub(crate) cost: Option<f64>,
    pub(crate) failure_weight: Option<f64>,
    pub(crate) times: Times,
    /// Its time to failure comes from a rate for each kilometre.
    pub(crate) fails_by_length: bool,
    pub(crate) wavelengths: Option<usize>,
    pub(crate) unavailable: Vec<RangeInclusive<usize>>,
    /// The names of the ducts or other risks that it runs through.
    pub(crate) risks: Vec<String>,
    /// Of one of GNPy's chains.
    pub(crate) shortest_span: Option<Span>,
    pub(crate) meta: Meta,
    pub(crate) spot: Spot<'a>,
}

/// One of the fibres that make up a link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) name: String,
    pub(crate) km: f64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Direction {
    TwoWay,
    OneWay,
    #[default]
    Unstated,
}

impl Direction {
    pub(crate) fn of(is_directed: bool) -> Self {
        if is_directed { Self::OneWay } else { Self::TwoWay }
    }
}

impl<'a> Draft<'a> {
    pub(crate) fn set_name(&mut self, name: &str) {
        self.name = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
    }

    pub(crate) fn add_node(&mut self, node: NodeDraft<'a>) -> Result<()> {
        node.spot.push(&mut self.nodes, node, "nodes", MAX_NODES)
    }

    pub(crate) fn add_link(&mut self, link: LinkDraft<'a>) -> Result<()> {
        link.spot.push(&mut self.links, link, "one-way links", 2 * MAX_LINKS)
    }

    pub(crate) fn add_risk(&mut self, risk: Risk, spot: Spot<'a>) -> Result<()> {
        spot.push(&mut self.risks, (risk, spot), "risks", MAX_RISKS)
    }

    pub(crate) fn add_group(&mut self, group: Group<'a>) -> Result<()> {
        group.spot.push(&mut self.groups, group, "rows of risks", MAX_CELLS)
    }
}

impl LinkDraft<'_> {
    /// The time to failure of one kilometre of it, if it fails by its length.
    pub(crate) fn km_hours_to_failure(&self) -> Option<f64> {
        Some(
            self.times.mttf_hours.filter(|_| self.fails_by_length)?
                * self.length_km.filter(|km| *km > 0.0)?,
        )
    }

    /// Takes on the names, the risks and the limits of another part of the same link.
    pub(crate) fn absorb(&mut self, part: Self) {
        self.aliases.extend(part.aliases);
        self.risks.extend(part.risks);
        self.unavailable.extend(part.unavailable);
        self.wavelengths = self.wavelengths.into_iter().chain(part.wavelengths).min();
    }
}
