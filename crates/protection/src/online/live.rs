use std::fmt;
use std::sync::Arc;

use lightpath_model::{
    Channel, Extension, Lightpath, Network, Protection, Random, Signal, Wavelength, WavelengthMask,
};

use super::admission::{Admission, Desk, Setting};
use super::books::Books;
use super::cache::ShapeCache;
use super::connection::{ConnectionId, ConnectionState, LiveConnection};
use super::error::{ProvisionError, ReleaseError, StartError, Unhonoured};
use super::options::LiveOptions;
use super::outage::Outage;
use super::provisioner::{StatefulProvisioner, Stateless};
use super::refusal::Refusals;
use super::registry::Registry;
use super::request::Request;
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
    pub(super) setting: Setting,
    pub(super) books: Books,
    pub(super) grooms: bool,
    pub(super) registry: Registry,
    pub(super) outage: Outage,
    pub(super) provisioner: Box<dyn StatefulProvisioner>,
    pub(super) desk: Box<Desk>,
    shapes: ShapeCache,
    refusals: Refusals,
    random: Random,
    /// The generator of the latest admission. It takes over when a connection is set up, so that a refusal
    /// changes nothing.
    draws: Random,
}

/// The figures of a placement that has been checked.
pub(super) struct Held {
    shared_hops: usize,
    failure_probability: Option<f64>,
}

impl Held {
    pub(super) fn new(
        network: &Network,
        protection: Protection,
        shared_hops: usize,
        lost_weight: f64,
    ) -> Self {
        let is_protected = protection != Protection::None;
        Self {
            shared_hops,
            failure_probability: is_protected.then(|| lost_weight / network.total_failure_weight()),
        }
    }

    #[inline]
    pub(super) fn note_in(self, connection: &mut LiveConnection) {
        (connection.shared_hops, connection.failure_probability) =
            (self.shared_hops, self.failure_probability);
    }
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
        let setting = Setting {
            network: network.clone(),
            protection: options.protection().unwrap_or_default(),
            all_wavelengths: WavelengthMask::full(network.wavelength_limit()),
            policy: options.policy.clone(),
            pair_router: options.pair_router.clone(),
            unhonoured: Extension::ALL.iter().filter_map(refusal).collect(),
            accounting: Arc::clone(&accounting),
            route_lists: options.route_lists.clone(),
        };
        setting.check_extensions(Extension::needed_by(network, &Signal::default()))?;
        Ok(Self {
            setting,
            books: Books::new(accounting.ledger(network)),
            grooms: accounting.grooms(),
            registry: Registry::new(),
            outage: Outage::default(),
            provisioner: provisioner.stateful().unwrap_or_else(|| Box::new(Stateless(provisioner.clone()))),
            desk: Box::default(),
            shapes: ShapeCache::new(network),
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
        match self.check_open(placement).and_then(|()| self.hold(request, placement)) {
            Ok(held) => Ok(self.admit(request, placement, held)),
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
        let held = self.check_open(&placement).and_then(|()| self.hold(request, &placement));
        Ok(self.admit(request, &mut placement, held.map_err(ProvisionError::Misplaced)?))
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
        let connection = self.registry.get(id).ok_or(ReleaseError::NotLive(id))?;
        connection.release(self.books.view_mut(), &self.setting.network)?;
        self.provisioner.released(connection);
        let was_switched = connection.state == ConnectionState::Switched;
        self.registry.remove(id);
        if was_switched || self.outage.down().is_some() && self.network().has_regenerators() {
            self.close_channels();
        }
        // A refusal leaves the generator as it was. This gives a waiting request new draws.
        self.random.bits();
        self.draws.clone_from(&self.random);
        Ok(())
    }

    /// The live connection with this id.
    pub fn connection(&self, id: ConnectionId) -> Option<&LiveConnection> {
        self.registry.get(id)
    }

    /// Every live connection, in the order that a snapshot lists them in.
    pub fn connections(&self) -> impl Iterator<Item = &LiveConnection> {
        self.registry.iter()
    }

    /// The live connections of this name, from the oldest: those of a [named](Request::with_name) request,
    /// or of a demand of the plan that the network started from.
    pub fn find(&self, name: &str) -> impl Iterator<Item = &LiveConnection> + use<'_> {
        self.registry.named(name)
    }

    /// The number of live connections, with those that a failure has dropped.
    pub fn len(&self) -> usize {
        self.registry.len()
    }

    /// Whether it has no connection.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.setting.network
    }

    /// How its connections are protected, but for those whose request has a protection of its own.
    pub fn protection(&self) -> Protection {
        self.setting.protection
    }

    /// Who holds which channel. A failure changes nothing here.
    pub fn ledger(&self) -> &dyn Ledger {
        self.books.actual()
    }

