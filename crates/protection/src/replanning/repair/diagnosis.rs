//! What each connection can keep, if nothing else were in its way.

use lightpath_model::{Backup, Connection, Demand, Instance, Lightpath, Network, Plan, Protection};

use crate::replanning::rework::Rework;

/// How much of its old place a connection keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Keep {
    Nothing,
    WorkingPath,
    All,
}

pub(super) struct Diagnosis {
    pub(super) keep: Keep,
    /// Its old working path, if that is sound.
    pub(super) working: Option<Lightpath>,
    /// All its old lightpaths, if they are sound, with the failures that they serve today.
    pub(super) unchanged: Option<Connection>,
    /// No routes protect it as it asks, so it is exposed wherever it is.
    pub(super) is_doomed: bool,
}

impl Diagnosis {
    pub(super) fn of(rework: &mut Rework<'_>, position: usize) -> Self {
        let (network, demand, was) = (rework.network(), rework.demand(position), rework.was(position));
        let is_protected = rework.protection(position) != Protection::None;
        let working = may_work(network, demand, was.working()).then(|| was.working().clone());
        let are_backups_sound = was.backups().iter().all(|backup| {
            is_protected
                && backup.lightpath().is_sound(network, demand)
                && demand.rules().allow_backup(was.working(), backup.lightpath())
        });
        let unchanged = (working.is_some() && are_backups_sound).then(|| match is_protected {
            true => relisted(rework, was),
            false => was.clone().with_unprotected([]),
        });
        if unchanged.as_ref().is_some_and(|unchanged| !rework.is_exposed(unchanged)) {
            return Self { keep: Keep::All, working, unchanged, is_doomed: false };
        }
        let allowed = network.allowed_exposure(demand.mcfp());
        let can_be_protected = working.as_ref().is_some_and(|working| {
            network.exposure_to(&rework.unavoidable(position, working.route())) <= allowed
        });
        let is_doomed =
            !can_be_protected && rework.first_routes(position).is_none_or(|routes| routes.exposure > allowed);
        let keep = match (&working, &unchanged) {
            (_, Some(_)) if is_doomed => Keep::All,
            (Some(_), _) if is_doomed || can_be_protected => Keep::WorkingPath,
            _ => Keep::Nothing,
        };
        Self { keep, working, unchanged, is_doomed }
    }
}

fn may_work(network: &Network, demand: &Demand, path: &Lightpath) -> bool {
    path.is_sound(network, demand) && demand.rules().are_passed_by(network, path.route())
}

/// The same lightpaths, with a whole backup for each failure that has one. What it listed as unprotected stays so
/// if its `mcfp` allows that, since to serve it takes room.
fn relisted(rework: &Rework<'_>, was: &Connection) -> Connection {
    let as_listed = with_whole_backups(rework.network(), was, true);
    if rework.is_exposed(&as_listed) && !was.unprotected().is_empty() {
        with_whole_backups(rework.network(), was, false)
    } else {
        as_listed
    }
}

fn with_whole_backups(network: &Network, was: &Connection, keeps_unprotected: bool) -> Connection {
    let (backups, mut hits) = (was.backups(), Vec::new());
    network.failures_hitting(was.working().route(), &mut hits);
    let (mut served, mut unprotected, mut is_reassigned) =
        (vec![Vec::new(); backups.len()], Vec::new(), false);
    for &failure in &hits {
        let is_whole = |&backup: &usize| !network.cuts(failure, backups[backup].lightpath().route());
        let listed = backups.iter().position(|backup| backup.serves(failure));
        let is_left_out = keeps_unprotected && was.unprotected().binary_search(&failure).is_ok();
        match listed.filter(is_whole).or_else(|| (0..backups.len()).find(is_whole)).filter(|_| !is_left_out) {
            Some(backup) => {
                served[backup].push(failure);
                is_reassigned |= listed != Some(backup);
            }
            None => unprotected.push(failure),
        }
    }
    let mut named = backups.iter().flat_map(|backup| backup.only_for().unwrap_or_default());
    let mut connection = was.clone().with_unprotected(unprotected);
    if is_reassigned || named.any(|&failure| network.failure(failure).is_none()) {
        connection = connection.without_backups();
        for (backup, failures) in backups.iter().zip(served) {
            connection =
                connection.with_backup(Backup::new(backup.lightpath().clone()).with_only_for(failures));
        }
    }
    connection
}

/// The connections of a plan that are still wanted, in its order. Where a demand has too many, those go that would
/// need the most work, and then the last.
pub(in crate::replanning) fn still_wanted(instance: &Instance, plan: &Plan) -> Vec<Connection> {
    let network = instance.network();
    let mut by_demand = vec![Vec::new(); instance.demands().len()];
    for (position, connection) in plan.connections().iter().enumerate() {
        if let Some(positions) = by_demand.get_mut(connection.demand().index()) {
            positions.push(position);
        }
    }
    for (demand, positions) in instance.demands().iter().zip(&mut by_demand) {
        let work = |&position: &usize| {
            let connection = &plan.connections()[position];
            let is_sound = |path: &Lightpath| path.is_sound(network, demand);
            let is_safe = connection.lightpaths().all(is_sound)
                && !with_whole_backups(network, connection, false).is_exposed(instance);
            (!may_work(network, demand, connection.working()), !is_safe)
        };
        if positions.len() > demand.count() as usize {
            positions.sort_by_cached_key(work);
            positions.truncate(demand.count() as usize);
        }
    }
    let mut wanted = by_demand.concat();
    wanted.sort_unstable();
    wanted.into_iter().map(|position| plan.connections()[position].clone()).collect()
}
