use lightpath_model::{Failure, LinkId, Network};

/// The names of the risks that take a link down.
pub(super) fn risks_on(network: &Network, link: LinkId) -> Vec<&str> {
    let name = |&failure| match network.failure(failure)? {
        Failure::Risk(risk) => Some(network.risk(risk)?.name()),
        _ => None,
    };
    network.failures_on(link).iter().filter_map(name).collect()
}
