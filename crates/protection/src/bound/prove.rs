//! Which bound suits a plan, and what it proves.

use lightpath_model::{Instance, Plan, verify};

use super::ascent::ascend;
use super::effort::{DEFAULT_WORK, Effort};
use super::relaxation::{Backups, Relaxation, Served};
use super::{cuts, meets, pairs};
use crate::error::PlanError;
use crate::options::PlanOptions;
use crate::threads::with_threads;

const QUICK_WORK: u64 = 1 << 22;
const QUICK_CONGESTION_WORK: u64 = 1 << 25;
const CUT_WORK: u64 = 1 << 22;

/// A value of the options' objective that no plan can beat, among those that have the protection of
/// `plan` and serve the same connections.
///
/// The plans compared have one backup for each connection, unless one in `plan` has several: then they
/// may have one for each failure. They may leave unprotected what a connection's `mcfp` allows. Of a
/// demand that best effort leaves exposed in `plan`, only the working paths count. Blocked connections do not count.
///
/// It stops once the bound meets the plan's value or cannot rise further, and without a time limit after a
/// few seconds' work. A step of the budget is one round of pricing; a limit on steps can only shorten the
/// run. Whenever it stops the value is valid, and without a time limit it does not depend on the threads.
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
    Ok(prove(instance, plan, options)?.bound)
}

/// Puts the [`lower_bound`] and its objective into the plan's summary, and returns it. A higher bound or a
/// proof stays only if the summary notes it for the same objective.
///
/// It marks the plan `optimal` if the bound meets its value and no plan could serve a connection that it
/// blocks. That is proven here: the reasons that the plan gives are not taken on trust. Values
/// count as equal if they agree in twelve digits, unless a whole link's cost could hide beyond those.
///
/// # Errors
/// As [`lower_bound`], or if the plan fails verification with its bound. The plan is then unchanged.
pub fn add_lower_bound(
    instance: &Instance,
    plan: &mut Plan,
    options: &PlanOptions,
) -> Result<f64, PlanError> {
    let Verdict { bound, optimal } = prove(instance, plan, options)?;
    let before = plan.summary().clone();
    let summary = plan.summary_mut();
    summary.set_objective(options.objective());
    summary.optimal |= optimal;
    let highest = summary.lower_bound.map_or(bound, |earlier| bound.max(earlier));
    summary.lower_bound = Some(highest);
    // The bound is a claim that no earlier check has seen.
    if let Err(invalid) = verify(instance, plan) {
        *plan.summary_mut() = before;
        return Err(PlanError::Unverified(invalid));
    }
    Ok(highest)
}

/// A cheap bound for plans that serve the demands in this way, each connection with one backup unless
/// it is kept. It takes tens of milliseconds, or up to half a second for the fewest wavelengths, and stops
/// early at `target`, the value of a known plan. It depends on the clock only if the budget runs out.
pub(crate) fn quick_bound(instance: &Instance, served: &[Served], options: &PlanOptions, target: f64) -> f64 {
    let backups = Backups::of(instance, options.protection(), options.kept());
    let relaxation = Relaxation::new(instance, served, options.objective(), options.protection(), backups);
    let work = if relaxation.counts_wavelengths() { QUICK_CONGESTION_WORK } else { QUICK_WORK };
    bound(&relaxation, None, &mut Effort::new(options.budget().inner(), Some(work), target))
}

struct Verdict {
    bound: f64,
    /// Whether the plan is proven to be the best.
    optimal: bool,
}

fn prove(instance: &Instance, plan: &Plan, options: &PlanOptions) -> Result<Verdict, PlanError> {
    let budget = options.budget().started();
    options.check()?;
    let value = verify(instance, plan).map_err(PlanError::Unverified)?.value(options.objective());
    let served = Served::by(instance, plan.connections());
    let backups = Backups::of(instance, plan.protection(), Some(plan));
    let relaxation = Relaxation::new(instance, &served, options.objective(), plan.protection(), backups);
    let most_work = budget.remaining().is_none().then_some(DEFAULT_WORK);
    let mut effort = Effort::new(budget, most_work, value);
    let bound = with_threads(options.threads(), || bound(&relaxation, Some(plan), &mut effort));

    let mut blocked = plan.blocked().iter().filter_map(|entry| instance.demand(entry.demand()));
    let is_hopeless = |demand| {
        !effort.budget.is_spent()
            && pairs::is_hopeless(&relaxation, demand, plan.is_best_effort(), &effort.budget)
    };
    // A best-effort plan is first judged by what it exposes, of which the bound knows nothing.
    let exposes = plan.is_best_effort() && plan.figures(instance).exposed > 0;
    Ok(Verdict { bound, optimal: meets(bound, value) && !exposes && blocked.all(is_hopeless) })
}

fn bound(relaxation: &Relaxation<'_>, plan: Option<&Plan>, effort: &mut Effort) -> f64 {
    if relaxation.traffic.is_empty() {
        return 0.0;
    }
    let (direct, is_final) = match relaxation.backups {
        _ if relaxation.counts_wavelengths() => (cuts::cut_bound(relaxation, CUT_WORK), false),
        Backups::Dedicated => pairs::dedicated_bound(relaxation, &effort.budget),
        Backups::None if relaxation.network.has_regenerators() => {
            pairs::dedicated_bound(relaxation, &effort.budget)
        }
        _ => (0.0, false),
    };
    let direct = relaxation.rounding.round_up(direct);
    let bound = if meets(direct, effort.target) || (is_final && relaxation.has_fixed_prices()) {
        direct
    } else if relaxation.can_price_backups() && effort.has_room_for(4 * relaxation.table_size() as u64) {
        ascend(relaxation, plan, direct, effort)
    } else {
        ascend(&relaxation.unprotected(), plan, direct, effort)
    };
    relaxation.rounding.claim(bound, effort.target)
}
