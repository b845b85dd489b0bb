use lightpath_model::FailureId;
use lightpath_protection::{Load, Role};

use crate::Grooming;

/// The load on one channel. No sum passes twice the capacity, so none overflows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    working: u32,
    dedicated: u32,
    /// The most that one failure switches on.
    peak: u32,
    /// What each failure switches on, in ascending order and without zeros.
    switched: Vec<(FailureId, u32)>,
}

impl Cell {
    pub(crate) const DARK: &Self = &Self { working: 0, dedicated: 0, peak: 0, switched: Vec::new() };

    /// The units that the channel must set aside.
    #[inline]
    pub(crate) fn reserved(&self) -> u32 {
        self.always_on() + self.peak
    }

    #[inline]
    pub(crate) fn always_on(&self) -> u32 {
        self.working + self.dedicated
    }

    #[inline]
    pub(crate) fn has_working(&self) -> bool {
        self.working > 0
    }

    #[inline]
    pub(crate) fn has_backup(&self) -> bool {
        self.dedicated + self.peak > 0
    }

    /// What [`reserved`](Self::reserved) would be with this load too.
    #[inline]
    pub(crate) fn reserved_with(&self, load: Load<'_>) -> u32 {
        let Role::Shared(failures) = load.role() else { return self.reserved().saturating_add(load.rate()) };
        let worst = failures.iter().map(|&failure| self.switched_by(failure)).max().unwrap_or(0);
        self.always_on().saturating_add(self.peak.max(worst.saturating_add(load.rate())))
    }

    #[inline]
    pub(crate) fn has_room(&self, load: Load<'_>, capacity: u32, policy: Grooming) -> bool {
        let would_mix = if load.role() == Role::Working { self.has_backup() } else { self.has_working() };
        let room = capacity.saturating_sub(load.rate());
        (policy == Grooming::Mixed || !would_mix)
            && self.always_on() <= room
            && (self.reserved() <= room || self.reserved_with(load) <= capacity)
    }

    pub(crate) fn holds(&self, load: Load<'_>) -> bool {
        match load.role() {
            Role::Shared(failures) => {
                failures.iter().all(|&failure| self.switched_by(failure) >= load.rate())
            }
            Role::Working => self.working >= load.rate(),
            _ => self.dedicated >= load.rate(),
        }
    }

    pub(crate) fn add(&mut self, load: Load<'_>) {
        let Role::Shared(failures) = load.role() else { return *self.steady(load) += load.rate() };
        for &failure in failures {
            let position = self.find(failure).unwrap_or_else(|position| {
                self.switched.insert(position, (failure, 0));
                position
            });
            self.switched[position].1 += load.rate();
            self.peak = self.peak.max(self.switched[position].1);
        }
    }

    /// Takes off a load that it [`holds`](Self::holds).
    pub(crate) fn remove(&mut self, load: Load<'_>) {
        let Role::Shared(failures) = load.role() else { return *self.steady(load) -= load.rate() };
        self.peak = 0;
        self.switched.retain_mut(|(failure, units)| {
            *units -= if failures.contains(failure) { load.rate() } else { 0 };
            self.peak = self.peak.max(*units);
            *units > 0
        });
    }

    fn steady(&mut self, load: Load<'_>) -> &mut u32 {
        if load.role() == Role::Working { &mut self.working } else { &mut self.dedicated }
    }

    #[inline]
    fn switched_by(&self, failure: FailureId) -> u32 {
        self.find(failure).map_or(0, |position| self.switched[position].1)
    }

    #[inline]
    fn find(&self, failure: FailureId) -> Result<usize, usize> {
        self.switched.binary_search_by_key(&failure, |&(other, _)| other)
    }
}
