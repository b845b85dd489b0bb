//! Gives up the site that is missed the least, one after another.
//!
//! A site is missed more, as a rule, the fewer are left. So its last known damage stands in for it until it is the
//! least, and only then is it worked out again.

use lightpath_model::{NodeId, Progress};

use super::survey::{Damage, SiteSet, Survey};
use crate::error::PlanError;

/// Thins out as far as `wanted` sites, but for the `fixed` ones. It leaves no connection unserved unless it `must`
/// come that far.
pub(super) fn thin_out<'a>(
    mut survey: Survey<'a>,
    fixed: &SiteSet,
    wanted: usize,
    must: bool,
) -> Result<Survey<'a>, PlanError> {
    let mut known: Vec<(Damage, NodeId)> =
        survey.sites.difference(fixed).map(|&site| (Damage::default(), site)).collect();
    let (least_first, at_first) = (
        |a: &(Damage, NodeId), b: &(Damage, NodeId)| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal),
        known.len(),
    );
    while survey.sites.len() > wanted && !survey.budget.is_spent() {
        known.sort_by(least_first);
        let Some((_, site)) = known.pop() else { break };
        let without =
            survey.with_sites(survey.sites.iter().copied().filter(|&other| other != site).collect())?;
        let (before, after) = (survey.damage(), without.damage());
        let added = Damage {
            unserved: after.unserved.saturating_sub(before.unserved),
            cost: after.cost - before.cost,
        };
        if added.unserved > 0 && !must {
            continue;
        }
        if known.last().is_some_and(|&(next, _)| next < added) {
            known.push((added, site));
        } else {
            survey = without;
            survey.budget.report(&Progress::new("sites", 1.0 - known.len() as f64 / at_first as f64));
        }
    }
    if must && survey.sites.len() > wanted {
        known.sort_by(least_first);
        let most_missed = known.into_iter().map(|(_, site)| site).take(wanted - fixed.len());
        return survey.with_sites(fixed.iter().copied().chain(most_missed).collect());
    }
    Ok(survey)
}
