//! The capacity rule: the load on each channel under each failure.
//!
//! The edges of all blocks cut each fibre's spectrum into *cells*. The channels of a cell have the same load, so
//! the work does not grow with the widths.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Violation;
use crate::{Channel, FailureId, FibreId, Lightpath, Network, Wavelength};

/// One lightpath of the plan.
struct Carrier<'a> {
    path: &'a Lightpath,
    connection: usize,
    rate: u64,
    always_on: bool,
}

/// The lightpaths of a plan, and when each is on.
pub(crate) struct Carriers<'a> {
    network: &'a Network,
    all: Vec<Carrier<'a>>,
    switched_on: Vec<Vec<usize>>,
}

impl<'a> Carriers<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        Self { network, all: Vec::new(), switched_on: vec![Vec::new(); network.failure_count()] }
    }

    /// Adds a lightpath and returns its number.
    pub(crate) fn add(
        &mut self,
        connection: usize,
        path: &'a Lightpath,
        rate: u32,
        always_on: bool,
    ) -> usize {
        self.all.push(Carrier { path, connection, rate: rate.into(), always_on });
        self.all.len() - 1
    }

    pub(crate) fn switch_on(&mut self, failure: FailureId, carrier: usize) {
        self.switched_on[failure.index()].push(carrier);
    }

    fn always_on(&self) -> impl Iterator<Item = usize> {
        (0..self.all.len()).filter(|&carrier| self.all[carrier].always_on)
    }
}

/// A cell's highest load, the first failure that causes it, and the connections that are then on it.
#[derive(Default)]
struct Overload {
    load: u64,
    failure: Option<FailureId>,
    connections: Vec<usize>,
}

impl Overload {
    fn raise(&mut self, load: u64, failure: Option<FailureId>) {
        if load > self.load {
            (self.load, self.failure) = (load, failure);
        }
    }
}

pub(crate) struct Loads<'a> {
    carriers: Carriers<'a>,
    /// The first channel of each cell, in ascending order. A fibre's last cell is empty, and marks its end.
    cells: Vec<Channel>,
    /// The cells of every carrier on each of its fibres, and where each carrier's start in that list.
    uses: Vec<Range<usize>>,
    first_uses: Vec<usize>,
}

impl<'a> Loads<'a> {
    pub(crate) fn new(carriers: Carriers<'a>) -> Self {
        let network = carriers.network;
        let mut edges = vec![Vec::new(); network.fibre_count()];
        for (fibre, tuning) in carriers.all.iter().flat_map(|carrier| carrier.path.lit_fibres(network)) {
            edges[fibre.index()].extend([tuning.range().start, tuning.range().end].map(Wavelength::new));
        }
        let (mut cells, mut first_cells) = (Vec::new(), Vec::new());
        for (fibre, edges) in edges.iter_mut().enumerate() {
            edges.sort_unstable();
            edges.dedup();
            first_cells.push(cells.len());
            cells.extend(edges.iter().map(|&edge| Channel::new(FibreId::new(fibre), edge)));
        }
        let cell_at = |fibre: FibreId, slot: usize| {
            first_cells[fibre.index()] + edges[fibre.index()].partition_point(|edge| edge.index() < slot)
        };
        let (mut uses, mut first_uses) = (Vec::new(), vec![0]);
        for carrier in &carriers.all {
            for (fibre, tuning) in carrier.path.lit_fibres(network) {
                let first = cell_at(fibre, tuning.range().start);
                let is_inside = |cell: &&Channel| cell.wavelength().index() < tuning.range().end;
                uses.push(first..first + cells[first..].iter().take_while(is_inside).count());
            }
            first_uses.push(uses.len());
        }
        Self { carriers, cells, uses, first_uses }
    }

    /// The lit channels, the distinct wavelengths and the channels' cost.
    pub(super) fn recount(&self) -> [f64; 3] {
        let mut is_lit = vec![false; self.cells.len()];
        for cells in &self.uses {
            is_lit[cells.clone()].fill(true);
        }
        let highest_edge = self.cells.iter().map(|cell| cell.wavelength().index()).max().unwrap_or(0);
        let (mut channels, mut cost, mut is_used) = (0, 0.0, vec![false; highest_edge]);
        for cell in (0..is_lit.len()).filter(|&cell| is_lit[cell]) {
            let slots = self.cells[cell].wavelength().index()..self.cells[cell + 1].wavelength().index();
            let link = &self.carriers.network.links()[self.cells[cell].fibre().link().index()];
            channels += slots.len();
            cost += slots.len() as f64 * link.cost();
            is_used[slots].fill(true);
        }
        [channels as f64, is_used.iter().filter(|&&is_used| is_used).count() as f64, cost]
    }

