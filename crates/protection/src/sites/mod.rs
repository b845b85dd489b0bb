//! Where to put regenerators.
//!
//! A choice of sites is judged in the empty network: first by the connections that have no routes with it, and then
//! by the cost of the routes of the others. More sites never make that worse.
//!
//! `thinning` starts with every candidate, and gives up the site that is missed the least, again and again. That
//! leaves a set from which none can go, but a smaller one may exist. `cores` finds it, or proves that there is none.

mod cores;
mod survey;
mod thinning;

use lightpath_model::{Connection, Instance, NodeId, Plan};

use self::cores::{Answer, Cores};
use self::survey::{SiteSet, Survey};
use self::thinning::thin_out;
use crate::error::PlanError;
use crate::options::PlanOptions;
use crate::threads::with_threads;

/// How many regenerator sites to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SiteCount {
    /// No more than this: those that serve the most connections, and then make them the cheapest.
    AtMost(usize),
    /// As few as serve every connection that all candidates together would.
    Fewest,
}

/// Regenerator sites that have been chosen.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sites {
    /// The sites, in ascending order.
    pub nodes: Vec<NodeId>,
    /// The instance with regenerators at these nodes alone, to be planned.
    pub instance: Instance,
    /// The connections that have no routes with these sites, and would with all candidates.
    pub unserved: usize,
    /// Whether it is proven that no fewer sites leave none unserved.
    pub is_fewest: bool,
}

/// Chooses the nodes that get regenerators, so that each demand has its route or its pair within the reach.
///
/// The candidates are the nodes that have regenerators, and they keep their pools. If no node has any, all are
/// candidates, with unlimited pools. The sites of the options' kept plan stay. The choice looks at routes and
/// their cost, and not at how full a fibre or a pool gets. Once the budget is spent it settles for what it has.
///
/// ```
/// use lightpath_model::*;
/// use lightpath_protection::{PlanOptions, SiteCount, choose_sites};
///
/// let mut builder = Network::builder();
/// let nodes = ["A", "B", "C", "D", "E"].map(|name| builder.add_node(name));
/// for (number, ends) in nodes.windows(2).enumerate() {
///     builder.add_link(Link::new(number.to_string(), ends[0], ends[1]).with_length_km(400.0));
/// }
/// let instance = Instance::new(builder.reach_km(900.0).build()?, [Demand::new("d", nodes[0], nodes[4])])?;
///
/// let sites = choose_sites(&instance, SiteCount::Fewest, &PlanOptions::new(Protection::None))?;
/// assert_eq!((sites.nodes, sites.is_fewest), (vec![nodes[2]], true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the network grooms, which rules regenerators out, or the kept plan has more sites than are allowed.
pub fn choose_sites(
    instance: &Instance,
    count: SiteCount,
    options: &PlanOptions,
) -> Result<Sites, PlanError> {
    let kept = options.kept().map_or(&[][..], Plan::connections).iter().flat_map(Connection::lightpaths);
    let kept: SiteSet = kept.flat_map(|path| path.regenerators(instance.network())).collect();
    if let SiteCount::AtMost(most) = count
        && kept.len() > most
    {
        let (option, allowed) = ("the number of regenerator sites", "at least that of the kept plan");
        return Err(PlanError::InvalidOption { option, value: most.to_string(), allowed });
    }
    with_threads(options.threads(), || {
        let all = Survey::of_all_candidates(instance, options)?;
        let wanted = if let SiteCount::AtMost(most) = count { most } else { 0 };
        let mut best = thin_out(all.clone(), &kept, wanted, false)?;
        let (mut cores, mut is_fewest) = (Cores::new(&all, &kept), best.sites.len() == kept.len());
        while best.sites.len() > wanted && !is_fewest {
            let most = if count == SiteCount::Fewest { best.sites.len() - 1 } else { wanted };
            match cores.find_sites(&best, most)? {
                // Those beyond what it takes go where they save the most.
                Answer::Found(found) if found.sites.len() < wanted => {
                    best = thin_out(all.clone(), &found.sites, wanted, false)?
                }
                Answer::Found(found) => best = thin_out(found, &kept, wanted, false)?,
                Answer::Impossible => is_fewest = true,
                Answer::GaveUp => break,
            }
        }
        if count != SiteCount::Fewest && best.sites.len() > wanted {
            (best, is_fewest) = (thin_out(best, &kept, wanted, true)?, false);
        }
        let (instance, unserved) = (best.equipped_instance()?, best.damage().unserved);
        Ok(Sites { nodes: best.sites.into_iter().collect(), instance, unserved, is_fewest })
    })
}
