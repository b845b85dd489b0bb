//! New places for the connections of a live network, by the offline search.
//!
//! `target` lets the search start from where the connections are. Its result is a state, and says nothing of the
//! way there, since connections may have taken each other's places. `order` finds a way on which every move is
//! made before the old place is broken.

use lightpath_model::Objective;

use super::order::in_order;
use super::target::Target;
use crate::online::{Clearance, LiveConnection, LiveNetwork, Move, MoveError, Request};
use crate::options::PlanOptions;
use crate::placing::regenerator_weight;
use crate::search::Purpose;

/// The searches for room that can be reached without a break in service.
const ATTEMPTS: u64 = 4;

impl LiveNetwork {
    /// Moves that bring the connections to a state that is better by the options' objective, and among equals
    /// by the other of cost and wavelengths. There may be none. Nothing changes until they are
    /// [applied](Self::apply), in their order. A connection may come twice, if it must first make way.
    ///
    /// It runs [`Search`](crate::Search) from the present state, with the options' budget, seed and threads.
    /// Connections that cannot be [moved](Self::apply) stay where they are.
    ///
    /// ```
    /// use lightpath_model::{Link, Network, Protection};
    /// use lightpath_protection::PlanOptions;
    /// use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// builder.add_link(Link::new("short", a, b));
    /// builder.add_link(Link::new("long", a, b).with_cost(3.0));
    /// let mut live = LiveNetwork::new(&builder.wavelengths(1).build()?, &LiveOptions::new(Protection::None))?;
    /// let first = live.provision(&Request::new(a, b))?.id();
    /// let second = live.provision(&Request::new(a, b))?.id();
    /// live.release(first)?;
    ///
    /// for next in live.defragment(&PlanOptions::default())? {
    ///     assert_eq!(next.id(), second);
    ///     live.apply(&next)?;
    /// }
    /// assert_eq!(live.snapshot()?.1.summary().cost, 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a failure is in progress, or an option is out of range.
    pub fn defragment(&self, options: &PlanOptions) -> Result<Vec<Move>, MoveError> {
        let Some(target) = Target::search(self, None, options, Purpose::Improve)? else {
            return Ok(Vec::new());
        };
        // The way may end short of the target, and at a worse state than it has passed.
        let (mut least, mut worth_making) = (self.score(options.objective()), 0);
        let mut moves = in_order(&mut self.clone(), &target, |live, made| {
            let score = live.score(options.objective());
            if score < least {
                (least, worth_making) = (score, made);
            }
            false
        })?;
        moves.truncate(worth_making);
        Ok(moves)
    }

    /// Moves after which a request has room, and its place then, if it finds any. Nothing changes until they are
    /// [applied](Self::apply) and the request is [placed](Self::place). The options are used as by
    /// [`defragment`](Self::defragment), for each of a few searches.
    ///
    /// # Errors
    /// As `defragment`, or if the request is invalid.
    pub fn defragment_for(
        &self,
        request: &Request,
        options: &PlanOptions,
    ) -> Result<Option<Clearance>, MoveError> {
        let options = options.clone().with_budget(options.budget().started());
        for attempt in 0..ATTEMPTS {
            let options = options.clone().with_seed(options.seed().wrapping_add(attempt));
            let Some(target) = Target::search(self, Some(request), &options, Purpose::Serve)? else { break };
            let Some(place) = &target.newcomer else { break };
            let has_room = |live: &Self| live.clone().place(request, place.clone()).is_ok();
            let mut live = self.clone();
            let moves = in_order(&mut live, &target, |live, _| has_room(live))?;
            if has_room(&live) {
                return Ok(Some(Clearance { moves, placement: place.clone() }));
            }
        }
        Ok(None)
    }

    /// Sets up a request by replanning all connections around it, and moves them at the same moment. It returns
    /// `None`, and changes nothing, if the search finds no room.
    ///
    /// No real network can do that without a break in service. It is a yardstick: what is refused even so, no
    /// provisioner is likely to serve.
    ///
    /// # Errors
    /// As [`defragment_for`](Self::defragment_for).
    pub fn replan_for(
        &mut self,
        request: &Request,
        options: &PlanOptions,
    ) -> Result<Option<&LiveConnection>, MoveError> {
        let target = Target::search(self, Some(request), options, Purpose::ServeAndImprove)?;
        let Some(Target { moves, newcomer: Some(place) }) = target else { return Ok(None) };
        self.move_all(&moves)?;
        Ok(Some(self.place(request, place)?))
    }

    fn score(&self, objective: Objective) -> [f64; 2] {
        let (ledger, occupancy) = (self.ledger(), self.ledger().occupancy());
        let weight =
            occupancy.lit_weight() as f64 + ledger.regenerators() as f64 * regenerator_weight(self.network());
        let wavelengths = occupancy.wavelengths_in_use().count() as f64;
        if objective == Objective::Wavelengths { [wavelengths, weight] } else { [weight, wavelengths] }
    }
}
