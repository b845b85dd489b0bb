//! Net2Plan's `.n2p`. Version 1 has one layer and refers to things by their positions; the later ones
//! have `layer` elements and ids.

use std::collections::{HashMap, HashSet};

use lightpath_model::{LinkId, Risk};

use crate::draft::{Direction, Draft, LinkDraft, NodeDraft, Point, Times};
use crate::error::{Result, refusal};
use crate::limits::MAX_ELEMENTS;
use crate::names::Names;
use crate::text::plain;
use crate::traffic::{Flow, Keys, Volume};
use crate::units::gbps_per;
use crate::warning::Warnings;
use crate::xml::Element;
use crate::{ReadError, ReadOptions, Setting, WarningKind};

pub(super) fn read<'a>(
    root: Element<'_, 'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Draft<'a>> {
    let mut draft = Draft::default();
    draft.set_name(root.get("name").unwrap_or_default());
    let first_version = root.child("physicalTopology");
    let (layer, virtual_nodes) = (fibre_layer(root, options, warnings)?, virtual_nodes(root));
    for (index, node) in first_version.unwrap_or(root).children("node").enumerate() {
        if is_virtual(&node) {
            let message = "a virtual end of anycast traffic is no site, and is dropped with its links";
            warnings.add(WarningKind::Dropped, node.spot(), message);
            continue;
        }
        warn_if_down(node, warnings);
        let point =
            node.number(&["xCoord"])?.zip(node.number(&["yCoord"])?).map(|(x, y)| Point::Unlabelled(x, y));
        let label = node.get("name").map(str::to_owned);
        draft.add_node(NodeDraft {
            key: key(first_version.is_some(), index, node)?,
            label,
            point,
            spot: node.spot(),
            ..NodeDraft::default()
        })?;
    }
    let mut links = HashMap::new();
    for ((index, key), link) in fibre_keys(root, layer)?.into_iter().enumerate().zip(fibres(root, layer)) {
        if links.insert(key.clone(), index).is_some() {
            return Err(link.spot().error(format_args!("link \"{key}\" is a duplicate")));
        }
    }
    for link in fibres(root, layer) {
        warn_if_down(link, warnings);
        warnings
            .once(WarningKind::Dropped, link.spot(), "the capacities of the links are not used")
            .settled_by(Setting::Wavelengths);
        draft.add_link(LinkDraft {
            name: link.get("name").map(str::to_owned),
            ends: [link.need("originNodeId")?, link.need("destinationNodeId")?].map(str::to_owned),
            direction: Direction::OneWay,
            opposite: opposite(link).and_then(|id| links.get(id).copied()),
            length_km: link.number(&["lengthInKm", "linkLengthInKm"])?,
            spot: link.spot(),
            ..LinkDraft::default()
        })?;
    }
    add_demands(root, layer, &virtual_nodes, options.circuits.is_some(), &mut draft, warnings)?;
    add_risks(root, layer, &links, &virtual_nodes, &mut draft, warnings)?;
    if draft.nodes.is_empty() {
        draft.flows.keys = Keys::counted(None);
    }
    Ok(draft)
}

