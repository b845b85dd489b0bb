use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use lightpath_model::{Channel, Lightpath, Network, Protection, Random, WavelengthMask};
use lightpath_routing::RoutingError;

use super::admission::{Ask, Scratch};
use super::{
    Admission, ConnectionId, LiveConnection, LiveOptions, ProvisionError, Provisioner, ReleaseError, Request,
    StartError,
};
use crate::{Ledger, Placement, WholeWavelengths};

/// Tells the ids of one live network from those of another.
static OWNERS: AtomicU32 = AtomicU32::new(0);

/// A network in service, whose connections come and go. After any run of calls its
/// [`snapshot`](Self::snapshot) is a valid plan.
///
/// Its memory follows the most connections that were live at once. Once the routes of a node pair are
/// cached, a request with no name allocates nothing, unless a route has more than 12 hops or a backup serves
/// more than 16 failures.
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
    pub(super) network: Network,
    pub(super) protection: Protection,
    pub(super) ledger: Box<dyn Ledger>,
    pub(super) grooms: bool,
    pub(super) next_serial: u64,
    /// A ledger that never holds anything.
    empty: Box<dyn Ledger>,
    provisioner: Arc<dyn Provisioner>,
    owner: u32,
    /// A slot outlives its connection, so that the next one is written in place.
    slots: Vec<LiveConnection>,
    vacant: Vec<u32>,
    names: HashMap<Arc<str>, BTreeSet<ConnectionId>>,
    all_wavelengths: WavelengthMask,
    random: Random,
    scratch: Box<Scratch>,
}

impl LiveNetwork {
    /// A network with no connection, set up in time linear in its channels.
    ///
    /// It grooms only if the options name an accounting that does. The facade's `online::start` picks one
    /// from the network.
    ///
    /// # Errors
    /// If the provisioner is not made for this network.
    pub fn new(network: &Network, options: &LiveOptions) -> Result<Self, StartError> {
        if !options.provisioner.supports(network) {
            return Err(StartError::Unsupported(options.provisioner.name().to_owned()));
        }
        let accounting = options.accounting().unwrap_or(&WholeWavelengths);
        Ok(Self {
            network: network.clone(),
            protection: options.protection().unwrap_or_default(),
            ledger: accounting.ledger(network),
            grooms: accounting.grooms(),
            next_serial: 1,
            empty: accounting.ledger(network),
            provisioner: options.provisioner.clone(),
            owner: OWNERS.fetch_add(1, Ordering::Relaxed),
            slots: Vec::new(),
            vacant: Vec::new(),
            names: HashMap::new(),
            all_wavelengths: WavelengthMask::full(network.wavelength_limit()),
            random: Random::new(options.seed()),
            scratch: Box::default(),
        })
    }

    /// Sets up a connection where the provisioner proposes it. Beyond the provisioner's own time, it takes
    /// `O(hops × failures)`.
    ///
    /// # Errors
    /// Why the request is blocked, or what is wrong with it or with the proposal. Nothing has changed.
    pub fn provision(&mut self, request: &Request) -> Result<&LiveConnection, ProvisionError> {
        self.check(request)?;
        let (network, protection) = (&self.network, self.protection);
        let (rate, exposure) = (request.rate_in(network), network.allowed_exposure(request.mcfp()));
        let (ledger, all_wavelengths) = (&*self.ledger, &self.all_wavelengths);
        let occupancy = ledger.occupancy();
        let ask = Ask { network, ledger, occupancy, request, protection, rate, exposure, all_wavelengths };
        let (provisioner, scratch, mut random) =
            (&*self.provisioner, &mut *self.scratch, self.random.clone());
        // A placement is large, so it stays where it is returned until it takes its slot.
        let mut proposal = provisioner.propose(&mut Admission::new(&ask, &mut random, scratch));
        let Ok(Some(placement)) = &mut proposal else {
            let empty = Ask { ledger: &*self.empty, occupancy: self.empty.occupancy(), ..ask };
            return Err(proposal.err().unwrap_or_else(|| refusal(provisioner, &empty, &mut random, scratch)));
        };
        let lost = placement
            .check(&request.query(network), protection, exposure, &mut scratch.failures)
            .map_err(|error| ProvisionError::misplaced(provisioner.name(), error))?;
        let shared_hops = placement.backup().map_or(0, |backup| self.lit_hops(backup));
        placement
            .hold(&mut *self.ledger, rate, protection)
            .map_err(|error| ProvisionError::misplaced(self.provisioner.name(), error))?;
        self.random = random;
        let connection = self.admit(request, shared_hops, lost);
        connection.placement.take_from(placement);
        Ok(connection)
    }

    /// Takes a connection down, and frees exactly the channels that nothing else needs, in
    /// `O(hops × failures)`.
    ///
    /// # Errors
    /// If the id is not that of a live connection of this network. Nothing has changed.
    pub fn release(&mut self, id: ConnectionId) -> Result<(), ReleaseError> {
        let slot = self.slots.get_mut(id.slot as usize);
        let connection =
            slot.filter(|slot| slot.is_live && slot.id == id).ok_or(ReleaseError::NotLive(id))?;
        connection.release(&mut *self.ledger, connection.request.rate_in(&self.network), self.protection)?;
        if let Some(name) = &connection.request.name
            && self.names.get_mut(name).is_some_and(|ids| ids.remove(&id) && ids.is_empty())
        {
            self.names.remove(name);
        }
        (connection.is_live, connection.planned) = (false, None);
        self.vacant.push(id.slot);
        // A refusal leaves the generator as it was. This gives a waiting request new draws.
        self.random.bits();
        Ok(())
    }

