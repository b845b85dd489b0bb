//! A route, and a lightpath: one segment, or a list of them.

use super::data::{Data, Fields, unless};
use super::layout::{Field, Kind, Layout, Presence};
use super::optics::read_width;
use super::table::record;
use super::value::{Object, Source, Value};
use crate::limits::MAX_NODES;
use crate::{FibreId, Lightpath, Network, NodeId, Route, Segment, Tuning, Wavelength};

const BROKEN: &str = "has a broken route:";

pub(super) fn write_route<'a>(fibres: &'a [FibreId], network: &'a Network) -> Data<'a> {
    Data::list(fibres, |fibre| network.link_name(fibre.link()))
}

/// The simple path from `from` along a list of link names.
pub(super) fn read_route<S: Source>(
    list: Value<'_, S>,
    network: &Network,
    from: NodeId,
) -> Result<Route, S::Error> {
    let links = list.list(MAX_NODES)?.map(|link| link.id("link", |name| network.find_link(name)));
    Route::from_links(network, from, links.collect::<Result<Vec<_>, _>>()?)
        .map_err(|error| list.error_from(BROKEN, error))
}

record! {
    struct SegmentRecord;
    fn write(segment: Segment<'a>, network: &'a Network);
    fn read(tuning: Tuning, value, network: &Network);

    links(Required, List(&Text)) = write_route(segment.fibres(), network);
    wavelength(Required, U16) = segment.tuning().wavelength().index();
    slots(Optional, Usize) = unless(segment.tuning().slots(), 1)
        => Tuning::new(tuning.wavelength(), read_width(value)?);
    mode(Optional, Text) = segment.tuning().mode().map(|mode| network.mode_name(mode))
        => tuning.with_mode(value.id("mode", |name| network.find_mode(name))?);
}

/// The fields of a lone segment, or else a list of segments. Only a backup has `only_for`.
pub(super) const LIGHTPATH: Kind = Kind::Record(&Layout {
    name: "LightpathRecord",
    keys: &["links", "wavelength", "slots", "mode", "segments", "only_for"],
    fields: &[
        optional("links", Kind::List(&Kind::Text)),
        optional("wavelength", Kind::U16),
        optional("slots", Kind::Usize),
        optional("mode", Kind::Text),
        optional("segments", Kind::List(&Kind::Record(SegmentRecord::LAYOUT))),
        optional("only_for", Kind::List(&Kind::Text)),
    ],
    leading: &[],
});
const _: () = assert!(SegmentRecord::LAYOUT.fields.len() == 4, "a lightpath has every field of a segment");

const fn optional(key: &'static str, kind: Kind) -> Field {
    Field { key, presence: Presence::Optional, kind, since: 1 }
}

pub(super) fn write_lightpath<'a>(path: &'a Lightpath, network: &'a Network) -> Fields<'a> {
    if !path.is_regenerated() {
        return SegmentRecord::write(Segment::new(path.route().fibres(), path.tuning()), network);
    }
    let segments = Data::list(path.segments(), |segment| SegmentRecord::write(segment, network));
    Fields(vec![("segments".into(), segments)])
}

/// A lightpath's list of `segments`, unless it is a lone segment itself. It cannot be both.
pub fn listed_segments<'a, S: Source>(path: &Object<'a, S>) -> Result<Option<Value<'a, S>>, S::Error> {
    let Some(list) = path.get("segments") else { return Ok(None) };
    match SegmentRecord::LAYOUT.keys.iter().find_map(|key| path.get(key)) {
        Some(field) => Err(field.error("stands beside `segments`, and belongs in each of them")),
        None => Ok(Some(list)),
    }
}

pub(super) fn read_lightpath<S: Source>(
    path: &Object<'_, S>,
    network: &Network,
    from: NodeId,
) -> Result<Lightpath, S::Error> {
    if let Some(list) = listed_segments(path).map_err(S::invalid)? {
        return read_segments(list, network, from).map_err(S::invalid);
    }
    let tuning = read_tuning(path, network)?;
    Ok(Lightpath::tuned(read_route(path.need("links")?, network, from).map_err(S::invalid)?, tuning))
}

fn read_segments<S: Source>(
    list: Value<'_, S>,
    network: &Network,
    from: NodeId,
) -> Result<Lightpath, S::Error> {
    let (mut parts, mut here) = (Vec::new(), from);
    for segment in list.list(MAX_NODES)? {
        let segment = segment.object()?;
        let route = read_route(segment.need("links")?, network, here)?;
        here = route.ends(network).map_or(here, |[_, last]| last);
        parts.push((route, read_tuning(&segment, network)?));
    }
    let path =
        Lightpath::from_segments(parts.iter().map(|(route, tuning)| Segment::new(route.fibres(), *tuning)));
    // Each segment is a simple path, but two of them may still cross.
    path.route().check(network, from, here).map_err(|error| list.error_from(BROKEN, error))?;
    Ok(path)
}

fn read_tuning<S: Source>(segment: &Object<'_, S>, network: &Network) -> Result<Tuning, S::Error> {
    let first = Wavelength::new(segment.need("wavelength")?.integer(0, network.wavelength_limit() - 1)?);
    SegmentRecord::read(segment, first.into(), network).map_err(S::invalid)
}
