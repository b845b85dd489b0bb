//! Which backup a connection is entitled to while some failures last. Plans and live networks both go by this.
//!
//! Each failure that cuts a working path *calls* on the backup that serves it. A connection is entitled to the
//! backups that are called on and whole. It keeps one that it is on already, and otherwise tries the first.

use smallvec::SmallVec;

use super::impact::LossCause;
use crate::ids::sorted_set;
use crate::{Failure, FailureId, LinkId, Network, Route};

impl Failure {
    /// The links that it takes down, in ascending order. A node can fail even if no plan provides for that.
    #[doc(hidden)]
    pub fn links(self, network: &Network) -> Vec<LinkId> {
        match self {
            Self::Node(node) => sorted_set(network.hops_from(node).iter().map(|hop| hop.fibre.link())),
            _ => network.failure_id(self).map_or(Vec::new(), |id| network.links_cut_by(id).to_vec()),
        }
    }

    /// The backups that it calls on for a working route, or why there is none. It makes no call if it misses the route.
    #[doc(hidden)]
    pub fn calls<B>(
        self,
        network: &Network,
        working: &Route,
        backup_under: impl Fn(FailureId) -> Option<B>,
    ) -> SmallVec<[Result<B, LossCause>; 2]> {
        let call = |id| backup_under(id).ok_or(LossCause::Unprotected);
        let has_end = |ends: Option<[_; 2]>| ends.is_some_and(|ends| ends.map(Self::Node).contains(&self));
        if has_end(working.ends(network)) {
            return [Err(LossCause::EndNode)].into_iter().collect();
        }
        if let Some(id) = network.failure_id(self) {
            return network.cuts(id, working).then(|| call(id)).into_iter().collect();
        }
        // A node that was not planned to fail is taken for the links that the route loses.
        let lost = working.fibres().iter().filter(|&&fibre| has_end(network.fibre_ends(fibre)));
        lost.filter_map(|fibre| network.failure_id(Self::Link(fibre.link()))).map(call).collect()
    }
}

/// The backup for a connection with these [calls](Failure::calls), in the order of their failures.
///
/// # Errors
/// Why it is entitled to none.
#[doc(hidden)]
#[inline]
pub fn choose_backup<B: Copy + PartialEq>(
    calls: impl Iterator<Item = Result<B, LossCause>>,
    in_use: Option<B>,
    is_whole: impl Fn(B) -> bool,
) -> Result<B, LossCause> {
    let mut first = Err(LossCause::Unprotected);
    for call in calls {
        match call {
            Err(LossCause::EndNode) => return call,
            Err(_) => {}
            Ok(backup) if !is_whole(backup) => first = first.or(Err(LossCause::BackupCut)),
            Ok(backup) if in_use == Some(backup) => return call,
            Ok(_) => first = first.or(call),
        }
    }
    first
}
