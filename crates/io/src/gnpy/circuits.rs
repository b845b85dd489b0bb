//! GNPy's answer, as the circuits that it has placed.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Network, NodeId};

use super::answer::{JOINT, Response, responses};
use super::topology::Topology;
use crate::WarningKind;
use crate::circuit_draft::{Circuit, CircuitDraft, Gazetteer, Leg, Lighting, PathDraft, Spectrum, Stretch};
use crate::error::Result;
use crate::json::Object;
use crate::limits::MAX_CELLS;
use crate::link_marks::links_between;
use crate::place::Spot;
use crate::readers::site_name;
use crate::spectrum::{CircuitSpectrum, SlotAxis, SpectrumContext};

/// By the rank of their path, and their place in it.
type Segments<'a> = BTreeMap<[usize; 2], PathDraft<'a>>;

pub(crate) fn is_answer(file: &Object<'_>) -> bool {
    responses(file).is_ok()
}

/// Each block of a response is a circuit. The answers to a plan's own requests are put together again.
pub(crate) fn circuits_of_answer(
    file: &Object<'_>,
    topology: Option<&Topology>,
    names: &Gazetteer<'_>,
    lighting: &mut Lighting<'_>,
) -> Result<Vec<Circuit>> {
    let network = lighting.instance.network();
    let context = SpectrumContext { axis: SlotAxis::of(network), ..SpectrumContext::default() };
    let labels = CircuitSpectrum::new("label-hop", std::iter::empty(), context, Spot::Unknown)?;
    let mut drafts = Vec::new();
    let mut of_plan: BTreeMap<usize, (Segments<'_>, Option<f64>)> = BTreeMap::new();
    for response in responses(file)?.list(MAX_CELLS)? {
        let object = response.object()?.named_by("response", "response-id");
        let (found, spot) = (Response::read(&object)?, object.spot());
        let ids = object.need("response-id")?.spelling();
        if let Some(reason) = &found.blocked_by {
            let message =
                format_args!("request \"{ids}\" is no circuit, since GNPy has blocked it: {reason}");
            lighting.warnings.add(WarningKind::Dropped, spot, message);
            continue;
        }
        let ids: Vec<&str> = ids.split(JOINT).collect();
        let legs = legs_of(&found.route, network, topology, names);
        for position in 0..found.slots.len().max(1) {
            let written = |[n, m]: &[f64; 2]| Spectrum::Written(&labels, format!("N={n}, M={m}"), spot);
            let stretch = Stretch {
                legs: Some(legs.len()),
                is_regenerated_before: true,
                spectrum: found.slots.get(position).map_or(Spectrum::Unknown, written),
                slots: None,
                mode: found.mode.as_deref().and_then(|name| network.find_mode(name)),
            };
            let id = ids[position.min(ids.len() - 1)];
            let path = PathDraft {
                spot,
                text: format!("the route of {id}"),
                legs: legs.clone(),
                stretches: vec![stretch],
                ..PathDraft::default()
            };
            if let Some([connection, rank, segment]) = place_in_plan(id) {
                let (segments, gbps) = of_plan.entry(connection).or_default();
                segments.insert([rank, segment], path);
                // GNPy joins requests that are alike, and adds up their bit rates.
                *gbps = found.gbps.map(|sum| sum / ids.len() as f64);
                continue;
            }
            let gbps = found.gbps.filter(|_| found.slots.len() <= 1);
            let draft = CircuitDraft {
                name: Some(id.to_owned()),
                spot,
                gbps,
                paths: vec![path],
                ..CircuitDraft::default()
            };
            spot.push(&mut drafts, draft, "circuits", MAX_CONNECTIONS)?;
        }
    }
    drafts.extend(of_plan.into_values().map(|(segments, gbps)| CircuitDraft { gbps, ..joined(segments) }));
    drafts.into_iter().map(|draft| lighting.circuit(draft)).collect()
}

/// The connection, the rank of the path and the segment in the id of one of our own requests.
fn place_in_plan(id: &str) -> Option<[usize; 3]> {
    let [connection, role, segment] = <[&str; 3]>::try_from(Vec::from_iter(id.split('-'))).ok()?;
    let rank = if role == "working" {
        0
    } else {
        role.strip_prefix("backup")?.parse::<usize>().ok()?.checked_add(1)?
    };
    Some([connection.parse().ok()?, rank, segment.parse().ok()?])
}

/// A connection is asked about on one path alone: the one that carries it.
fn joined(segments: Segments<'_>) -> CircuitDraft<'_> {
    let whole = segments.into_values().reduce(|mut whole, segment| {
        whole.legs.extend(segment.legs);
        whole.stretches.extend(segment.stretches);
        whole
    });
    let spot = whole.as_ref().map(|path| path.spot).unwrap_or_default();
    CircuitDraft { spot, paths: Vec::from_iter(whole), ..CircuitDraft::default() }
}

/// The sites among the elements of a route, and between parallel links the one whose fibre is among them too.
fn legs_of(
    route: &HashMap<Cow<'_, str>, usize>,
    network: &Network,
    topology: Option<&Topology>,
    names: &Gazetteer<'_>,
) -> Vec<Leg> {
    let mut elements: Vec<_> = route.iter().map(|(name, &position)| (position, &**name)).collect();
    elements.sort_unstable();
    let site = |name: &str| names.node(name).or_else(|| names.node(site_name(name)));
    let mut nodes: Vec<NodeId> = elements.into_iter().filter_map(|(_, name)| site(name)).collect();
    nodes.dedup();
    let leg = |ends: &[NodeId]| {
        let ends = [ends[0], ends[1]];
        let is_passed = |&link: &_| {
            topology.is_some_and(|topology| topology.names_of(link).any(|name| route.contains_key(&*name)))
        };
        Leg::between(ends, links_between(network, ends).into_iter().find(is_passed))
    };
    nodes.windows(2).map(leg).collect()
}
