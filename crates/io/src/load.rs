//! From the contents of the files to an instance: the network, then its risks, then the demands.

use std::collections::HashMap;

use lightpath_model::{Instance, Network, Risk, records};

use crate::draft::{Aliases, BuiltNetwork, Draft, Group, Member, Times, with_groups};
use crate::error::{Result, model_error};
use crate::gnpy::Topology;
use crate::optics::{ModeDraft, modes_by_bit_rate, modes_in_json};
use crate::options::Demands;
use crate::place::Spot;
use crate::readers::{Contents, site_name};
use crate::text::plain;
use crate::traffic::{Flows, Keys, Weighted, assumed_gbps};
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, ReadOptions, Setting, WarningKind};

/// An instance in the making.
pub(crate) struct Loading {
    pub(crate) instance: Instance,
    pub(crate) aliases: Aliases,
    /// Its demands are from a table that gives no sizes.
    pub(crate) has_no_sizes: bool,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) gnpy_topology: Option<Topology>,
}

impl Loading {
    pub(crate) fn of_network(
        contents: Contents<'_>,
        modes: Option<&[ModeDraft]>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let keeps_demands = options.demands == Demands::Own;
        let (loading, had_demands) = match contents {
            Contents::Native(file) => {
                let network = options.optics.apply(records::read_network(&file)?, modes, warnings)?;
                let instance = records::read_instance(&file, network)?;
                let had_demands = !instance.demands().is_empty();
                let instance =
                    if keeps_demands { instance } else { instance.with_demands([]).map_err(model_error)? };
                let instance = adjusted_instance(instance, options, warnings)?;
                let instance = with_a_use_for_the_modes(instance, options, warnings)?;
                (
                    Self {
                        instance,
                        aliases: Aliases::default(),
                        has_no_sizes: false,
                        weights: None,
                        gnpy_topology: None,
                    },
                    had_demands,
                )
            }
            Contents::Foreign(mut draft) => {
                let had_demands = !draft.flows.is_empty() || draft.flows.has_unread;
                check_for_a_network(&draft, had_demands)?;
                if !keeps_demands {
                    draft.flows = Flows::default();
                }
                (Self::of_draft(*draft, modes, options, warnings)?, had_demands)
            }
        };
        if had_demands && !keeps_demands {
            warnings.add(WarningKind::Dropped, Spot::Unknown, "the file's own demands are replaced");
        }
        Ok(loading)
    }

    fn of_draft(
        mut draft: Draft<'_>,
        modes: Option<&[ModeDraft]>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        draft.fold_amplifiers(warnings);
        let BuiltNetwork { network, aliases, link_ids } = draft.build(options, warnings)?;
        let gnpy_topology = Topology::of(&draft, &network, &aliases.nodes, &link_ids);
        let network = with_groups(network, &draft.groups, &aliases, warnings)?;
        let network = options.optics.apply(network, modes, warnings)?;
        let network = adjusted(&network, options, warnings)?.unwrap_or(network);
        let has_no_sizes = draft.flows.has_no_sizes;
        let find = |key: &str| aliases.nodes.get(key).or_else(|| aliases.nodes.get(site_name(key))).copied();
        let Weighted { mut instance, weights } =
            draft.flows.into_instance(network, find, options, warnings)?;
        if let Some(name) = draft.name {
            instance = instance.with_name(name);
        }
        Ok(Self { instance, aliases, has_no_sizes, weights, gnpy_topology })
    }

    pub(crate) fn add_risks(&mut self, contents: Contents<'_>, warnings: &mut Warnings) -> Result<()> {
        let network = self.instance.network();
        let groups = match contents {
            Contents::Foreign(draft) => draft.groups,
            Contents::Native(file) => {
                let group = |risk: Risk| Group {
                    name: risk.name().to_owned(),
                    members: risk
                        .links()
                        .iter()
                        .map(|&link| Member::Listed(network.link_name(link).to_owned()))
                        .collect(),
                    failure_weight: Some(risk.failure_weight()),
                    times: Times { mttf_hours: risk.mttf_hours(), mttr_hours: risk.mttr_hours() },
                    spot: file.spot(),
                };
                records::read_risks_over(&file, network)?.into_iter().map(group).collect()
            }
        };
        if groups.is_empty() {
            let message =
                "the file holds no risks; it needs a table with columns such as `duct` and `fibres`";
            return Err(ReadError::new(ReadErrorKind::Content, message).settled_by(Setting::Columns));
        }
        let network = with_groups(network.clone(), &groups, &self.aliases, warnings)?;
        self.instance = self.instance.with_network(network).map_err(model_error)?;
        Ok(())
    }

    pub(crate) fn replace_demands(
        &mut self,
        contents: Contents<'_>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let no_demands = || ReadError::new(ReadErrorKind::Content, "the file holds no demands");
        let other = match contents {
            Contents::Native(file) if file.get("demands").is_none() => return Err(no_demands()),
            Contents::Native(file) => with_a_use_for_the_modes(
                records::read_demands(&file, self.instance.network().clone())?,
                options,
                warnings,
            )?,
            Contents::Foreign(draft) if draft.flows.is_empty() && !draft.flows.has_left_out => {
                return Err(no_demands());
            }
            Contents::Foreign(draft) => {
                self.has_no_sizes = draft.flows.has_no_sizes;
                let Weighted { instance, weights } = self.foreign_demands(*draft, options, warnings)?;
                self.weights = weights;
                instance
            }
        };
        let other = other.with_meta(self.instance.meta().clone());
        self.instance = match self.instance.name() {
            Some(name) => other.with_name(name),
            None => other,
        };
        Ok(())
    }

