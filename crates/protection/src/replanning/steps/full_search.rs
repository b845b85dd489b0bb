//! The moves of `LiveNetwork::defragment` as steps, for when there are steps to spare.

use std::collections::HashMap;
use std::sync::Arc;

use lightpath_model::Plan;

use super::{Step, Way};
use crate::error::PlanError;
use crate::ledger::Accounting;
use crate::online::{LiveNetwork, LiveOptions};

/// The share of a time limit that the search of `defragment` gets.
const DEFRAGMENTING_SHARE: f64 = 0.4;

impl Way<'_, '_> {
    /// Takes the steps of a full search in place of its own, as far as each can be taken at once, if that ends better.
    pub(super) fn try_defragmenting(
        &mut self,
        plan: &Plan,
        accounting: Option<Arc<dyn Accounting>>,
    ) -> Result<(), PlanError> {
        let mut waiting = self.places_of_a_full_search(plan, accounting).unwrap_or_default();
        let (before, own) = (self.score(), self.rewind(0)?);
        let (mut least, mut worth_taking) = (self.score(), 0);
        loop {
            let taken = self.steps.len();
            waiting.retain(|step| {
                let is_taken = self.take(step.clone());
                if self.score() < least {
                    (least, worth_taking) = (self.score(), self.steps.len());
                }
                !is_taken
            });
            if self.steps.len() == taken {
                break;
            }
        }
        self.rewind(worth_taking)?;
        self.descend()?;
        if self.score() < before { Ok(()) } else { self.go_back(0, own) }
    }

    /// Where `defragment` leaves the connections that it moves. There are none if no live network can hold the plan.
    fn places_of_a_full_search(
        &self,
        plan: &Plan,
        accounting: Option<Arc<dyn Accounting>>,
    ) -> Option<Vec<Step>> {
        let (problem, mut live_options) = (self.rework.problem(), LiveOptions::new(plan.protection()));
        live_options.accounting = accounting;
        let live = LiveNetwork::from_plan(problem.instance, plan, &live_options).ok()?;
        let mut budget = problem.budget.inner().with_iterations(problem.budget.iterations());
        if let Some(left) = problem.budget.remaining() {
            budget = budget.with_time_limit(left.mul_f64(DEFRAGMENTING_SHARE));
        }
        let moves = live.defragment(&problem.options.clone().with_budget(budget)).ok()?;
        let positions: HashMap<_, _> =
            live.connections().map(|connection| connection.id()).zip(0..).collect();
        let last_moves: HashMap<_, _> = moves.iter().map(|next| next.id()).zip(0..).collect();
        let steps = moves.iter().enumerate().filter(|(number, next)| last_moves[&next.id()] == *number).map(
            |(_, next)| {
                let position = positions[&next.id()];
                let was = self.rework.was(position);
                let place =
                    next.to().to_connection(problem.network, was.demand(), self.rework.protection(position));
                (position, place.with_meta(was.meta().clone()))
            },
        );
        Some(steps.filter(|(_, place)| !self.rework.is_exposed(place)).collect())
    }
}
