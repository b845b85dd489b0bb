//! Finds each circuit its demand.
//!
//! 1. It has the demand of its name.
//! 2. Failing that, one with its ends that still wants a connection, if either of the two has no real name. A circuit that
//!    has one keeps it, and takes its place out of that demand's count.
//! 3. Failing that, a table's circuit is a demand of its own, and a plan's connection has ceased.
//!
//! The instance depends on the files alone, so that every command that is given them has the same.

use std::collections::{BTreeMap, HashMap};

use lightpath_model::{Demand, DemandId, Instance, Network, NodeId, Protection};

use super::assembly::{Matched, Origin, assembled};
use super::in_service::InService;
use super::volumes::{fits, resplit, stem};
use crate::circuit_draft::Circuit;
use crate::error::{Result, model_error};
use crate::names::{Names, is_made_up};
use crate::place::Spot;
use crate::traffic::most_gbps;
use crate::warning::Warnings;
use crate::{ReadOptions, WarningKind};

struct Matching<'a> {
    instance: &'a Instance,
    network: &'a Network,
    origin: Origin,
    circuits: Vec<Circuit>,
    /// Those of the instance first. One with a count of 0 that had more is left out in the end.
    demands: Vec<Demand>,
    served: Vec<u32>,
    /// For each circuit, the position of its demand.
    found: Vec<Option<usize>>,
    names: Names,
    warnings: &'a mut Warnings,
}

pub(super) fn matched(
    instance: &Instance,
    circuits: Vec<Circuit>,
    origin: Origin,
    has_volumes: bool,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Instance, InService)> {
    let names = instance
        .demands()
        .iter()
        .map(Demand::name)
        .chain(circuits.iter().filter_map(|circuit| circuit.name.as_deref()));
    let mut matching = Matching {
        instance,
        network: instance.network(),
        origin,
        demands: instance.demands().to_vec(),
        served: vec![0; instance.demands().len()],
        found: vec![None; circuits.len()],
        names: Names::beside(names),
        circuits,
        warnings,
    };
    matching.by_name();
    if has_volumes {
        matching.resplit_volumes(most_gbps(instance.network(), options));
    }
    matching.by_ends();
    let protection = matching.settle_protection();
    if origin == Origin::Table {
        matching.add_own_demands();
    }
    let (instance, circuits) = matching.finish()?;
    let in_service = assembled(&instance, &circuits, origin, protection, options);
    Ok((instance, in_service))
}

