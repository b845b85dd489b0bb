//! Matches the connections of two plans.
//!
//! The connections of one demand have no names of their own, and may stand in any order. So they are paired
//! off in rounds, from the most alike: equal ones, then those with the same working lightpath, the same routes,
//! the same working route, and at last any two. Those left over were added or removed.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use super::named::{NamedConnection, NamedPlan};

/// The connections that were added, removed, rerouted or retuned between two plans.
///
/// ```
/// use lightpath_io::{ChangeKind, NamedPlan, PlanDiff};
///
/// let plan = |wavelength: u32| NamedPlan::parse(format!(
///     r#"{{"format": "lightpath-plan/1", "protection": "none", "summary": {{"cost": 1}},
///          "connections": [{{"demand": "d", "working": {{"links": ["AB"], "wavelength": {wavelength}}}}}]}}"#
/// ).as_bytes());
/// let (old, new) = (plan(0)?, plan(5)?);
/// let diff = PlanDiff::between(&old, &new);
/// assert_eq!(diff.count(ChangeKind::Retuned), 1);
/// assert!(diff.changes()[0].moves_traffic());
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PlanDiff<'a> {
    changes: Vec<Change<'a>>,
    unchanged: usize,
    /// Those of the new plan.
    steps: &'a [usize],
}

/// What happened to one connection.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The most that happened.
    pub kind: ChangeKind,
    /// The name of its demand.
    pub demand: &'a str,
    /// Its position in the old plan and what it was there, unless it was added.
    pub old: Option<(usize, &'a NamedConnection)>,
    /// The same in the new plan, unless it was removed.
    pub new: Option<(usize, &'a NamedConnection)>,
}

/// The kinds of [`Change`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new plan serves it.
    Added,
    /// Only the old plan serves it.
    Removed,
    /// Its working path or a backup takes other links, or it has more or fewer backups.
    Rerouted,
    /// It takes the same links, with another wavelength, width, mode or place of a regenerator.
    Retuned,
    /// It has the same lightpaths, and its backups serve other failures.
    Reprotected,
}

impl ChangeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Added, Self::Removed, Self::Rerouted, Self::Retuned, Self::Reprotected];

    /// Its name in the output.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Rerouted => "rerouted",
            Self::Retuned => "retuned",
            Self::Reprotected => "reprotected",
        }
    }

    /// `None` if nothing changed.
    fn between(old: &NamedConnection, new: &NamedConnection) -> Option<Self> {
        if routes(old) != routes(new) {
            Some(Self::Rerouted)
        } else if old.lightpaths().zip(new.lightpaths()).any(|(old, new)| old.segments != new.segments) {
            Some(Self::Retuned)
        } else {
            (old != new).then_some(Self::Reprotected)
        }
    }
}

lightpath_model::by_name!(ChangeKind);

impl Change<'_> {
    /// Whether a connection that stays in service gets another working lightpath, which interrupts it.
    pub fn moves_traffic(&self) -> bool {
        self.old.zip(self.new).is_some_and(|((_, old), (_, new))| old.working != new.working)
    }

    /// What is to be done, in words.
    pub fn work(&self) -> &'static str {
        let (Some((_, old)), Some((_, new))) = (self.old, self.new) else {
            return if self.new.is_some() { "light the connection" } else { "release the connection" };
        };
        let [had, has] =
            [old, new].map(|side| Vec::from_iter(side.backups.iter().map(|path| &path.segments)));
        match (self.moves_traffic(), had == has) {
            (true, true) => "move the working path",
            (true, false) if has.is_empty() => "move the working path, and remove the backup",
            (true, false) => "move the working path and the backup",
            (false, true) => "change which failures the backup serves",
            (false, false) if had.is_empty() => "add a backup",
            (false, false) if has.is_empty() => "remove the backup",
            (false, false) => "move the backup",
        }
    }
}

impl<'a> PlanDiff<'a> {
    /// Compares two plans by their names, in linear time.
    pub fn between(old: &'a NamedPlan, new: &'a NamedPlan) -> Self {
        let (steps, old, new) = (&new.steps[..], &old.connections[..], &new.connections[..]);
        let mut matching =
            Matching { old, new, is_paired: vec![false; old.len()], partners: vec![None; new.len()] };
        matching.pair_off(|connection| connection);
        matching.pair_off(|connection| &connection.working);
        matching.pair_off(routes);
        matching.pair_off(|connection| Vec::from_iter(connection.working.links()));
        matching.pair_off(|_| ());

        let mut changes = Vec::new();
        for ((position, after), partner) in new.iter().enumerate().zip(matching.partners) {
            let before = partner.map(|partner| (partner, &old[partner]));
            let kind =
                before.map_or(Some(ChangeKind::Added), |(_, before)| ChangeKind::between(before, after));
            changes.extend(kind.map(|kind| Change {
                kind,
                demand: &after.demand,
                old: before,
                new: Some((position, after)),
            }));
        }
        let unchanged = new.len() - changes.len();
        for (position, before) in
            old.iter().enumerate().filter(|&(position, _)| !matching.is_paired[position])
        {
            changes.push(Change {
                kind: ChangeKind::Removed,
                demand: &before.demand,
                old: Some((position, before)),
                new: None,
            });
        }
        Self { changes, unchanged, steps }
    }

    /// In the order of the new plan, and then those that were removed.
    pub fn changes(&self) -> &[Change<'a>] {
        &self.changes
    }

    /// The changes of any lightpath, in the order of the work: releases, which make room; the new plan's
    /// [`steps`](NamedPlan::steps); other working paths; backups; and at last what is new.
    pub fn work_orders(&self) -> Vec<Change<'a>> {
        let ranks: HashMap<usize, usize> = self.steps.iter().copied().zip(0..).collect();
        let mut orders = self.changes.clone();
        orders.retain(|change| change.kind != ChangeKind::Reprotected);
        orders.sort_by_key(|change| {
            let step = change.new.and_then(|(position, _)| ranks.get(&position)).unwrap_or(&usize::MAX);
            (change.new.is_some(), change.old.is_none(), step, !change.moves_traffic())
        });
        orders
    }

    /// The number of changes of one kind.
    pub fn count(&self, kind: ChangeKind) -> usize {
        self.changes.iter().filter(|change| change.kind == kind).count()
    }

    /// The number of connections that both plans have alike.
    pub fn unchanged(&self) -> usize {
        self.unchanged
    }
}

fn routes(connection: &NamedConnection) -> Vec<Vec<&str>> {
    connection.lightpaths().map(|path| path.links().collect()).collect()
}

struct Matching<'a> {
    old: &'a [NamedConnection],
    new: &'a [NamedConnection],
    /// For each old connection.
    is_paired: Vec<bool>,
    /// For each new connection, the position of its old one.
    partners: Vec<Option<usize>>,
}

impl<'a> Matching<'a> {
    /// Pairs the connections that are still single and have the same demand and key, in their order.
    fn pair_off<K: Eq + Hash>(&mut self, key: impl Fn(&'a NamedConnection) -> K) {
        let mut singles: HashMap<(&str, K), VecDeque<usize>> = HashMap::new();
        for (position, old) in self.old.iter().enumerate().filter(|&(position, _)| !self.is_paired[position])
        {
            singles.entry((&old.demand, key(old))).or_default().push_back(position);
        }
        for (new, partner) in self.new.iter().zip(&mut self.partners).filter(|(_, partner)| partner.is_none())
        {
            *partner = singles.get_mut(&(&new.demand, key(new))).and_then(VecDeque::pop_front);
            if let Some(position) = *partner {
                self.is_paired[position] = true;
            }
        }
    }
}
