//! What a builder refuses.

use super::{Link, Mode, NetworkBuilder, Node, Pool, Position, Risk};
use crate::error::{Place, index_names};
use crate::limits::*;
use crate::{ItemKind, ModelError, Problem};

impl NetworkBuilder {
    pub(super) fn check_sizes(&self) -> Result<(), ModelError> {
        let top = Place::TOP;
        top.at_most("nodes", "nodes", self.nodes.len() as u64, MAX_NODES)?;
        top.at_most("links", "links", self.links.len() as u64, MAX_LINKS)?;
        top.at_most("risks", "risks", self.risks.len() as u64, MAX_RISKS)?;
        top.at_most("modes", "modes", self.optics.modes.len() as u64, MAX_MODES)?;
        let count = self.wavelengths.unwrap_or(MAX_WAVELENGTHS);
        let holds = (1..=MAX_WAVELENGTHS).contains(&count);
        top.range("wavelengths", holds, count, format_args!("from 1 to {MAX_WAVELENGTHS}"))?;
        let units = self.wavelength_capacity;
        let holds = (1..=MAX_WAVELENGTH_CAPACITY).contains(&units);
        top.range("wavelength_capacity", holds, units, format_args!("from 1 to {MAX_WAVELENGTH_CAPACITY}"))
    }

    pub(super) fn check_link(&self, index: usize, link: &Link) -> Result<(), ModelError> {
        let place = Place::of(ItemKind::Link, index, link.name());
        let [a, b] = link.ends();
        place.known("ends", ItemKind::Node, a.max(b).index(), self.nodes.len())?;
        if a == b {
            return Err(place.error("ends", Problem::SameEnds(self.nodes[a.index()].name().to_owned())));
        }
        place.positive("cost", link.cost())?;
        place.positive("failure_weight", link.failure_weight())?;
        place.times(link.mttf_hours(), link.mttr_hours())?;
        let length = link.length_km().unwrap_or(0.0);
        let holds = (0.0..=MAX_MAGNITUDE).contains(&length);
        place.range("length_km", holds, length, format_args!("from 0 to {MAX_MAGNITUDE:e}"))?;
        let count = self.wavelengths.unwrap_or(MAX_WAVELENGTHS);
        let highest = link.unavailable().last().map_or(0, |wavelength| wavelength.index());
        place.range("unavailable", highest < count, highest, format_args!("from 0 to {}", count - 1))
    }

    pub(super) fn check_risk(&self, index: usize, risk: &Risk) -> Result<(), ModelError> {
        let place = Place::of(ItemKind::Risk, index, risk.name());
        if let Some(link) = risk.links().last() {
            place.known("links", ItemKind::Link, link.index(), self.links.len())?;
        }
        place.times(risk.mttf_hours(), risk.mttr_hours())?;
        place.positive("failure_weight", risk.failure_weight())
    }

    pub(super) fn check_node(&self, index: usize, node: &Node) -> Result<(), ModelError> {
        let place = Place::of(ItemKind::Node, index, node.name());
        // Published networks put plane coordinates under `lon` and `lat`, so degrees are not range-checked.
        let coordinates = match node.position() {
            Some(Position::Globe { lon, lat }) => [("lon", lon), ("lat", lat)],
            Some(Position::Plane { x, y }) => [("x", x), ("y", y)],
            None => [("x", 0.0), ("y", 0.0)],
        };
        for (field, value) in coordinates {
            let holds = value.abs() <= MAX_MAGNITUDE;
            place.range(field, holds, value, format_args!("within {MAX_MAGNITUDE:e} of 0"))?;
        }
        if node.regenerators() != Pool::NONE {
            place.without_grooming("regenerators", self.wavelength_capacity)?;
        }
        place.times(node.mttf_hours(), node.mttr_hours())?;
        place.positive("failure_weight", node.failure_weight())
    }

    pub(super) fn check_optics(&self, link_without_length: Option<&str>) -> Result<(), ModelError> {
        let (top, optics) = (Place::TOP, &self.optics);
        index_names(ItemKind::Mode, optics.modes.iter().map(Mode::name))?;
        for (index, mode) in optics.modes.iter().enumerate() {
            top.without_grooming("modes", self.wavelength_capacity)?;
            let (place, slots) = (Place::of(ItemKind::Mode, index, mode.name()), mode.slots());
            place.positive("gbps", mode.gbps())?;
            let holds = (1..=MAX_WAVELENGTHS).contains(&slots);
            place.range("slots", holds, slots, format_args!("from 1 to {MAX_WAVELENGTHS}"))?;
            mode.reach_km().map_or(Ok(()), |reach| place.reach(reach, link_without_length))?;
        }
        let guard = optics.guard_slots;
        top.range("guard_slots", guard < MAX_WAVELENGTHS, guard, format_args!("below {MAX_WAVELENGTHS}"))?;
        if guard > 0 {
            top.without_grooming("guard_slots", self.wavelength_capacity)?;
        }
        optics.reach_km.map_or(Ok(()), |reach| top.reach(reach, link_without_length))?;
        if let Some(grid) = optics.grid {
            top.positive("first_thz", grid.first_thz())?;
            top.positive("slot_ghz", grid.slot_ghz())?;
        }
        let cost = optics.regenerator_cost;
        let holds = (0.0..=MAX_MAGNITUDE).contains(&cost);
        top.range("regenerator_cost", holds, cost, format_args!("from 0 to {MAX_MAGNITUDE:e}"))
    }
}
