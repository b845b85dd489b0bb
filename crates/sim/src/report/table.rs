use std::fmt;

use crate::{Cause, Point, Study};

impl Study {
    /// A header, and one line for each point.
    pub fn to_csv(&self) -> String {
        let mut text = "load,requests,blocked,blocking,blocking_low,blocking_high,working_hops,backup_hops,\
                        shared_hops,backup_share,excess_reliability,seconds_per_request"
            .to_owned();
        text.extend(Cause::ALL.iter().map(|cause| format!(",{}", cause.name().replace('-', "_"))));
        text +=
            ",bandwidth_blocking,bandwidth_blocking_low,bandwidth_blocking_high,spectrum_use,fragmentation";
        for point in &self.points {
            let [low, high] = point.blocking_interval();
            let figures = [
                point.blocking(),
                low,
                high,
                point.working_hops(),
                point.backup_hops(),
                point.shared_hops(),
                point.backup_share(),
                point.excess_reliability(),
                point.seconds_per_request(),
            ];
            text += &format!("\n{},{},{}", point.load(), point.requests(), point.blocked());
            text.extend(figures.map(|figure| format!(",{figure}")));
            text.extend(Cause::ALL.iter().map(|&cause| format!(",{}", point.blocked_by(cause))));
            let [low, high] = point.bandwidth_blocking_interval();
            let figures =
                [point.bandwidth_blocking(), low, high, point.spectrum_use(), point.fragmentation()];
            text.extend(figures.map(|figure| format!(",{figure}")));
        }
        text + "\n"
    }
}

/// A table for a person, with one line for each point.
impl fmt::Display for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let interval = format!("{}% interval", (self.setting.confidence * 1e4).round() / 100.0);
        let header = [
            "load",
            "requests",
            "blocking",
            &interval,
            "working",
            "backup",
            "shared",
            "excess",
            "µs/request",
        ];
        write_table(
            f,
            (header, "blocked by"),
            self.points.iter().map(|point| (cells(point), causes(point))),
        )?;
        if self.points.iter().any(|point| point.has_sizes()) {
            let header =
                ["load", "bandwidth blocking", &interval, "spectrum use", "fragmentation", "regenerators"];
            writeln!(f)?;
            write_table(
                f,
                (header, "modes"),
                self.points.iter().map(|point| (spectrum_cells(point), modes(point))),
            )?;
        }
        Ok(())
    }
}

/// Columns of figures, and a last one of words.
fn write_table<const COLUMNS: usize>(
    f: &mut fmt::Formatter<'_>,
    (headings, last_heading): ([&str; COLUMNS], &str),
    rows: impl Iterator<Item = ([String; COLUMNS], String)>,
) -> fmt::Result {
    let rows: Vec<_> =
        std::iter::once((headings.map(String::from), last_heading.to_owned())).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|(row, _)| row[column].chars().count()).max().unwrap_or(0);
    for (row, words) in &rows {
        row.iter().enumerate().try_for_each(|(column, cell)| write!(f, "{cell:>0$}  ", width(column)))?;
        writeln!(f, "{words}")?;
    }
    Ok(())
}

fn load(point: &Point) -> String {
    if point.load() < 0.01 {
        probability(point.load())
    } else {
        ((point.load() * 1e4).round() / 1e4).to_string()
    }
}

fn spectrum_cells(point: &Point) -> [String; 6] {
    let [low, high] = point.bandwidth_blocking_interval().map(probability);
    [
        load(point),
        probability(point.bandwidth_blocking()),
        format!("{low} to {high}"),
        format!("{:.3}", point.spectrum_use()),
        format!("{:.3}", point.fragmentation()),
        format!("{:.3}", point.working_regenerators()),
    ]
}

fn modes(point: &Point) -> String {
    let in_use = point.mode_shares().into_iter().filter(|&(_, share)| share > 0.0);
    let named: Vec<_> = in_use.map(|(name, share)| format!("{name} {:.1}%", 100.0 * share)).collect();
    if named.is_empty() { "none".to_owned() } else { named.join(", ") }
}

fn cells(point: &Point) -> [String; 9] {
    let [low, high] = point.blocking_interval().map(probability);
    [
        load(point),
        point.requests().to_string(),
        probability(point.blocking()),
        format!("{low} to {high}"),
        format!("{:.3}", point.working_hops()),
        format!("{:.3}", point.backup_hops()),
        format!("{:.3}", point.shared_hops()),
        format!("{:.4}", point.excess_reliability()),
        format!("{:.2}", point.seconds_per_request() * 1e6),
    ]
}

fn causes(point: &Point) -> String {
    let seen = Cause::ALL.iter().filter(|&&cause| point.blocked_by(cause) > 0);
    let named: Vec<_> = seen.map(|&cause| format!("{cause} {}", point.blocked_by(cause))).collect();
    if named.is_empty() { "nothing".to_owned() } else { named.join(", ") }
}

pub(super) fn probability(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:.2e}") }
}
