//! The HTML report: a fixed page, and the plan as data that the page's script draws.

mod data;
mod layout;

use lightpath_model::{Audit, FailureAnalysis, Instance, InvalidPlan, Plan};

use crate::Handover;

const HEAD: &str =
    concat!(include_str!("page/head.html"), "<style>\n", include_str!("page/style.css"), "</style>\n");
const BODY: &str = include_str!("page/body.html");
const SCRIPT: &str = concat!(
    include_str!("page/common.js"),
    include_str!("page/outage.js"),
    include_str!("page/labels.js"),
    include_str!("page/map.js"),
    include_str!("page/panel.js"),
    include_str!("page/grid.js"),
    include_str!("page/cards.js"),
    include_str!("page/audit.js"),
    include_str!("page/main.js"),
);

/// A report on a plan, as one HTML page that needs no network.
///
/// It has the headline figures, a map on which one or two links, ducts or nodes can be failed, a grid of links
/// by wavelengths, the availability, and the blocked and exposed demands. The gap to a lower bound is that of the objective
/// that the summary's note `objective` names, or else of the cost. Time and size are linear in the links
/// of all lightpaths, times the risks on a link.
///
/// # Errors
/// If the plan is not valid for the instance.
///
/// ```
/// use lightpath_model::{Instance, Network, Plan, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// assert!(lightpath_io::plan_to_html(&instance, &plan)?.starts_with("<!DOCTYPE html>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_to_html(instance: &Instance, plan: &Plan) -> Result<String, InvalidPlan> {
    plan_to_html_with(instance, plan, &Handover::new())
}

/// As [`plan_to_html`], with the warnings and assumptions of the input and other failure times.
///
/// # Errors
/// If the plan is not valid for the instance. A plan without availability is no error: the page says why it
/// has none.
pub fn plan_to_html_with(
    instance: &Instance,
    plan: &Plan,
    handover: &Handover,
) -> Result<String, InvalidPlan> {
    Ok(page(instance, plan, &FailureAnalysis::new(instance, plan)?, None, handover))
}

/// The same page for an audit. It leads with the failures that drop protected circuits, marks them on the map, and
/// lists the clashes and the faults.
pub fn audit_to_html(audit: &Audit, handover: &Handover) -> String {
    page(audit.instance(), audit.plan(), &audit.analysis(), Some(audit), handover)
}

fn page(
    instance: &Instance,
    plan: &Plan,
    analysis: &FailureAnalysis<'_>,
    audit: Option<&Audit>,
    handover: &Handover,
) -> String {
    // Names reach the page through this JSON alone, and without `<` none can close its element.
    let data =
        data::to_json(instance, plan, analysis, audit, &handover.findings(analysis)).replace('<', "\\u003c");
    format!(
        "{HEAD}{BODY}<script id=\"data\" type=\"application/json\">{data}</script>\n\
         <script type=\"module\">\n{SCRIPT}</script>\n</html>\n"
    )
}
