use std::fmt;
use std::sync::Arc;

use lightpath_model::{FailureId, Lightpath, Network, Protection, Random, Route, Wavelength, WavelengthMask};
use lightpath_routing::{Candidates, PathMatrix, RouteQuery};
use lightpath_wavelength::Occupancy;

use super::cache::RouteCache;
use super::rooms::Rooms;
use super::{ProvisionError, Request, anneal, layered};
use crate::completion::{Finder, Want};
use crate::{Ledger, Load, Placement};

pub(super) type Proposal = Result<Option<Placement>, ProvisionError>;

/// A request, and the state of the network that it meets.
pub(super) struct Ask<'a> {
    pub(super) network: &'a Network,
    pub(super) ledger: &'a dyn Ledger,
    /// The ledger's, which saves a virtual call in each inner loop.
    pub(super) occupancy: &'a Occupancy,
    pub(super) request: &'a Request,
    pub(super) protection: Protection,
    pub(super) rate: u32,
    /// The failure weight that may stay unprotected.
    pub(super) exposure: f64,
    pub(super) all_wavelengths: &'a WavelengthMask,
}

/// A wavelength for a route, and the weight that the route lights on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) wavelength: Wavelength,
    pub(super) weight: u64,
}

impl Offer {
    #[inline]
    pub(super) fn on(self, route: &Route) -> Lightpath {
        Lightpath::new(route.clone(), self.wavelength)
    }
}

impl<'a> Ask<'a> {
    /// Whether the request can join a lit channel with its working path.
    #[inline]
    pub(super) fn grooms(&self) -> bool {
        self.rate < self.network.wavelength_capacity()
    }

    #[inline]
    pub(super) fn failure_weight(&self, failures: &[FailureId]) -> f64 {
        failures.iter().fold(0.0, |sum, &failure| sum + self.network.failure_weight(failure))
    }

    /// Whether a working path that these failures hit must have a backup.
    #[inline]
    pub(super) fn needs_backup(&self, hits: &[FailureId]) -> bool {
        self.protection != Protection::None && self.failure_weight(hits) > self.exposure
    }

    /// A failure weight that no choice of unprotected failures among `hits` exceeds. It is reached if
    /// their weights are equal.
    pub(super) fn most_exposure(&self, hits: &[FailureId]) -> f64 {
        let mut weights = hits.iter().map(|&failure| self.network.failure_weight(failure));
        match weights.next() {
            _ if self.protection == Protection::None => 0.0,
            _ if !self.needs_backup(hits) => self.failure_weight(hits),
            Some(first) if weights.all(|weight| weight == first) => (self.exposure / first).floor() * first,
            _ => self.exposure,
        }
    }

    #[inline]
    pub(super) fn backup_load<'f>(&self, protected: &'f [FailureId]) -> Load<'f> {
        Load::backup(self.rate, self.protection, protected)
    }

    pub(super) fn want(&self) -> Want<'a> {
        Want {
            from: self.request.from(),
            to: self.request.to(),
            rate: self.rate,
            protection: self.protection,
            routes: self.request.routes(),
            distances: &[],
            allowed: self.all_wavelengths,
        }
    }

    /// The wavelength on which a working route lights the least; the lowest among equals.
    #[inline(always)]
    pub(super) fn working(&self, finder: &mut Finder, route: &Route) -> Option<Offer> {
        if self.grooms() {
            return self.groomed_working(finder, route);
        }
        Some(Offer { wavelength: self.occupancy.first_free(route)?, weight: route.weight(self.network) })
    }

    fn groomed_working(&self, finder: &mut Finder, route: &Route) -> Option<Offer> {
        let occupancy = self.occupancy;
        let (path, _) = finder.on_route(self.ledger, &self.want(), route, Load::working(self.rate))?;
        let dark = path.channels(self.network).take(route.len()).filter(|&c| occupancy.is_free(c));
        let weight = dark.map(|channel| u64::from(self.network.weight(channel.fibre().link()))).sum();
        Some(Offer { wavelength: path.wavelength(), weight })
    }
}

/// The memory that a live network lends to its provisioner.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pub(super) finder: Finder,
    pub(super) rooms: Rooms,
    pub(super) routes: RouteCache,
    pub(super) failures: Vec<FailureId>,
    pub(super) anneal: anneal::Memory,
    pub(super) layered: layered::Memory,
}

/// What a [`Provisioner`](super::Provisioner) is handed: one request, a view of the live network, and
/// the searches that the built-in provisioners use.
pub struct Admission<'a> {
    pub(super) ask: &'a Ask<'a>,
    pub(super) random: &'a mut Random,
    pub(super) scratch: &'a mut Scratch,
}

impl fmt::Debug for Admission<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Admission").field("request", self.ask.request).finish_non_exhaustive()
    }
}

impl<'a> Admission<'a> {
    #[inline]
    pub(super) fn new(ask: &'a Ask<'a>, random: &'a mut Random, scratch: &'a mut Scratch) -> Self {
        scratch.rooms.clear();
        scratch.layered.clear();
        Self { ask, random, scratch }
    }

    /// The request, which has passed [`Request::check`].
    pub fn request(&self) -> &'a Request {
        self.ask.request
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.ask.network
    }

    /// Who holds which channel.
    pub fn ledger(&self) -> &'a dyn Ledger {
        self.ask.ledger
    }

    /// How the connection is to be protected.
    pub fn protection(&self) -> Protection {
        self.ask.protection
    }

    /// The routes that the request allows, for a router.
    pub fn query(&self) -> RouteQuery<'a> {
        self.ask.request.query(self.ask.network)
    }

    /// The generator to draw all chance from.
    pub fn random(&mut self) -> &mut Random {
        self.random
    }

    /// Completes a working route as [`Layered`](super::Layered) does: with a wavelength, a backup on any
    /// route if it needs one, and the failures to leave unprotected.
    ///
    /// It returns `None` if the request does not allow the route, or there is no room.
    pub fn complete(&mut self, working: &Route) -> Option<Placement> {
        self.query().check_route(working).ok()?;
        layered::complete(self.ask, self.scratch, working)
    }

    /// The wavelength on which a route lights the least for a working path or a backup, if any has room.
    pub fn fit(&mut self, route: &Route, load: Load<'_>) -> Option<Lightpath> {
        self.query().check_route(route).ok()?;
        let found = self.scratch.finder.on_route(self.ask.ledger, &self.ask.want(), route, load);
        found.map(|(path, _)| path)
    }

    /// Lets `choose` pick among the request's candidates in a matrix.
    #[inline]
    pub(super) fn choose_in(
        &mut self,
        name: &str,
        matrix: &Arc<PathMatrix>,
        choose: impl FnOnce(&mut Self, &Candidates) -> Proposal,
    ) -> Proposal {
        let (request, failed) = (self.ask.request, |error| ProvisionError::strategy(name, error));
        let fixed;
        let candidates = match &request.routes {
            None => matrix.between(request.from(), request.to()).map_err(failed)?,
            Some(routes) => {
                fixed = self.scratch.routes.among(matrix, self.ask, routes).map_err(failed)?;
                &*fixed
            }
        };
        choose(self, candidates)
    }
}
