use std::sync::Arc;

use lightpath_model::Random;

use crate::PlanError;

/// Operators of one kind, each drawn in proportion to its weight.
pub(super) struct Operators<T: ?Sized>(Vec<(Arc<T>, f64)>);

impl<T: ?Sized> Operators<T> {
    pub(super) fn new(built_in: Arc<T>) -> Self {
        Self(vec![(built_in, 1.0)])
    }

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

    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> &T {
        if self.0.len() > 1 {
            let mut left = random.unit() * self.0.iter().map(|(_, weight)| weight).sum::<f64>();
            for (operator, weight) in &self.0 {
                left -= weight;
                if left < 0.0 {
                    return operator;
                }
            }
        }
        &self.0[0].0
    }
}

impl<T: ?Sized> Clone for Operators<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
