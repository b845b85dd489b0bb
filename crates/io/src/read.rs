use std::path::Path;

use crate::circuits;
use crate::error::{Result, model_error, refusal};
use crate::file::parse_file;
use crate::limits::{MAX_FILE_BYTES, MAX_PLAN_BYTES};
use crate::load::{Loading, modes_of};
use crate::optics::{ModeDraft, Width};
use crate::options::{Demands, Modes, SecondFile};
use crate::purpose::Purpose;
use crate::readers::{Contents, read_contents};
use crate::traffic::{Directions, generated_demands, with_limits_for_all};
use crate::warning::Warnings;
use crate::{Assumption, Format, Loaded, ReadError, ReadOptions, Setting, Warning};

/// Reads a file in any [`Format`], chosen by its content.
///
/// # Errors
/// If the file cannot be read, and as [`parse_instance`].
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    options.check()?;
    parse_file(path, MAX_FILE_BYTES, |bytes| load(bytes, Some(path), options))
}

/// Reads the contents of a file in any [`Format`], in `O(n log n)` for `n` bytes.
///
/// # Errors
/// The first thing that is wrong with the file or leaves it ambiguous, with its line; a size past the
/// [`limits`](crate::limits); or options out of range.
///
/// ```
/// use lightpath_io::{Format, ReadOptions, WarningKind, parse_instance};
///
/// let file = br#"graph [ node [ id 0 label "Oslo" ] node [ id 1 label "Bergen" ]
///                        edge [ source 0 target 1 ] edge [ source 1 target 1 ] ]"#;
/// let loaded = parse_instance(file, &ReadOptions::new())?;
/// assert_eq!(loaded.format(), Format::Gml);
/// assert_eq!(loaded.instance().network().links()[0].name(), "Oslo-Bergen");
/// assert_eq!(loaded.warnings()[0].kind(), WarningKind::SelfLoop);
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
pub fn parse_instance(bytes: &[u8], options: &ReadOptions) -> Result<Loaded, ReadError> {
    options.check()?;
    load(bytes, None, options)
}

/// Reads the circuits that are in service in a network: a plan file, a table of circuits, the CSV or the workbook of
/// a plan, a Net2Plan file's routes, or GNPy's answer.
///
/// It returns the input with them [in service](Loaded::in_service). A table's circuit that matches no demand becomes a
/// demand of its own, and traffic in Gbit/s is split anew around what is lit. Of the options, only those count that say
/// how a file is written, the line rate, and whether to be strict.
///
/// ```
/// use lightpath_io::{ReadOptions, parse_circuits, parse_instance};
///
/// let options = ReadOptions::new();
/// let network = parse_instance(b"from,to,duct\nA,B,bridge\nA,C,bridge\nC,B,", &options)?;
/// let loaded = parse_circuits(b"Circuit,Route,Backup route,Wavelength\nc1,A-B,A-C-B,7", &network, &options)?;
/// let audit = lightpath_model::audit(loaded.instance(), loaded.in_service().ok_or("none")?.circuits());
/// assert_eq!(loaded.instance().network().failure_name(audit.worst_failures()[0].failure), "risk:bridge");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the file cannot be read, or leaves something unclear. A circuit that is merely wrong is no error.
pub fn read_circuits(
    path: impl AsRef<Path>,
    input: &Loaded,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    add_circuits(input, &SecondFile::File(path.as_ref().to_owned()), options)
}

/// As [`read_circuits`], for the contents of a file.
///
/// # Errors
/// As [`read_circuits`].
pub fn parse_circuits(bytes: &[u8], input: &Loaded, options: &ReadOptions) -> Result<Loaded, ReadError> {
    add_circuits(input, &SecondFile::Bytes(bytes.into()), options)
}

fn add_circuits(input: &Loaded, source: &SecondFile, options: &ReadOptions) -> Result<Loaded> {
    options.check()?;
    let mut loaded = input.clone();
    let file = put_in_service(&mut loaded, source, options)?;
    loaded.warnings.extend(finish_warnings(vec![file], options)?);
    Ok(loaded)
}

fn put_in_service<'p>(
    loaded: &mut Loaded,
    source: &'p SecondFile,
    options: &ReadOptions,
) -> Result<FileWarnings<'p>> {
    let mut warnings = Warnings::default();
    let mut read = |bytes: &[u8]| circuits::read(bytes, loaded.surroundings(), options, &mut warnings);
    let (path, (instance, in_service)) = match source {
        SecondFile::File(path) => (Some(path.as_path()), parse_file(path, MAX_PLAN_BYTES, read)?),
        SecondFile::Bytes(bytes) => (None, read(bytes)?),
    };
    if instance != loaded.instance {
        loaded.traffic_weights = None;
    }
    (loaded.instance, loaded.in_service) = (instance, Some(in_service.in_file(path)));
    Ok((path, warnings))
}

