//! Who switches and who is lost.

use crate::{Lightpath, LinkId};

/// The connections whose working path is cut. Each list is in the order of the plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Impact<'a> {
    /// The links that are down, in ascending order.
    pub cut: Vec<LinkId>,
    /// The connections that go on over a backup.
    pub switched: Vec<Switch<'a>>,
    /// The connections that are dropped.
    pub lost: Vec<Loss>,
}

/// A connection that goes on over a backup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Switch<'a> {
    /// Its position in [`Plan::connections`](crate::Plan::connections).
    pub connection: usize,
    /// The position in [`Connection::backups`](crate::Connection::backups) of the backup that takes over.
    pub backup: usize,
    /// That backup's route and wavelength.
    pub lightpath: &'a Lightpath,
}

/// A connection that is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Loss {
    /// Its position in [`Plan::connections`](crate::Plan::connections).
    pub connection: usize,
    /// Why.
    pub cause: LossCause,
}

/// Why a failure drops a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum LossCause {
    /// It starts or ends at the node that fails.
    EndNode,
    /// The plan gives it no backup for this failure.
    Unprotected,
    /// Its backup is cut too. In a valid plan that takes several failures, or a node that was not planned to fail.
    BackupCut,
    /// Another connection took a spare channel or regenerator of its backup. In a valid plan that takes several failures,
    /// or a node that was not planned to fail.
    SpareTaken,
}

impl LossCause {
    /// Its name in the output.
    pub const fn name(self) -> &'static str {
        match self {
            Self::EndNode => "end-node",
            Self::Unprotected => "unprotected",
            Self::BackupCut => "backup-cut",
            Self::SpareTaken => "spare-taken",
        }
    }

    /// The cause in words.
    pub const fn description(self) -> &'static str {
        match self {
            Self::EndNode => "it starts or ends at this node",
            Self::Unprotected => "it has no backup for this failure",
            Self::BackupCut => "its backup is cut too",
            Self::SpareTaken => "another connection took its spare channel or regenerator",
        }
    }
}
