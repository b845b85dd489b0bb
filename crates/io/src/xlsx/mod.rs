//! A plan as a workbook.

mod audit;
mod book;
mod connections;
mod equipment;
mod summary;
mod work_orders;

use lightpath_model::{Audit, FailureAnalysis, Instance, InvalidPlan, Plan};
use thiserror::Error;

use crate::Handover;
use book::WorkbookWriter;

/// Why no workbook was made.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum WorkbookError {
    /// The plan is not valid for the instance.
    #[error(transparent)]
    InvalidPlan(#[from] InvalidPlan),
    /// The file could not be put together.
    #[error("cannot make the workbook")]
    Assembly(#[source] Box<dyn std::error::Error + Send + Sync>),
}

/// A plan as the bytes of an `.xlsx` file, which are the same each time.
///
/// Its sheets are `Summary`, `Lightpaths`, `Blocked`, `Fibres`, `Nodes` and `Availability`, and `Work orders` if the
/// handover [asks](Handover::with_work_orders_from) for them. Names are text, whatever they look like, and figures
/// are numbers. Rows past a sheet's limit go on in a further one.
///
/// # Errors
/// If the plan is not valid for the instance. A plan without availability is no error: the workbook says why
/// it has none.
///
/// ```
/// use lightpath_io::{Handover, plan_to_xlsx};
/// use lightpath_model::{Instance, Network, Plan, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// let handover = Handover::new().with_assumption("the traffic of next spring");
/// assert!(plan_to_xlsx(&instance, &plan, &handover)?.starts_with(b"PK"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_to_xlsx(instance: &Instance, plan: &Plan, handover: &Handover) -> Result<Vec<u8>, WorkbookError> {
    workbook(instance, plan, &FailureAnalysis::new(instance, plan)?, None, handover)
}

/// An audit as a workbook. It has the sheets `Failures`, `Circuits`, `Clashes` and `Faults`, and then those of a plan.
///
/// # Errors
/// If the file cannot be put together.
pub fn audit_to_xlsx(audit: &Audit, handover: &Handover) -> Result<Vec<u8>, WorkbookError> {
    workbook(audit.instance(), audit.plan(), &audit.analysis(), Some(audit), handover)
}

fn workbook(
    instance: &Instance,
    plan: &Plan,
    analysis: &FailureAnalysis<'_>,
    audit: Option<&Audit>,
    handover: &Handover,
) -> Result<Vec<u8>, WorkbookError> {
    let findings = handover.findings(analysis);
    let assemble = || {
        let mut book = WorkbookWriter::new()?;
        summary::add(&mut book, instance, plan, audit, &findings)?;
        if let Some(audit) = audit {
            audit::add(&mut book, audit)?;
        }
        connections::add_lightpaths(&mut book, instance, plan)?;
        if audit.is_none() {
            connections::add_blocked(&mut book, instance, plan)?;
        }
        equipment::add_fibres(&mut book, instance.network(), analysis)?;
        equipment::add_nodes(&mut book, instance, plan)?;
        connections::add_availability(&mut book, instance, plan, &findings)?;
        if let Some(earlier) = handover.earlier.as_ref().filter(|_| audit.is_none()) {
            work_orders::add(&mut book, instance, plan, earlier)?;
        }
        book.finish()
    };
    assemble().map_err(|error| WorkbookError::Assembly(error.into()))
}
