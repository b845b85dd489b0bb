//! The capacity rule: the load on each channel under each failure.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use super::Violation;
use crate::{Channel, FailureId, Lightpath, Network};

/// One lightpath of the plan.
struct Carrier {
    connection: usize,
    rate: u64,
    always_on: bool,
    uses: Range<usize>,
}

pub(super) struct Loads<'a> {
    network: &'a Network,
    /// The lit channels, numbered in the order of their first use.
    lit: Vec<Channel>,
    numbers: HashMap<Channel, usize>,
    /// The channel numbers of all carriers, end to end.
    uses: Vec<usize>,
    carriers: Vec<Carrier>,
    switched_on: Vec<Vec<usize>>,
}

impl<'a> Loads<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let switched_on = vec![Vec::new(); network.failure_count()];
        Self { network, lit: vec![], numbers: HashMap::new(), uses: vec![], carriers: vec![], switched_on }
    }

    /// Lights a lightpath and returns its number.
    pub(super) fn light(&mut self, connection: usize, path: &Lightpath, rate: u32, always_on: bool) -> usize {
        let start = self.uses.len();
        for channel in path.channels(self.network) {
            self.uses.push(*self.numbers.entry(channel).or_insert_with(|| {
                self.lit.push(channel);
                self.lit.len() - 1
            }));
        }
        self.carriers.push(Carrier {
            connection,
            rate: rate.into(),
            always_on,
            uses: start..self.uses.len(),
        });
        self.carriers.len() - 1
    }

    pub(super) fn switch_on(&mut self, failure: FailureId, carrier: usize) {
        if !self.carriers[carrier].always_on {
            self.switched_on[failure.index()].push(carrier);
        }
    }

    /// The lit channels, the distinct wavelengths and the cost.
    pub(super) fn recount(&self) -> [f64; 3] {
        let wavelengths: BTreeSet<_> = self.lit.iter().map(|channel| channel.wavelength()).collect();
        let cost = self.lit.iter().map(|channel| self.network.links()[channel.fibre().link().index()].cost());
        [self.lit.len() as f64, wavelengths.len() as f64, cost.sum()]
    }

    pub(super) fn overloads(&self) -> Vec<Violation> {
        let always_on = || self.carriers.iter().filter(|carrier| carrier.always_on);
        let mut load = vec![0; self.lit.len()];
        for carrier in always_on() {
            self.channels(carrier).for_each(|channel| load[channel] += carrier.rate);
        }
        let mut worst: Vec<(u64, Option<FailureId>)> = load.iter().map(|&load| (load, None)).collect();
        for failure in self.network.failure_ids() {
            for carrier in self.backups_under(failure) {
                for channel in self.channels(carrier) {
                    load[channel] += carrier.rate;
                    if load[channel] > worst[channel].0 {
                        worst[channel] = (load[channel], Some(failure));
                    }
                }
            }
            for carrier in self.backups_under(failure) {
                self.channels(carrier).for_each(|channel| load[channel] -= carrier.rate);
            }
        }

        let capacity = u64::from(self.network.wavelength_capacity());
        let overloaded = (0..worst.len()).filter(|&channel| worst[channel].0 > capacity);
        let mut culprits: BTreeMap<usize, Vec<usize>> = overloaded.map(|channel| (channel, vec![])).collect();
        if culprits.is_empty() {
            return Vec::new();
        }
        let switched =
            self.network.failure_ids().flat_map(|f| self.backups_under(f).map(move |c| (c, Some(f))));
        for (carrier, failure) in always_on().map(|carrier| (carrier, None)).chain(switched) {
            for channel in self.channels(carrier).filter(|&c| failure.is_none() || failure == worst[c].1) {
                culprits.entry(channel).and_modify(|connections| connections.push(carrier.connection));
            }
        }
        let violation = |(channel, connections): (usize, _)| {
            let (load, failure) = worst[channel];
            Violation::Overload { channel: self.lit[channel], load, failure, connections }
        };
        culprits.into_iter().map(violation).collect()
    }

    fn channels(&self, carrier: &Carrier) -> impl Iterator<Item = usize> {
        self.uses[carrier.uses.clone()].iter().copied()
    }

    fn backups_under(&self, failure: FailureId) -> impl Iterator<Item = &Carrier> {
        self.switched_on[failure.index()].iter().map(|&carrier| &self.carriers[carrier])
    }
}
