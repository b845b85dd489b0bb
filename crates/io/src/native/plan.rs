use std::path::Path;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::records::{self, PLAN_FORMAT, Source};
use lightpath_model::{Instance, Plan};

use crate::error::{Result, model_error};
use crate::file::{check_size, parse_file};
use crate::json::{self, Json, Object};
use crate::limits::MAX_PLAN_BYTES;
use crate::link_marks::{LinkMark, network_as_marked, network_without_ids};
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
        let wanted = format!("\"{}\" for what this plan holds", PLAN_FORMAT.name(needed));
        Err(Json::invalid(file.need("format")?.must_be(wanted)))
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
/// entries are left out, and its summary is counted again. [`read_circuits`](crate::read_circuits) also takes one that no
/// longer fits.
///
/// # Errors
/// As [`parse_plan`], for the connections alone.
pub fn parse_kept_plan(bytes: &[u8], instance: &Instance) -> Result<Plan, ReadError> {
    with_plan_file(bytes, |file, _| with_its_link_names(file, instance, records::read_kept_plan))
}

pub(super) fn with_plan_file<T>(bytes: &[u8], read: impl FnOnce(&Object<'_>, u32) -> Result<T>) -> Result<T> {
    check_size(bytes.len() as u64, MAX_PLAN_BYTES)?;
    let text = text::decode(bytes, None, &mut Warnings::default())?;
    let mut mended = String::new();
    let file = json::parse_python(&text, &mut mended)?;
    read(&file, plan_version(&file)?)
}

pub(crate) fn plan_version(file: &Object<'_>) -> Result<u32> {
    file.need("format").and_then(|format| PLAN_FORMAT.version(format)).map_err(|error| {
        let is_plan = error.kind() != ReadErrorKind::Version && file.get("connections").is_some();
        if is_plan { Json::invalid(error) } else { error }
    })
}

fn whole_plan(file: &Object<'_>, version: u32, instance: &Instance) -> Result<Plan> {
    let mut plan = with_its_link_names(file, instance, records::read_plan)?;
    *plan.summary_mut() = records::read_plan_summary(file, version, &plan, instance)?;
    Ok(plan)
}

/// Reads a plan for the instance with the same ids, under the names that the file has for its links.
fn with_its_link_names<'a>(
    file: &Object<'a>,
    instance: &Instance,
    read: fn(&Object<'a>, &Instance) -> Result<Plan>,
) -> Result<Plan> {
    let over = |network| read(file, &instance.with_network(network).map_err(model_error)?);
    let marks = LinkMark::read_all(file)?;
    if let Some(network) = network_as_marked(instance.network(), &marks, &mut Warnings::default())? {
        return over(network);
    }
    // A file of release 0.2 may be from before its links had ids.
    let without_ids =
        || over(network_without_ids(instance.network()).ok().filter(|_| marks.is_empty())?).ok();
    read(file, instance).or_else(|error| without_ids().ok_or(error))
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
