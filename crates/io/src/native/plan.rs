use std::path::Path;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{
    Backup, Blocked, Connection, DemandId, FailureId, Instance, Meta, Network, Plan, Summary,
};

use super::fields::{PLAN_FORMAT, format_name, integer, invalid, look_up, version_of, word};
use super::lightpath::lightpath;
use crate::error::Result;
use crate::file::{check_size, parse_file};
use crate::json::{self, Object, Owner, Value};
use crate::limits::MAX_PLAN_BYTES;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, text};

/// Reads a plan file for an instance.
///
/// # Errors
/// If the file cannot be read, and as [`parse_plan`].
pub fn read_plan(path: impl AsRef<Path>, instance: &Instance) -> Result<Plan, ReadError> {
    parse_file(path.as_ref(), MAX_PLAN_BYTES, |bytes| parse_plan(bytes, instance))
}

/// Reads the contents of a plan file, in `O(n log n)` for `n` bytes. The plan may still be invalid:
/// pass it to [`verify`](lightpath_model::verify).
///
/// Fields that the format does not have are ignored, except in the summary, which keeps them as notes.
///
/// # Errors
/// If it is no plan file of a known version; or, with [`ReadError::is_invalid_plan`], if it names
/// something that the instance lacks, has a broken route, or misses a figure of its summary.
///
/// ```
/// use lightpath_io::{ReadOptions, parse_instance, parse_plan};
///
/// let instance = parse_instance(
///     br#"{"format": "lightpath-instance/1", "nodes": [{"id": "A"}, {"id": "B"}],
///          "links": [{"id": "AB", "ends": ["A", "B"]}], "demands": [{"id": "d", "from": "A", "to": "B"}]}"#,
///     &ReadOptions::default(),
/// )?;
/// let plan = parse_plan(
///     br#"{"format": "lightpath-plan/1", "protection": "none",
///          "connections": [{"demand": "d", "working": {"links": ["AB"], "wavelength": 0}}],
///          "summary": {"wavelength_links": 1, "wavelengths": 1, "cost": 1}}"#,
///     instance.instance(),
/// )?;
/// assert_eq!(lightpath_model::verify(instance.instance(), &plan)?.served, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn parse_plan(bytes: &[u8], instance: &Instance) -> Result<Plan, ReadError> {
    with_plan_file(bytes, |file, version| whole_plan(file, version, instance))
}

/// As [`read_plan`], but it also checks the version that the file states, as `lightpath verify` does.
///
/// # Errors
/// As [`read_plan`]. A plan is also invalid if its `format` is not the lowest version that holds it.
pub fn read_plan_strictly(path: impl AsRef<Path>, instance: &Instance) -> Result<Plan, ReadError> {
    let read = |file: &Object<'_>, version| {
        let plan = whole_plan(file, version, instance)?;
        let needed = match plan.format_version(instance) {
            1 if has_segments(file)? => 2,
            needed => needed,
        };
        if version == needed {
            return Ok(plan);
        }
        let wanted = format!("\"{}\" for what this plan holds", format_name(PLAN_FORMAT, needed));
        Err(invalid(file.need("format")?.must_be(wanted)))
    };
    parse_file(path.as_ref(), MAX_PLAN_BYTES, |bytes| with_plan_file(bytes, read))
}

/// Reads a plan file whose connections are to be kept.
///
/// # Errors
/// If the file cannot be read, and as [`parse_kept_plan`].
pub fn read_kept_plan(path: impl AsRef<Path>, instance: &Instance) -> Result<Plan, ReadError> {
    parse_file(path.as_ref(), MAX_PLAN_BYTES, |bytes| parse_kept_plan(bytes, instance))
}

/// Reads the connections of a plan that was made for an earlier form of the instance. Its blocked
/// entries are left out, and its summary is counted again.
///
/// # Errors
/// As [`parse_plan`], for the connections alone.
pub fn parse_kept_plan(bytes: &[u8], instance: &Instance) -> Result<Plan, ReadError> {
    with_plan_file(bytes, |file, _| plan(file, instance, Vec::new()))
}

