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

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use lightpath_grooming::Grooming;
use lightpath_model::{Instance, Network, Plan, UnknownName};
#[doc(inline)]
pub use lightpath_protection::online::*;
use lightpath_routing::PathMatrix;
use lightpath_wavelength::{BestFit, ExactFit, LastFit, RandomFit};

pub use crate::matrix::MatrixOptions;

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

/// The built-in provisioners with their default parameters, by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum OnlineAlgorithm {
    /// [`FirstFit`].
    FirstFit,
    /// [`Anneal`].
    Anneal,
    /// [`Dpm`].
    Dpm,
    /// [`Layered`].
    #[default]
    Layered,
    /// [`FirstFit`] with the policy [`LastFit`].
    LastFit,
    /// [`FirstFit`] with the policy [`BestFit`].
    BestFit,
    /// [`FirstFit`] with the policy [`ExactFit`].
    ExactFit,
    /// [`FirstFit`] with the policy [`RandomFit`].
    RandomFit,
    /// [`FirstFit::lowest_slot`].
    LowestSlot,
    /// [`Mscl`].
    Mscl,
}

impl OnlineAlgorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::FirstFit,
        Self::Anneal,
        Self::Dpm,
        Self::Layered,
        Self::LastFit,
        Self::BestFit,
        Self::ExactFit,
        Self::RandomFit,
        Self::LowestSlot,
        Self::Mscl,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::FirstFit => "first-fit",
            Self::Anneal => "anneal",
            Self::Dpm => "dpm",
            Self::Layered => "layered",
            Self::LastFit => "last-fit",
            Self::BestFit => "best-fit",
            Self::ExactFit => "exact-fit",
            Self::RandomFit => "random-fit",
            Self::LowestSlot => "lowest-slot",
            Self::Mscl => "mscl",
        }
    }

    /// The provisioner. All but `layered` choose within `matrix`, which costs nothing until it is used.
    pub fn provisioner(self, matrix: impl Into<Arc<PathMatrix>>) -> Box<dyn Provisioner> {
        match self {
            Self::FirstFit => Box::new(FirstFit::new(matrix)),
            Self::Anneal => Box::new(Anneal::new(matrix)),
            Self::Dpm => Box::new(Dpm::new(matrix)),
            Self::Layered => Box::new(Layered::new()),
            Self::LastFit => Box::new(FirstFit::new(matrix).with_policy(LastFit)),
            Self::BestFit => Box::new(FirstFit::new(matrix).with_policy(BestFit)),
            Self::ExactFit => Box::new(FirstFit::new(matrix).with_policy(ExactFit)),
            Self::RandomFit => Box::new(FirstFit::new(matrix).with_policy(RandomFit)),
            Self::LowestSlot => Box::new(FirstFit::new(matrix).lowest_slot()),
            Self::Mscl => Box::new(Mscl::new(matrix)),
        }
    }
}

impl fmt::Display for OnlineAlgorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for OnlineAlgorithm {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        UnknownName::parse("algorithm", text, Self::ALL, Self::name)
    }
}
