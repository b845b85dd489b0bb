//! The loads of a fractional solution: `w(e)` and `b(e, f)`.

use super::column::{Column, Usage};
use super::relaxation::Relaxation;

/// A number for each span and scenario. No proof rests on these, so they are kept short, to fit the cache.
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
    pub(super) fn of(&self, span: usize) -> &[f32] {
        &self.values[span * self.scenarios..][..self.scenarios]
    }

    #[inline]
    pub(super) fn of_mut(&mut self, span: usize) -> &mut [f32] {
        &mut self.values[span * self.scenarios..][..self.scenarios]
    }

    #[inline]
    pub(super) fn sum(&self, span: usize, scenarios: &[u32]) -> f64 {
        let row = self.of(span);
        scenarios.iter().map(|&scenario| row[scenario as usize]).sum::<f32>().into()
    }

    #[inline]
    pub(super) fn change(&mut self, span: usize, scenarios: &[u32], change: impl Fn(f32) -> f32) {
        let row = self.of_mut(span);
        for &scenario in scenarios {
            row[scenario as usize] = change(row[scenario as usize]);
        }
    }

    pub(super) fn highest(&self, span: usize) -> f32 {
        // In lanes, which the compiler turns into vector instructions.
        let (chunks, rest) = self.of(span).as_chunks::<8>();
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
    /// Wavelengths of working traffic, by span.
    pub(super) working: Vec<f64>,
    /// Working paths, by span.
    pub(super) paths: Vec<f64>,
    /// Wavelengths of backups.
    pub(super) spare: Cells,
}

impl Loads {
    pub(super) fn new(relaxation: &Relaxation<'_>) -> Self {
        let by_span = vec![0.0; relaxation.spans()];
        Self { working: by_span.clone(), paths: by_span, spare: Cells::new(relaxation) }
    }

    pub(super) fn add(&mut self, column: &Column, connections: f64, rate: f64) {
        self.add_working(&column.working, connections, rate);
        for (usage, scenarios) in column.spare() {
            self.add_spare(usage, scenarios, connections * rate);
        }
    }

    pub(super) fn add_working(&mut self, usages: &[Usage], connections: f64, rate: f64) {
        for usage in usages {
            self.working[usage.span()] += connections * rate * usage.amount();
            self.paths[usage.span()] += connections;
        }
    }

    #[inline]
    pub(super) fn add_spare(&mut self, usage: Usage, scenarios: &[u32], connections: f64) {
        self.spare.change(usage.span(), scenarios, |load| load + (connections * usage.amount()) as f32);
    }

    /// The wavelengths that each span needs.
    pub(super) fn needs(&self) -> impl Iterator<Item = f64> {
        self.working.iter().enumerate().map(|(span, working)| working + f64::from(self.spare.highest(span)))
    }

    /// The objective's value.
    pub(super) fn value(&self, relaxation: &Relaxation<'_>) -> f64 {
        if relaxation.counts_wavelengths() {
            return self.needs().fold(0.0, f64::max);
        }
        let cost: f64 = self.needs().enumerate().map(|(span, need)| need * relaxation.span_cost(span)).sum();
        let sharing: f64 = self.paths.iter().map(|paths| (paths - 1.0).max(0.0)).sum();
        cost + relaxation.sharing_weight() * sharing
    }
}
