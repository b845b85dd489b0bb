use lightpath_model::Position;

use super::sndlib_native::{UNUSED_HOP_LIMIT, UNUSED_MODULES, UNUSED_PATHS, traffic_unit, volume};
use crate::WarningKind;
use crate::draft::{Draft, LinkDraft, NodeDraft, Point};
use crate::error::Result;
use crate::traffic::Flow;
use crate::warning::Warnings;
use crate::xml::Element;

pub(super) fn read<'a>(root: Element<'_, 'a>, warnings: &mut Warnings) -> Result<Draft<'a>> {
    let mut draft = Draft::default();
    let lists = |name| root.children("networkStructure").flat_map(move |structure| structure.children(name));
    for nodes in lists("nodes") {
        let is_plane = nodes.get("coordinatesType") == Some("pixel");
        for node in nodes.children("node") {
            let point =
                node.child("coordinates").map(|coordinates| point(coordinates, is_plane)).transpose()?;
            let key = node.need("id")?.trim().to_owned();
            draft.add_node(NodeDraft { key, point, spot: node.spot(), ..NodeDraft::default() })?;
        }
    }
    for link in lists("links").flat_map(|links| links.children("link")) {
        warnings.once(WarningKind::Dropped, link.spot(), UNUSED_MODULES);
        let name = link.get("id").map(str::to_owned);
        draft.add_link(LinkDraft { name, ends: ends(link)?, spot: link.spot(), ..LinkDraft::default() })?;
    }
    let unit = root.child("meta").and_then(|meta| meta.child("unit"));
    let unit = unit.and_then(|unit| traffic_unit(&unit.text(), unit.spot(), warnings));
    for demand in root.children("demands").flat_map(|demands| demands.children("demand")) {
        if let Some(paths) = demand.child("admissiblePaths") {
            warnings.once(WarningKind::Dropped, paths.spot(), UNUSED_PATHS);
        }
        if let Some(limit) = demand.child("maxPathLength") {
            warnings.add(WarningKind::Dropped, limit.spot(), UNUSED_HOP_LIMIT);
        }
        let routing_unit = demand.child("routingUnit").map_or(Ok(1.0), Element::text_number)?;
        let volume =
            volume(demand.need_child("demandValue")?.text_number()?, routing_unit, unit, demand.spot())?;
        draft.flows.add(Flow::new(ends(demand)?, volume, demand.spot()).named(demand.need("id")?))?;
    }
    Ok(draft)
}

fn point(coordinates: Element<'_, '_>, is_plane: bool) -> Result<Point> {
    let (x, y) = (coordinates.need_child("x")?.text_number()?, coordinates.need_child("y")?.text_number()?);
    Ok(if is_plane { Point::Known(Position::Plane { x, y }) } else { Point::Unlabelled(x, y) })
}

fn ends(element: Element<'_, '_>) -> Result<[String; 2]> {
    Ok([element.need_child("source")?.text(), element.need_child("target")?.text()])
}