    /// The live connection with this id.
    pub fn connection(&self, id: ConnectionId) -> Option<&LiveConnection> {
        self.slots.get(id.slot as usize).filter(|slot| slot.is_live && slot.id == id)
    }

    /// Every live connection, in the order that a snapshot lists them in.
    pub fn connections(&self) -> impl Iterator<Item = &LiveConnection> {
        self.slots.iter().filter(|slot| slot.is_live)
    }

    /// The live connections of this name, from the oldest: those of a [named](Request::with_name) request,
    /// or of a demand of the plan that the network started from.
    pub fn find(&self, name: &str) -> impl Iterator<Item = &LiveConnection> + use<'_> {
        self.names.get(name).into_iter().flatten().filter_map(|&id| self.connection(id))
    }

    /// The number of live connections.
    pub fn len(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    /// Whether it has no connection.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// How its connections are protected.
    pub fn protection(&self) -> Protection {
        self.protection
    }

    /// Who holds which channel.
    pub fn ledger(&self) -> &dyn Ledger {
        &*self.ledger
    }

    #[inline]
    fn check(&self, request: &Request) -> Result<(), ProvisionError> {
        request.check(&self.network).map_err(|error| ProvisionError::InvalidRequest(Box::new(error)))?;
        if !self.grooms && request.rate_in(&self.network) < self.network.wavelength_capacity() {
            return Err(ProvisionError::NeedsGrooming);
        }
        match request.name() {
            Some(name) if self.find(name).next().is_some_and(|other| other.request != *request) => {
                Err(ProvisionError::NameTaken(name.to_owned()))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn lit_hops(&self, path: &Lightpath) -> usize {
        let occupancy = self.ledger.occupancy();
        path.route()
            .fibres()
            .iter()
            .filter(|&&f| occupancy.is_lit(Channel::new(f, path.wavelength())))
            .count()
    }

    /// Gives an id and a slot to a connection that the ledger holds. The caller fills in its lightpaths.
    #[inline(always)]
    pub(super) fn admit(&mut self, request: &Request, shared_hops: usize, lost: f64) -> &mut LiveConnection {
        let slot = self.vacant.pop().unwrap_or_else(|| self.add_slot(request));
        let id = ConnectionId { serial: self.next_serial, owner: self.owner, slot };
        self.next_serial += 1;
        if let Some(name) = &request.name {
            self.names.entry(name.clone()).or_default().insert(id);
        }
        let connection = &mut self.slots[slot as usize];
        (connection.id, connection.is_live, connection.shared_hops) = (id, true, shared_hops);
        connection.request = request.clone();
        connection.failure_probability =
            (self.protection != Protection::None).then(|| lost / self.network.total_failure_weight());
        connection
    }

    #[cold]
    fn add_slot(&mut self, request: &Request) -> u32 {
        let slot = self.slots.len() as u32;
        self.slots.push(LiveConnection {
            id: ConnectionId { serial: 0, owner: self.owner, slot },
            is_live: false,
            request: request.clone(),
            placement: Placement::default(),
            planned: None,
            shared_hops: 0,
            failure_probability: None,
        });
        self.vacant.reserve(self.slots.capacity());
        slot
    }
}

/// Why a provisioner found nothing, told from what it finds in the `empty` network.
fn refusal(
    provisioner: &dyn Provisioner,
    empty: &Ask<'_>,
    random: &mut Random,
    scratch: &mut Scratch,
) -> ProvisionError {
    match provisioner.propose(&mut Admission::new(empty, random, scratch)) {
        Err(error) => error,
        Ok(Some(_)) => ProvisionError::Busy,
        Ok(None) => match scratch.routes.need(empty) {
            Err((source, detail)) if *source != RoutingError::NotFound => {
                ProvisionError::Unroutable { source, detail }
            }
            _ => ProvisionError::NotFound,
        },
    }
}

/// A copy, to try something out on. It knows the ids that were given out so far, and no later one of
/// the original.
impl Clone for LiveNetwork {
    fn clone(&self) -> Self {
        Self {
            network: self.network.clone(),
            ledger: self.ledger.clone(),
            empty: self.empty.clone(),
            provisioner: self.provisioner.clone(),
            owner: OWNERS.fetch_add(1, Ordering::Relaxed),
            slots: self.slots.clone(),
            vacant: self.vacant.clone(),
            names: self.names.clone(),
            all_wavelengths: self.all_wavelengths.clone(),
            random: self.random.clone(),
            scratch: Box::default(),
            ..*self
        }
    }
}

impl fmt::Debug for LiveNetwork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveNetwork")
            .field("protection", &self.protection)
            .field("provisioner", &self.provisioner.name())
            .field("connections", &self.len())
            .finish_non_exhaustive()
    }
}
