//! Routing under a demand's rules, and which of them is to blame.
//!
//! `avoid` only bars links, which every search knows. `reach` keeps to the others, as it does to a reach. A refusal is
//! put down to the rules only if the query has an answer without them.

use lightpath_model::Rules;

use crate::{RouteQuery, RoutingError, RoutingScratch, RuleBlame};

/// What `solve` finds for the query, once the links that its rules avoid are barred.
#[inline(always)]
pub(crate) fn under_rules<T>(
    query: &RouteQuery<'_>,
    scratch: &mut RoutingScratch,
    is_pair: bool,
    solve: impl Fn(&RouteQuery<'_>, &mut RoutingScratch) -> Result<T, RoutingError>,
) -> Result<T, RoutingError> {
    let Some(rules) = query.rules() else { return solve(query, scratch) };
    query.check()?;
    let mut under = |rules: &Rules| {
        let mut barred = query.avoided().cloned().unwrap_or_default();
        barred.extend(rules.barred_links(query.network()));
        solve(&query.keeping_to(rules).avoiding(&barred), scratch)
    };
    match under(rules) {
        Err(refusal) if is_proof(&refusal) => {}
        answer => return answer,
    }
    if let Some(refusal) = under(Rules::NONE).err().filter(is_proof) {
        return Err(refusal);
    }
    let culprit = rules.on_routes().find(|(_, alone)| under(alone).is_err_and(|refusal| is_proof(&refusal)));
    let rules =
        culprit.map_or_else(|| rules.on_routes().map(|(name, _)| name).collect(), |(name, _)| vec![name]);
    Err(RoutingError::NoAllowedRoute(RuleBlame { rules, is_pair }))
}

fn is_proof(refusal: &RoutingError) -> bool {
    refusal.block_reason().is_some() && *refusal != RoutingError::NotFound
}
