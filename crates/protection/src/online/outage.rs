//! What is down, and what that leaves of each connection.
//!
//! A connection whose working path is cut is *entitled* to a backup that serves one of the failures that cut
//! it, if that backup is whole. Under one planned failure the ledger has room for all who are entitled. Under
//! several, spare channels go to those who have them already, and then in the order of the connections.

use std::collections::HashMap;

use lightpath_model::{
    Channel, Failure, FailureId, Lightpath, LinkId, LinkSet, LossCause, Network, NodeId, Protection,
};

use super::connection::{ConnectionState, LiveConnection};
use super::error::UnknownFailure;
use crate::ledger::Ledger;

#[derive(Clone, Debug, Default)]
pub(super) struct Outage {
    /// In ascending order.
    pub(super) failures: Vec<Failure>,
    pub(super) links: LinkSet,
}

impl Outage {
    pub(super) fn new(network: &Network, mut failures: Vec<Failure>) -> Self {
        failures.sort_unstable();
        failures.dedup();
        let links = failures.iter().flat_map(|&failure| links_of(network, failure)).collect();
        Self { failures, links }
    }

    /// The links to keep off, if there are any.
    #[inline]
    pub(super) fn down(&self) -> Option<&LinkSet> {
        (!self.failures.is_empty()).then_some(&self.links)
    }

    pub(super) fn cuts(&self, path: &Lightpath) -> bool {
        path.route().links().any(|link| self.links.contains(link))
    }

    /// The positions of the backups that a cut connection is entitled to, or why there is none.
    pub(super) fn entitlements(
        &self,
        network: &Network,
        connection: &LiveConnection,
    ) -> Result<Vec<usize>, LossCause> {
        let ends = [connection.request.from(), connection.request.to()].map(Failure::Node);
        if ends.iter().any(|end| self.failures.binary_search(end).is_ok()) {
            return Err(LossCause::EndNode);
        }
        let seen = self.failures.iter().flat_map(|&failure| seen_as(network, failure, connection.working()));
        let mut positions: Vec<usize> = seen.filter_map(|id| connection.backup_position_under(id)).collect();
        if positions.is_empty() {
            return Err(LossCause::Unprotected);
        }
        positions
            .retain(|&position| connection.backups().nth(position).is_some_and(|backup| !self.cuts(backup)));
        if positions.is_empty() { Err(LossCause::BackupCut) } else { Ok(positions) }
    }
}

/// Checks that the network has what is to fail. A node may fail even if no plan provides for that.
pub(super) fn check_known(network: &Network, failure: Failure) -> Result<Failure, UnknownFailure> {
    let is_known = match failure {
        Failure::Node(node) => network.node(node).is_some(),
        _ => network.failure_id(failure).is_some(),
    };
    if is_known { Ok(failure) } else { Err(UnknownFailure { failure }) }
}

fn links_of(network: &Network, failure: Failure) -> Vec<LinkId> {
    match failure {
        Failure::Node(node) => network.hops_from(node).iter().map(|hop| hop.fibre.link()).collect(),
        _ => network.failure_id(failure).map_or(Vec::new(), |id| network.links_cut_by(id).to_vec()),
    }
}

/// The planned failures that a working path takes this one for: none if it is missed, and for a node that
/// was not planned to fail, those of the links that it loses.
fn seen_as(network: &Network, failure: Failure, working: &Lightpath) -> Vec<FailureId> {
    if let Some(id) = network.failure_id(failure) {
        return if network.cuts(id, working.route()) { vec![id] } else { Vec::new() };
    }
    let cut = links_of(network, failure);
    let lost = working.route().links().filter(|link| cut.contains(link));
    lost.filter_map(|link| network.failure_id(Failure::Link(link))).collect()
}

/// The units on the channels that shared backups may switch onto, and the regenerators that are left for them.
pub(super) struct SpareUse<'a> {
    network: &'a Network,
    units: HashMap<Channel, u64>,
    /// By node. It is below 0 where more are in use than the ledger has, after a release.
    spare_regenerators: Vec<isize>,
}

impl<'a> SpareUse<'a> {
    /// The use that these connections make of the ledger in their present states.
    pub(super) fn new<'c>(
        network: &'a Network,
        ledger: &dyn Ledger,
        connections: impl Iterator<Item = &'c LiveConnection>,
    ) -> Self {
        let sites = network.node_ids().take(if network.has_regenerators() { usize::MAX } else { 0 });
        let spare_regenerators = sites.map(|node| ledger.regenerators_at(node) as isize).collect();
        let mut spare = Self { network, units: HashMap::new(), spare_regenerators };
        for connection in connections {
            let is_shared = connection.protection == Protection::Shared;
            // These keep what they hold while they are cut. Only groomed ones meet backups on their channels.
            for path in
                std::iter::once(connection.working()).chain(connection.backups().filter(|_| !is_shared))
            {
                spare.add_regenerators(path);
                if connection.request.rate_in(network) < network.wavelength_capacity() {
                    spare.add_units(connection, path);
                }
            }
            if let (ConnectionState::Switched, Some(backup)) = (connection.state, connection.active_path()) {
                spare.add_switched(connection, backup);
            }
        }
        spare
    }

    /// A dedicated backup always has.
    pub(super) fn has_room(&self, connection: &LiveConnection, backup: &Lightpath) -> bool {
        let room = u64::from(self.network.wavelength_capacity() - connection.request.rate_in(self.network));
        let is_open = |channel| self.units.get(&channel).is_none_or(|&units| units <= room);
        connection.protection != Protection::Shared
            || backup.channels(self.network).all(is_open)
                && backup.regenerators(self.network).all(|node| self.spare_regenerators[node.index()] > 0)
    }

    /// Switches a connection to the backup at `position`, if there is room, and returns whether there was.
    pub(super) fn switch(&mut self, connection: &mut LiveConnection, position: usize) -> bool {
        let Some(backup) =
            connection.backups().nth(position).filter(|backup| self.has_room(connection, backup))
        else {
            return false;
        };
        self.add_switched(connection, backup);
        (connection.state, connection.backup_in_use) = (ConnectionState::Switched, position);
        true
    }

    /// The nodes with more regenerators in use than the ledger counts, each with how many more.
    pub(super) fn overdrawn_pools(&self) -> impl Iterator<Item = (NodeId, usize)> {
        let by_node = self.network.node_ids().zip(&self.spare_regenerators);
        by_node.filter(|&(_, &spare)| spare < 0).map(|(node, spare)| (node, spare.unsigned_abs()))
    }

    fn add_switched(&mut self, connection: &LiveConnection, backup: &Lightpath) {
        if connection.protection == Protection::Shared {
            self.add_units(connection, backup);
            self.add_regenerators(backup);
        }
    }

    fn add_units(&mut self, connection: &LiveConnection, path: &Lightpath) {
        for channel in path.channels(self.network) {
            *self.units.entry(channel).or_default() += u64::from(connection.request.rate_in(self.network));
        }
    }

    fn add_regenerators(&mut self, path: &Lightpath) {
        for node in path.regenerators(self.network) {
            self.spare_regenerators[node.index()] -= 1;
        }
    }
}
