use std::collections::HashMap;
use std::path::Path;

use lightpath_model::{Instance, Network, NodeId};

use crate::draft::Built;
use crate::error::{Result, model_error};
use crate::file::parse_file;
use crate::limits::MAX_FILE_BYTES;
use crate::options::Demands;
use crate::place::Spot;
use crate::purpose::Purpose;
use crate::readers::{Contents, read_contents};
use crate::warning::Warnings;
use crate::{Format, ReadError, ReadErrorKind, ReadOptions, Setting, Traffic, Warning, WarningKind, native};

/// An instance, and what its reader has to say about the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    instance: Instance,
    format: Format,
    warnings: Vec<Warning>,
    generated_traffic: Option<Traffic>,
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

    /// The traffic that made the demands, if they are from no file.
    pub fn generated_traffic(&self) -> Option<Traffic> {
        self.generated_traffic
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

/// Other names by which a second file may call the nodes.
type Aliases = HashMap<String, NodeId>;

fn load(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Loaded> {
    let (mut first, mut second) = (Warnings::default(), Warnings::default());
    let (format, (instance, aliases)) =
        read_contents(bytes, Purpose::Network, options, &mut first, |contents, warnings| {
            first_file(contents, options, warnings)
        })?;
    let mut second_file = |bytes: &[u8]| {
        let read = |contents: Contents<'_>, warnings: &mut Warnings| {
            second_file(contents, instance.network(), &aliases, options, warnings)
        };
        read_contents(bytes, Purpose::Demands, options, &mut second, read)
            .map(|(_, other)| relabelled(other, &instance))
    };
    let (instance, second_path, generated_traffic) = match &options.demands {
        Demands::Own => (instance, None, None),
        Demands::File(path) => (parse_file(path, MAX_FILE_BYTES, second_file)?, Some(path.as_path()), None),
        Demands::Bytes(bytes) => (second_file(bytes)?, None, None),
        Demands::Generated(traffic) => {
            let demands = traffic.demands(instance.network())?;
            (instance.with_demands(demands).map_err(model_error)?, None, Some(*traffic))
        }
    };
    let warnings = first.finish(path).chain(second.finish(second_path)).collect();
    Ok(Loaded { instance, format, warnings, generated_traffic })
}

fn first_file(
    contents: Contents<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(Instance, Aliases)> {
    let keeps_demands = options.demands == Demands::Own;
    let (instance, aliases, had_demands) = match contents {
        Contents::Native(file) => {
            let instance = native::instance(&file)?;
            let had_demands = !instance.demands().is_empty();
            let instance = match adjusted(instance.network(), options, warnings)? {
                Some(network) => instance.with_network(network).map_err(model_error)?,
                None => instance,
            };
            (instance, Aliases::new(), had_demands)
        }
        Contents::Foreign(mut draft) => {
            let (mut flows, name) = (std::mem::take(&mut draft.flows), draft.name.take());
            if draft.nodes.is_empty() && !flows.is_empty() {
                let message = "the file holds demands but no network; give it as a second file";
                return Err(ReadError::new(ReadErrorKind::Content, message).settled_by(Setting::DemandsFile));
            }
            let Built { network, keys } = draft.build(options, warnings)?;
            let network = adjusted(&network, options, warnings)?.unwrap_or(network);
            let had_demands = !flows.is_empty();
            if !keeps_demands {
                flows = Default::default();
            }
            let instance = flows.into_instance(network, |key| keys.get(key).copied(), options, warnings)?;
            (name.into_iter().fold(instance, Instance::with_name), keys, had_demands)
        }
    };
    if had_demands && !keeps_demands {
        warnings.add(WarningKind::Dropped, Spot::Unknown, "the file's own demands are replaced");
    }
    Ok((instance, aliases))
}

/// The network as the options change it, if they do.
fn adjusted(network: &Network, options: &ReadOptions, warnings: &mut Warnings) -> Result<Option<Network>> {
    let costed = options.costs.map(|costs| costs.apply(network, warnings)).transpose()?;
    if !options.node_failures && !options.bidirectional {
        return Ok(costed);
    }
    let mut builder = costed.as_ref().unwrap_or(network).to_builder();
    builder.node_failures(options.node_failures || network.has_node_failures());
    builder.bidirectional(options.bidirectional || network.is_bidirectional());
    builder.build().map(Some).map_err(model_error)
}

fn second_file(
    contents: Contents<'_>,
    network: &Network,
    aliases: &Aliases,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Instance> {
    let no_demands = || ReadError::new(ReadErrorKind::Content, "the file holds no demands");
    let draft = match contents {
        Contents::Native(file) if file.get("demands").is_none() => return Err(no_demands()),
        Contents::Native(file) => return native::demands(&file, network),
        Contents::Foreign(draft) if draft.flows.is_empty() => return Err(no_demands()),
        Contents::Foreign(draft) => draft,
    };
    let keys = draft.nodes.iter().map(|node| node.key.as_str());
    let names: HashMap<&str, String> = keys.zip(draft.node_names(&mut Warnings::default())).collect();
    // Where one node's name is another's id, a list of ids would be misread in part.
    let is_clear =
        aliases.iter().all(|(alias, &id)| network.find_node(alias).is_none_or(|named| named == id));
    let find = |key: &str| {
        let name = names.get(key).map_or(key, String::as_str);
        let alias = || aliases.get(name).copied().filter(|_| is_clear);
        network.find_node(name).or_else(alias).or_else(|| network.find_node(crate::readers::site_name(name)))
    };
    draft.flows.into_instance(network.clone(), find, options, warnings)
}

fn relabelled(instance: Instance, like: &Instance) -> Instance {
    like.name().into_iter().fold(instance.with_meta(like.meta().clone()), Instance::with_name)
}