fn load(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Loaded> {
    let mut files = Vec::new();
    let modes = options.modes.as_ref().map(|modes| read_modes(modes, options, &mut files)).transpose()?;
    let mut with_modes_read = options.clone();
    with_modes_read.has_wide_modes = modes.iter().flatten().any(|mode| mode.width != Width::Slots(1));
    let options = &with_modes_read;
    let mut warnings = Warnings::default();
    let of_network = |contents: Contents<'_>, warnings: &mut Warnings| {
        Loading::of_network(contents, modes.as_deref(), options, warnings)
    };
    let (format, mut loading) = read_contents(bytes, Purpose::Network, options, &mut warnings, of_network)?;
    files.push((path, warnings));
    if let Some(source) = &options.risks {
        files.push(read_second(source, Purpose::Risks, options, |contents, warnings| {
            loading.add_risks(contents, warnings)
        })?);
    }
    let (mut generated_traffic, mut has_volumes) = (None, format != Format::Lightpath);
    match &options.demands {
        Demands::Own => {}
        Demands::Other(source) => {
            let purpose = Purpose::Demands { nodes: loading.instance.network().node_count() };
            files.push(read_second(source, purpose, options, |contents, warnings| {
                has_volumes = matches!(contents, Contents::Foreign(_));
                loading.replace_demands(contents, options, warnings)
            })?);
        }
        Demands::Generated(traffic) => {
            let (network, mut warnings) = (loading.instance.network(), Warnings::default());
            let demands = generated_demands(*traffic, network, options, &mut warnings)?;
            files.push((None, warnings));
            loading.instance = loading.instance.with_demands(demands).map_err(model_error)?;
            (generated_traffic, has_volumes) = (Some(*traffic), false);
        }
    }
    let Loading { instance, aliases, has_no_sizes, weights: traffic_weights, gnpy_topology, .. } = loading;
    // Our own format states whether its demands run back, and so they are meant to.
    let is_stated = format == Format::Lightpath && options.demands == Demands::Own && !options.bidirectional;
    if let Some((_, warnings)) =
        files.last_mut().filter(|_| instance.network().is_bidirectional() && !is_stated)
    {
        Directions::of(&instance).warn_of_doubling(warnings);
    }
    let mut loaded = Loaded {
        format,
        generated_traffic,
        traffic_weights,
        gnpy_topology,
        node_aliases: aliases.nodes,
        has_volumes,
        ..instance.into()
    };
    if let Some(source) = &options.circuits {
        files.push(put_in_service(&mut loaded, source, options)?);
    }
    loaded.instance = with_limits_for_all(loaded.instance, options)?;
    loaded.warnings = finish_warnings(files, options)?;
    loaded.assumptions = Assumption::all_of(&loaded.instance, has_no_sizes, options);
    Ok(loaded)
}

fn finish_warnings(files: Vec<FileWarnings<'_>>, options: &ReadOptions) -> Result<Vec<Warning>> {
    check_columns(options, &files)?;
    let warnings: Vec<Warning> =
        files.into_iter().flat_map(|(path, warnings)| warnings.finish(path)).collect();
    match warnings.first().filter(|_| options.strict) {
        Some(first) => Err(first.to_error(warnings.len() - 1)),
        None => Ok(warnings),
    }
}

/// The warnings about a file, with its path if it has one.
type FileWarnings<'p> = (Option<&'p Path>, Warnings);

fn read_modes<'p>(
    modes: &'p Modes,
    options: &ReadOptions,
    files: &mut Vec<FileWarnings<'p>>,
) -> Result<Vec<ModeDraft>> {
    let source = match modes {
        Modes::Given(modes) => return Ok(modes.iter().cloned().map(ModeDraft::from).collect()),
        Modes::BuiltIn(set) => return Ok(set.drafts()),
        Modes::Other(source) => source,
    };
    let mut drafts = Vec::new();
    files.push(read_second(source, Purpose::Modes, options, |contents, warnings| {
        drafts = modes_of(contents, options, warnings)?;
        Ok(())
    })?);
    Ok(drafts)
}

fn read_second<'p>(
    source: &'p SecondFile,
    purpose: Purpose,
    options: &ReadOptions,
    finish: impl FnOnce(Contents<'_>, &mut Warnings) -> Result<()>,
) -> Result<FileWarnings<'p>> {
    let mut warnings = Warnings::default();
    let read = |bytes: &[u8]| read_contents(bytes, purpose, options, &mut warnings, finish);
    let path = match source {
        SecondFile::File(path) => parse_file(path, MAX_FILE_BYTES, read).map(|_| Some(path.as_path()))?,
        SecondFile::Bytes(bytes) => read(bytes).map(|_| None)?,
    };
    Ok((path, warnings))
}

/// A slip in typing a heading must not leave its column unread.
fn check_columns(options: &ReadOptions, files: &[FileWarnings<'_>]) -> Result<()> {
    for (position, (role, heading)) in options.columns.iter().enumerate() {
        if !files.iter().any(|(_, warnings)| warnings.has_applied(position)) {
            let message = format!(
                "no table or graph that is read has a column `{heading}` that can have the role `{role}`"
            );
            return Err(refusal(Setting::Columns, message));
        }
    }
    Ok(())
}
