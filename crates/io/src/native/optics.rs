//! The fields of an instance file about transponders, the grid and regenerators.

use lightpath_model::limits::{MAX_MODES, MAX_WAVELENGTHS};
use lightpath_model::{Grid, Mode, NetworkBuilder, Pool, Signal};

use super::fields::{item, number_or, optional_number};
use crate::error::Result;
use crate::json::{Object, Value};

/// Gives a builder the fields that belong to the network as a whole.
pub(crate) fn optics(file: &Object<'_>, builder: &mut NetworkBuilder) -> Result<()> {
    for (index, value) in file.items("modes", MAX_MODES)?.enumerate() {
        builder.add_mode(mode(value, index)?);
    }
    let guard_slots = file.get("guard_slots").map_or(Ok(0), |slots| slots.whole(0, MAX_WAVELENGTHS - 1))?;
    builder
        .guard_slots(guard_slots)
        .reach_km(optional_number(file, "reach_km")?)
        .grid(file.filled("grid").map(grid).transpose()?)
        .regenerator_cost(number_or(file, "regenerator_cost", 1.0)?);
    Ok(())
}

pub(crate) fn mode(value: Value<'_>, index: usize) -> Result<Mode> {
    let object = item(value, "mode", index)?;
    object.allow(&["id", "gbps", "slots", "reach_km", "meta"])?;
    let mode = Mode::new(object.need("id")?.text()?, object.need("gbps")?.number()?)
        .with_slots(object.get("slots").map_or(Ok(1), width)?)
        .with_meta(object.meta()?);
    Ok(match optional_number(&object, "reach_km")? {
        Some(reach) => mode.with_reach_km(reach),
        None => mode,
    })
}

pub(crate) fn grid(value: Value<'_>) -> Result<Grid> {
    let object = value.object()?;
    object.allow(&["first_thz", "slot_ghz", "meta"])?;
    Ok(Grid::new(object.need("first_thz")?.number()?, object.need("slot_ghz")?.number()?))
}

pub(super) fn pool(value: Value<'_>) -> Result<Pool> {
    match value.flag() {
        Ok(true) => Ok(Pool::Unlimited),
        Ok(false) => Ok(Pool::NONE),
        Err(_) => match value.whole(0, u32::MAX as usize) {
            Ok(count) => Ok(Pool::AtMost(count as u32)),
            Err(_) => Err(value.must_be(format_args!("true, or a whole number from 0 to {}", u32::MAX))),
        },
    }
}

/// What each connection of a demand carries.
pub(super) fn signal(demand: &Object<'_>) -> Result<Signal> {
    let mut signal = Signal::default();
    if let Some(gbps) = optional_number(demand, "gbps")? {
        signal = signal.with_gbps(gbps);
    }
    if let Some(slots) = demand.filled("slots") {
        signal = signal.with_slots(width(slots)?);
    }
    if let Some(reach) = optional_number(demand, "reach_km")? {
        signal = signal.with_reach_km(reach);
    }
    Ok(signal)
}

pub(super) fn width(value: Value<'_>) -> Result<usize> {
    value.whole(1, MAX_WAVELENGTHS)
}
