//! From a plan that is no longer valid to one that is, with the least disturbance.
//!
//! **Method.**
//!
//! 1. `diagnosis` finds what each connection must give up by itself: a working path that is gone, or that no backup
//!    can protect though another can be; a backup that is gone, or that a failure cuts with the working path.
//! 2. `conflicts` settles between those that are in each other's way. They form a graph, and the fewest that must
//!    yield are a vertex `cover` of it: first among working paths, then among backups.
//! 3. All that may stay is held. `mending` gives each of the others the least disturbing place that is free.
//! 4. Where room is short, that may leave a connection down, exposed or moved for nothing. `eviction` then lets it
//!    push others aside, and keeps the result if it is no worse. The same moves lower the cost.
//!
//! **Why it is right.** The ledger holds every place, so the result is valid whatever the steps believed. No valid plan
//! with as few exposed keeps what step 1 takes, nor both ends of an edge of step 2. So with ample spectrum, where every
//! place of step 3 is free, nothing interrupts fewer, and beside those working paths nothing changes fewer.

mod conflicts;
mod cover;
mod diagnosis;
mod eviction;
mod mending;

pub(super) use diagnosis::still_wanted;
use diagnosis::{Diagnosis, Keep};
use mending::Mender;

use super::rework::Rework;
use crate::error::PlanError;

pub(super) fn repair(rework: &mut Rework<'_>) -> Result<(), PlanError> {
    let diagnoses: Vec<_> = rework.positions().map(|position| Diagnosis::of(rework, position)).collect();
    let mut keeps: Vec<Keep> = diagnoses.iter().map(|diagnosis| diagnosis.keep).collect();
    let mut mender = Mender { rework, diagnoses };
    let refused = mender.hold_what_stays(&keeps);
    if !refused.is_empty() {
        conflicts::settle(mender.rework, &mender.diagnoses, &refused, &mut keeps);
        for position in mender.rework.positions() {
            mender.rework.release(position)?;
        }
        mender.hold_what_stays(&keeps);
    }
    mender.mend_the_rest()?;
    eviction::improve(&mut mender)
}
