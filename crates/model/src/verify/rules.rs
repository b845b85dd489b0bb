//! A demand's rules, by other code than the planners use for them.

use std::ops::ControlFlow;

use super::ConnectionFault;
use crate::{Connection, Failure, Lightpath, LinkId, Network, Rules};

const TOLERANCE: f64 = 1e-9;

/// Those that hold for each lightpath by itself.
pub(super) fn route_faults<B>(
    network: &Network,
    rules: &Rules,
    path: &Lightpath,
    report: &mut impl FnMut(ConnectionFault) -> ControlFlow<B>,
) -> ControlFlow<B> {
    for &failure in rules.avoid() {
        let is_cut = |link: LinkId| match failure {
            Failure::Link(avoided) => link == avoided,
            Failure::Risk(risk) => network.risk(risk).is_some_and(|risk| risk.links().contains(&link)),
            Failure::Node(node) => network.link(link).is_some_and(|link| link.ends().contains(&node)),
        };
        if path.route().links().any(is_cut) {
            report(ConnectionFault::NotAvoided(failure))?;
        }
    }
    let hops = path.route().len();
    if let Some(max_hops) = rules.max_hops().filter(|&most| hops > most) {
        report(ConnectionFault::TooManyHops { hops, max_hops })?;
    }
    if let Some(max_km) = rules.max_km() {
        let length_km: f64 = path.route().links().filter_map(|link| network.link(link)?.length_km()).sum();
        if length_km > max_km * (1.0 + TOLERANCE) {
            report(ConnectionFault::TooLong { length_km, max_km })?;
        }
    }
    ControlFlow::Continue(())
}

/// Those that tell the working path from the backups. A lightpath without links is passed over.
pub(crate) fn role_faults(network: &Network, rules: &Rules, connection: &Connection) -> Vec<ConnectionFault> {
    let (working, mut faults) = (connection.working(), Vec::new());
    if rules.is_empty() || working.route().is_empty() {
        return faults;
    }
    let mut passed = 0;
    for node in working.route().nodes(network) {
        passed += usize::from(rules.via().get(passed) == Some(&node));
    }
    faults.extend(rules.via().get(passed).copied().map(ConnectionFault::ViaMissed));
    let ends =
        |path: &Lightpath| Some([0, path.route().len().checked_sub(1)?].map(|hop| path.tuning_on(hop)));
    if rules.same_wavelength()
        && connection.lightpaths().filter_map(ends).any(|own| Some(own) != ends(working))
    {
        faults.push(ConnectionFault::OtherWavelength);
    }
    faults
}
