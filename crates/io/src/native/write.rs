use lightpath_model::{Instance, Plan, records};

use crate::json_writer::document;
use crate::link_marks::LinkMark;

/// An instance file, with one object on each line and without the fields that have their default.
/// It has the lowest version that holds the instance, and takes linear time. See
/// the [crate] documentation for an example.
pub fn instance_to_json(instance: &Instance) -> String {
    document(|file| file.record(records::write_instance(instance.network(), Some(instance))))
}

/// A plan file of the lowest version that holds the plan, with one connection on each line. It takes linear
/// time, and does not verify the plan.
///
/// ```
/// use lightpath_model::{Instance, Network, Plan, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// let file = lightpath_io::plan_to_json(&instance, &plan);
/// assert_eq!(lightpath_io::parse_plan(file.as_bytes(), &instance)?, plan);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_to_json(instance: &Instance, plan: &Plan) -> String {
    document(|file| {
        file.record(records::write_plan(plan, instance));
        LinkMark::write_all(file, &LinkMark::of_plan(instance.network(), plan));
    })
}
