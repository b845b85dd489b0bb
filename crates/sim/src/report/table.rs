use std::fmt;

use crate::{Cause, Point, Study};

impl Study {
    /// A header, and one line for each point.
    pub fn to_csv(&self) -> String {
        let mut text = "load,requests,blocked,blocking,blocking_low,blocking_high,working_hops,backup_hops,\
                        shared_hops,backup_share,excess_reliability,seconds_per_request"
            .to_owned();
        text.extend(Cause::ALL.iter().map(|cause| format!(",{}", cause.name().replace('-', "_"))));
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
        let mut rows = vec![(header.map(String::from), "blocked by".to_owned())];
        rows.extend(self.points.iter().map(|point| (cells(point), causes(point))));
        let width =
            |column: usize| rows.iter().map(|(row, _)| row[column].chars().count()).max().unwrap_or(0);
        for (row, causes) in &rows {
            row.iter().enumerate().try_for_each(|(column, cell)| write!(f, "{cell:>0$}  ", width(column)))?;
            writeln!(f, "{causes}")?;
        }
        Ok(())
    }
}

fn cells(point: &Point) -> [String; 9] {
    let [low, high] = point.blocking_interval().map(probability);
    let load = point.load();
    [
        if load < 0.01 { probability(load) } else { ((load * 1e4).round() / 1e4).to_string() },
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
