use std::fmt;
use std::sync::Arc;

use lightpath_model::{Channel, Extension, Lightpath, Network, Protection, Random, Signal, WavelengthMask};

use super::admission::{Admission, AdmissionScratch, LiveConfig};
use super::cache::Allowances;
use super::error::{ProvisionError, ReleaseError, StartError, Unhonoured};
use super::options::LiveOptions;
use super::provisioner::{StatefulProvisioner, Stateless};
use super::refusal::Refusals;
use super::request::Request;
use super::state::{ConnectionId, LiveConnection, LiveState, PlacementFigures};
use crate::ledger::{Ledger, WholeWavelengths};
use crate::placing::{Placement, PlacementError};

/// A network in service, whose connections come and go. After any run of calls its
/// [`snapshot`](Self::snapshot) is a valid plan.
///
/// Its memory follows the most connections that were live at once. Once the routes of a node pair are
/// cached, a request with no name allocates nothing, unless a route has more than 12 hops, a backup serves
/// more than 16 failures, or a lightpath is regenerated.
///
/// ```
/// use lightpath_model::{Link, Network, verify};
/// use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
///
/// let mut builder = Network::builder();
/// let [a, b, c] = ["A", "B", "C"].map(|name| builder.add_node(name));
/// for (name, from, to) in [("AB", a, b), ("BC", b, c), ("AC", a, c)] {
///     builder.add_link(Link::new(name, from, to));
/// }
/// let mut live = LiveNetwork::new(&builder.wavelengths(8).build()?, &LiveOptions::default())?;
///
/// let id = live.provision(&Request::new(a, b))?.id();
/// let (instance, plan) = live.snapshot()?;
/// assert_eq!(verify(&instance, &plan)?.wavelength_links, 3);
/// live.release(id)?;
/// assert!(live.release(id).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct LiveNetwork {
    pub(super) config: LiveConfig,
    pub(super) state: LiveState,
    pub(super) grooms: bool,
    pub(super) provisioner: Box<dyn StatefulProvisioner>,
    scratch: Box<AdmissionScratch>,
    allowances: Allowances,
    refusals: Refusals,
    random: Random,
    /// The generator of the latest admission. It takes over when a connection is set up, so that a refusal
    /// changes nothing.
    draws: Random,
}

impl LiveNetwork {
    /// A network with no connection, set up in time linear in its channels.
    ///
    /// It grooms only if the options name an accounting that does. The facade's `online::start` picks one
    /// from the network.
    ///
    /// # Errors
    /// If the provisioner is not made for this network, or it or the accounting does not honour the network's
    /// guard slots, reach or regenerators.
    pub fn new(network: &Network, options: &LiveOptions) -> Result<Self, StartError> {
        let provisioner = &options.provisioner;
        if !provisioner.supports(network) {
            return Err(StartError::Unsupported(provisioner.name().to_owned()));
        }
        let accounting = options.accounting.clone().unwrap_or_else(|| Arc::new(WholeWavelengths));
        let refusal = |&extension: &Extension| {
            let strategy = match (provisioner.honours(extension), accounting.honours(extension)) {
                (true, true) => return None,
                (false, _) => provisioner.name().to_owned(),
                (true, false) => format!("{accounting:?}"),
            };
            Some(Unhonoured { strategy, extension })
        };
        let config = LiveConfig {
            network: network.clone(),
            protection: options.protection().unwrap_or_default(),
            all_wavelengths: WavelengthMask::full(network.wavelength_limit()),
            policy: options.policy.clone(),
            pair_router: options.pair_router.clone(),
            unhonoured: Extension::ALL.iter().filter_map(refusal).collect(),
            accounting: Arc::clone(&accounting),
            route_lists: options.route_lists.clone(),
        };
        config.check_extensions(Extension::needed_by(network, &Signal::default()))?;
        Ok(Self {
            config,
            state: LiveState::new(network, accounting.ledger(network)),
            grooms: accounting.grooms(),
            provisioner: provisioner.stateful().unwrap_or_else(|| Box::new(Stateless(provisioner.clone()))),
            scratch: Box::default(),
            allowances: Allowances::new(network),
            refusals: Refusals::new(accounting.ledger(network), options.seed()),
            random: Random::new(options.seed()),
            draws: Random::new(options.seed()),
        })
    }

    /// Sets up a connection where the provisioner proposes it. Beyond the provisioner's own time, it takes
    /// `O(hops × failures)`.
    ///
    /// # Errors
    /// Why the request is blocked, or what is wrong with it or with the proposal. Nothing has changed.
    pub fn provision(&mut self, request: &Request) -> Result<&LiveConnection, ProvisionError> {
        self.check(request)?;
        // A placement is large, so it stays where it is returned until it takes its entry.
        let (mut admission, provisioner) = self.open(request);
        let mut proposal = provisioner.propose(&mut admission);
        admission.check_strategies()?;
        let Ok(Some(placement)) = &mut proposal else {
            return Err(proposal.err().unwrap_or_else(|| self.explain(request)));
        };
        match self.admit(request, placement) {
            Ok(id) => Ok(self.announce(id)),
            Err(error) => Err(ProvisionError::strategy(self.provisioner.name(), error)),
        }
    }

