//! Zang, Ou and Mukherjee's duct study (their Table IV), on NSFNET.
//!
//! At first each link has a duct of its own. Each step removes one duct and lays its links through the
//! others, and the table shows the wavelength-links that protection then takes. It ends when every further
//! removal would leave some demand without a duct-disjoint pair.
//!
//!     cargo run -p lightpath --example duct_study

use std::error::Error;

use lightpath::protection::{Greedy, ThreeStage};
use lightpath::routing::{Dijkstra, DuctLayer, PathRouter, RouteQuery, RoutingScratch};
use lightpath::{Instance, LinkId, LinkSet, PlanOptions, Planner, Protection, Risk, samples, verify};

/// The instance when the ducts along the `removed` links are gone.
fn without_ducts(plain: &Instance, removed: &[LinkId]) -> Result<Instance, Box<dyn Error>> {
    let (network, gone) = (plain.network(), LinkSet::from_iter(removed.iter().copied()));
    let mut contents = vec![Vec::new(); network.link_count()];
    for (id, link) in network.link_ids().zip(network.links()) {
        let [a, b] = link.ends();
        let way =
            Dijkstra.route(&RouteQuery::new(network, a, b).avoiding(&gone), &mut RoutingScratch::new())?;
        way.links().for_each(|duct| contents[duct.index()].push(id));
    }
    let mut builder = network.to_builder();
    for (link, links) in network.links().iter().zip(contents).filter(|(_, links)| !links.is_empty()) {
        let [a, b] = link.ends().map(|end| network.node_name(end));
        builder.add_risk(Risk::new(link.name(), links).with_ends(a, b));
    }
    Ok(plain.with_network(builder.wavelengths(None).build()?)?)
}

/// The wavelength-links of a plan, which must serve every demand.
fn cost(planner: impl Planner, instance: &Instance, protection: Protection) -> Result<usize, Box<dyn Error>> {
    let figures = verify(instance, &planner.plan(instance, &PlanOptions::new(protection))?)?;
    if figures.blocked == 0 { Ok(figures.wavelength_links) } else { Err("a demand is blocked".into()) }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (plain, mut removed) = (samples::nsfnet(), Vec::new());
    println!("        dedicated           shared");
    println!("ducts   exact  duct-layer   three-stage   last duct removed");
    loop {
        let instance = without_ducts(&plain, &removed)?;
        println!(
            "{:5} {:7} {:11} {:13}   {}",
            instance.network().risks().len(),
            cost(Greedy::new(), &instance, Protection::Dedicated)?,
            cost(Greedy::new().with_pair_router(DuctLayer), &instance, Protection::Dedicated)?,
            cost(ThreeStage::new(), &instance, Protection::Shared)?,
            removed.last().map_or("-", |&link| plain.network().link_name(link)),
        );
        let cost_without = |link| {
            let next = without_ducts(&plain, &[&removed[..], &[link]].concat()).ok()?;
            Some((cost(Greedy::new(), &next, Protection::Dedicated).ok()?, link))
        };
        match plain.network().link_ids().filter(|link| !removed.contains(link)).filter_map(cost_without).min()
        {
            Some((_, link)) => removed.push(link),
            None => return Ok(()),
        }
    }
}
