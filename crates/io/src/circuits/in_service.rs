use std::path::{Path, PathBuf};

use lightpath_model::{Circuits, Instance, Plan, Protection};

use crate::diff::NamedPlan;
use crate::{ReadError, ReadErrorKind, Setting};

/// The circuits of a file, under the demands of the instance that was [loaded](crate::Loaded) with them.
#[derive(Clone, Debug, PartialEq)]
pub struct InService {
    pub(super) circuits: Circuits,
    pub(super) named: NamedPlan,
    pub(super) protection: Option<Protection>,
    pub(super) assumes_gbps: bool,
    pub(super) is_plan_file: bool,
    pub(super) path: Option<PathBuf>,
}

impl InService {
    /// For an [`audit`](lightpath_model::audit). Where the file does not say how they are protected, backups are shared, and
    /// if it has none at all, none are wanted.
    pub fn circuits(&self) -> &Circuits {
        &self.circuits
    }

    /// The same by their names, with all that has gone, to be [compared](crate::PlanDiff) with a new plan.
    pub fn named(&self) -> &NamedPlan {
        &self.named
    }

    /// The protection that the file gives those whose demand has none of its own, if it gives any.
    pub fn protection(&self) -> Option<Protection> {
        self.protection
    }

    /// Whether some have no bit rate, and so count with the [usual one](crate::ReadOptions::DEFAULT_LINE_RATE).
    pub fn assumes_gbps(&self) -> bool {
        self.assumes_gbps
    }

    /// Whether they are from a plan file.
    pub fn is_plan_file(&self) -> bool {
        self.is_plan_file
    }

    /// The plan to keep as it is, beside new connections with this protection. It may still be invalid.
    ///
    /// # Errors
    /// If a circuit cannot be laid on the network, or its demand has gone.
    pub fn to_keep(&self, instance: &Instance, protection: Protection) -> Result<Plan, ReadError> {
        let plan = self.to_repair()?;
        let message = match (self.circuits.broken().first(), self.circuits.ceased().first()) {
            (Some(broken), _) => {
                let demand = instance.demand_name(plan.connections()[broken.path.connection].demand());
                format!(
                    "connection {} (demand \"{demand}\"): {}: {}",
                    broken.path.connection,
                    broken.path.role(),
                    broken.detail
                )
            }
            (_, Some(_)) if instance.demands().is_empty() => {
                let message = "the input has no demands, so all of the plan's connections have ceased; if a table of \
                               circuits made its demands, keep the CSV or the workbook of the plan";
                return Err(self.refusal(message.to_owned()));
            }
            (_, Some(demand)) => format!("a connection names the unknown demand \"{demand}\""),
            // Only a plan file or a column says for sure how its backups are held.
            _ if self.protection.is_some()
                && (self.is_plan_file || plan.protection() != Protection::None) =>
            {
                return Ok(plan);
            }
            _ => return Ok(plan.with_protection(protection)),
        };
        Err(self.refusal(message).settled_by(Setting::Repair))
    }

    /// The plan to repair.
    ///
    /// # Errors
    /// If the ends of a circuit are not known, so that no repair could keep it in service.
    pub fn to_repair(&self) -> Result<Plan, ReadError> {
        match self.circuits.strays().next() {
            Some((demand, detail)) => {
                Err(self.refusal(format!("circuit \"{demand}\" has no two ends in the network: {detail}")))
            }
            _ => Ok(self.circuits.plan().clone()),
        }
    }

    pub(crate) fn in_file(self, path: Option<&Path>) -> Self {
        Self { path: path.map(Path::to_owned), ..self }
    }

    fn refusal(&self, message: String) -> ReadError {
        let error = ReadError::new(ReadErrorKind::InvalidPlan, message);
        match &self.path {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}
