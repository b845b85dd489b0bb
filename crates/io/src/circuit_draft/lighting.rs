//! Lays a circuit's routes on the network, and gives each segment its block and its mode.
//!
//! A table seldom has all of width, mode and bit rate. What is missing follows from the rest: the bit rate from the
//! circuit's demand or from a mode, and the mode as the first that has the width and reaches.

use lightpath_model::{
    Demand, FibreId, Instance, Lightpath, Meta, Mode, ModeId, Network, NodeId, Route, Segment, Signal, Tuning,
};

use super::parts::{Circuit, CircuitDraft, CircuitPath, PathDraft, Spectrum, Stretch, Unlaid};
use super::walk::{Leg, WalkError, walk};
use crate::diff::{NamedLightpath, NamedSegment};
use crate::error::Result;
use crate::spectrum::SlotAxis;
use crate::traffic::assumed_gbps;
use crate::warning::Warnings;
use crate::{ReadOptions, Setting, WarningKind};

const USUAL_GHZ: f64 = 50.0;

pub(crate) struct Lighting<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: &'a mut Warnings,
}

/// Some fibres between regenerators, with what the file says of their light.
type Part<'r, 'a> = (&'r [FibreId], &'r Stretch<'a>);

/// Whether each segment has the width and the kind of mode that a signal needs.
pub(crate) fn fits_signal(network: &Network, path: &Lightpath, signal: &Signal) -> bool {
    path.segments().all(|segment| {
        let slots = match (signal.gbps(), segment.tuning().mode().and_then(|mode| network.mode(mode))) {
            (Some(gbps), Some(mode)) => mode.slots_for(gbps),
            (None, None) => signal.slots().unwrap_or(1),
            _ => return false,
        };
        slots.saturating_add(network.guard_slots()) == segment.tuning().slots()
    })
}

impl Lighting<'_> {
    pub(crate) fn circuit(&mut self, draft: CircuitDraft<'_>) -> Result<Circuit> {
        let network = self.instance.network();
        let routes = draft.paths.iter().map(|path| self.route(path)).collect::<Result<Vec<_>>>()?;
        let parts: Vec<Vec<Part<'_, '_>>> = routes
            .iter()
            .zip(&draft.paths)
            .map(|(route, path)| route.as_ref().map_or(Ok(Vec::new()), |route| self.parts(route, path)))
            .collect::<Result<_>>()?;
        let demand =
            draft.name.as_deref().and_then(|name| self.instance.demand(self.instance.find_demand(name)?));
        let signal = self.signal(&draft, demand, &parts.concat())?;
        let mut paths = Vec::new();
        for ((path, route), parts) in draft.paths.iter().zip(&routes).zip(&parts) {
            let laid = match route {
                Ok(_) => {
                    let segments =
                        parts.iter().map(|&part| Ok(Segment::new(part.0, self.tuning(part, &signal)?)));
                    Ok(Lightpath::from_segments(segments.collect::<Result<Vec<_>>>()?))
                }
                Err(detail) => Err(Unlaid { detail: detail.clone(), as_written: as_written(path) }),
            };
            let lacks_spectrum =
                parts.iter().any(|(_, stretch)| matches!(stretch.spectrum, Spectrum::Unknown));
            paths.push(CircuitPath { laid, only_for: path.only_for.clone(), lacks_spectrum });
        }
        let ends = self.ends(&draft, &routes, demand);
        let CircuitDraft { name, protection, is_called_protected, gbps, rate, unprotected, .. } = draft;
        let is_protected = is_called_protected
            || paths.len() > 1
            || unprotected.as_ref().is_some_and(|failures| !failures.is_empty());
        let mut circuit = Circuit {
            name,
            ends,
            protection,
            is_protected,
            signal,
            gbps,
            rate,
            paths,
            unprotected,
            meta: Meta::Null,
        };
        if let Some([from, _]) = ends {
            circuit.start_at(network, from);
        }
        Ok(circuit)
    }

    /// The route, or why it is broken.
    fn route(&self, path: &PathDraft<'_>) -> Result<Result<Route, String>> {
        let network = self.instance.network();
        match path
            .flaw
            .clone()
            .map_or_else(|| walk(network, &path.legs, &path.clues), |flaw| Err(WalkError::Broken(flaw)))
        {
            Ok(route) => Ok(Ok(route)),
            Err(WalkError::Broken(detail)) => Ok(Err(detail)),
            Err(WalkError::Parallel(ends)) => {
                let [a, b] = ends.map(|node| network.node_name(node));
                Err(path.spot.ambiguous(format_args!(
                    "there are parallel links between \"{a}\" and \"{b}\", and nothing tells which of them \"{}\" takes; write \
                     the route with the links' ids, or give the path's exact length",
                    path.text
                )))
            }
        }
    }

    /// Those that the file states, or else those of the first path that tells.
    fn ends(
        &mut self,
        draft: &CircuitDraft<'_>,
        routes: &[Result<Route, String>],
        demand: Option<&Demand>,
    ) -> Option<[NodeId; 2]> {
        if let [Some(from), Some(to)] = draft.ends {
            return (from != to).then_some([from, to]);
        }
        let network = self.instance.network();
        let of_path = |(path, route): (&PathDraft<'_>, &Result<Route, String>)| {
            let backwards: Vec<Leg> = path
                .legs
                .iter()
                .rev()
                .take(2)
                .map(|leg| Leg { ends: [leg.ends[1], leg.ends[0]], ..*leg })
                .collect();
            let ends = match (route, &path.flaw) {
                (Ok(route), _) => route.ends(network)?,
                (_, None) => [Leg::start_of(&path.legs)?, Leg::start_of(&backwards)?],
                _ => [path.named_ends[0]?, path.named_ends[1]?],
            };
            let is_directed = path.legs.len() != 1 || path.legs[0].is_directed;
            (ends[0] != ends[1]).then_some((ends, is_directed))
        };
        let told: Vec<_> = draft.paths.iter().zip(routes).filter_map(of_path).collect();
        let &([first, last], is_directed) = told.first()?;
        let mut starts =
            draft.ends[0].into_iter().chain(told.iter().filter(|told| told.1).map(|told| told.0[0]));
        let start = starts.next().or(demand.map(Demand::from));
        if start.is_none() && !is_directed && !network.is_bidirectional() {
            let message = "a route of one link does not say which way it runs, and is taken to run as that link is written";
            self.warnings.add(WarningKind::Assumed, draft.spot, message).settled_by(Setting::Bidirectional);
        }
        Some(if start == Some(last) { [last, first] } else { [first, last] })
    }

    /// Cuts a route at its regenerators, and wherever its light changes.
    fn parts<'r, 'a>(&self, route: &'r Route, path: &'r PathDraft<'a>) -> Result<Vec<Part<'r, 'a>>> {
        let (network, fibres) = (self.instance.network(), route.fibres());
        let nodes: Vec<NodeId> = route.nodes(network).collect();
        if let Some(&node) = path.regenerators.iter().find(|node| !nodes.contains(node)) {
            let message = format_args!(
                "the regenerator at \"{}\" is not on the route \"{}\"",
                network.node_name(node),
                path.text
            );
            return Err(path.spot.error(message));
        }
        let is_junction = |hop: usize| hop > 0 && path.regenerators.contains(&nodes[hop]);
        let mut by_hop: Vec<(&Stretch<'a>, bool)> = Vec::new();
        for stretch in &path.stretches {
            let up_to_a_junction =
                || (by_hop.len() + 1..fibres.len()).take_while(|&hop| !is_junction(hop)).count() + 1;
            let legs = stretch.legs.unwrap_or_else(up_to_a_junction);
            by_hop.extend((0..legs).map(|leg| (stretch, leg == 0 && stretch.is_regenerated_before)));
        }
        if by_hop.len() != fibres.len() {
            let message = format_args!(
                "the spectrum has {} parts, which fit neither the hops nor the regenerators of \"{}\"",
                path.stretches.len(),
                path.text
            );
            return Err(path.spot.error(message));
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        for hop in 1..=fibres.len() {
            let goes_on = by_hop.get(hop).is_some_and(|&(stretch, is_regenerated)| {
                !is_regenerated && !is_junction(hop) && is_lit_alike(stretch, by_hop[start].0)
            });
            if !goes_on {
                parts.push((&fibres[start..hop], by_hop[start].0));
                start = hop;
            }
        }
        Ok(parts)
    }

    /// What the circuit's lightpaths carry.
    fn signal(
        &mut self,
        draft: &CircuitDraft<'_>,
        demand: Option<&Demand>,
        parts: &[Part<'_, '_>],
    ) -> Result<Signal> {
        let network = self.instance.network();
        let widths: Vec<Option<usize>> = parts.iter().map(|(_, stretch)| stated_width(stretch)).collect();
        let names_modes = parts.iter().any(|(_, stretch)| stretch.mode.is_some());
        let fits = |gbps: &f64| {
            let by_part = parts.iter().zip(&widths);
            by_part
                .clone()
                .all(|((_, stretch), &width)| self.modes_for(stretch, *gbps, width).next().is_some())
        };
        let of_modes = parts.iter().zip(&widths).filter_map(|((_, stretch), width)| {
            let mode = network.mode(stretch.mode?)?;
            let carriers =
                width.map_or(1, |slots| slots.saturating_sub(network.guard_slots()) / mode.slots());
            Some(carriers.max(1) as f64 * mode.gbps())
        });
        let of_demand = demand.and_then(Demand::gbps);
        let rates = [draft.gbps, of_demand, of_modes.reduce(f64::min)].into_iter().flatten();
        let rates: Vec<f64> = rates.filter(|_| !network.modes().is_empty()).collect();
        let is_by_slots = !names_modes && demand.is_some_and(|demand| demand.gbps().is_none());
        // A width that no mode has is a fault only where the file or the demand names what it should be.
        let unfit = rates.first().filter(|_| names_modes || of_demand.is_some());
        if let Some(&gbps) = rates.iter().find(|gbps| fits(gbps)).or(unfit).filter(|_| !is_by_slots) {
            let is_open = |((_, stretch), width): (&Part<'_, '_>, &Option<usize>)| {
                stretch.mode.is_none() && width.is_none()
            };
            if network.modes().len() > 1 && parts.iter().zip(&widths).any(is_open) {
                let message = "a path of no stated width or mode gets the narrowest mode that reaches";
                self.warnings.add(WarningKind::Assumed, draft.spot, message).settled_by(Setting::Columns);
            }
            return Ok(Signal::default().with_gbps(gbps));
        }
        let width = widths.iter().flatten().next();
        let slots = width.map(|width| width.saturating_sub(network.guard_slots()).max(1));
        if let (Some(gbps), Some(width), false) = (rates.first(), width, is_by_slots) {
            let message = format_args!(
                "no mode carries {gbps} Gbit/s in {width} slots, so the circuit keeps its width with no mode"
            );
            self.warnings.add(WarningKind::Assumed, draft.spot, message).settled_by(Setting::Modes);
        }
        let slots = slots.or(demand.and_then(Demand::slots)).or_else(|| self.usual_width(draft, parts));
        Ok(match slots {
            None if !network.modes().is_empty() && !is_by_slots => {
                Signal::default().with_gbps(assumed_gbps(self.options, self.warnings))
            }
            Some(slots) if slots > 1 => Signal::default().with_slots(slots),
            _ => Signal::default(),
        })
    }

    /// Without guard slots, for a centre frequency that no single slot has, in a network without modes.
    fn usual_width(&mut self, draft: &CircuitDraft<'_>, parts: &[Part<'_, '_>]) -> Option<usize> {
        let network = self.instance.network();
        let slots = SlotAxis::of(network).slots_for_ghz(USUAL_GHZ).filter(|_| network.modes().is_empty())?;
        let all_fit = |slots: usize| parts.iter().all(|(_, stretch)| block(stretch, slots).is_ok());
        if all_fit(1 + network.guard_slots()) || !all_fit(slots) || slots <= network.guard_slots() {
            return None;
        }
        let message = format_args!("a channel of no stated width is taken to have {USUAL_GHZ} GHz");
        self.warnings.add(WarningKind::Assumed, draft.spot, message).settled_by(Setting::Columns);
        Some(slots - network.guard_slots())
    }

    /// The modes that a stretch may have for a bit rate, each with its width, which is the stated one if there is one.
    fn modes_for(
        &self,
        stretch: &Stretch<'_>,
        gbps: f64,
        width: Option<usize>,
    ) -> impl Iterator<Item = (ModeId, usize)> {
        let (network, stated) = (self.instance.network(), stretch.mode);
        let with_width = move |(index, mode): (usize, &Mode)| {
            (ModeId::new(index), mode.slots_for(gbps).saturating_add(network.guard_slots()))
        };
        let all = network.modes().iter().enumerate().map(with_width);
        all.filter(move |&(mode, slots)| {
            stated.is_none_or(|stated| stated == mode) && width.is_none_or(|width| width == slots)
        })
    }

    fn tuning(&self, (fibres, stretch): Part<'_, '_>, signal: &Signal) -> Result<Tuning> {
        let (network, width) = (self.instance.network(), stated_width(stretch));
        let Some(gbps) = signal.gbps() else {
            return block(stretch, width.unwrap_or(signal.slots().unwrap_or(1) + network.guard_slots()));
        };
        let mut modes: Vec<_> = self.modes_for(stretch, gbps, width).collect();
        if modes.is_empty() {
            modes.extend(
                self.modes_for(stretch, gbps, None).map(|(mode, slots)| (mode, width.unwrap_or(slots))),
            );
        }
        // How far it falls short comes first, so that a route out of all reach is blamed on the furthest mode.
        let shortfall = |mode: ModeId| {
            let reach = network.mode(mode).and_then(Mode::reach_km);
            reach.map_or(0, |reach| ((network.length_along(fibres) - reach).max(0.0) * 1e3) as u64)
        };
        modes.sort_by_key(|&(mode, slots)| (shortfall(mode), slots));
        let mut blocks = modes.into_iter().map(|(mode, slots)| Ok(block(stretch, slots)?.with_mode(mode)));
        let first = blocks.next().unwrap_or_else(|| block(stretch, width.unwrap_or(1)));
        // A centre on the grid rules out the widths that would end within a slot.
        first.or_else(|error| blocks.find_map(Result::ok).ok_or(error))
    }
}

fn block(stretch: &Stretch<'_>, slots: usize) -> Result<Tuning> {
    let placeholder = Tuning::new(Default::default(), slots);
    match &stretch.spectrum {
        Spectrum::Unknown => Ok(placeholder),
        Spectrum::Block(block) => Ok(*block),
        Spectrum::Written(column, cell, spot) => {
            Ok(column.block(cell, Some(slots), *spot)?.unwrap_or(placeholder))
        }
    }
}

/// That of its own column, or of a cell that gives the same block whatever width is asked for, as a range does.
fn stated_width(stretch: &Stretch<'_>) -> Option<usize> {
    let by_cell = || match &stretch.spectrum {
        Spectrum::Unknown => None,
        Spectrum::Block(block) => Some(block.slots()),
        Spectrum::Written(column, cell, spot) => {
            let own = column.block(cell, None, *spot).ok()??;
            let asked_wider = column.block(cell, Some(own.slots() + 2), *spot).ok().flatten();
            (own.slots() > 1 || asked_wider == Some(own)).then_some(own.slots())
        }
    };
    by_cell().or(stretch.slots)
}

fn is_lit_alike(one: &Stretch<'_>, other: &Stretch<'_>) -> bool {
    let is_same_block = match (&one.spectrum, &other.spectrum) {
        (Spectrum::Block(one), Spectrum::Block(other)) => one == other,
        (Spectrum::Written(column, cell, spot), Spectrum::Written(_, other, _)) => {
            let read = |cell| column.block(cell, one.slots, *spot).ok();
            cell == other || read(cell).is_some_and(|block| Some(block) == read(other))
        }
        (Spectrum::Unknown, Spectrum::Unknown) => true,
        _ => false,
    };
    is_same_block && (one.slots, one.mode) == (other.slots, other.mode)
}

/// What a work order shows of a path that cannot be laid.
fn as_written(path: &PathDraft<'_>) -> NamedLightpath {
    let first =
        path.stretches.first().and_then(|stretch| block(stretch, stated_width(stretch).unwrap_or(1)).ok());
    let (wavelength, slots) = first.map_or((0, 1), |block| (block.wavelength().index(), block.slots()));
    let segment = NamedSegment { links: vec![path.text.clone()], wavelength, slots, mode: None };
    NamedLightpath { segments: vec![segment], only_for: None }
}
