//! The rules for one segment: its width, its mode, its reach and its slots.
//!
//! They are worked out here from the format's formulas, and not by `Shapes`, on which the planners rely.

use super::ConnectionFault;
use crate::{Demand, Network, Segment, Wavelength};

const TOLERANCE: f64 = 1e-9;

/// Checks a segment whose links the network has.
pub(super) fn check_segment(
    network: &Network,
    demand: &Demand,
    segment: Segment<'_>,
) -> Result<(), ConnectionFault> {
    let tuning = segment.tuning();
    if segment.fibres().is_empty() {
        return Err(ConnectionFault::EmptySegment);
    }
    let (slots, mode_reach) = match (demand.gbps(), tuning.mode()) {
        (None, None) => (demand.slots().unwrap_or(1) as f64, None),
        (None, Some(_)) => return Err(ConnectionFault::UnexpectedMode),
        (Some(gbps), mode) => {
            let mode = mode.and_then(|id| network.mode(id)).ok_or(ConnectionFault::NoMode)?;
            let carriers = (gbps / mode.gbps() * (1.0 - TOLERANCE)).ceil().max(1.0);
            (carriers * mode.slots() as f64, mode.reach_km())
        }
    };
    let needed = (slots + network.guard_slots() as f64) as usize;
    if tuning.slots() != needed {
        return Err(ConnectionFault::WrongWidth { slots: tuning.slots(), needed });
    }
    let reach = [network.reach_km(), demand.reach_km(), mode_reach].into_iter().flatten().reduce(f64::min);
    if let Some(reach_km) = reach
        && let Some(length_km) = segment.length_km(network)
        && length_km > reach_km * (1.0 + TOLERANCE)
    {
        return Err(ConnectionFault::OutOfReach { length_km, reach_km });
    }
    if tuning.range().end > network.wavelength_limit() {
        return Err(ConnectionFault::WavelengthOutOfRange(Wavelength::new(tuning.range().end - 1)));
    }
    for link in segment.links() {
        if let Some(slot) = network.links()[link.index()].first_unavailable(tuning) {
            return Err(ConnectionFault::Unavailable(link, slot));
        }
    }
    Ok(())
}
