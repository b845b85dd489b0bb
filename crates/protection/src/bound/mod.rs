//! Lower bounds that need no solver.
//!
//! Give each fibre prices over the failures that add up to its cost. Then the demands' cheapest pairs
//! under those prices add up to a value that no plan can beat. Any prices give a valid bound, so the
//! search for good ones can stop at any moment.

mod ascent;
mod column;
mod cuts;
mod pairs;
mod paths;
mod pool;
mod prices;
mod pricing;
mod relaxation;

use ascent::{Effort, ascend};
use lightpath_model::{Instance, Plan, verify};
pub(crate) use relaxation::meets;
use relaxation::{Backups, Relaxation};

use crate::{PlanError, PlanOptions, with_threads};

/// The work of a bound with no limit on its time or rounds: a few seconds.
const DEFAULT_WORK: u64 = 1 << 28;
const QUICK_WORK: u64 = 1 << 22;
const QUICK_CONGESTION_WORK: u64 = 1 << 25;
const CUT_WORK: u64 = 1 << 22;

/// A value of the options' objective that no plan can beat, among those that have the protection of
/// `plan` and serve the same connections.
///
/// The plans compared have one backup for each connection, unless one in `plan` has several: then they
/// may have one for each failure. Only the working path counts where the plan is best effort, or where a
/// connection's `mcfp` lets a failure drop it. Blocked connections do not count.
///
/// A step of the budget is one round of pricing. It stops once the bound meets the plan's value or
/// cannot rise further, and by default after a few seconds. Whenever it stops the value is valid, and
/// without a time limit it does not depend on the threads.
///
/// ```
/// use lightpath_model::*;
/// use lightpath_protection::{PlanOptions, lower_bound};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [cheap, dear] = [("cheap", 1.0), ("dear", 5.0)]
///     .map(|(name, cost)| builder.add_link(Link::new(name, a, b).with_cost(cost)));
/// let instance = Instance::new(builder.build()?, [Demand::new("d", a, b)])?;
/// let path = Lightpath::new(Route::from_links(instance.network(), a, [dear])?, Wavelength::new(0));
/// let plan = Plan::new(&instance, Protection::None, vec![Connection::new(DemandId::new(0), path)], vec![]);
///
/// assert_eq!((lower_bound(&instance, &plan, &PlanOptions::default())?, plan.summary().cost), (1.0, 5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the plan is not valid for the instance, or an option is out of range.
pub fn lower_bound(instance: &Instance, plan: &Plan, options: &PlanOptions) -> Result<f64, PlanError> {
    Ok(prove(instance, plan, options)?.0)
}

/// Puts the [`lower_bound`] into the plan's summary, and returns it. A higher one that the planner proved
/// for the same objective stays.
///
/// It marks the plan `optimal` if the bound meets its value and no plan could serve a connection that it
/// blocks. That is proven here: the reasons that the plan gives are not taken on trust.
///
/// # Errors
/// As [`lower_bound`]. The plan is then unchanged.
pub fn add_lower_bound(
    instance: &Instance,
    plan: &mut Plan,
    options: &PlanOptions,
) -> Result<f64, PlanError> {
    let (bound, optimal) = prove(instance, plan, options)?;
    let summary = plan.summary_mut();
    summary.optimal |= optimal;
    Ok(*summary.lower_bound.insert(summary.lower_bound.map_or(bound, |earlier| bound.max(earlier))))
}

/// A cheap bound for plans that serve `served[d]` connections of each demand, each with one backup unless
/// it is kept. It takes tens of milliseconds, or up to half a second for the fewest wavelengths, and stops
/// early at `target`, the value of a known plan. It depends on the clock only if the budget runs out.
pub(crate) fn quick_bound(instance: &Instance, served: &[u32], options: &PlanOptions, target: f64) -> f64 {
    let backups = Backups::of(options.protection(), options.is_best_effort(), options.kept());
    let relaxation = Relaxation::new(instance, served, options.objective(), backups);
    let work = if relaxation.counts_wavelengths() { QUICK_CONGESTION_WORK } else { QUICK_WORK };
    bound(&relaxation, None, &Effort { budget: options.budget().inner(), work, target })
}

/// The bound, and whether it proves the plan optimal.
fn prove(instance: &Instance, plan: &Plan, options: &PlanOptions) -> Result<(f64, bool), PlanError> {
    let budget = options.budget().started();
    options.check()?;
    let value = verify(instance, plan).map_err(PlanError::Unverified)?.value(options.objective());
    let mut served = vec![0; instance.demands().len()];
    plan.connections().iter().for_each(|connection| served[connection.demand().index()] += 1);
    let backups = Backups::of(plan.protection(), false, Some(plan));
    let relaxation = Relaxation::new(instance, &served, options.objective(), backups);
    let is_limited = budget.remaining().is_some() || budget.iterations().is_some();
    let effort = Effort { budget, work: if is_limited { u64::MAX } else { DEFAULT_WORK }, target: value };
    let bound = with_threads(options.threads(), || bound(&relaxation, Some(plan), &effort));

    let mut blocked = plan.blocked().iter().filter_map(|entry| instance.demand(entry.demand()));
    let is_hopeless =
        |demand| !effort.budget.is_spent() && pairs::is_hopeless(&relaxation, demand, &effort.budget);
    // A best-effort plan is first judged by what it exposes, of which the bound knows nothing.
    let exposes = plan.is_best_effort() && plan.figures(instance).exposed > 0;
    Ok((bound, meets(bound, value) && !exposes && blocked.all(is_hopeless)))
}

fn bound(relaxation: &Relaxation<'_>, start: Option<&Plan>, effort: &Effort) -> f64 {
    if relaxation.traffic.is_empty() {
        return 0.0;
    }
    let (direct, is_final) = match relaxation.backups {
        _ if relaxation.counts_wavelengths() => (cuts::cut_bound(relaxation, CUT_WORK), false),
        Backups::Dedicated => pairs::dedicated_bound(relaxation, &effort.budget),
        _ => (0.0, false),
    };
    let direct = relaxation.round_up(direct);
    let is_affordable = relaxation.table_size() as u64 <= effort.work / 4;
    let bound = if meets(direct, effort.target) || (is_final && relaxation.sharing_weight() == 0.0) {
        direct
    } else if relaxation.can_price_backups() && is_affordable {
        ascend(relaxation, start, direct, effort)
    } else {
        ascend(&relaxation.unprotected(), start, direct, effort)
    };
    // Only rounding errors are hidden here: a bound that is wrong by more stays visible.
    if meets(bound, effort.target) && meets(effort.target, bound) { effort.target } else { bound }
}
