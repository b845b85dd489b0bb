//! A lightpath in a plan file: one segment, or a list of them.

use lightpath_model::limits::MAX_NODES;
use lightpath_model::{Lightpath, Network, NodeId, Segment, Tuning, Wavelength};

use super::fields::{integer, invalid, look_up, route};
use super::optics::width;
use crate::error::Result;
use crate::json::{Object, Value};

pub(super) const SEGMENT_FIELDS: [&str; 4] = ["links", "wavelength", "slots", "mode"];

pub(super) fn lightpath(object: &Object<'_>, network: &Network, from: NodeId) -> Result<Lightpath> {
    let Some(segments) = object.get("segments") else {
        let tuning = tuning(object, network)?;
        return Ok(Lightpath::tuned(route(object.need("links")?, network, from).map_err(invalid)?, tuning));
    };
    if let Some(field) = SEGMENT_FIELDS.iter().find_map(|key| object.get(key)) {
        return Err(invalid(field.error("stands beside `segments`, and belongs in each of them")));
    }
    regenerated(segments, network, from).map_err(invalid)
}

fn regenerated(segments: Value<'_>, network: &Network, from: NodeId) -> Result<Lightpath> {
    let (mut parts, mut here) = (Vec::new(), from);
    for segment in segments.list(MAX_NODES)? {
        let segment = segment.object()?;
        let route = route(segment.need("links")?, network, here)?;
        here = route.ends(network).map_or(here, |[_, last]| last);
        parts.push((route, tuning(&segment, network)?));
    }
    let path =
        Lightpath::from_segments(parts.iter().map(|(route, tuning)| Segment::new(route.fibres(), *tuning)));
    // Each segment is a simple path, but two of them may still cross.
    match path.route().check(network, from, here) {
        Ok(()) => Ok(path),
        Err(error) => Err(segments.error(format_args!("has a broken route: {error}")).caused_by(error)),
    }
}

fn tuning(segment: &Object<'_>, network: &Network) -> Result<Tuning> {
    let first = integer(segment.need("wavelength")?, 0, network.wavelength_limit() - 1)?;
    let slots = segment.get("slots").map_or(Ok(1), width).map_err(invalid)?;
    let mode = segment.get("mode").map(|mode| look_up(mode, "mode", |name| network.find_mode(name)));
    Ok(Tuning::new(Wavelength::new(first), slots).with_mode(mode.transpose().map_err(invalid)?))
}
