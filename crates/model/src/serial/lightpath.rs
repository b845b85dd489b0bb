//! A lightpath, as a plan file has it: one segment, or a list of them.

use super::record::{RecordError, look_up, record, route_over, unless};
use crate::{Demand, Lightpath, Network, NodeId, Segment, Tuning, Wavelength};

record! {
    struct LightpathRecord {
        required {}
        optional {
            links: Vec<String>,
            wavelength: Wavelength,
            slots: usize,
            mode: String,
            segments: Vec<SegmentRecord>,
            only_for: Vec<String>,
        }
    }
}

impl LightpathRecord {
    const EMPTY: Self =
        Self { links: None, wavelength: None, slots: None, mode: None, segments: None, only_for: None };

    pub(super) fn of(path: &Lightpath, network: &Network, demand: &Demand) -> Result<Self, RecordError> {
        // The names of its links say which fibres it takes only if it is a path from the demand's source.
        let end = path.route().ends(network).map_or(demand.to(), |[_, end]| end);
        path.route().check(network, demand.from(), end)?;
        let segments = path.segments().map(|segment| SegmentRecord::of(segment, network));
        Ok(match <[_; 1]>::try_from(segments.collect::<Result<Vec<_>, _>>()?) {
            Ok([SegmentRecord { links, wavelength, slots, mode }]) => {
                Self { links: Some(links), wavelength: Some(wavelength), slots, mode, ..Self::EMPTY }
            }
            Err(segments) => Self { segments: Some(segments), ..Self::EMPTY },
        })
    }

    pub(super) fn into_lightpath(self, network: &Network, from: NodeId) -> Result<Lightpath, RecordError> {
        let records = match self {
            Self {
                links: Some(links), wavelength: Some(wavelength), slots, mode, segments: None, ..
            } => {
                vec![SegmentRecord { links, wavelength, slots, mode }]
            }
            Self { links: None, wavelength: None, slots: None, mode: None, segments: Some(list), .. } => list,
            _ => return Err(RecordError::Segments),
        };
        let links: Vec<String> = records.iter().flat_map(|record| record.links.clone()).collect();
        let route = route_over(&links, network, from)?;
        let (mut rest, mut segments) = (route.fibres(), Vec::new());
        for record in records {
            let fibres = rest.split_off(..record.links.len()).ok_or(RecordError::Segments)?;
            segments.push(Segment::new(fibres, record.tuning(network)?));
        }
        Ok(Lightpath::from_segments(segments))
    }
}

record! {
    struct SegmentRecord {
        required {
            links: Vec<String>,
            wavelength: Wavelength,
        }
        optional {
            slots: usize,
            mode: String,
        }
    }
}

impl SegmentRecord {
    fn of(segment: Segment<'_>, network: &Network) -> Result<Self, RecordError> {
        let tuning = segment.tuning();
        let mode =
            tuning.mode().map(|id| network.mode(id).ok_or(RecordError::Foreign("mode"))).transpose()?;
        Ok(Self {
            links: segment.links().map(|link| network.link_name(link).to_owned()).collect(),
            wavelength: tuning.wavelength(),
            slots: unless(tuning.slots(), 1),
            mode: mode.map(|mode| mode.name().to_owned()),
        })
    }

    fn tuning(&self, network: &Network) -> Result<Tuning, RecordError> {
        let mode =
            self.mode.as_ref().map(|name| look_up("mode", name, network.find_mode(name))).transpose()?;
        Ok(Tuning::new(self.wavelength, self.slots.unwrap_or(1)).with_mode(mode))
    }
}
