use std::sync::Arc;

use lightpath_protection::online::{Anneal, Dpm, FirstFit, Layered, Mscl, Provisioner};
use lightpath_routing::PathMatrix;
use lightpath_wavelength::{BestFit, ExactFit, LastFit, RandomFit};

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

lightpath_model::by_name!(OnlineAlgorithm: "algorithm");
