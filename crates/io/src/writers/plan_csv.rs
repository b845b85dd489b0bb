use lightpath_model::{Instance, Plan};

use super::cells::{failure_list, only_for_list, risk_list, sum, text};
use super::optical_columns::OpticalColumns;
use crate::link_marks::has_unnamed_twins;

const HEADER: &str =
    "connection,demand,from,to,role,wavelength,hops,cost,length_km,nodes,links,only_for,unprotected";

/// A plan as CSV with one row for each lightpath, in linear time. Blocked connections have no row.
/// [`read_circuits`](crate::read_circuits) reads it back.
///
/// For an instance of format 2 the rows go on with widths, modes, frequencies and regenerators. Where a
/// lightpath has several segments, such a cell lists them in the order of travel.
///
/// A name that a spreadsheet would take for a formula gets a `'` in front, and text that is not all ASCII
/// gets the byte-order mark that Excel needs.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let ab = builder.add_link(Link::new("AB", a, b));
/// let instance = Instance::new(builder.build()?, [Demand::new("=d", a, b)])?;
/// let working = Lightpath::new(Route::from_links(instance.network(), a, [ab])?, Wavelength::new(0));
/// let plan = Plan::new(&instance, Protection::None, vec![Connection::new(DemandId::new(0), working)], vec![]);
/// assert!(lightpath_io::plan_to_csv(&instance, &plan).ends_with("0,'=d,A,B,working,0,1,1,,A > B,AB,,,none\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan_to_csv(instance: &Instance, plan: &Plan) -> String {
    let network = instance.network();
    let (optical, grooms, has_twins) =
        (OpticalColumns::new(instance), network.wavelength_capacity() > 1, has_unnamed_twins(network));
    let mut headings = [&[HEADER], &optical.headings()[..], &["protection"]].concat();
    headings.extend([grooms.then_some("rate"), has_twins.then_some("risks")].into_iter().flatten());
    let mut out = headings.join(",") + "\n";
    for (index, connection) in plan.connections().iter().enumerate() {
        let working = ("working", connection.working(), None, connection.unprotected());
        let backups = connection.backups().iter();
        let backups = backups.map(|backup| ("backup", backup.lightpath(), backup.only_for(), &[][..]));
        for (role, lightpath, only_for, unprotected) in std::iter::once(working).chain(backups) {
            let route = lightpath.route();
            let nodes: Vec<&str> = route.nodes(network).map(|node| network.node_name(node)).collect();
            let links: Vec<&str> = route.links().map(|link| network.link_name(link)).collect();
            let length: Option<f64> = route.links().map(|link| network.link(link)?.length_km()).sum();
            let mut row = vec![
                index.to_string(),
                text(instance.demand_name(connection.demand())),
                text(nodes.first().unwrap_or(&"")),
                text(nodes.last().unwrap_or(&"")),
                role.to_owned(),
                lightpath.wavelength().to_string(),
                route.len().to_string(),
                sum(route.cost(network)),
                length.map(sum).unwrap_or_default(),
                text(&nodes.join(" > ")),
                text(&links.join(" > ")),
                text(&only_for_list(network, only_for)),
                text(&failure_list(network, unprotected)),
            ];
            row.extend(optical.cells(connection, lightpath));
            row.push(plan.protection_of(instance, connection.demand()).to_string());
            let rate = instance.demand(connection.demand()).map_or(0, |demand| demand.rate_in(network));
            row.extend(grooms.then(|| rate.to_string()));
            row.extend(has_twins.then(|| text(&risk_list(network, route.links()))));
            out.extend([&row.join(","), "\n"]);
        }
    }
    if out.is_ascii() { out } else { format!("\u{FEFF}{out}") }
}
