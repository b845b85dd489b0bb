//! The rules for one segment: its width, its mode, its reach and its slots.
//!
//! They are worked out here from the format's formulas, and not by `Shapes`, on which the planners rely.

use std::ops::ControlFlow;

use super::ConnectionFault;
use crate::{Demand, Mode, Network, Segment, Tuning, Wavelength};

const TOLERANCE: f64 = 1e-9;

/// Tells `report` each fault of a segment whose links the network has, until it has heard enough.
pub(super) fn segment_faults<B>(
    network: &Network,
    demand: &Demand,
    segment: Segment<'_>,
    report: &mut impl FnMut(ConnectionFault) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let tuning = segment.tuning();
    if segment.fibres().is_empty() {
        return report(ConnectionFault::EmptySegment);
    }
    let mode = tuning.mode().and_then(|id| network.mode(id));
    match needed_slots(network, demand, tuning) {
        Ok(needed) if needed == tuning.slots() => {}
        Ok(needed) => report(ConnectionFault::WrongWidth { slots: tuning.slots(), needed })?,
        Err(fault) => report(fault)?,
    }
    let reaches = [network.reach_km(), demand.reach_km(), mode.and_then(Mode::reach_km)];
    if let Some(reach_km) = reaches.into_iter().flatten().reduce(f64::min)
        && let Some(length_km) = segment.length_km(network)
        && length_km > reach_km * (1.0 + TOLERANCE)
    {
        report(ConnectionFault::OutOfReach { length_km, reach_km })?;
    }
    if tuning.range().end > network.wavelength_limit() {
        report(ConnectionFault::WavelengthOutOfRange(Wavelength::new(tuning.range().end - 1)))?;
    }
    for link in segment.links() {
        if let Some(slot) = network.links()[link.index()].first_unavailable(tuning) {
            report(ConnectionFault::Unavailable(link, slot))?;
        }
    }
    ControlFlow::Continue(())
}

fn needed_slots(network: &Network, demand: &Demand, tuning: Tuning) -> Result<usize, ConnectionFault> {
    let slots = match (demand.gbps(), tuning.mode()) {
        (None, None) => demand.slots().unwrap_or(1) as f64,
        (None, Some(_)) => return Err(ConnectionFault::UnexpectedMode),
        (Some(gbps), mode) => {
            let mode = mode.and_then(|id| network.mode(id)).ok_or(ConnectionFault::NoMode)?;
            let carriers = (gbps / mode.gbps() * (1.0 - TOLERANCE)).ceil().max(1.0);
            carriers * mode.slots() as f64
        }
    };
    Ok((slots + network.guard_slots() as f64) as usize)
}
