//! The names by which GNPy knows the parts of a network.

use std::collections::HashMap;

use lightpath_model::{FibreId, LinkId, Network, NodeId};

use super::error::ExportError;
use crate::draft::{Draft, Span};

/// GNPy cuts a fibre that is too long for one span into spans of about this length, and renames them.
const TARGET_SPAN_KM: f64 = 90.0;

/// The elements of the GNPy topology that a network was read from. [`Loaded`](crate::Loaded) has it.
#[derive(Clone, Debug, PartialEq)]
pub struct Topology {
    /// By node.
    sites: Vec<Site>,
    /// By fibre. `None` for a direction that the file lacks.
    chains: Vec<Option<Chain>>,
    /// By link, to tell another network.
    ends: Vec<[NodeId; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
struct Site {
    uid: String,
    transceiver: Option<String>,
}

/// The elements from one node to the next. One of its fibres tells it from any parallel chain.
#[derive(Clone, Debug, PartialEq)]
struct Chain {
    shortest_fibre: Option<Span>,
}

/// An element that a route must pass, by each name that GNPy may give it.
pub(super) type Waypoint = Vec<String>;

impl Topology {
    /// That of a draft from GNPy's JSON. `ids` has the link that each of the draft's became.
    pub(crate) fn of(
        draft: &Draft<'_>,
        network: &Network,
        nodes: &HashMap<String, NodeId>,
        ids: &[Option<LinkId>],
    ) -> Option<Self> {
        let transceivers = draft.gnpy_transceivers.as_ref()?;
        let site = |uid: &String| Site { uid: uid.clone(), transceiver: transceivers.get(uid).cloned() };
        let ends: Vec<_> = network.links().iter().map(|link| link.ends()).collect();
        let mut chains = vec![None; network.fibre_count()];
        for (link, id) in draft.links.iter().zip(ids).filter_map(|(link, &id)| Some((link, id?))) {
            let is_backwards = nodes.get(&link.ends[0]) != Some(&ends[id.index()][0]);
            let fibre = id.fibres()[usize::from(is_backwards)];
            chains[fibre.index()] = Some(Chain { shortest_fibre: link.shortest_span.clone() });
        }
        Some(Self { sites: draft.nodes.iter().map(|node| site(&node.key)).collect(), chains, ends })
    }

    pub(super) fn check(&self, network: &Network) -> Result<(), ExportError> {
        let is_same = self.sites.len() == network.node_count()
            && network.links().iter().map(|link| link.ends()).eq(self.ends.iter().copied());
        if is_same { Ok(()) } else { Err(ExportError::OtherNetwork) }
    }

    pub(super) fn transceiver(&self, node: NodeId, network: &Network) -> Result<String, ExportError> {
        let missing = || ExportError::NoTransceiver(network.node_name(node).to_owned());
        self.sites[node.index()].transceiver.clone().ok_or_else(missing)
    }

    /// The names of a fibre of each direction of a link.
    pub(super) fn names_of(&self, link: LinkId) -> impl Iterator<Item = String> {
        let chains = link.fibres().into_iter().filter_map(|fibre| self.chains.get(fibre.index())?.as_ref());
        chains.filter_map(|chain| chain.shortest_fibre.as_ref()).flat_map(names_after_design)
    }

    /// A fibre of each link, and the ROADMs between the links.
    pub(super) fn waypoints(
        &self,
        fibres: &[FibreId],
        network: &Network,
    ) -> Result<Vec<Waypoint>, ExportError> {
        let mut waypoints = Vec::new();
        for (position, &fibre) in fibres.iter().enumerate() {
            let [Some(chain), Some(_)] = [fibre, fibre.reversed()].map(|fibre| &self.chains[fibre.index()])
            else {
                return Err(ExportError::OneWayLink(network.link_name(fibre.link()).to_owned()));
            };
            if let Some([from, _]) = network.fibre_ends(fibre).filter(|_| position > 0) {
                waypoints.push(vec![self.sites[from.index()].uid.clone()]);
            }
            waypoints.extend(chain.shortest_fibre.as_ref().map(names_after_design));
        }
        Ok(waypoints)
    }
}

/// Whether GNPy cuts a fibre, and into which of two numbers of spans, depends on its equipment file.
fn names_after_design(fibre: &Span) -> Waypoint {
    let mut names = vec![fibre.name.clone()];
    let whole_spans = (fibre.km / TARGET_SPAN_KM) as usize;
    if whole_spans > 0 {
        let counts = [whole_spans, whole_spans.saturating_add(1)].into_iter().filter(|&spans| spans > 1);
        names.extend(counts.map(|spans| format!("{}_(1/{spans})", fibre.name)));
    }
    names
}
