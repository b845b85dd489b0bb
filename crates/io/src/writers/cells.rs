//! The cells of a plan's CSV, some of which its workbook has too.

use std::collections::BTreeSet;

use lightpath_model::{FailureId, LinkId, Network};

use crate::link_marks::risks_on;

/// A sum without the noise in its last digits.
pub(super) fn sum(value: f64) -> String {
    format!("{value:.12e}").parse().unwrap_or(value).to_string()
}

/// What a backup that serves no failure has for them, since an empty cell means all.
const NO_FAILURES: &str = "none";

/// The failures that drop a connection, or that a backup is limited to.
pub(crate) fn failure_list(network: &Network, failures: &[FailureId]) -> String {
    failures.iter().map(|&id| network.failure_name(id)).collect::<Vec<_>>().join(" | ")
}

pub(crate) fn only_for_list(network: &Network, only_for: Option<&[FailureId]>) -> String {
    match only_for {
        Some([]) => NO_FAILURES.to_owned(),
        failures => failure_list(network, failures.unwrap_or_default()),
    }
}

/// The risks along some links, by which a reader tells parallel links without ids apart.
pub(crate) fn risk_list(network: &Network, links: impl Iterator<Item = LinkId>) -> String {
    let risks: BTreeSet<&str> = links.flat_map(|link| risks_on(network, link)).collect();
    Vec::from_iter(risks).join(" | ")
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
}

/// A cell without the `'` that [`text`] has put before it.
pub(crate) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

/// Text that no spreadsheet takes for a formula, or for several cells.
pub(super) fn text(text: &str) -> String {
    let guard = if is_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
