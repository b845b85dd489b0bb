use std::sync::Arc;

use lightpath_model::Random;
use lightpath_routing::PairRouter;
use lightpath_wavelength::WavelengthPolicy;

use super::insertion::Insertion;
use super::ruin::Ruin;
use crate::error::PlanError;
use crate::ledger::Accounting;

/// The user's strategies that act in a move.
#[derive(Clone, Copy)]
pub(super) struct Operators<'a> {
    pub(super) accounting: &'a dyn Accounting,
    pub(super) ruins: &'a Weighted<dyn Ruin>,
    pub(super) insertions: &'a Weighted<dyn Insertion>,
    pub(super) policy: Option<&'a dyn WavelengthPolicy>,
    pub(super) pair_router: Option<&'a dyn PairRouter>,
}

impl Operators<'_> {
    /// Whether the user gave none, so that the search may take short cuts that would pass them by.
    pub(super) fn are_built_in(&self) -> bool {
        self.ruins.len() + self.insertions.len() == 0 && self.policy.is_none() && self.pair_router.is_none()
    }
}

/// The user's operators of one kind, each with its weight. The built-in one weighs 1.
pub(super) struct Weighted<T: ?Sized>(Vec<(Arc<T>, f64)>);

impl<T: ?Sized> Weighted<T> {
    pub(super) fn add(&mut self, operator: Arc<T>, weight: f64) {
        self.0.push((operator, weight));
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn check(&self) -> Result<(), PlanError> {
        match self.0.iter().find(|(_, weight)| !(0.0..=1e15).contains(weight)) {
            Some((_, weight)) => {
                let (option, value) = ("an operator's weight", weight.to_string());
                Err(PlanError::InvalidOption { option, value, allowed: "from 0 to 1e15" })
            }
            None => Ok(()),
        }
    }

    /// One of the operators, or `None` for the built-in one.
    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> Option<&T> {
        if self.0.is_empty() {
            return None;
        }
        let mut left = random.unit() * (1.0 + self.0.iter().map(|(_, weight)| weight).sum::<f64>());
        for (operator, weight) in &self.0 {
            left -= weight;
            if left < 0.0 {
                return Some(operator);
            }
        }
        None
    }
}

impl<T: ?Sized> Default for Weighted<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: ?Sized> Clone for Weighted<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
