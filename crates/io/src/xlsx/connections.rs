//! The sheets of lightpaths, blocked demands and availability.

use lightpath_model::{
    Availability, Blocked, ConnectionAvailability, DemandId, FailureId, Instance, Network, Plan, Segment,
};

use super::book::{Cell, Column, WorkbookWriter, Written};
use crate::handover::Findings;
use crate::link_marks::has_unnamed_twins;
use crate::writers::{failure_list, only_for_list, risk_list};

/// One segment of a lightpath.
struct SegmentRow<'a> {
    connection: usize,
    demand: DemandId,
    /// 0 for the working path, and backups from 1.
    rank: usize,
    position: usize,
    segment: Segment<'a>,
    only_for: Option<&'a [FailureId]>,
    unprotected: &'a [FailureId],
}

fn segment_rows(plan: &Plan) -> Vec<SegmentRow<'_>> {
    let mut rows = Vec::new();
    for (number, connection) in plan.connections().iter().enumerate() {
        for (rank, path) in connection.lightpaths().enumerate() {
            let (only_for, unprotected) = match rank.checked_sub(1) {
                Some(backup) => (connection.backups()[backup].only_for(), &[][..]),
                None => (None, connection.unprotected()),
            };
            for (position, segment) in path.segments().enumerate() {
                let demand = connection.demand();
                rows.push(SegmentRow {
                    connection: number,
                    demand,
                    rank,
                    position,
                    segment,
                    only_for,
                    unprotected,
                });
            }
        }
    }
    rows
}

pub(super) fn demand_columns<'a, T: 'a>(
    instance: &'a Instance,
    plan: &'a Plan,
    id: impl Fn(&T) -> DemandId + Copy + 'a,
) -> [Column<'a, T>; 4] {
    let (network, demand) = (instance.network(), move |item: &T| &instance.demands()[id(item).index()]);
    [
        Column::new("Demand", move |item| demand(item).name()),
        Column::new("From", move |item| network.node_name(demand(item).from())),
        Column::new("To", move |item| network.node_name(demand(item).to())),
        Column::new("Protection", move |item| plan.protection_of(instance, id(item)).name()),
    ]
}

pub(super) fn add_lightpaths<'a>(
    book: &mut WorkbookWriter,
    instance: &'a Instance,
    plan: &'a Plan,
) -> Written {
    let network = instance.network();
    let mut columns = vec![Column::new("Connection", |row: &SegmentRow<'a>| row.connection)];
    columns.extend(demand_columns(instance, plan, |row: &SegmentRow<'a>| row.demand));
    columns.extend([
        Column::new("Role", |row: &SegmentRow<'a>| if row.rank == 0 { "working" } else { "backup" }),
        Column::new("Backup", |row: &SegmentRow<'a>| (row.rank > 0).then_some(row.rank)),
        Column::new("Segment", |row: &SegmentRow<'a>| row.position + 1),
    ]);
    columns.extend(spectrum_columns(instance));
    columns.extend([
        Column::new("Hops", |row: &SegmentRow<'a>| row.segment.fibres().len()),
        Column::new("Length (km)", |row: &SegmentRow<'a>| row.segment.length_km(network).map(Cell::measure)),
        Column::new("Nodes", |row: &SegmentRow<'a>| node_names(network, row.segment).join(" > ")),
        Column::new("Links", |row: &SegmentRow<'a>| {
            row.segment.links().map(|link| network.link_name(link)).collect::<Vec<_>>().join(" > ")
        }),
        Column::new("Only for", |row: &SegmentRow<'a>| only_for_list(network, row.only_for)),
        Column::new("Unprotected", |row: &SegmentRow<'a>| failure_list(network, row.unprotected)),
    ]);
    if has_unnamed_twins(network) {
        columns.push(Column::new("Risks", |row: &SegmentRow<'a>| risk_list(network, row.segment.links())));
    }
    book.add("Lightpaths", &columns, &segment_rows(plan))
}

/// Those that the network has a use for.
fn spectrum_columns<'a>(instance: &'a Instance) -> Vec<Column<'a, SegmentRow<'a>>> {
    let network = instance.network();
    let demand = |row: &SegmentRow<'a>| &instance.demands()[row.demand.index()];
    let tuning = |row: &SegmentRow<'a>| row.segment.tuning();
    let mut columns = vec![
        Column::new("Wavelength", move |row| tuning(row).wavelength().index()),
        Column::new("Slots", move |row| tuning(row).slots()),
    ];
    if !network.modes().is_empty() {
        columns.push(Column::new("Mode", move |row| tuning(row).mode().map(|mode| network.mode_name(mode))));
        columns.push(Column::new("Gbit/s", move |row| demand(row).gbps()));
    }
    if network.wavelength_capacity() > 1 {
        columns.push(Column::new("Units", move |row| f64::from(demand(row).rate_in(network))));
    }
    if let Some(grid) = network.grid() {
        columns.push(Column::new("Centre (THz)", move |row| grid.centre_thz(tuning(row))));
        columns.push(Column::new("ITU n", move |row| grid.itu_n(tuning(row)).map(f64::from)));
        columns.push(Column::new("ITU m", move |row| grid.itu_m(tuning(row)).map(f64::from)));
    }
    columns
}

fn node_names<'a>(network: &'a Network, segment: Segment<'_>) -> Vec<&'a str> {
    let hops = || segment.fibres().iter().filter_map(|&fibre| network.fibre_ends(fibre));
    let nodes = hops().take(1).map(|[from, _]| from).chain(hops().map(|[_, to]| to));
    nodes.map(|node| network.node_name(node)).collect()
}

pub(super) fn add_blocked<'a>(book: &mut WorkbookWriter, instance: &'a Instance, plan: &'a Plan) -> Written {
    let mut columns = Vec::from(demand_columns(instance, plan, |entry: &&'a Blocked| entry.demand()));
    columns.extend([
        Column::new("Connections", |entry: &&'a Blocked| f64::from(entry.count())),
        Column::new("Reason", |entry: &&'a Blocked| entry.reason().name()),
        Column::new("Cause", |entry: &&'a Blocked| entry.detail()),
    ]);
    book.add("Blocked", &columns, &Vec::from_iter(plan.blocked()))
}

pub(super) fn add_availability(
    book: &mut WorkbookWriter,
    instance: &Instance,
    plan: &Plan,
    findings: &Findings,
) -> Written {
    type Row = (usize, ConnectionAvailability);
    let rows: Vec<Row> = match &findings.availability {
        Ok(availability) => availability.connections().iter().copied().enumerate().collect(),
        Err(error) => {
            return book.add(
                "Availability",
                &[Column::new("No availability", String::clone)],
                &[error.to_string()],
            );
        }
    };
    let minutes = |share| Cell::measure(Availability::minutes_a_year(share));
    let mut columns = vec![Column::new("Connection", |row: &Row| row.0)];
    columns.extend(demand_columns(instance, plan, |row: &Row| plan.connections()[row.0].demand()));
    columns.extend([
        Column::new("Low", |(_, figures): &Row| Cell::availability(figures.low)),
        Column::new("Estimate", |(_, figures): &Row| Cell::availability(figures.estimate)),
        Column::new("High", |(_, figures): &Row| Cell::availability(figures.high)),
        Column::new("Minutes down a year", move |(_, figures): &Row| minutes(figures.estimate)),
        Column::new("Minutes at worst", move |(_, figures): &Row| minutes(figures.low)),
        Column::new("Minutes at best", move |(_, figures): &Row| minutes(figures.high)),
    ]);
    book.add("Availability", &columns, &rows)
}
