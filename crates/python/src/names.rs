//! From the names that Python uses to ids.

use lightpath::{Failure, Network, NodeId, Route};

use crate::error::{BindingError, Result};

pub(crate) fn node(network: &Network, name: &str) -> Result<NodeId> {
    Ok(network
        .find_node(name)
        .ok_or_else(|| BindingError::UnknownName(format!("the network has no node \"{name}\"")))?)
}

pub(crate) fn route(network: &Network, from: NodeId, links: &[String]) -> Result<Route> {
    let link = |name: &String| {
        network
            .find_link(name)
            .ok_or_else(|| BindingError::UnknownName(format!("the network has no link \"{name}\"")))
    };
    let links: Vec<_> = links.iter().map(link).collect::<std::result::Result<_, _>>()?;
    Ok(Route::from_links(network, from, links)?)
}

pub(crate) fn failures(network: &Network, names: &[String]) -> Result<Vec<Failure>> {
    let failure = |name: &String| {
        let advice = "name a failure as link:NAME, risk:NAME or node:NAME";
        let unknown = || BindingError::UnknownName(format!("the network has no \"{name}\"; {advice}"));
        Ok(Failure::find(network, name).ok_or_else(unknown)?)
    };
    names.iter().map(failure).collect()
}
