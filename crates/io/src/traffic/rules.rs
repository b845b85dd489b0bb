//! A demand's rules, from the names in a table and from the options.

use lightpath_model::{Demand, Failure, Instance, Network, NodeId, Rules};

use crate::ReadOptions;
use crate::error::{Result, model_error};

/// What may stand between the names in a cell, from the surest sign.
const SIGNS: [&str; 11] = ["\n", "->", ">", "→", "|", ";", ",", " - ", "/", " ", "-"];

/// The rules of a row, before the network is known.
#[derive(Default, PartialEq)]
pub(crate) struct NamedRules {
    pub(crate) avoid: Option<String>,
    pub(crate) via: Option<String>,
    /// The others.
    pub(crate) unnamed: Rules,
}

impl NamedRules {
    /// The rules, or what is wrong with a name. `node` finds one as for the ends of a demand.
    pub(super) fn resolve(
        &self,
        network: &Network,
        node: impl Fn(&str) -> Option<NodeId>,
        is_way_back: bool,
    ) -> Result<Rules, String> {
        let via = names_in(self.via.as_deref(), &node);
        let mut via = via.map_err(|name| format!("`via` names the unknown node \"{name}\""))?;
        if is_way_back {
            via.reverse();
        }
        // A bare name that stands for several things avoids them all.
        let failures = |name: &str| {
            let link = network.find_link(name).map(Failure::Link);
            let all = [
                Failure::find(network, name),
                node(name).map(Failure::Node),
                link,
                network.find_risk(name).map(Failure::Risk),
            ];
            Some(Vec::from_iter(all.into_iter().flatten())).filter(|found| !found.is_empty())
        };
        let avoid = names_in(self.avoid.as_deref(), failures);
        let avoid =
            avoid.map_err(|name| format!("`avoid` names \"{name}\", which is no node, link or risk"))?;
        Ok(self.unnamed.clone().with_via(via).with_avoid(avoid.concat()))
    }
}

/// What a cell names, under the first sign that leaves only known names, or else an unknown name.
fn names_in<T>(cell: Option<&str>, find: impl Fn(&str) -> Option<T>) -> Result<Vec<T>, &str> {
    let Some(cell) = cell else { return Ok(Vec::new()) };
    if let Some(only) = find(cell) {
        return Ok(vec![only]);
    }
    let mut unknown = None;
    for sign in SIGNS.into_iter().filter(|sign| cell.contains(sign)) {
        let names = cell.split(sign).map(str::trim).filter(|name| !name.is_empty());
        match names.map(|name| find(name).ok_or(name)).collect() {
            Ok(found) => return Ok(found),
            Err(name) => _ = unknown.get_or_insert(name),
        }
    }
    Err(unknown.unwrap_or(cell))
}

/// The instance under the options' limits on hops and length. A demand's own stays where it is tighter.
pub(crate) fn with_limits_for_all(instance: Instance, options: &ReadOptions) -> Result<Instance> {
    if options.max_hops.is_none() && options.max_km.is_none() {
        return Ok(instance);
    }
    let limited = |demand: &Demand| {
        let mut rules = demand.rules().clone();
        if let Some(hops) = options.max_hops.filter(|&hops| rules.max_hops().is_none_or(|own| hops < own)) {
            rules = rules.with_max_hops(hops);
        }
        if let Some(km) =
            options.max_km.filter(|&km| rules.max_km().is_none_or(|own| km < own || km.is_nan()))
        {
            rules = rules.with_max_km(km);
        }
        demand.clone().with_rules(rules)
    };
    instance.with_demands(instance.demands().iter().map(limited)).map_err(model_error)
}
