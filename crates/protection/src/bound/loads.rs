//! The loads of a fractional solution: `w(e)` and `b(e, f)`.

use super::column::{Column, Usage};
use super::relaxation::Relaxation;

/// A number for each resource and scenario. No proof rests on these, so they are kept short, to fit the cache.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    values: Vec<f32>,
    scenarios: usize,
}

impl Cells {
    pub(super) fn new(relaxation: &Relaxation<'_>) -> Self {
        Self { values: vec![0.0; relaxation.cells()], scenarios: relaxation.scenarios() }
    }

    /// By scenario.
    #[inline]
    pub(super) fn of(&self, resource: usize) -> &[f32] {
        &self.values[resource * self.scenarios..][..self.scenarios]
    }

    #[inline]
    pub(super) fn of_mut(&mut self, resource: usize) -> &mut [f32] {
        &mut self.values[resource * self.scenarios..][..self.scenarios]
    }

    #[inline]
    pub(super) fn sum(&self, resource: usize, scenarios: &[u32]) -> f64 {
        let row = self.of(resource);
        scenarios.iter().map(|&scenario| row[scenario as usize]).sum::<f32>().into()
    }

    #[inline]
    pub(super) fn change(&mut self, resource: usize, scenarios: &[u32], change: impl Fn(f32) -> f32) {
        let row = self.of_mut(resource);
        for &scenario in scenarios {
            row[scenario as usize] = change(row[scenario as usize]);
        }
    }

    pub(super) fn highest(&self, resource: usize) -> f32 {
        // In lanes, which the compiler turns into vector instructions.
        let (chunks, rest) = self.of(resource).as_chunks::<8>();
        let mut lanes = [f32::MIN; 8];
        for chunk in chunks {
            for (lane, &value) in lanes.iter_mut().zip(chunk) {
                *lane = if value > *lane { value } else { *lane };
            }
        }
        lanes.iter().chain(rest).copied().fold(f32::MIN, f32::max)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Loads {
    /// Wavelengths of working traffic, by resource.
    pub(super) working: Vec<f64>,
    /// Working paths, by resource.
    pub(super) paths: Vec<f64>,
    /// Wavelengths of backups.
    pub(super) spare: Cells,
}

impl Loads {
    pub(super) fn new(relaxation: &Relaxation<'_>) -> Self {
        let by_resource = vec![0.0; relaxation.resources()];
        Self { working: by_resource.clone(), paths: by_resource, spare: Cells::new(relaxation) }
    }

    pub(super) fn add(&mut self, column: &Column, connections: f64, rate: f64) {
        self.add_working(&column.working, connections, rate);
        for (usage, scenarios) in column.spare() {
            self.add_spare(usage, scenarios, connections * rate);
        }
    }

    pub(super) fn add_working(&mut self, usages: &[Usage], connections: f64, rate: f64) {
        for usage in usages {
            self.working[usage.resource()] += connections * rate * usage.amount();
            self.paths[usage.resource()] += connections;
        }
    }

    #[inline]
    pub(super) fn add_spare(&mut self, usage: Usage, scenarios: &[u32], connections: f64) {
        self.spare.change(usage.resource(), scenarios, |load| load + (connections * usage.amount()) as f32);
    }

    /// The wavelengths that each resource needs.
    pub(super) fn first_routes(&self) -> impl Iterator<Item = f64> {
        self.working
            .iter()
            .enumerate()
            .map(|(resource, working)| working + f64::from(self.spare.highest(resource)))
    }

    /// The objective's value.
    pub(super) fn value(&self, relaxation: &Relaxation<'_>) -> f64 {
        if relaxation.counts_wavelengths() {
            return self.first_routes().fold(0.0, f64::max);
        }
        let cost: f64 = self
            .first_routes()
            .enumerate()
            .map(|(resource, first_routes)| first_routes * relaxation.resource_cost(resource))
            .sum();
        let sharing: f64 = self.paths.iter().map(|paths| (paths - 1.0).max(0.0)).sum();
        cost + relaxation.sharing_weight() * sharing
    }
}
