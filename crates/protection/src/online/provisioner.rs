use std::sync::Arc;

use dyn_clone::DynClone;
use lightpath_model::{Extension, Network};

use super::admission::Admission;
use super::error::ProvisionError;
use super::state::LiveConnection;
use crate::placing::Placement;

/// An online strategy: it places one request in the network as it is now.
///
/// It only proposes. The live network checks each placement before it holds it, so no provisioner can
/// damage one. The contract: keep no state between calls, and draw all chance from
/// [`Admission::random`]. One that keeps state is a [`StatefulProvisioner`].
///
/// After the first refusal of each kind of request, the live network asks once more, about the empty network,
/// to learn whether waiting can help. [`Admission::is_hypothetical`] tells that question from a request.
///
/// ```
/// use lightpath_model::{Link, Network};
/// use lightpath_protection::Placement;
/// use lightpath_protection::online::*;
/// use lightpath_routing::KShortestPaths;
///
/// /// Of the four shortest routes, takes the one whose busiest fibre is the least busy.
/// struct LeastLoaded;
///
/// impl Provisioner for LeastLoaded {
///     fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
///         let occupancy = admission.ledger().occupancy();
///         let shortest = KShortestPaths::new(admission.query());
///         let mut routes: Vec<_> = shortest.into_iter().flatten().take(4).collect();
///         routes.sort_by_key(|route| route.fibres().iter().map(|&fibre| occupancy.load(fibre)).max());
///         Ok(routes.iter().find_map(|route| admission.complete(route)))
///     }
/// }
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let options = LiveOptions::default().with_provisioner(LeastLoaded);
/// let mut live = LiveNetwork::new(&builder.build()?, &options)?;
/// assert_eq!(live.provision(&Request::new(a, b))?.backups().count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Provisioner: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// Whether it can serve this network. A live network asks once, when it starts. The default is yes.
    fn supports(&self, network: &Network) -> bool {
        let _ = network;
        true
    }

    /// Whether it honours a flexible grid, a reach, classes or regenerators. A live network refuses what it does
    /// not, with a typed error. The default is none of them.
    fn honours(&self, extension: Extension) -> bool {
        let _ = extension;
        false
    }

    /// A place for the request that the ledger has room for, or `None` if it finds none.
    ///
    /// # Errors
    /// A fault of its own, made with [`ProvisionError::strategy`].
    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError>;

    /// A form of it with state or scratch space of its own. Each live network makes one when it starts, and
    /// asks that in place of this. The default is none.
    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        None
    }
}

/// A provisioner that learns, or keeps scratch space. Each live network has its own clone of it, so a
/// simulation gives the same figures on any number of threads.
///
/// Give it to [`LiveOptions::with_stateful_provisioner`](super::LiveOptions::with_stateful_provisioner). It
/// must be `Clone`. Like a [`Provisioner`] it only proposes, and draws all chance from [`Admission::random`].
///
/// ```
/// use lightpath_model::{Link, Network, Protection};
/// use lightpath_protection::Placement;
/// use lightpath_protection::online::*;
/// use lightpath_routing::KShortestPaths;
///
/// /// Takes the two shortest routes in turn.
/// #[derive(Clone, Default)]
/// struct RoundRobin {
///     turn: usize,
/// }
///
/// impl StatefulProvisioner for RoundRobin {
///     fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
///         self.turn += 1;
///         let route = KShortestPaths::new(admission.query()).into_iter().flatten().nth(self.turn % 2);
///         Ok(route.and_then(|route| admission.complete(&route)))
///     }
/// }
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let _ = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let options = LiveOptions::new(Protection::None).with_stateful_provisioner(RoundRobin::default());
/// let mut live = LiveNetwork::new(&builder.build()?, &options)?;
/// let first = live.provision(&Request::new(a, b))?.working().route().clone();
/// assert_ne!(live.provision(&Request::new(a, b))?.working().route(), &first);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait StatefulProvisioner: DynClone + Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// Whether it can serve this network. A live network asks once, when it starts. The default is yes.
    fn supports(&self, network: &Network) -> bool {
        let _ = network;
        true
    }

    /// Whether it honours a flexible grid, a reach, classes or regenerators. A live network refuses what it does
    /// not, with a typed error. The default is none of them.
    fn honours(&self, extension: Extension) -> bool {
        let _ = extension;
        false
    }

    /// A place for the request that the ledger has room for, or `None` if it finds none. It is called for
    /// real requests only.
    ///
    /// # Errors
    /// A fault of its own, made with [`ProvisionError::strategy`].
    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError>;

    /// Hears of each connection that comes into service, whoever placed it.
    fn admitted(&mut self, connection: &LiveConnection) {
        let _ = connection;
    }

    /// Hears of each connection that leaves. One that moves is released and then admitted, both once its new place
    /// is held. So a `reprotect` or `restore` that fails tells it of nothing.
    fn released(&mut self, connection: &LiveConnection) {
        let _ = connection;
    }

    /// Whether it would serve a refused request in the empty network, which `admission` shows. It is asked
    /// once for each kind of request. The default is yes if the built-in searches find a place.
    ///
    /// # Errors
    /// As [`propose`](Self::propose).
    fn could_serve(&mut self, admission: &mut Admission<'_>) -> Result<bool, ProvisionError> {
        Ok(admission.try_hard().is_some())
    }
}

dyn_clone::clone_trait_object!(StatefulProvisioner);

/// A provisioner without state, in the form that a live network asks.
#[derive(Clone)]
pub(super) struct Stateless(pub(super) Arc<dyn Provisioner>);

impl StatefulProvisioner for Stateless {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn propose(&mut self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        self.0.propose(admission)
    }

    fn could_serve(&mut self, admission: &mut Admission<'_>) -> Result<bool, ProvisionError> {
        Ok(self.0.propose(admission)?.is_some())
    }
}

/// The state that a stateful provisioner starts from, in the form that options hold.
pub(super) struct Prototype<P>(pub(super) P);

impl<P: StatefulProvisioner + 'static> Provisioner for Prototype<P> {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn supports(&self, network: &Network) -> bool {
        self.0.supports(network)
    }

    fn honours(&self, extension: Extension) -> bool {
        self.0.honours(extension)
    }

    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
        dyn_clone::clone(&self.0).propose(admission)
    }

    fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
        Some(dyn_clone::clone_box(&self.0))
    }
}

macro_rules! forward_provisioner {
    ($($pointer:ty),*) => {$(
        impl<P: Provisioner + ?Sized> Provisioner for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }

            fn supports(&self, network: &Network) -> bool {
                (**self).supports(network)
            }

            fn honours(&self, extension: Extension) -> bool {
                (**self).honours(extension)
            }

            #[inline]
            fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
                (**self).propose(admission)
            }

            fn stateful(&self) -> Option<Box<dyn StatefulProvisioner>> {
                (**self).stateful()
            }
        }
    )*};
}

forward_provisioner!(&P, Box<P>, Arc<P>);
