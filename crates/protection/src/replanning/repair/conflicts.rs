//! Who yields, where old lightpaths are in each other's way.

use lightpath_model::{FailureId, FibreId, Lightpath, Network, Protection, Tuning};

use super::cover::lightest_cover;
use super::diagnosis::{Diagnosis, Keep};
use crate::ledger::{ConnectionLoads, Load, Role};
use crate::replanning::rework::Rework;

/// An interruption outweighs all changes together.
const INTERRUPTION: u64 = 1 << 32;
/// The rivals that are listed for one lightpath. With more, the ledger turns away those that the cover has missed.
const MOST_RIVALS: usize = 64;

/// A lightpath that its connection would keep.
#[derive(Clone, Copy)]
struct Claim<'a> {
    position: usize,
    path: &'a Lightpath,
    load: Load<'a>,
}

/// Pairs of connections that cannot both stay.
#[derive(Default)]
struct Conflicts {
    between_working_paths: Vec<[usize; 2]>,
    /// The first has the working path, and the second the backup.
    working_path_and_backup: Vec<[usize; 2]>,
    between_backups: Vec<[usize; 2]>,
}

/// Lowers `keeps` until no two connections conflict. Of each two that do, one is among those `refused` by the ledger.
pub(super) fn settle(rework: &Rework<'_>, diagnoses: &[Diagnosis], refused: &[usize], keeps: &mut [Keep]) {
    let conflicts = Conflicts::find(rework, diagnoses, refused);
    // Such a backup can give up the failures that it contests, and nothing changes on the ground.
    let yields_for_free =
        |position: usize| diagnoses[position].is_doomed && rework.protection(position) == Protection::Shared;
    let change = |keeps: &[Keep], position: usize| {
        u64::from(keeps[position] == Keep::All && !yields_for_free(position))
    };

    // A working path that goes takes its backup along, and leaves room for the backups of others.
    let mut weights: Vec<u64> = rework
        .positions()
        .map(|position| INTERRUPTION + 2 * u64::from(keeps[position] == Keep::All))
        .collect();
    for &[working, backup] in &conflicts.working_path_and_backup {
        weights[working] -= 2 * change(keeps, backup);
        weights[backup] -= change(keeps, backup);
    }
    for position in conflicts.between_backups.iter().flatten() {
        weights[*position] -= 1;
    }
    for position in lightest_cover(&weights, &conflicts.between_working_paths) {
        keeps[position] = Keep::Nothing;
    }

    for &[working, backup] in &conflicts.working_path_and_backup {
        if keeps[working] != Keep::Nothing {
            keeps[backup] = keeps[backup].min(Keep::WorkingPath);
        }
    }
    let mut contests = conflicts.between_backups;
    contests.retain(|pair| pair.iter().all(|&position| keeps[position] == Keep::All));
    let weights: Vec<u64> = rework.positions().map(|position| change(keeps, position)).collect();
    for position in lightest_cover(&weights, &contests) {
        keeps[position] = Keep::WorkingPath;
    }
}

impl Conflicts {
    fn find(rework: &Rework<'_>, diagnoses: &[Diagnosis], refused: &[usize]) -> Self {
        let network = rework.network();
        let loads: Vec<Option<ConnectionLoads<'_>>> = diagnoses
            .iter()
            .map(|found| {
                Some(rework.draft.loads_of(found.unchanged.as_ref().filter(|_| found.keep == Keep::All)?))
            })
            .collect();
        let claims_of = |position: usize| -> Vec<Claim<'_>> {
            let holdings = match (&loads[position], &diagnoses[position]) {
                (Some(loads), _) => loads.holdings(),
                (None, Diagnosis { keep: Keep::WorkingPath, working: Some(path), .. }) => {
                    vec![(path, Load::working(rework.demand(position).rate_in(network)))]
                }
                _ => Vec::new(),
            };
            holdings.into_iter().map(|(path, load)| Claim { position, path, load }).collect()
        };
        let claims: Vec<Claim<'_>> = rework.positions().flat_map(claims_of).collect();
        let mut by_fibre: Vec<Vec<(Tuning, u32)>> = vec![Vec::new(); network.fibre_count()];
        for (number, claim) in (0..).zip(&claims) {
            for (fibre, block) in claim.path.lit_fibres(network) {
                by_fibre[fibre.index()].push((block, number));
            }
        }

        let (mut conflicts, mut last_met_by) = (Self::default(), vec![usize::MAX; claims.len()]);
        for (number, claim) in claims.iter().enumerate() {
            if refused.binary_search(&claim.position).is_err() {
                continue;
            }
            last_met_by[number] = number;
            let beside = |(fibre, block): (FibreId, Tuning)| {
                by_fibre[fibre.index()].iter().filter(move |(other, _)| other.overlaps(block))
            };
            let met = claim.path.lit_fibres(network).flat_map(beside).map(|&(_, other)| other as usize);
            let met = met.filter(|&other| std::mem::replace(&mut last_met_by[other], number) != number);
            for other in met.filter(|&other| claim.excludes(network, claims[other])).take(MOST_RIVALS) {
                conflicts.add(*claim, claims[other]);
            }
        }
        for pairs in [
            &mut conflicts.between_working_paths,
            &mut conflicts.working_path_and_backup,
            &mut conflicts.between_backups,
        ] {
            pairs.sort_unstable();
            pairs.dedup();
        }
        conflicts
    }

    fn add(&mut self, one: Claim<'_>, other: Claim<'_>) {
        let in_order = [one.position.min(other.position), one.position.max(other.position)];
        match [one, other].map(|claim| claim.load.role() == Role::Working) {
            [true, true] => self.between_working_paths.push(in_order),
            [true, false] => self.working_path_and_backup.push([one.position, other.position]),
            [false, true] => self.working_path_and_backup.push([other.position, one.position]),
            [false, false] => self.between_backups.push(in_order),
        }
    }
}

impl Claim<'_> {
    /// Whether the two, on one channel, are ever on together and too much for it.
    fn excludes(self, network: &Network, other: Self) -> bool {
        let has_any_of = |own: &[FailureId], others: &[FailureId]| {
            own.iter().any(|failure| others.binary_search(failure).is_ok())
        };
        let are_on_together = match (self.load.role(), other.load.role()) {
            (Role::Shared(own), Role::Shared(others)) => has_any_of(own, others),
            _ => true,
        };
        are_on_together && self.load.rate() + other.load.rate() > network.wavelength_capacity()
    }
}