pub(super) fn with_plan_file<T>(bytes: &[u8], read: impl FnOnce(&Object<'_>, u32) -> Result<T>) -> Result<T> {
    check_size(bytes.len() as u64, MAX_PLAN_BYTES)?;
    let text = text::decode(bytes, None, &mut Warnings::default())?;
    let mut mended = String::new();
    let file = json::parse_python(&text, &mut mended)?;
    let version = file.need("format").and_then(|format| version_of(format, PLAN_FORMAT));
    let version = version.map_err(|error| {
        let is_plan = error.kind() != ReadErrorKind::Version && file.get("connections").is_some();
        if is_plan { invalid(error) } else { error }
    })?;
    read(&file, version)
}

fn whole_plan(file: &Object<'_>, version: u32, instance: &Instance) -> Result<Plan> {
    let entries = file.items("blocked", MAX_CONNECTIONS)?.enumerate();
    let blocked = entries.map(|(index, entry)| blocked(entry, index, instance)).collect::<Result<_>>()?;
    let mut plan = plan(file, instance, blocked)?;
    let version = version.max(plan.format_version(instance));
    *plan.summary_mut() = summary(file, version).map_err(invalid)?;
    Ok(plan)
}

/// Whether a lightpath is written as a list of segments. A [`Plan`] does not show a list of one.
fn has_segments(file: &Object<'_>) -> Result<bool> {
    for connection in file.items("connections", MAX_CONNECTIONS)? {
        let connection = connection.object()?;
        for path in connection.items("backups", MAX_CONNECTIONS)?.chain(connection.get("working")) {
            if path.object()?.get("segments").is_some() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn plan(file: &Object<'_>, instance: &Instance, blocked: Vec<Blocked>) -> Result<Plan> {
    let entries = file.need("connections")?.list(MAX_CONNECTIONS)?.enumerate();
    let protection = word(file.need("protection")?).map_err(invalid)?;
    let connections =
        entries.map(|(index, entry)| connection(entry, index, instance)).collect::<Result<_>>()?;
    Ok(Plan::new(instance, protection, connections, blocked)
        .with_best_effort(file.filled("best_effort").map_or(Ok(false), Value::flag)?)
        .with_meta(file.meta()?))
}

fn demand(object: &Object<'_>, instance: &Instance) -> Result<DemandId> {
    look_up(object.need("demand")?, "demand", |name| instance.find_demand(name)).map_err(invalid)
}

fn connection(value: Value<'_>, index: usize, instance: &Instance) -> Result<Connection> {
    let object = value.owned_by(Owner::Numbered("connection", index)).object()?;
    let (id, network) = (demand(&object, instance)?, instance.network());
    let from = instance.demands()[id.index()].from();
    let working = lightpath(&object.need("working")?.object()?, network, from)?;
    let mut connection = Connection::new(id, working).with_meta(object.meta()?);
    for backup in object.items("backups", MAX_CONNECTIONS)? {
        let object = backup.object()?;
        let backup = Backup::new(lightpath(&object, network, from)?);
        connection = connection.with_backup(match failures(&object, "only_for", network)? {
            Some(failures) => backup.with_only_for(failures),
            None => backup,
        });
    }
    Ok(connection.with_unprotected(failures(&object, "unprotected", network)?.unwrap_or_default()))
}

fn failures(object: &Object<'_>, key: &str, network: &Network) -> Result<Option<Vec<FailureId>>> {
    let failure = |value| look_up(value, "failure", |name| network.find_failure(name)).map_err(invalid);
    object.get(key).map(|names| names.list(MAX_CONNECTIONS)?.map(failure).collect()).transpose()
}

fn blocked(value: Value<'_>, index: usize, instance: &Instance) -> Result<Blocked> {
    let object = value.owned_by(Owner::Numbered("blocked entry", index)).object()?;
    let count = integer(object.need("count")?, 1, MAX_CONNECTIONS)?;
    let reason = word(object.need("reason")?).map_err(invalid)?;
    let blocked = Blocked::new(demand(&object, instance)?, count as u32, reason);
    Ok(blocked.with_detail(object.get("detail").and_then(|detail| detail.text().ok()).unwrap_or_default()))
}

fn summary(file: &Object<'_>, version: u32) -> Result<Summary> {
    let object = file.need("summary")?.object()?;
    let count = |key| {
        let value = object.need(key)?;
        let (number, whole) = value.number().map(|number| (number, number.round()))?;
        // The same tolerance as the verifier gives every figure.
        let is_whole = whole >= 0.0 && (number - whole).abs() <= 1e-6 * whole.max(1.0);
        if is_whole { Ok(whole as usize) } else { Err(value.must_be("a whole number")) }
    };
    let mut summary =
        Summary::new(count("wavelength_links")?, count("wavelengths")?, object.need("cost")?.number()?);
    for (key, value) in object.fields() {
        match &*key {
            "wavelength_links" | "wavelengths" | "cost" => {}
            // In format 1 the name is free for a note.
            "regenerators" if version > 1 => summary.regenerators = count("regenerators")?,
            "lower_bound" => summary.lower_bound = value.number().ok(),
            "optimal" => summary.optimal = value.flag().unwrap_or(false),
            _ => drop(summary.notes.insert(key.into_owned(), value.meta().unwrap_or(Meta::Null))),
        }
    }
    Ok(summary)
}
