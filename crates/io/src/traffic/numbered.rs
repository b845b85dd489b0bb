//! Traffic whose file has no names for the nodes, only their positions.

use lightpath_model::{Network, NodeId};

use crate::WarningKind;
use crate::error::Result;
use crate::place::Spot;
use crate::warning::Warnings;

/// The node at each position: in the order of their numbers if all are named like "7" or "N7", and else in
/// that of the network's file. `count` is how many the traffic has, if it tells.
pub(super) fn nodes_by_position(
    network: &Network,
    count: Option<usize>,
    spot: Spot<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<NodeId>> {
    let own = network.node_count();
    if let Some(count) = count.filter(|&count| count != own) {
        return Err(spot.error(format_args!(
            "the traffic does not name its nodes, and has {count} of them where the network has {own}"
        )));
    }
    let numbered = |node: &NodeId| {
        let name = network.node_name(*node);
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        Some((stem, name[stem.len()..].parse::<u64>().ok()?))
    };
    let mut nodes: Vec<NodeId> = network.node_ids().collect();
    let stem = nodes.first().and_then(numbered).map(|(stem, _)| stem);
    if nodes.iter().all(|node| numbered(node).is_some_and(|(own, _)| Some(own) == stem)) {
        nodes.sort_by_key(numbered);
    }
    let names = || nodes.iter().map(|&node| network.node_name(node));
    if !names().enumerate().all(|(position, name)| name == position.to_string()) {
        let first: Vec<String> = names().take(4).map(|name| format!("\"{name}\"")).collect();
        let more = if own > first.len() { " and so on" } else { "" };
        let message =
            format_args!("the traffic's nodes are matched by position, to {}{more}", first.join(", "));
        warnings.add(WarningKind::Assumed, spot, message);
    }
    Ok(nodes)
}