    /// Where the provisioner would place a request now. Nothing is held.
    ///
    /// # Errors
    /// As [`provision`](Self::provision), but the proposal is not checked.
    pub fn propose(&mut self, request: &Request) -> Result<Placement, ProvisionError> {
        self.check(request)?;
        self.ask_provisioner(request)?.ok_or_else(|| self.explain(request))
    }

    /// The searches that a provisioner is handed, for a caller that chooses for itself.
    ///
    /// ```
    /// use lightpath_model::{Link, Network, Route};
    /// use lightpath_protection::online::{LiveNetwork, LiveOptions, Request};
    ///
    /// let mut builder = Network::builder();
    /// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
    /// let [_, south] = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
    /// let mut live = LiveNetwork::new(&builder.build()?, &LiveOptions::default())?;
    ///
    /// let (request, route) = (Request::new(a, b), Route::from_links(live.network(), a, [south])?);
    /// let placement = live.admission(&request)?.complete(&route).ok_or("no room")?;
    /// assert_eq!(live.place(&request, placement)?.working().route(), &route);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the request is invalid, or its name is taken.
    pub fn admission<'a>(&'a mut self, request: &'a Request) -> Result<Admission<'a>, ProvisionError> {
        self.check(request)?;
        Ok(self.open(request).0)
    }

    /// Checks the caller's own placement, and sets the connection up there.
    ///
    /// # Errors
    /// [`ProvisionError::Misplaced`] if it is no way to serve the request, has no room, or takes a link that
    /// is down or a spare channel that is in use; or as [`admission`](Self::admission). Nothing has changed.
    pub fn place(
        &mut self,
        request: &Request,
        mut placement: Placement,
    ) -> Result<&LiveConnection, ProvisionError> {
        self.check(request)?;
        let id = self.admit(request, &mut placement).map_err(ProvisionError::Misplaced)?;
        Ok(self.announce(id))
    }

    /// What [`provision`](Self::provision) would return if the provisioner found no place for this request
    /// now. It tells whether waiting can help.
    pub fn refusal(&mut self, request: &Request) -> ProvisionError {
        self.check(request).err().unwrap_or_else(|| self.explain(request))
    }

    /// Takes a connection down, and frees exactly the channels that nothing else needs, in
    /// `O(hops × failures)`.
    ///
    /// # Errors
    /// If the id is not that of a live connection of this network. Nothing has changed.
    pub fn release(&mut self, id: ConnectionId) -> Result<(), ReleaseError> {
        if !self.state.release(id, |connection| self.provisioner.released(connection))? {
            return Err(ReleaseError::NotLive(id));
        }
        // A refusal leaves the generator as it was. This gives a waiting request new draws.
        self.random.bits();
        self.draws.clone_from(&self.random);
        Ok(())
    }

    /// The live connection with this id.
    pub fn connection(&self, id: ConnectionId) -> Option<&LiveConnection> {
        self.state.connections().get(id)
    }

    /// Every live connection, in the order that a snapshot lists them in.
    pub fn connections(&self) -> impl Iterator<Item = &LiveConnection> {
        self.state.connections().iter()
    }

