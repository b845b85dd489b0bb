//! The routes of a Net2Plan file, as circuits.
//!
//! Its WDM tools keep a route's slots in an attribute: a matrix with a column for each link and a row for each slot.

use std::collections::{HashMap, HashSet};

use lightpath_model::limits::{MAX_CONNECTIONS, MAX_WAVELENGTHS};
use lightpath_model::{Network, Protection, Tuning, Wavelength};

use super::net2plan::{fibre_keys, fibre_layer, gbps_unit, read};
use crate::circuit_draft::{
    Circuit, CircuitDraft, Gazetteer, Leg, Lighting, PathDraft, Spectrum, Stretch, WaysOut,
};
use crate::draft::BuiltNetwork;
use crate::error::Result;
use crate::warning::Warnings;
use crate::xml::Element;
use crate::{ReadError, ReadErrorKind};

pub(crate) fn net2plan_circuits(
    root: Element<'_, '_>,
    names: &Gazetteer<'_>,
    lighting: &mut Lighting<'_>,
) -> Result<Vec<Circuit>> {
    // What its own network has to warn of is no matter here.
    let (network, options, unheard) =
        (lighting.instance.network(), lighting.options, &mut Warnings::default());
    let layer = fibre_layer(root, options, unheard)?;
    let draft = read(root, options, unheard)?;
    let BuiltNetwork { network: own, aliases, link_ids } = draft.build(options, unheard)?;
    let mut legs = HashMap::new();
    for ((key, link), id) in fibre_keys(root, layer)?.into_iter().zip(&draft.links).zip(link_ids) {
        let ends =
            link.ends.each_ref().map(|end| aliases.nodes.get(end).map_or("?", |&node| own.node_name(node)));
        legs.insert(key, leg_in(network, names, ends, id.map(|id| own.link_name(id))));
    }
    let resources = root.children("resource").filter_map(|resource| resource.get("id")).collect();
    let paths = Paths { legs, resources };

    let old = root.children("routingInfo").flat_map(|routing| routing.children("route"));
    let routes: Vec<_> = layer.descendants("route").chain(old).collect();
    let spare = routes.iter().copied().chain(layer.descendants("protectionSegment"));
    let by_id: HashMap<_, _> = spare.filter_map(|route| Some((route.get("id")?, route))).collect();
    let backups: HashSet<&str> = routes.iter().flat_map(|&route| backups_of(route)).collect();
    let demand_names: HashMap<_, _> = layer
        .children("demand")
        .filter_map(|demand| Some((demand.get("id")?, demand.get("name")?)))
        .collect();
    let (mut circuits, mut ways_out) = (Vec::new(), WaysOut::default());
    for &route in routes.iter().filter(|route| route.get("id").is_none_or(|id| !backups.contains(id))) {
        let name = route.get("demandId").and_then(|id| demand_names.get(id)).filter(|name| !name.is_empty());
        let carried = route.number(&[
            "currentCarriedTrafficIfNotFailing",
            "carriedTrafficIfNotFailing",
            "carriedTraffic",
        ])?;
        let mut draft = CircuitDraft {
            name: name.map(|&name| name.to_owned()),
            spot: route.spot(),
            gbps: carried
                .zip(gbps_unit(layer))
                .map(|(amount, unit)| amount * unit)
                .filter(|&gbps| gbps > 0.0),
            paths: vec![paths.of(route)?],
            ..CircuitDraft::default()
        };
        for id in backups_of(route) {
            let unknown = || route.spot().error(format_args!("a route names the unknown backup \"{id}\""));
            draft.paths.push(paths.of(*by_id.get(id).ok_or_else(unknown)?)?);
            draft.protection = Some(Protection::Dedicated);
        }
        let mut circuit = lighting.circuit(draft)?;
        if ways_out.has_mirror_of(&mut circuit, None, lighting, route.spot()) {
            continue;
        }
        route.spot().push(&mut circuits, circuit, "routes", MAX_CONNECTIONS)?;
    }
    if routes.is_empty() {
        return Err(ReadError::new(ReadErrorKind::Content, "the file holds no routes"));
    }
    Ok(circuits)
}