    #[inline(always)]
    pub(crate) fn check(&self, request: &Request) -> Result<(), ProvisionError> {
        let network = self.network();
        request.check(network).map_err(|error| ProvisionError::InvalidRequest(Box::new(error)))?;
        if !self.grooms && request.rate_in(network) < network.wavelength_capacity() {
            return Err(ProvisionError::NeedsGrooming);
        }
        self.setting.check_honoured(request)?;
        match request.name() {
            Some(name) if self.find(name).next().is_some_and(|other| other.request != *request) => {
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
        let shapes = self.shapes.of(&self.setting.network, request.signal());
        let mut admission = Admission::new(
            &self.setting,
            self.books.view(),
            request,
            shapes,
            &mut self.desk,
            &mut self.draws,
        );
        admission.down = self.outage.down();
        (admission, &mut *self.provisioner)
    }

    pub(super) fn ask_provisioner(&mut self, request: &Request) -> Result<Option<Placement>, ProvisionError> {
        let (mut admission, provisioner) = self.open(request);
        let proposal = provisioner.propose(&mut admission);
        admission.check_strategies().and(proposal)
    }

    fn explain(&mut self, request: &Request) -> ProvisionError {
        let shapes = self.shapes.of(&self.setting.network, request.signal());
        let refusal =
            self.refusals.explain(&self.setting, request, shapes, &mut self.desk, &mut *self.provisioner);
        let may_be_a_pool = matches!(refusal, ProvisionError::Busy) && self.network().has_limited_pools();
        let pool = may_be_a_pool.then(|| self.open(request).0.pool_in_the_way()).flatten();
        pool.map_or(refusal, ProvisionError::NoRegenerator)
    }

    /// Checks that a placement keeps off the links that are down and the spare channels that are in use.
    #[inline(always)]
    pub(super) fn check_open(&self, placement: &Placement) -> Result<(), PlacementError> {
        match self.outage.down() {
            Some(_) => Ok(placement.lightpaths().try_for_each(|path| self.books.check_open(path))?),
            None => Ok(()),
        }
    }

    /// Checks a placement against a request, and holds it.
    #[inline(always)]
    pub(super) fn hold(&mut self, request: &Request, placement: &Placement) -> Result<Held, PlacementError> {
        let held = self.examine(request, placement)?;
        let (rate, protection) =
            (request.rate_in(&self.setting.network), self.setting.protection_of(request));
        placement.hold(self.books.view_mut(), rate, protection)?;
        self.random.clone_from(&self.draws);
        Ok(held)
    }

    /// Checks a placement against a request, whether or not it has room.
    #[inline(always)]
    pub(super) fn examine(
        &mut self,
        request: &Request,
        placement: &Placement,
    ) -> Result<Held, PlacementError> {
        let (network, protection) = (&self.setting.network, self.setting.protection_of(request));
        let (exposure, shapes) =
            (network.allowed_exposure(request.mcfp()), self.shapes.of(network, request.signal()));
        let lost = placement.check(
            &request.query(network),
            shapes,
            protection,
            exposure,
            &mut self.desk.tools.hits,
        )?;
        let shared_hops = placement.backup().map_or(0, |backup| self.lit_hops(backup));
        Ok(Held::new(network, protection, shared_hops, lost))
    }

    #[inline(always)]
    fn admit(&mut self, request: &Request, placement: &mut Placement, held: Held) -> &LiveConnection {
        let connection = self.registry.add(request, self.setting.protection_of(request));
        connection.placement.take_from(placement);
        held.note_in(connection);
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

    /// Closes to new lightpaths the links that are down, and the spare channels that are in use.
    pub(super) fn close_channels(&mut self) {
        let network = &self.setting.network;
        let overdrawn = if network.has_limited_pools() {
            self.spare_use().overdrawn_pools().collect()
        } else {
            Vec::new()
        };
        let wavelengths = (0..network.wavelength_limit()).map(Wavelength::new);
        let fibres = self.outage.links.iter().flat_map(|link| link.fibres());
        let down = fibres.flat_map(|fibre| wavelengths.clone().map(move |w| Channel::new(fibre, w)));
        let uses_spare =
            |c: &&LiveConnection| c.protection == Protection::Shared && c.state == ConnectionState::Switched;
        let carriers = self.registry.iter().filter(uses_spare).filter_map(LiveConnection::active_path);
        self.books.close_only(
            network,
            down.chain(carriers.flat_map(|path| path.channels(network))),
            overdrawn,
        );
    }
}

/// A copy, to try something out on. It knows the ids that were given out so far, and no later one of
/// the original. It has its own clone of a provisioner's state.
impl Clone for LiveNetwork {
    fn clone(&self) -> Self {
        Self {
            setting: self.setting.clone(),
            books: self.books.clone(),
            grooms: self.grooms,
            registry: self.registry.clone(),
            outage: self.outage.clone(),
            provisioner: self.provisioner.clone(),
            desk: Box::default(),
            shapes: self.shapes.clone(),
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
            .field("down", &self.outage.failures)
            .finish_non_exhaustive()
    }
}