    /// The live connections of this name, from the oldest: those of a [named](Request::with_name) request,
    /// or of a demand of the plan that the network started from.
    pub fn find(&self, name: &str) -> impl Iterator<Item = &LiveConnection> + use<'_> {
        self.state.connections().named(name)
    }

    /// The number of live connections, with those that a failure has dropped.
    pub fn len(&self) -> usize {
        self.state.connections().len()
    }

    /// Whether it has no connection.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.config.network
    }

    /// How its connections are protected, but for those whose request has a protection of its own.
    pub fn protection(&self) -> Protection {
        self.config.protection
    }

    /// Who holds which channel. A failure changes nothing here, so connections that have switched under several
    /// failures can be on more regenerators than it counts, though never on more than a pool has.
    pub fn ledger(&self) -> &dyn Ledger {
        self.state.ledger()
    }

    #[inline(always)]
    pub(crate) fn check(&self, request: &Request) -> Result<(), ProvisionError> {
        let network = self.network();
        request.check(network).map_err(|error| ProvisionError::InvalidRequest(Box::new(error)))?;
        if !self.grooms && request.rate_in(network) < network.wavelength_capacity() {
            return Err(ProvisionError::NeedsGrooming);
        }
        self.config.check_honoured(request)?;
        match request.name() {
            Some(name) if self.find(name).next().is_some_and(|other| *other.request() != *request) => {
                Err(ProvisionError::NameTaken(name.to_owned()))
            }
            _ => Ok(()),
        }
    }

    /// The admission of a request that has been checked, and the provisioner to hand it to.
    #[inline(always)]
    pub(super) fn open<'a>(
        &'a mut self,
        request: &'a Request,
    ) -> (Admission<'a>, &'a mut dyn StatefulProvisioner) {
        self.draws.clone_from(&self.random);
        let allowance = self.allowances.of(&self.config.network, request);
        let mut admission = Admission::new(
            &self.config,
            self.state.view(),
            request,
            allowance,
            &mut self.scratch,
            &mut self.draws,
        );
        admission.down = self.state.down();
        (admission, &mut *self.provisioner)
    }

    pub(super) fn ask_provisioner(&mut self, request: &Request) -> Result<Option<Placement>, ProvisionError> {
        let (mut admission, provisioner) = self.open(request);
        let proposal = provisioner.propose(&mut admission);
        admission.check_strategies().and(proposal)
    }

    fn explain(&mut self, request: &Request) -> ProvisionError {
        let allowance = self.allowances.of(&self.config.network, request);
        let refusal = self.refusals.explain(
            &self.config,
            request,
            allowance,
            &mut self.scratch,
            &mut *self.provisioner,
        );
        let may_be_a_pool = matches!(refusal, ProvisionError::Busy) && self.network().has_limited_pools();
        let pool = may_be_a_pool.then(|| self.open(request).0.pool_in_the_way()).flatten();
        pool.map_or(refusal, ProvisionError::NoRegenerator)
    }

    /// Checks a placement against a request, whether or not it has room.
    #[inline(always)]
    pub(super) fn examine(
        &mut self,
        request: &Request,
        placement: &Placement,
    ) -> Result<PlacementFigures, PlacementError> {
        let (network, protection) = (&self.config.network, self.config.protection_of(request));
        let (query, allowance) = (request.query(network), self.allowances.of(network, request));
        let allowed = network.allowed_exposure(request.mcfp());
        let exposure =
            placement.check(&query, allowance, protection, allowed, &mut self.scratch.placing.hits)?;
        let shared_hops = placement.backup().map_or(0, |backup| self.lit_hops(backup));
        Ok(PlacementFigures::new(network, shared_hops, exposure))
    }

    /// Checks that a placement serves a request as it asks, and keeps off what is closed.
    #[inline(always)]
    pub(super) fn examine_new(
        &mut self,
        request: &Request,
        placement: &Placement,
    ) -> Result<PlacementFigures, PlacementError> {
        self.state.check_open(request, self.config.protection_of(request), placement)?;
        self.examine(request, placement)
    }

    /// Keeps the random draws of the latest admission, once that has led to a change.
    #[inline(always)]
    pub(super) fn keep_draws(&mut self) {
        self.random.clone_from(&self.draws);
    }

    /// Checks a placement, and sets a connection up there. The placement is left with anything.
    #[inline(always)]
    fn admit(
        &mut self,
        request: &Request,
        placement: &mut Placement,
    ) -> Result<ConnectionId, PlacementError> {
        let figures = self.examine_new(request, placement)?;
        let id = self.state.admit(request, self.config.protection_of(request), placement, figures)?;
        self.keep_draws();
        Ok(id)
    }

    /// Tells the provisioner of a connection that has come into service.
    #[inline(always)]
    pub(super) fn announce(&mut self, id: ConnectionId) -> &LiveConnection {
        let connection = self.state.connections().entry(id);
        self.provisioner.admitted(connection);
        connection
    }

    pub(super) fn lit_hops(&self, path: &Lightpath) -> usize {
        let occupancy = self.ledger().occupancy();
        let joins = |(hop, &fibre): (usize, _)| {
            let is_lit = |slot| occupancy.is_lit(Channel::new(fibre, slot));
            if path.is_plain() {
                is_lit(path.wavelength())
            } else {
                path.tuning_on(hop).wavelengths().any(is_lit)
            }
        };
        path.route().fibres().iter().enumerate().filter(|&hop| joins(hop)).count()
    }
}

/// A copy, to try something out on. It knows the ids that were given out so far, and no later one of
/// the original. It has its own clone of a provisioner's state.
impl Clone for LiveNetwork {
    fn clone(&self) -> Self {
        Self {
            config: self.config.clone(),
            state: self.state.clone(),
            grooms: self.grooms,
            provisioner: self.provisioner.clone(),
            scratch: Box::default(),
            allowances: self.allowances.clone(),
            refusals: self.refusals.clone(),
            random: self.random.clone(),
            draws: self.draws.clone(),
        }
    }
}

impl fmt::Debug for LiveNetwork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveNetwork")
            .field("protection", &self.protection())
            .field("provisioner", &self.provisioner.name())
            .field("connections", &self.len())
            .field("down", &self.state.failures())
            .finish_non_exhaustive()
    }
}
