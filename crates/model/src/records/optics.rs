//! Modes, the grid and pools of regenerators.

use super::data::Data;
use super::table::record;
use super::value::{Source, Value};
use crate::limits::MAX_WAVELENGTHS;
use crate::{Grid, Mode, Pool};

record! {
    pub(super) struct ModeRecord;
    fn write(mode: &'a Mode);
    fn read(mode: Mode, value);

    id(Required, Text) = mode.name();
    gbps(Required, Number) = mode.gbps();
    slots(Optional, Usize) = mode.slots() => mode.with_slots(read_width(value)?);
    reach_km(Nullable, Number) = mode.reach_km() => mode.with_reach_km(value.number()?);
    meta(Optional, Meta) = mode.meta() => mode.with_meta(value.meta()?);
}

pub fn read_mode<S: Source>(value: Value<'_, S>, index: usize) -> Result<Mode, S::Error> {
    let object = value.item("mode", index)?;
    object.allow(ModeRecord::LAYOUT)?;
    ModeRecord::read(&object, Mode::new(object.need("id")?.text()?, object.need("gbps")?.number()?))
}

record! {
    pub(super) struct GridRecord;
    fn write(grid: Grid);
    fn read(grid: Grid, value);

    first_thz(Required, Number) = grid.first_thz() => Grid::new(value.number()?, grid.slot_ghz());
    slot_ghz(Required, Number) = grid.slot_ghz() => Grid::new(grid.first_thz(), value.number()?);
}

pub fn read_grid<S: Source>(value: Value<'_, S>) -> Result<Grid, S::Error> {
    let object = value.object()?;
    object.allow(GridRecord::LAYOUT)?;
    GridRecord::read(&object, Grid::new(0.0, 0.0))
}

pub fn read_width<S: Source>(value: Value<'_, S>) -> Result<usize, S::Error> {
    value.whole(1, MAX_WAVELENGTHS)
}

/// A number, or `true` for any number.
pub fn write_pool<'a>(pool: Pool) -> Data<'a> {
    match pool {
        Pool::NONE => Data::Absent,
        Pool::AtMost(count) => count.into(),
        Pool::Unlimited => true.into(),
    }
}

pub(super) fn read_pool<S: Source>(value: Value<'_, S>) -> Result<Pool, S::Error> {
    if let Some(is_unlimited) = value.as_flag() {
        return Ok(if is_unlimited { Pool::Unlimited } else { Pool::NONE });
    }
    let count = value.whole(0, u32::MAX as usize).map(|count| Pool::AtMost(count as u32));
    count.map_err(|_| value.must_be(format_args!("true, or a whole number from 0 to {}", u32::MAX)))
}
