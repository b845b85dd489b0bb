use std::path::Path;

use lightpath_model::Instance;

use crate::error::{Result, model_error, refusal};
use crate::file::parse_file;
use crate::gnpy::Topology;
use crate::limits::MAX_FILE_BYTES;
use crate::load::{Loading, modes_of};
use crate::optics::{ModeDraft, Width};
use crate::options::{Demands, Modes, SecondFile};
use crate::purpose::Purpose;
use crate::readers::{Contents, read_contents};
use crate::traffic::{Directions, generated_demands};
use crate::warning::Warnings;
use crate::{Assumption, Format, ReadError, ReadOptions, Setting, Traffic, Warning};

/// An instance, and what its reader has to say about the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    instance: Instance,
    format: Format,
    warnings: Vec<Warning>,
    assumptions: Vec<Assumption>,
    generated_traffic: Option<Traffic>,
    traffic_weights: Option<Vec<f64>>,
    gnpy_topology: Option<Topology>,
}

impl Loaded {
    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The instance alone.
    pub fn into_instance(self) -> Instance {
        self.instance
    }

    /// The format that the file was found to have.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What was dropped or assumed.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What a plan for the instance would take for granted.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The traffic that made the demands, if they are from no file.
    pub fn generated_traffic(&self) -> Option<Traffic> {
        self.generated_traffic
    }

    /// How often a simulation should ask for each demand, where the file gives shares, Erlangs or fractions that
    /// the demands' whole counts cannot hold. `RandomWorkload::weighted` takes them.
    pub fn traffic_weights(&self) -> Option<&[f64]> {
        self.traffic_weights.as_deref()
    }

    /// The names of the network's elements, if it is from GNPy's JSON. A plan needs them to [go back](crate::gnpy).
    pub fn gnpy_topology(&self) -> Option<&Topology> {
        self.gnpy_topology.as_ref()
    }
}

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
    let mut generated_traffic = None;
    match &options.demands {
        Demands::Own => {}
        Demands::Other(source) => {
            let purpose = Purpose::Demands { nodes: loading.instance.network().node_count() };
            files.push(read_second(source, purpose, options, |contents, warnings| {
                loading.replace_demands(contents, options, warnings)
            })?);
        }
        Demands::Generated(traffic) => {
            let (network, mut warnings) = (loading.instance.network(), Warnings::default());
            let demands = generated_demands(*traffic, network, options, &mut warnings)?;
            files.push((None, warnings));
            loading.instance = loading.instance.with_demands(demands).map_err(model_error)?;
            generated_traffic = Some(*traffic);
        }
    }
    let Loading { instance, has_no_sizes, weights: traffic_weights, gnpy_topology, .. } = loading;
    // Our own format states whether its demands run back, and so they are meant to.
    let is_stated = format == Format::Lightpath && options.demands == Demands::Own && !options.bidirectional;
    if let Some((_, warnings)) =
        files.last_mut().filter(|_| instance.network().is_bidirectional() && !is_stated)
    {
        Directions::of(&instance).warn_of_doubling(warnings);
    }
    check_columns(options, &files)?;
    let warnings: Vec<Warning> =
        files.into_iter().flat_map(|(path, warnings)| warnings.finish(path)).collect();
    if let Some(first) = warnings.first().filter(|_| options.strict) {
        return Err(first.to_error(warnings.len() - 1));
    }
    let assumptions = Assumption::all_of(&instance, has_no_sizes, options);
    Ok(Loaded { instance, format, warnings, assumptions, generated_traffic, traffic_weights, gnpy_topology })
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