    fn foreign_demands(
        &self,
        mut draft: Draft<'_>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Weighted> {
        let network = with_groups(self.instance.network().clone(), &draft.groups, &self.aliases, warnings)?;
        let labels = draft.node_names(&mut Warnings::default());
        if are_placeholders(&labels) && labels.iter().any(|label| network.find_node(label).is_none()) {
            let positions =
                draft.nodes.iter().enumerate().map(|(position, node)| (node.key.clone(), position));
            draft.flows.keys = Keys::Positions { of_key: positions.collect(), count: Some(labels.len()) };
        }
        let names: HashMap<&str, String> =
            draft.nodes.iter().map(|node| node.key.as_str()).zip(labels).collect();
        // Where one node's name is another's id, a list of ids would be misread in part.
        let aliases = &self.aliases.nodes;
        let is_clear =
            aliases.iter().all(|(alias, &id)| network.find_node(alias).is_none_or(|named| named == id));
        let find = |key: &str| {
            let name = names.get(key).map_or(key, String::as_str);
            let alias = || aliases.get(name).copied().filter(|_| is_clear);
            network.find_node(name).or_else(alias).or_else(|| network.find_node(site_name(name)))
        };
        draft.flows.into_instance(network.clone(), find, options, warnings)
    }
}

/// The modes in a second file.
pub(crate) fn modes_of(
    contents: Contents<'_>,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Vec<ModeDraft>> {
    let modes = match contents {
        Contents::Native(file) if file.get("modes").is_none() => modes_by_bit_rate(&file, options, warnings)?,
        Contents::Native(file) => modes_in_json(&file, warnings)?,
        Contents::Foreign(draft) => draft.modes,
    };
    if modes.is_empty() {
        let message = "the file holds no modes; it needs `modes` in JSON, or a table with columns such as \
                       `mode`, `Gbit/s`, `width (GHz)` and `reach (km)`";
        return Err(ReadError::new(ReadErrorKind::Content, message).settled_by(Setting::Columns));
    }
    Ok(modes)
}

/// Our own format means one slot by a demand without a size. Where all are such, the modes of the options would
/// change nothing, so each connection gets the line rate.
fn with_a_use_for_the_modes(
    instance: Instance,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<Instance> {
    let demands = instance.demands();
    let has_sizes = demands.iter().any(|demand| demand.gbps().is_some() || demand.slots().is_some());
    if options.modes.is_none() || instance.network().modes().is_empty() || demands.is_empty() || has_sizes {
        return Ok(instance);
    }
    let gbps = assumed_gbps(options, warnings);
    instance.with_demands(demands.iter().map(|demand| demand.clone().with_gbps(gbps))).map_err(model_error)
}

fn check_for_a_network(draft: &Draft<'_>, has_demands: bool) -> Result<()> {
    let (what, setting) = match draft.nodes.is_empty() {
        true if has_demands => ("demands", Setting::DemandsFile),
        true if !draft.groups.is_empty() => ("risks", Setting::RisksFile),
        _ => return Ok(()),
    };
    let message = format_args!("the file holds {what} but no network; give it as a second file");
    Err(ReadError::new(ReadErrorKind::Content, message).settled_by(setting))
}

/// Whether the nodes are "Node 0", "Node 1" and so on, as in Net2Plan's files of traffic.
fn are_placeholders(names: &[String]) -> bool {
    let counts_from = |first: usize| {
        names
            .iter()
            .zip(first..)
            .all(|(name, number)| plain(name).strip_prefix("node") == Some(&number.to_string()))
    };
    !names.is_empty() && (counts_from(0) || counts_from(1))
}

fn adjusted_instance(instance: Instance, options: &ReadOptions, warnings: &mut Warnings) -> Result<Instance> {
    let Some(network) = adjusted(instance.network(), options, warnings)? else { return Ok(instance) };
    let [old, new] = [instance.network(), &network].map(Network::wavelength_capacity);
    if old != new && instance.demands().iter().any(|demand| demand.rate().is_some()) {
        let message =
            format_args!("the demands' rates are kept, as units of {new} to a wavelength in place of {old}");
        warnings.add(WarningKind::Assumed, Spot::Unknown, message).settled_by(Setting::WavelengthCapacity);
    }
    instance.with_network(network).map_err(model_error)
}

/// The network as the options change it, if they do.
fn adjusted(network: &Network, options: &ReadOptions, warnings: &mut Warnings) -> Result<Option<Network>> {
    let mut changed = options.costs.map(|costs| costs.apply(network, warnings)).transpose()?;
    if let Some(count) = options.wavelengths {
        changed = Some(changed.as_ref().unwrap_or(network).with_wavelengths(count).map_err(model_error)?);
    }
    if !options.node_failures && !options.bidirectional && options.wavelength_capacity.is_none() {
        return Ok(changed);
    }
    let mut builder = changed.as_ref().unwrap_or(network).to_builder();
    builder.node_failures(options.node_failures || network.has_node_failures());
    builder.bidirectional(options.bidirectional || network.is_bidirectional());
    builder.wavelength_capacity(options.wavelength_capacity.unwrap_or(network.wavelength_capacity()));
    builder.build().map(Some).map_err(model_error)
}
