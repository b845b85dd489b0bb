//! A plan file, read without its instance.

use std::collections::BTreeSet;
use std::path::Path;

use lightpath_model::limits::{MAX_CONNECTIONS, MAX_NODES, MAX_WAVELENGTHS};
use lightpath_model::records::{listed_segments, read_width};

use super::plan::with_plan_file;
use crate::ReadError;
use crate::diff::{NamedConnection, NamedLightpath, NamedPlan, NamedSegment};
use crate::error::Result;
use crate::file::parse_file;
use crate::json::{Object, Value};
use crate::limits::MAX_PLAN_BYTES;
use crate::link_marks::LinkMark;

impl NamedPlan {
    /// Reads a plan file.
    ///
    /// # Errors
    /// If the file cannot be read, and as [`parse`](Self::parse).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        parse_file(path.as_ref(), MAX_PLAN_BYTES, Self::parse)
    }

    /// Reads the contents of a plan file. Without the instance, nothing says that the plan is valid.
    ///
    /// # Errors
    /// If it is no plan file of a known version, or a field is missing or of the wrong kind.
    pub fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        with_plan_file(bytes, |file, _| {
            let connections = file.need("connections")?.list(MAX_CONNECTIONS)?.enumerate();
            let connections = connections
                .map(|(index, value)| named_connection(&value.numbered("connection", index).object()?));
            let blocked = file.items("blocked", MAX_CONNECTIONS)?.enumerate().map(blocked_count);
            let steps = file.items("steps", MAX_CONNECTIONS)?.map(|step| step.integer(0, MAX_CONNECTIONS));
            Ok(Self {
                protection: file.need("protection")?.word()?,
                connections: connections.collect::<Result<_>>()?,
                blocked: blocked.sum::<Result<_>>()?,
                cost: file.need("summary")?.object()?.need("cost")?.number()?,
                steps: steps.collect::<Result<_>>()?,
                marks: LinkMark::read_all(file)?,
            })
        })
    }
}

fn blocked_count((index, value): (usize, Value<'_>)) -> Result<u64> {
    let entry = value.numbered("blocked entry", index).object()?;
    Ok(entry.need("count")?.integer(1, MAX_CONNECTIONS)? as u64)
}

pub(crate) fn named_connection(object: &Object<'_>) -> Result<NamedConnection> {
    let backups = object.items("backups", MAX_CONNECTIONS)?.map(|backup| {
        let backup = backup.object()?;
        Ok(NamedLightpath { segments: segments(&backup)?, only_for: failures(&backup, "only_for")? })
    });
    Ok(NamedConnection {
        demand: name(object.need("demand")?)?,
        working: NamedLightpath { segments: segments(&object.need("working")?.object()?)?, only_for: None },
        backups: backups.collect::<Result<_>>()?,
        unprotected: failures(object, "unprotected")?.unwrap_or_default(),
    })
}

fn segments(path: &Object<'_>) -> Result<Vec<NamedSegment>> {
    let Some(list) = listed_segments(path)? else { return Ok(vec![segment(path)?]) };
    list.list(MAX_NODES)?.map(|value| segment(&value.object()?)).collect()
}

fn segment(object: &Object<'_>) -> Result<NamedSegment> {
    Ok(NamedSegment {
        links: object.need("links")?.list(MAX_NODES)?.map(name).collect::<Result<_>>()?,
        wavelength: object.need("wavelength")?.integer(0, MAX_WAVELENGTHS - 1)?,
        slots: object.get("slots").map_or(Ok(1), read_width)?,
        mode: object.get("mode").map(name).transpose()?,
    })
}

fn failures(object: &Object<'_>, key: &str) -> Result<Option<BTreeSet<String>>> {
    object.get(key).map(|names| names.list(MAX_CONNECTIONS)?.map(name).collect()).transpose()
}

fn name(value: Value<'_>) -> Result<String> {
    Ok(value.text()?.into_owned())
}
