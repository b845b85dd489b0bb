//! Tells the format of a file of circuits from its content, and reads it.

use std::collections::HashMap;

use lightpath_model::{Instance, NodeId};

use super::assembly::Origin;
use super::filling::fill_in_spectrum;
use super::in_service::InService;
use super::matching::matched;
use super::plan_file::circuits_of_plan;
use crate::circuit_draft::{Circuit, Gazetteer, Lighting};
use crate::error::Result;
use crate::file::check_size;
use crate::gnpy::{self, Topology};
use crate::limits::{MAX_FILE_BYTES, MAX_PLAN_BYTES};
use crate::native::plan_version;
use crate::readers::net2plan_circuits;
use crate::warning::Warnings;
use crate::xml::{self, Element};
use crate::{ReadError, ReadErrorKind, ReadOptions, WarningKind, json, table, text};

/// What is known of the network and the demands that circuits are read for.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) node_aliases: &'a HashMap<String, NodeId>,
    pub(crate) gnpy_topology: Option<&'a Topology>,
    /// Its demands were split from traffic in Gbit/s, and could be split in another way.
    pub(crate) has_volumes: bool,
}

/// The instance with the demands that the circuits need, and the circuits.
pub(crate) fn read(
    bytes: &[u8],
    around: Surroundings<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Instance, InService)> {
    check_size(bytes.len() as u64, MAX_PLAN_BYTES)?;
    let found = circuits_in(bytes, around, &mut Lighting { instance: around.instance, options, warnings });
    let (mut circuits, origin) = if warnings.has(WarningKind::Encoding) {
        found.map_err(ReadError::after_guessed_encoding)
    } else {
        found
    }?;
    fill_in_spectrum(around.instance.network(), &mut circuits, warnings);
    matched(around.instance, circuits, origin, around.has_volumes, options, warnings)
}

fn circuits_in(
    bytes: &[u8],
    around: Surroundings<'_>,
    lighting: &mut Lighting<'_>,
) -> Result<(Vec<Circuit>, Origin)> {
    let names = || Gazetteer::new(around.instance.network(), around.node_aliases);
    if let Some((_, sheets)) = table::workbook(bytes, lighting.warnings)? {
        return Ok((table::read_circuits(&sheets, &names(), lighting)?, Origin::Table));
    }
    let text = text::decode(bytes, lighting.options.code_page()?, lighting.warnings)?;
    if text.trim_start().starts_with('{') {
        let mut mended = String::new();
        let file = json::parse_python(&text, &mut mended)?;
        if file.get("format").is_none() && gnpy::is_answer(&file) {
            return Ok((
                gnpy::circuits_of_answer(&file, around.gnpy_topology, &names(), lighting)?,
                Origin::Table,
            ));
        }
        plan_version(&file)?;
        return circuits_of_plan(&file, around.instance, lighting.warnings);
    }
    check_size(bytes.len() as u64, MAX_FILE_BYTES)?;
    let names = names();
    let sheets = if text.trim_start().starts_with('<') {
        let document = xml::parse(&text)?;
        let root = Element::root(&text, &document);
        match root.name() {
            "network" => return Ok((net2plan_circuits(root, &names, lighting)?, Origin::Table)),
            "document" => table::flat_ods(root, lighting.warnings)?,
            _ => {
                let message =
                    "this XML is neither a Net2Plan file nor a spreadsheet, and so holds no circuits";
                return Err(ReadError::new(ReadErrorKind::UnknownFormat, message));
            }
        }
    } else {
        vec![table::circuit_sheet(&text, &names, lighting.options)?]
    };
    Ok((table::read_circuits(&sheets, &names, lighting)?, Origin::Table))
}
