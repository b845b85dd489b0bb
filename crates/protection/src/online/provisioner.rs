use std::sync::Arc;

use lightpath_model::Network;

use super::{Admission, ProvisionError};
use crate::Placement;

/// An online strategy: it places one request in the network as it is now.
///
/// It only proposes. The live network checks each placement before it holds it, so no provisioner can
/// damage one. The contract: keep no state between calls, and draw all chance from
/// [`Admission::random`]. After a refusal the live network asks once more, about the empty network, to
/// learn whether waiting can help.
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

    /// A place for the request that the ledger has room for, or `None` if it finds none.
    ///
    /// # Errors
    /// A fault of its own, made with [`ProvisionError::strategy`].
    fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError>;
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

            #[inline]
            fn propose(&self, admission: &mut Admission<'_>) -> Result<Option<Placement>, ProvisionError> {
                (**self).propose(admission)
            }
        }
    )*};
}

forward_provisioner!(&P, Box<P>, Arc<P>);