/// The element whose links are the fibres.
pub(super) fn fibre_layer<'d, 'a>(
    root: Element<'d, 'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Element<'d, 'a>> {
    match root.child("physicalTopology") {
        Some(topology) => Ok(topology),
        None => Ok(choose_layer(root, options, warnings)?.unwrap_or(root)),
    }
}

fn fibres<'d, 'a>(root: Element<'d, 'a>, layer: Element<'d, 'a>) -> impl Iterator<Item = Element<'d, 'a>> {
    let virtual_nodes = virtual_nodes(root);
    let is_site = move |id: Option<&str>| id.is_none_or(|id| !virtual_nodes.contains(id));
    layer
        .children("link")
        .filter(move |link| is_site(link.get("originNodeId")) && is_site(link.get("destinationNodeId")))
}

/// What the file calls each link of the draft.
pub(super) fn fibre_keys(root: Element<'_, '_>, layer: Element<'_, '_>) -> Result<Vec<String>> {
    let is_first_version = layer.name() == "physicalTopology";
    fibres(root, layer).enumerate().map(|(index, link)| key(is_first_version, index, link)).collect()
}

fn key(is_first_version: bool, index: usize, element: Element<'_, '_>) -> Result<String> {
    if is_first_version { Ok(index.to_string()) } else { element.need("id").map(str::to_owned) }
}

/// The Gbit/s in a layer's unit of traffic. Net2Plan's WDM tools count in Gbit/s, and need not say so.
pub(super) fn gbps_unit(layer: Element<'_, '_>) -> Option<f64> {
    let stated = layer.get("demandTrafficUnitsName").unwrap_or_default();
    gbps_per(stated).or((stated.is_empty() && is_optical(&layer)).then_some(1.0))
}

fn virtual_nodes<'d>(root: Element<'d, '_>) -> HashSet<&'d str> {
    root.children("node").filter(is_virtual).filter_map(|node| node.get("id")).collect()
}

/// Net2Plan's library for IP over WDM adds two such nodes, each with a link to every site.
fn is_virtual(node: &Element<'_, '_>) -> bool {
    let marks = ["INDICATIONVIRTUALORIGINNODE", "INDICATIONVIRTUALDESTINATIONNODE"];
    node.children("tag")
        .filter_map(|tag| tag.get("value"))
        .any(|tag| marks.iter().any(|mark| tag.ends_with(mark)))
}

fn warn_if_down(element: Element<'_, '_>, warnings: &mut Warnings) {
    if element.get("isUp") == Some("false") {
        warnings.add(
            WarningKind::Assumed,
            element.spot(),
            format_args!("a {} that is down is kept", element.name()),
        );
    }
}

fn opposite<'d>(link: Element<'d, '_>) -> Option<&'d str> {
    let coupling =
        || link.children("attribute").find(|entry| entry.get("key") == Some("bidirectionalCouple"));
    link.get("bidirectionalPairId").or_else(|| coupling()?.get("value"))
}

fn is_optical(layer: &Element<'_, '_>) -> bool {
    let name = plain(layer.get("name").unwrap_or_default());
    !name.starts_with("ip") && ["wdm", "optical", "fiber", "fibre"].iter().any(|word| name.contains(word))
}

fn title<'d>(layer: Element<'d, '_>) -> &'d str {
    layer.get("name").filter(|name| !name.is_empty()).or(layer.get("id")).unwrap_or_default()
}

fn choose_layer<'d, 'a>(
    root: Element<'d, 'a>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Option<Element<'d, 'a>>> {
    let layers: Vec<_> = root.children("layer").collect();
    let titles =
        || layers.iter().map(|&layer| format!("\"{}\"", title(layer))).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = options.layer.as_deref() {
        let by_name = layers.iter().find(|&&layer| title(layer).eq_ignore_ascii_case(wanted));
        let found = by_name.or(layers.iter().find(|layer| layer.get("id") == Some(wanted)));
        let unknown =
            || refusal(Setting::Layer, format!("there is no layer \"{wanted}\", only {}", titles()));
        return found.map(|&layer| Some(layer)).ok_or_else(unknown);
    }
    if layers.len() <= 1 {
        return Ok(layers.first().copied());
    }
    // A link that a lower layer's demand carries is no fibre.
    let couplings = ["layerCoupling", "layerCouplingDemand", "layerCouplingMulticastDemand"];
    let couplings = couplings.into_iter().flat_map(|name| root.children(name));
    let carried: HashSet<_> =
        couplings.map(|entry| (entry.get("upperLayerId"), entry.get("upperLayerLinkId"))).collect();
    let is_lowest = |layer: &Element<'_, '_>| {
        let is_carried = |link: Element<'_, '_>| {
            [None, layer.get("id")].iter().any(|&id| carried.contains(&(id, link.get("id"))))
        };
        !layer.children("link").any(is_carried)
    };
    let mut candidates = layers.clone();
    let tests: [&dyn Fn(&Element<'_, '_>) -> bool; 3] =
        [&is_optical, &|layer| layer.child("link").is_some(), &is_lowest];
    for test in tests {
        if candidates.iter().any(test) {
            candidates.retain(test);
        }
    }
    let [layer] = candidates[..] else {
        let message = format!("it is unclear which of the layers {} holds the fibres", titles());
        return Err(candidates[1].spot().ambiguous(message).settled_by(Setting::Layer));
    };
    let message = format!("of the layers {}, only \"{}\" is read", titles(), title(layer));
    warnings.add(WarningKind::Dropped, layer.spot(), message).settled_by(Setting::Layer);
    Ok(Some(layer))
}

fn add_demands<'a>(
    root: Element<'_, 'a>,
    layer: Element<'_, 'a>,
    virtual_nodes: &HashSet<&str>,
    has_circuits: bool,
    draft: &mut Draft<'a>,
    warnings: &mut Warnings,
) -> Result<()> {
    let stated = layer.get("demandTrafficUnitsName").unwrap_or_default();
    let unit = gbps_unit(layer);
    let is_assumed = stated.is_empty() && unit.is_some();
    let mut names = Names::beside([]);
    let old = root.children("demandSet").flat_map(|set| set.children("demandEntry"));
    for demand in old.chain(layer.children("demand")) {
        let ends = [demand.need("ingressNodeId")?, demand.need("egressNodeId")?];
        if ends.iter().any(|end| virtual_nodes.contains(end)) {
            warnings.add(WarningKind::Dropped, demand.spot(), "an anycast demand is dropped");
            continue;
        }
        if unit.is_none() && !stated.is_empty() {
            warnings.unknown_unit(stated, layer.spot());
        }
        if is_assumed {
            warnings.once(
                WarningKind::Assumed,
                layer.spot(),
                "the WDM layer states no unit; its traffic is read as Gbit/s",
            );
        }
        let amount = demand.number(&["offeredTraffic", "offeredTrafficInErlangs"])?;
        let volume = Volume::new(amount.ok_or_else(|| demand.missing("offeredTraffic"))?, unit);
        let flow = Flow::new(ends, volume, demand.spot());
        let name =
            demand.get("name").filter(|name| !name.is_empty()).map(|name| names.fresh(name.to_owned()));
        draft.flows.add(Flow { name, ..flow })?;
    }
    for demand in layer.children("multicastDemand") {
        warnings.add(WarningKind::Dropped, demand.spot(), "a multicast demand is dropped");
    }
    let old_routes = root.children("routingInfo").flat_map(|routing| routing.children("route"));
    if let Some(route) = layer.descendants("route").chain(old_routes).next().filter(|_| !has_circuits) {
        let message = "the file's routes are not used, unless it is given as the circuits too";
        warnings.add(WarningKind::Dropped, route.spot(), message).settled_by(Setting::Circuits);
    }
    Ok(())
}

fn add_risks<'a>(
    root: Element<'_, 'a>,
    layer: Element<'_, 'a>,
    links: &HashMap<String, usize>,
    virtual_nodes: &HashSet<&str>,
    draft: &mut Draft<'a>,
    warnings: &mut Warnings,
) -> Result<()> {
    let all_links = root.children("layer").flat_map(|layer| layer.children("link"));
    let all_links: HashSet<&str> = all_links.filter_map(|link| link.get("id")).collect();
    let mut links_at: HashMap<String, Vec<usize>> =
        draft.nodes.iter().map(|node| (node.key.clone(), vec![])).collect();
    for (index, end) in
        draft.links.iter().enumerate().flat_map(|(i, link)| link.ends.iter().map(move |end| (i, end)))
    {
        links_at.get_mut(end).into_iter().for_each(|links| links.push(index));
    }
    let (mut names, mut memberships) = (Names::beside([]), 0);
    let mut node_times: HashMap<&str, Times> = HashMap::new();
    for (index, group) in root.descendants("srg").enumerate() {
        let spot = group.spot();
        let wish = group.get("name").filter(|name| !name.is_empty()).map(str::to_owned);
        let name = names
            .fresh(wish.unwrap_or_else(|| format!("srg-{}", group.get("id").unwrap_or(&index.to_string()))));
        let unknown =
            |kind, id| spot.error(format_args!("risk group \"{name}\" names the unknown {kind} \"{id}\""));
        let listed = |name| group.get(name).unwrap_or_default().split_whitespace();
        let entries = |name, key| group.children(name).filter_map(move |entry| entry.get(key));
        // From format 4 on a link's id is unique among all layers, and stands alone.
        let is_in_layer =
            |entry: &Element<'_, '_>| entry.get("layerId").is_none_or(|id| Some(id) == layer.get("id"));
        let in_layer = group.children("link").filter(is_in_layer);
        let mut members = Vec::new();
        for id in listed("links")
            .chain(entries("linkEntry", "id"))
            .chain(in_layer.filter_map(|entry| entry.get("linkId").or(entry.get("id"))))
        {
            match links.get(id) {
                Some(&link) => members.push(link),
                None if all_links.contains(id) => {}
                None => return Err(unknown("link", id)),
            }
        }
        let nodes = listed("nodes")
            .chain(entries("nodeEntry", "id"))
            .chain(entries("node", "id"))
            .chain(entries("node", "nodeId"));
        let nodes: Vec<&str> = nodes.filter(|id| !virtual_nodes.contains(id)).collect();
        let is_one_node = nodes.len() == 1 && members.is_empty();
        for &id in &nodes {
            let links = links_at.get(id).ok_or_else(|| unknown("node", id))?;
            memberships += links.len();
            if memberships > MAX_ELEMENTS {
                return Err(ReadError::too_many("links at the nodes of risk groups", MAX_ELEMENTS).at(spot));
            }
            members.extend(links);
        }
        let times = Times::known(
            group.number(&["meanTimeToFailInHours", "mttf"])?,
            group.number(&["meanTimeToRepairInHours", "mttr"])?,
        );
        if is_one_node {
            if times.mttf_hours.is_some() {
                node_times.entry(nodes[0]).and_modify(|own| *own = own.in_series(times)).or_insert(times);
            }
            draft.settings.node_failures(true);
            warnings.add(
                WarningKind::NodeFailures,
                spot,
                format_args!("risk group \"{name}\" is one node, so every node can fail"),
            );
        } else if members.is_empty() {
            warnings.add(
                WarningKind::Dropped,
                spot,
                format_args!("risk group \"{name}\" lists no link of this layer, and is dropped"),
            );
        } else {
            if !nodes.is_empty() {
                warnings.add(
                    WarningKind::Assumed,
                    spot,
                    format_args!("risk group \"{name}\" takes down every link at its nodes"),
                );
            }
            let risk = Risk::new(name, members.into_iter().map(LinkId::new));
            draft.add_risk(risk.with_mttf_hours(times.mttf_hours).with_mttr_hours(times.mttr_hours), spot)?;
        }
    }
    for node in &mut draft.nodes {
        node.times = node_times.get(&*node.key).copied().unwrap_or_default();
    }
    Ok(())
}
