//! The readers and writers, through the public API.

mod atomic;
mod circuits;
mod columns;
mod corpus;
mod diff;
mod encodings;
mod foreign;
mod format_1;
mod format_2;
mod gnpy;
mod hand_off;
mod keeping;
mod layouts;
mod limits;
mod modes;
mod optical_columns;
mod options;
mod risk_lists;
mod rules;
mod sizes;
mod spectrum;
mod statuses;
mod tables;
mod times;
mod workbooks;
mod writers;
mod xlsx;

use lightpath_io::{ColumnRole, Loaded, ReadError, ReadOptions, Setting, WarningKind, parse_instance};
use lightpath_model::Instance;

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A file with one part changed.
#[track_caller]
fn edited(name: &str, old: &str, new: &str) -> String {
    let text = file(name);
    assert!(text.contains(old), "{name} lacks {old}");
    text.replacen(old, new, 1)
}

#[track_caller]
fn load_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Loaded {
    parse_instance(bytes.as_ref(), options).map_err(|error| error.to_string()).unwrap()
}

#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Loaded {
    load_with(bytes, &ReadOptions::new())
}

#[track_caller]
fn refusal_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> ReadError {
    parse_instance(bytes.as_ref(), options).unwrap_err()
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> ReadError {
    refusal_with(bytes, &ReadOptions::new())
}

#[track_caller]
fn assert_says(error: &ReadError, line: usize, words: &str) {
    assert!(
        error.line() == Some(line) && error.to_string().contains(words),
        "{error}\nwanted line {line}: {words}"
    );
}

/// The reading stops at a column, and points to the option that settles it.
#[track_caller]
fn assert_doubts(outcome: Result<Loaded, ReadError>, heading: &str) {
    let error = outcome.expect_err(heading);
    assert!(
        error.setting() == Some(Setting::Columns) && error.to_string().contains(heading),
        "{heading}: {error}"
    );
}

fn parse(bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    parse_instance(bytes.as_ref(), &ReadOptions::new())
}

fn with_column(role: ColumnRole, heading: &str) -> ReadOptions {
    ReadOptions::new().with_column(role, heading)
}

fn warns(loaded: &Loaded, kind: WarningKind, words: &str) -> bool {
    loaded.warnings().iter().any(|warning| warning.kind() == kind && warning.to_string().contains(words))
}

fn nodes(instance: &Instance) -> Vec<&str> {
    instance.network().nodes().iter().map(|node| node.name()).collect()
}

/// Each link as "A B", or "A B 12.5" with its length.
fn links(instance: &Instance) -> Vec<String> {
    let network = instance.network();
    let line = |link: &lightpath_model::Link| {
        let [a, b] = link.ends().map(|end| network.node_name(end));
        format!("{a} {b}{}", link.length_km().map(|km| format!(" {km}")).unwrap_or_default())
    };
    network.links().iter().map(line).collect()
}

/// Each risk as its name and the positions of its links.
fn risks(instance: &Instance) -> Vec<(&str, Vec<usize>)> {
    let risks = instance.network().risks().iter();
    risks.map(|risk| (risk.name(), risk.links().iter().map(|link| link.index()).collect())).collect()
}

/// Each demand as "A B 3".
fn demands(instance: &Instance) -> Vec<String> {
    let name = |node| instance.network().node_name(node);
    instance.demands().iter().map(|d| format!("{} {} {}", name(d.from()), name(d.to()), d.count())).collect()
}
