//! Connections that come and go: a [`LiveNetwork`], and the [`Provisioner`]s that place its requests.
//!
//! ```
//! use lightpath::online::{self, LiveOptions, Request};
//! use lightpath::{NodeId, samples, verify};
//!
//! let mut live = online::start(samples::nsfnet().network(), &LiveOptions::default())?;
//! let id = live.provision(&Request::new(NodeId::new(0), NodeId::new(13)).with_mcfp(0.05))?.id();
//!
//! let (instance, plan) = live.snapshot()?;
//! assert_eq!(verify(&instance, &plan)?.served, 1);
//! assert_eq!(online::resume(&instance, &plan, &LiveOptions::default())?.len(), 1);
//! live.release(id)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use lightpath_grooming::Grooming;
use lightpath_model::{Instance, Network, Plan};
#[doc(inline)]
pub use lightpath_protection::online::*;

pub use crate::matrix::MatrixOptions;
pub use crate::online_algorithm::OnlineAlgorithm;
pub use crate::provisioning::Provisioning;

/// [`LiveNetwork::new`], which grooms if a wavelength carries several units and the options name no
/// accounting. The [module](self) documentation has an example.
///
/// # Errors
/// If the provisioner is not made for this network.
pub fn start(network: &Network, options: &LiveOptions) -> Result<LiveNetwork, StartError> {
    LiveNetwork::new(network, &suited(options, network))
}

/// [`LiveNetwork::from_plan`], which grooms as [`start`] does.
///
/// # Errors
/// If the plan is invalid or does not suit the options, or as [`start`].
pub fn resume(instance: &Instance, plan: &Plan, options: &LiveOptions) -> Result<LiveNetwork, StartError> {
    LiveNetwork::from_plan(instance, plan, &suited(options, instance.network()))
}

fn suited(options: &LiveOptions, network: &Network) -> LiveOptions {
    let grooms = options.accounting().is_none() && network.wavelength_capacity() > 1;
    if grooms { options.clone().with_accounting(Grooming::default()) } else { options.clone() }
}