impl Matching<'_> {
    fn by_name(&mut self) {
        for position in 0..self.circuits.len() {
            if let Some(demand) =
                self.circuits[position].name.as_deref().and_then(|name| self.instance.find_demand(name))
            {
                self.assign(position, demand.index());
            }
        }
    }

    fn assign(&mut self, position: usize, demand: usize) {
        if let Some(earlier) = self.found[position].replace(demand) {
            self.served[earlier] -= 1;
        }
        self.served[demand] += 1;
        if self.network.is_bidirectional() {
            self.circuits[position].start_at(self.network, self.demands[demand].from());
        }
    }

    fn add(&mut self, demand: Demand) -> usize {
        self.demands.push(demand);
        self.served.push(0);
        self.demands.len() - 1
    }

    fn set_count(&mut self, demand: usize, count: u32) {
        self.demands[demand] = self.demands[demand].clone().with_count(count);
    }

    /// The same for both ways of a two-way demand.
    fn key(&self, [from, to]: [NodeId; 2]) -> [NodeId; 2] {
        if self.network.is_bidirectional() { [from.min(to), from.max(to)] } else { [from, to] }
    }

    fn is_made_up(&self, name: &str, ends: [NodeId; 2]) -> bool {
        let [from, to] = ends.map(|node| self.network.node_name(node));
        is_made_up(stem(name), from, to)
    }

    /// Whether a circuit may stand for a demand of another name.
    fn may_stand_for(&self, circuit: &Circuit, demand: &Demand) -> bool {
        let is_unnamed =
            circuit.name.as_deref().zip(circuit.ends).is_none_or(|(name, ends)| self.is_made_up(name, ends));
        let is_demand_unnamed = self.is_made_up(demand.name(), [demand.from(), demand.to()]);
        let is_same_class =
            circuit.protection.zip(demand.protection()).is_none_or(|(own, wanted)| own == wanted);
        is_same_class
            && match self.origin {
                Origin::Table => circuit.name.is_none() || is_demand_unnamed,
                Origin::PlanFile { .. } => is_unnamed && is_demand_unnamed,
            }
    }

    /// The demands of the instance that have a count, by their ends.
    fn demands_by_ends(&self) -> HashMap<[NodeId; 2], Vec<usize>> {
        let mut by_ends: HashMap<_, Vec<usize>> = HashMap::new();
        for (position, demand) in self
            .demands
            .iter()
            .enumerate()
            .filter(|&(position, demand)| self.served[position] < demand.count())
        {
            by_ends.entry(self.key([demand.from(), demand.to()])).or_default().push(position);
        }
        by_ends
    }

    /// Splits each volume anew whose circuits do not suit its demands as they are.
    fn resplit_volumes(&mut self, most: f64) {
        let volume_of = |name: &str, ends: [NodeId; 2]| {
            let id = self.instance.find_demand(stem(name))?;
            let first = self.instance.demand(id).filter(|first| first.gbps().is_some())?;
            (self.key([first.from(), first.to()]) == self.key(ends)).then_some(id.index())
        };
        let mut volumes: BTreeMap<usize, [Vec<usize>; 2]> = BTreeMap::new();
        let mut of_demands = Vec::new();
        for (position, demand) in self.demands.iter().enumerate() {
            of_demands.push(volume_of(demand.name(), [demand.from(), demand.to()]));
            of_demands[position]
                .into_iter()
                .for_each(|volume| volumes.entry(volume).or_default()[0].push(position));
        }
        let mut by_ends: HashMap<_, Vec<usize>> = HashMap::new();
        for &volume in volumes.keys() {
            by_ends
                .entry(self.key([self.demands[volume].from(), self.demands[volume].to()]))
                .or_default()
                .push(volume);
        }
        for (position, circuit) in self.circuits.iter().enumerate() {
            let by_name = || volume_of(circuit.name.as_deref()?, circuit.ends?);
            // Between several, `by_ends` chooses one that the circuit suits as it is.
            let by_its_ends = || match by_ends.get(&self.key(circuit.ends?))?[..] {
                [only] if self.may_stand_for(circuit, &self.demands[only]) => Some(only),
                _ => None,
            };
            let volume = self.found[position]
                .map_or_else(|| by_name().or_else(by_its_ends), |demand| of_demands[demand]);
            volume
                .and_then(|volume| volumes.get_mut(&volume))
                .into_iter()
                .for_each(|[_, circuits]| circuits.push(position));
        }
        for (first, [mut demands, circuits]) in volumes {
            if !self.suit_as_they_are(&demands, &circuits) {
                demands.sort_by_key(|&demand| demand != first);
                self.resplit_volume(&demands, &circuits, most);
            }
        }
    }

    /// Whether each circuit fits the demand that it has, or one that `by_ends` will give it.
    fn suit_as_they_are(&self, demands: &[usize], circuits: &[usize]) -> bool {
        let still_wanted = |&demand: &usize| self.demands[demand].count().saturating_sub(self.served[demand]);
        let mut room: Vec<u32> = demands.iter().map(still_wanted).collect();
        circuits.iter().all(|&position| {
            let circuit = &self.circuits[position];
            let is_fit = |demand: usize| fits(self.network, circuit, self.demands[demand].signal());
            if let Some(demand) = self.found[position] {
                return self.served[demand] <= self.demands[demand].count() && is_fit(demand);
            }
            let mut open = demands.iter().zip(&mut room).filter(|(_, left)| **left > 0);
            let suited = open
                .find(|&(&demand, _)| self.may_stand_for(circuit, &self.demands[demand]) && is_fit(demand));
            suited.map(|(_, left)| *left -= 1).is_some()
        })
    }

    fn resplit_volume(&mut self, demands: &[usize], circuits: &[usize], most: f64) {
        let volume: Vec<&Demand> = demands.iter().map(|&demand| &self.demands[demand]).collect();
        let lit: Vec<&Circuit> = circuits.iter().map(|&position| &self.circuits[position]).collect();
        let most = volume.iter().filter_map(|demand| demand.gbps()).fold(most, f64::max);
        let resplit = resplit(self.network, &volume, &lit, most, &mut self.names);
        let is_unrelated = |&position: &usize| self.found[position].is_none();
        if resplit.of_circuits.iter().all(Option::is_none) && circuits.iter().all(is_unrelated) {
            return;
        }
        if !resplit.demands.iter().eq(volume.iter().copied()) {
            let message = format_args!(
                "the traffic of \"{}\" is split anew, around the connections that are lit",
                volume[0].name()
            );
            self.warnings.add(WarningKind::TrafficConverted, Spot::Unknown, message);
        }
        for &demand in demands {
            self.set_count(demand, 0);
        }
        let added: Vec<usize> = resplit.demands.into_iter().map(|demand| self.add(demand)).collect();
        for (&position, demand) in circuits.iter().zip(resplit.of_circuits) {
            match demand {
                Some(demand) => self.assign(position, added[demand]),
                None => self.found[position].take().into_iter().for_each(|earlier| self.served[earlier] -= 1),
            }
        }
    }

    fn by_ends(&mut self) {
        let mut by_ends = self.demands_by_ends();
        for position in 0..self.circuits.len() {
            let circuit = &self.circuits[position];
            let candidates = circuit
                .ends
                .filter(|_| self.found[position].is_none())
                .and_then(|ends| by_ends.get_mut(&self.key(ends)));
            let Some(candidates) = candidates else { continue };
            let suits = |&demand: &usize| {
                let wanted = &self.demands[demand];
                self.may_stand_for(circuit, wanted)
                    && fits(self.network, circuit, wanted.signal())
                    && circuit.rate.is_none_or(|rate| rate == wanted.rate_in(self.network))
            };
            let Some(place) = candidates.iter().take(64).position(suits) else {
                if let (Some(name), Some(&demand), Origin::Table) =
                    (&circuit.name, candidates.first(), self.origin)
                {
                    let other = self.demands[demand].name();
                    let message = format_args!(
                        "circuit \"{name}\" has the ends of demand \"{other}\", and counts beside it"
                    );
                    self.warnings.add(WarningKind::Assumed, Spot::Unknown, message);
                }
                continue;
            };
            let demand = candidates[place];
            let has_real_name = circuit
                .name
                .as_deref()
                .zip(circuit.ends)
                .is_some_and(|(name, ends)| !self.is_made_up(name, ends));
            self.assign(position, demand);
            if has_real_name {
                self.take_out(position);
            }
            if self.served[demand] >= self.demands[demand].count() {
                candidates.remove(place);
            }
        }
    }

    /// Makes a circuit a demand of its own, with the terms of the one that it had, which then wants one fewer.
    fn take_out(&mut self, position: usize) {
        let (circuit, Some(earlier)) = (&self.circuits[position], self.found[position]) else { return };
        let demand = self.demands[earlier].clone();
        let wish = circuit.name.clone().unwrap_or_else(|| demand.name().to_owned());
        let name = self.names.claim(wish, |name| self.instance.find_demand(name).is_none());
        let protection = circuit.protection.or(demand.protection());
        self.set_count(earlier, demand.count().saturating_sub(1));
        let own = self.add(demand.with_name(name).with_count(1).with_protection(protection));
        self.assign(position, own);
    }

    /// The protection that the file gives the circuits whose demand has none. If they differ, their demands get theirs.
    fn settle_protection(&mut self) -> Option<Protection> {
        if let Origin::PlanFile { protection, .. } = self.origin {
            return Some(protection);
        }
        let mut open = Vec::new();
        for (position, circuit) in self.circuits.iter().enumerate() {
            let Some(demand) = self.found[position].map(|demand| &self.demands[demand]) else { continue };
            match (demand.protection(), circuit.protection) {
                (None, _) => open.push(position),
                (Some(wanted), Some(own)) if wanted != own => {
                    let message = format_args!(
                        "demand \"{}\" asks for protection `{wanted}`, which counts in place of its circuit's `{own}`",
                        demand.name()
                    );
                    self.warnings.add(WarningKind::Assumed, Spot::Unknown, message);
                }
                _ => {}
            }
        }
        let first = self.circuits[*open.first()?].protection;
        if open.iter().all(|&position| self.circuits[position].protection == first) {
            let is_bare = || {
                open.iter().all(|&position| {
                    !self.circuits[position].is_protected && self.circuits[position].unprotected.is_some()
                })
            };
            return first.or(is_bare().then_some(Protection::None));
        }
        for position in open {
            let (Some(demand), Some(own)) = (self.found[position], self.circuits[position].protection) else {
                continue;
            };
            if self.demands[demand].count() == 1 && self.served[demand] == 1 {
                self.demands[demand] = self.demands[demand].clone().with_protection(own);
            } else {
                self.take_out(position);
            }
        }
        None
    }

    fn add_own_demands(&mut self) {
        let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
        for position in 0..self.circuits.len() {
            let circuit = &self.circuits[position];
            let Some([from, to]) = circuit.ends.filter(|_| self.found[position].is_none()) else { continue };
            let protection = circuit.protection.or((!circuit.is_protected).then_some(Protection::None));
            let mut wanted = Demand::new("", from, to)
                .with_count(0)
                .with_signal(circuit.signal)
                .with_protection(protection);
            if let Some(rate) = circuit.rate.filter(|&rate| rate != self.network.wavelength_capacity()) {
                wanted = wanted.with_rate(rate);
            }
            let namesakes = circuit.name.clone().map(|name| by_name.entry(name).or_default());
            let is_alike =
                |&&demand: &&usize| self.demands[demand].clone().with_name("").with_count(0) == wanted;
            let alike = namesakes
                .as_ref()
                .and_then(|namesakes| namesakes.iter().rev().take(8).find(is_alike))
                .copied();
            let demand = alike.unwrap_or_else(|| {
                let name = match self.circuits[position].name.clone() {
                    Some(name) => self.names.claim(name, |name| self.instance.find_demand(name).is_none()),
                    None => self.names.between(self.network.node_name(from), self.network.node_name(to)),
                };
                let demand = self.add(wanted.with_name(name));
                namesakes.into_iter().for_each(|namesakes| namesakes.push(demand));
                demand
            });
            self.set_count(demand, self.demands[demand].count() + 1);
            self.assign(position, demand);
        }
    }

    /// The instance without the demands that have been emptied, and each circuit with its demand there.
    fn finish(self) -> Result<(Instance, Vec<Matched>)> {
        let Self { instance: given, circuits, demands, served, found, .. } = self;
        let (mut kept, mut ids) = (Vec::new(), Vec::new());
        for (position, demand) in demands.into_iter().enumerate() {
            let had_none = given.demands().get(position).is_some_and(|was| was.count() == 0);
            ids.push(DemandId::new(kept.len()));
            kept.extend((demand.count() > 0 || served[position] > 0 || had_none).then_some(demand));
        }
        let instance = if kept == given.demands() {
            given.clone()
        } else {
            given.with_demands(kept).map_err(model_error)?
        };
        let found = found.into_iter().map(|demand| Some(ids[demand?]));
        Ok((instance, circuits.into_iter().zip(found).collect()))
    }
}
