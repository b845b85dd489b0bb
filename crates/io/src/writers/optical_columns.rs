//! The columns that a plan's CSV gains with format 2.

use lightpath_model::{Connection, Demand, Instance, Lightpath, Segment};

use super::cells::{sum, text};

const OF_THE_SIGNAL: [&str; 3] = ["slots", "mode", "gbps"];
const OF_THE_GRID: [&str; 3] = ["centre_thz", "itu_n", "itu_m"];
const OF_THE_ROUTE: [&str; 4] = ["segments", "regenerators", "first_slots", "segment_km"];

pub(super) struct OpticalColumns<'a> {
    instance: &'a Instance,
    are_wanted: bool,
}

impl<'a> OpticalColumns<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self { instance, are_wanted: instance.format_version() > 1 }
    }

    pub(super) fn headings(&self) -> Vec<&'static str> {
        match (self.are_wanted, self.instance.network().grid()) {
            (false, _) => Vec::new(),
            (true, None) => [&OF_THE_SIGNAL[..], &OF_THE_ROUTE].concat(),
            (true, Some(_)) => [&OF_THE_SIGNAL[..], &OF_THE_GRID, &OF_THE_ROUTE].concat(),
        }
    }

    pub(super) fn cells(&self, connection: &Connection, path: &Lightpath) -> Vec<String> {
        if !self.are_wanted {
            return Vec::new();
        }
        let (network, demand) = (self.instance.network(), connection.demand());
        let modes = path.segments().filter_map(|segment| segment.tuning().mode());
        let mut cells = vec![
            numbers(path, |segment| Some(segment.tuning().slots())),
            names(modes.map(|mode| network.mode_name(mode))),
            self.instance.demand(demand).and_then(Demand::gbps).map(sum).unwrap_or_default(),
        ];
        if let Some(grid) = network.grid() {
            cells.extend([
                numbers(path, |segment| Some(grid.centre_thz(segment.tuning()))),
                numbers(path, |segment| grid.itu_n(segment.tuning())),
                numbers(path, |segment| grid.itu_m(segment.tuning())),
            ]);
        }
        cells.extend([
            path.segments().len().to_string(),
            names(path.regenerators(network).map(|node| network.node_name(node))),
            numbers(path, |segment| Some(segment.tuning().wavelength())),
            numbers(path, |segment| segment.length_km(network).map(sum)),
        ]);
        cells
    }
}

fn names<'n>(names: impl Iterator<Item = &'n str>) -> String {
    text(&names.collect::<Vec<_>>().join(" > "))
}

/// A figure of each segment, or nothing if one has none. A single figure stays a number, also if it is negative.
fn numbers<T: ToString>(path: &Lightpath, figure: impl Fn(Segment<'_>) -> Option<T>) -> String {
    let figures: Option<Vec<String>> =
        path.segments().map(|segment| Some(figure(segment)?.to_string())).collect();
    let list = figures.unwrap_or_default().join(" > ");
    if path.is_regenerated() { text(&list) } else { list }
}