    pub(super) fn overloads(&self) -> Vec<Violation> {
        let (carriers, mut overloads) = (&self.carriers, self.worst_overloads());
        if overloads.is_empty() {
            return Vec::new();
        }
        let mut blame = |carrier: usize, failure: Option<FailureId>| {
            for cell in self.cells_of(carrier) {
                if let Some(overload) = overloads.get_mut(&cell)
                    && (failure.is_none() || failure == overload.failure)
                {
                    overload.connections.push(carriers.all[carrier].connection);
                }
            }
        };
        for carrier in carriers.always_on() {
            blame(carrier, None);
        }
        for (failure, switched) in carriers.network.failure_ids().zip(&carriers.switched_on) {
            for &carrier in switched {
                blame(carrier, Some(failure));
            }
        }
        let violation = |(cell, Overload { load, failure, connections }): (usize, _)| Violation::Overload {
            channel: self.cells[cell],
            load,
            failure,
            connections,
        };
        overloads.into_iter().map(violation).collect()
    }

    /// The cells that are ever overloaded, with nobody blamed yet.
    fn worst_overloads(&self) -> BTreeMap<usize, Overload> {
        let (carriers, capacity) = (&self.carriers, u64::from(self.carriers.network.wavelength_capacity()));
        let (mut loads, mut overloads) = (vec![0; self.cells.len()], BTreeMap::<usize, Overload>::new());
        let mut switch_on = |loads: &mut [u64], carrier: usize, failure: Option<FailureId>| {
            let rate = carriers.all[carrier].rate;
            self.cells_of(carrier).for_each(|cell| {
                loads[cell] += rate;
                if loads[cell] > capacity {
                    overloads.entry(cell).or_default().raise(loads[cell], failure);
                }
            });
        };
        for carrier in carriers.always_on() {
            switch_on(&mut loads, carrier, None);
        }
        for (failure, switched) in carriers.network.failure_ids().zip(&carriers.switched_on) {
            for &carrier in switched {
                switch_on(&mut loads, carrier, Some(failure));
            }
            for &carrier in switched {
                self.cells_of(carrier).for_each(|cell| loads[cell] -= carriers.all[carrier].rate);
            }
        }
        overloads
    }

    /// Tells each carrier that a failure switches on where there is no room for all, in the order of the failures.
    pub(crate) fn for_each_contest(&self, mut tell: impl FnMut(usize, FailureId)) {
        let (carriers, capacity) = (&self.carriers, u64::from(self.carriers.network.wavelength_capacity()));
        let mut loads = self.steady_loads();
        for (failure, switched) in carriers.network.failure_ids().zip(&carriers.switched_on) {
            let mut is_overloaded = false;
            for &carrier in switched {
                self.cells_of(carrier).for_each(|cell| {
                    loads[cell] += carriers.all[carrier].rate;
                    is_overloaded |= loads[cell] > capacity;
                });
            }
            for &carrier in switched.iter().filter(|_| is_overloaded) {
                if self.cells_of(carrier).any(|cell| loads[cell] > capacity) {
                    tell(carrier, failure);
                }
            }
            for &carrier in switched {
                self.cells_of(carrier).for_each(|cell| loads[cell] -= carriers.all[carrier].rate);
            }
        }
    }

    /// Up to `most` pairs of carriers that are always on and meet where there is no room for all, each with the first
    /// such channel.
    pub(crate) fn clashes(&self, most: usize) -> BTreeMap<[usize; 2], Channel> {
        let (loads, capacity) = (self.steady_loads(), u64::from(self.carriers.network.wavelength_capacity()));
        let (mut earlier, mut clashes) = (BTreeMap::<usize, Vec<usize>>::new(), BTreeMap::new());
        for carrier in self.carriers.always_on() {
            for cell in self.cells_of(carrier).filter(|&cell| loads[cell] > capacity) {
                let others = earlier.entry(cell).or_default();
                for &other in &*others {
                    if clashes.len() == most {
                        return clashes;
                    }
                    clashes.entry([other, carrier]).or_insert(self.cells[cell]);
                }
                others.push(carrier);
            }
        }
        clashes
    }

    /// What is always on each cell.
    fn steady_loads(&self) -> Vec<u64> {
        let mut loads = vec![0; self.cells.len()];
        for carrier in self.carriers.always_on() {
            self.cells_of(carrier).for_each(|cell| loads[cell] += self.carriers.all[carrier].rate);
        }
        loads
    }

    fn cells_of(&self, carrier: usize) -> impl Iterator<Item = usize> {
        self.uses[self.first_uses[carrier]..self.first_uses[carrier + 1]].iter().cloned().flatten()
    }
}
