use std::fmt;

use lightpath_model::{Demand, FailureId, Lightpath, LinkSet, Random, Route};
use lightpath_wavelength::WavelengthPolicy;

use super::index::ConnectionIndex;
use super::prices::DraftPrices;
use super::state::Draft;
use crate::error::PlanError;
use crate::placing::{
    Completion, FirstRoutes, Placement, PlacementError, PlacementTask, PlacingScratch, Priced,
};

/// The scratch space and the random generator of one thread of work.
#[derive(Clone, Debug)]
pub(crate) struct Worker {
    pub(crate) scratch: PlacingScratch,
    pub(crate) random: Random,
}

impl Worker {
    pub(crate) fn new(random: Random) -> Self {
        Self { scratch: PlacingScratch::default(), random }
    }
}

/// The terms on which a connection is placed.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub(crate) previous: Option<&'a Placement>,
    /// For the working path's wavelength; without one it takes the cheapest.
    pub(crate) policy: Option<&'a dyn WavelengthPolicy>,
    /// What a placement must be priced below.
    pub(crate) limit: f64,
    /// The toll that a backup is assumed to pay at least, which tightens the searches.
    pub(crate) least_backup_toll: f64,
    /// Whether a working path pays for crowding a link whose failure cuts many already.
    pub(crate) spreads: bool,
    pub(crate) ignores_pools: bool,
    /// Failures that it leaves unprotected in place of those of its first routes.
    pub(crate) unavoidable: Option<&'a [FailureId]>,
}

impl Default for Terms<'_> {
    fn default() -> Self {
        Self {
            previous: None,
            policy: None,
            limit: f64::INFINITY,
            least_backup_toll: 0.0,
            spreads: false,
            ignores_pools: false,
            unavoidable: None,
        }
    }
}

/// The search for one connection's place, handed to an [`Insertion`](crate::Insertion) operator.
///
/// The operator makes offers, and the cheapest valid one wins. An offer that is no valid way to serve the
/// demand is turned down, so no operator can damage a plan.
pub struct Inserter<'a, 'p> {
    /// The built-in operators offer to it directly, as their routes need no check.
    pub(crate) completion: Completion<'a, DraftPrices<'a, 'p>>,
    connection: ConnectionIndex,
    previous: Option<&'a Placement>,
    /// What was wrong with the last offer that could never serve the demand, for the contract check.
    pub(crate) mistake: Option<PlacementError>,
}

impl<'p> Draft<'p> {
    /// Lets `offer` make offers for a waiting connection, and returns the cheapest. The draft stays as it is.
    #[inline]
    pub(crate) fn find_place(
        &self,
        worker: &mut Worker,
        connection: ConnectionIndex,
        terms: Terms<'_>,
        offer: impl FnOnce(&mut Inserter<'_, 'p>),
    ) -> Result<Option<Priced<Placement>>, PlanError> {
        let distances = self.problem.distances.to(self.problem.demand(connection).to());
        let prices =
            DraftPrices { draft: self, least_backup_toll: terms.least_backup_toll, spreads: terms.spreads };
        let task = PlacementTask { ignores_pools: terms.ignores_pools, ..self.task(connection, &distances) };
        let mut completion = Completion::new(task, prices, &mut worker.scratch, &mut worker.random);
        (completion.policy, completion.limit) = (terms.policy, terms.limit);
        completion.unavoidable =
            terms.unavoidable.unwrap_or(&self.problem.first_routes(connection).unavoidable);
        completion.likely_backup = terms.previous.and_then(Placement::backup).map(Lightpath::route);
        let mut inserter = Inserter { completion, connection, previous: terms.previous, mistake: None };
        offer(&mut inserter);
        inserter.completion.finish().map_err(|fault| PlanError::strategy(&fault.strategy, fault.source))
    }

    /// Places a waiting connection where [`find_place`](Self::find_place) finds room, and returns whether it did.
    pub(crate) fn place(
        &mut self,
        worker: &mut Worker,
        connection: ConnectionIndex,
        terms: Terms<'_>,
        offer: impl FnOnce(&mut Inserter<'_, 'p>),
    ) -> Result<bool, PlanError> {
        let Some(found) = self.find_place(worker, connection, terms, offer)? else { return Ok(false) };
        self.insert(connection, found.item)?;
        Ok(true)
    }
}

impl<'a, 'p> Inserter<'a, 'p> {
    /// The state of the search, without this connection.
    pub fn draft(&self) -> &Draft<'p> {
        self.completion.prices.draft
    }

    /// The demand to serve.
    pub fn demand(&self) -> &'p Demand {
        self.draft().problem.demand(self.connection)
    }

    /// Where the connection ran before it was taken out.
    pub fn previous(&self) -> Option<&'a Placement> {
        self.previous
    }

    /// The generator to draw all chance from.
    pub fn random(&mut self) -> &mut Random {
        self.completion.random
    }

    /// Whether an offer was accepted so far.
    pub fn is_placed(&self) -> bool {
        self.completion.is_placed()
    }

    /// Offers a working route, to be completed with the cheapest wavelengths and backup. It returns
    /// whether that is the best offer so far.
    pub fn offer_route(&mut self, working: &Route) -> bool {
        let checked = self.completion.task.query().check_route(working);
        checked.map_err(|error| self.mistake = Some(error.into())).is_ok()
            && self.completion.offer_route(working)
    }

    /// Offers a whole placement. It returns whether that is the best offer so far.
    pub fn offer_placement(&mut self, placement: Placement) -> bool {
        self.completion
            .offer_placement(placement)
            .map_err(|error| self.mistake = Some(error))
            .unwrap_or(false)
    }

    /// Offers the working lightpath that is cheapest by itself, over all routes and wavelengths.
    pub fn offer_cheapest_working(&mut self) -> bool {
        let found = self.completion.cheapest_working(&LinkSet::new());
        found.is_some_and(|path| self.completion.offer_route(path.route()))
    }

    pub(crate) fn first_routes(&self) -> &'p FirstRoutes {
        self.draft().problem.first_routes(self.connection)
    }
}

impl fmt::Debug for Inserter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inserter").field("slot", &self.connection).finish_non_exhaustive()
    }
}