fn backups_of<'d>(route: Element<'d, '_>) -> impl Iterator<Item = &'d str> {
    route.get("backupRoutes").or(route.get("backupSegmentList")).unwrap_or_default().split_whitespace()
}

/// A one-way link of the file as a leg in the network, or what that lacks.
fn leg_in(
    network: &Network,
    names: &Gazetteer<'_>,
    ends: [&str; 2],
    link: Option<&str>,
) -> Result<Leg, String> {
    let [from, to] =
        ends.map(|end| names.node(end).ok_or_else(|| format!("the network has no node \"{end}\"")));
    let (from, to) = (from?, to?);
    let link = link.and_then(|name| network.find_link(name));
    Ok(Leg::between([from, to], link.filter(|&link| Leg::over(network, link).beyond(from) == Some(to))))
}

struct Paths<'d> {
    /// By the id of a link in the file.
    legs: HashMap<String, Result<Leg, String>>,
    /// A route may pass these between its links.
    resources: HashSet<&'d str>,
}

impl Paths<'_> {
    fn of<'a>(&self, route: Element<'_, 'a>) -> Result<PathDraft<'a>> {
        let listed =
            route.get("currentPath").or(route.get("seqLinks")).unwrap_or_default().split_whitespace();
        let entries = route.children("linkEntry").filter_map(|entry| entry.get("id"));
        let ids: Vec<&str> = listed.chain(entries).filter(|id| !self.resources.contains(id)).collect();
        let mut path = PathDraft { spot: route.spot(), text: ids.join(" "), ..PathDraft::default() };
        for id in &ids {
            match self
                .legs
                .get(*id)
                .ok_or_else(|| route.spot().error(format_args!("a route takes the unknown link \"{id}\"")))?
            {
                Ok(leg) => path.legs.push(*leg),
                Err(flaw) => path.flaw = Some(flaw.clone()),
            }
        }
        let regenerators = matrix(route, &["seqRegenerators"], ids.len())?;
        let slots = matrix(route, &["seqFrequencySlots_se", "seqWavelengths"], ids.len())?;
        for hop in 0..ids.len() {
            let mut taken: Vec<usize> = slots.iter().map(|row| row[hop]).collect();
            taken.sort_unstable();
            if taken.windows(2).any(|pair| pair[0] + 1 != pair[1]) {
                return Err(route.spot().error("a route's slots are not one block"));
            }
            let block = taken.first().map(|&first| Tuning::new(Wavelength::new(first), taken.len()));
            path.stretches.push(Stretch {
                legs: Some(1),
                is_regenerated_before: regenerators.iter().any(|row| row[hop] > 0),
                spectrum: block.map_or(Spectrum::Unknown, Spectrum::Block),
                slots: None,
                mode: None,
            });
        }
        Ok(path)
    }
}

/// The rows of an attribute that has a whole number for each link.
fn matrix(route: Element<'_, '_>, keys: &[&str], links: usize) -> Result<Vec<Vec<usize>>> {
    let entry =
        route.children("attribute").find(|entry| entry.get("key").is_some_and(|key| keys.contains(&key)));
    let rows = entry
        .and_then(|entry| entry.get("value"))
        .unwrap_or_default()
        .split(';')
        .filter(|row| !row.trim().is_empty());
    let read = |row: &str| {
        let numbers =
            row.split_whitespace().map(|word| word.parse().ok().filter(|&number| number < MAX_WAVELENGTHS));
        numbers.collect::<Option<Vec<usize>>>().filter(|numbers| numbers.len() == links)
    };
    let refused =
        || route.spot().error(format_args!("`{}` needs a whole number for each link of its route", keys[0]));
    rows.map(read).collect::<Option<_>>().ok_or_else(refused)
}
