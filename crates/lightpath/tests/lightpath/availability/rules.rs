//! The rules of failures and contests, written out channel by channel with no regard for speed.

use std::collections::{BTreeMap, BTreeSet};

use lightpath::*;

/// A channel, or the regenerators of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Resource {
    Channel(Channel),
    Regenerators(NodeId),
}

pub(crate) struct Rules<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) plan: &'a Plan,
    /// What the lightpaths that are always on leave of each resource that any lightpath takes.
    rooms: BTreeMap<Resource, u32>,
}

/// For each connection that is cut: the position of its backup, or why it is lost.
pub(crate) type Fates = BTreeMap<usize, Result<usize, LossCause>>;

pub(crate) fn fates(impact: &Impact<'_>) -> Fates {
    let switched = impact.switched.iter().map(|switch| (switch.connection, Ok(switch.backup)));
    switched.chain(impact.lost.iter().map(|loss| (loss.connection, Err(loss.cause)))).collect()
}

impl<'a> Rules<'a> {
    pub(crate) fn new(instance: &'a Instance, plan: &'a Plan) -> Self {
        let mut rules = Self { instance, plan, rooms: BTreeMap::new() };
        for need in plan.regenerators(instance) {
            rules.rooms.insert(Resource::Regenerators(need.node), need.total() as u32);
        }
        for (number, connection) in plan.connections().iter().enumerate() {
            for (rank, path) in connection.lightpaths().enumerate() {
                let taken = if rank == 0 || !rules.is_shared(number) { rules.rate(number) } else { 0 };
                for resource in rules.resources(path) {
                    *rules.rooms.entry(resource).or_insert(instance.network().wavelength_capacity()) -= taken;
                }
            }
        }
        rules
    }

    fn demand(&self, number: usize) -> &Demand {
        self.instance.demand(self.plan.connections()[number].demand()).unwrap()
    }

    fn is_shared(&self, number: usize) -> bool {
        self.demand(number).protection().unwrap_or(self.plan.protection()) == Protection::Shared
    }

    fn rate(&self, number: usize) -> u32 {
        self.demand(number).rate_in(self.instance.network())
    }

    fn resources(&self, path: &Lightpath) -> Vec<Resource> {
        let network = self.instance.network();
        path.channels(network)
            .map(Resource::Channel)
            .chain(path.regenerators(network).map(Resource::Regenerators))
            .collect()
    }

    fn claims(&self, number: usize, backup: usize) -> Vec<Resource> {
        let path = self.plan.connections()[number].backups()[backup].lightpath();
        if self.is_shared(number) { self.resources(path) } else { Vec::new() }
    }

    pub(crate) fn is_own_end(&self, number: usize, failure: FailureId) -> bool {
        let demand = self.demand(number);
        [demand.from(), demand.to()]
            .map(|node| Some(Failure::Node(node)))
            .contains(&self.instance.network().failure(failure))
    }

    /// The failures that cut a path, but for the connection's own ends.
    pub(crate) fn cutting(&self, number: usize, path: &Lightpath) -> BTreeSet<FailureId> {
        let network = self.instance.network();
        network
            .failure_ids()
            .filter(|&id| network.cuts(id, path.route()) && !self.is_own_end(number, id))
            .collect()
    }

    /// Each failure that switches a connection, with its backup.
    fn switches(&self, number: usize) -> Vec<(FailureId, usize)> {
        let connection = &self.plan.connections()[number];
        let hits = self.cutting(number, connection.working()).into_iter();
        hits.filter_map(|failure| Some((failure, connection.backup_under(failure)?))).collect()
    }

    /// The failures that switch another connection onto something of this backup that can run out.
    pub(crate) fn rivals(&self, number: usize, backup: usize) -> BTreeSet<FailureId> {
        let mut rivals = BTreeSet::new();
        for resource in self.claims(number, backup) {
            let (mut wanted, mut failures) = (self.rate(number), Vec::new());
            for other in (0..self.plan.connections().len()).filter(|&other| other != number) {
                let mut onto = self.switches(other);
                onto.retain(|&(_, backup)| self.claims(other, backup).contains(&resource));
                wanted += if onto.is_empty() { 0 } else { self.rate(other) };
                failures.extend(onto.into_iter().map(|(failure, _)| failure));
            }
            if wanted > self.rooms[&resource] {
                rivals.extend(failures);
            }
        }
        rivals
    }

    /// What becomes of the connections when `down` are, after they had the fates `earlier`.
    pub(crate) fn play(&self, down: &BTreeSet<FailureId>, earlier: &Fates) -> Fates {
        let network = self.instance.network();
        let is_cut = |path: &Lightpath| down.iter().any(|&failure| network.cuts(failure, path.route()));
        let (mut rooms, mut fates) = (self.rooms.clone(), Fates::new());
        let mut take = |number: usize, backup: usize| {
            let (claims, rate) = (self.claims(number, backup), self.rate(number));
            if claims.iter().any(|resource| rooms[resource] < rate) {
                return Err(LossCause::SpareTaken);
            }
            claims.iter().for_each(|resource| *rooms.get_mut(resource).unwrap() -= rate);
            Ok(backup)
        };
        for (&number, &fate) in earlier {
            if let Ok(backup) = fate
                && !is_cut(self.plan.connections()[number].backups()[backup].lightpath())
            {
                fates.insert(number, take(number, backup));
            }
        }
        for (number, connection) in self.plan.connections().iter().enumerate() {
            if !is_cut(connection.working()) || fates.contains_key(&number) {
                continue;
            }
            let mut called = self.switches(number);
            called.retain(|(failure, _)| down.contains(failure));
            let fate = match called
                .iter()
                .find(|&&(_, backup)| !is_cut(connection.backups()[backup].lightpath()))
            {
                _ if down.iter().any(|&failure| self.is_own_end(number, failure)) => Err(LossCause::EndNode),
                Some(&(_, backup)) => take(number, backup),
                None if called.is_empty() => Err(LossCause::Unprotected),
                None => Err(LossCause::BackupCut),
            };
            fates.insert(number, fate);
        }
        fates
    }
}
