use std::collections::HashMap;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Demand, Instance, Network, NodeId, Signal};

use super::bit_rates::Batch;
use super::flow::{Flow, Placed, Scale, Volume, fitting, unitless_rate, warn_of_rounding};
use super::numbered::nodes_by_position;
use crate::error::{Result, model_error};
use crate::names::Names;
use crate::place::Spot;
use crate::text::{node_key, plain};
use crate::warning::Warnings;
use crate::{ReadErrorKind, ReadOptions, Setting, WarningKind};

/// The traffic of a foreign file.
#[derive(Default)]
pub(crate) struct Flows<'a> {
    flows: Vec<Flow<'a>>,
    /// The file asks for routes that share no node.
    pub(crate) need_node_failures: bool,
    pub(crate) keys: Keys,
    pub(crate) is_matrix: bool,
    /// They are the rows of a table that gives no sizes.
    pub(crate) has_no_sizes: bool,
    /// The file has traffic that was not read, since other traffic replaces it.
    pub(crate) has_unread: bool,
    /// The file has demands that are left out for their status.
    pub(crate) has_left_out: bool,
}

/// An instance, and how often a simulation asks for each of its demands if their counts do not tell.
pub(crate) struct Weighted {
    pub(crate) instance: Instance,
    pub(crate) weights: Option<Vec<f64>>,
}

/// How the flows call their nodes.
#[derive(Default)]
pub(crate) enum Keys {
    #[default]
    Names,
    /// By positions from 0. A key that is not listed is its own position.
    Positions { of_key: HashMap<String, usize>, count: Option<usize> },
}

impl Keys {
    pub(crate) fn counted(count: impl Into<Option<usize>>) -> Self {
        Self::Positions { of_key: HashMap::new(), count: count.into() }
    }
}

impl<'a> Flows<'a> {
    pub(crate) fn is_empty(&self) -> bool {
        self.flows.is_empty()
    }

    pub(crate) fn ends(&self) -> impl Iterator<Item = &str> {
        self.flows.iter().flat_map(|flow| &flow.ends).map(|end| &**end)
    }

    pub(crate) fn add(&mut self, flow: Flow<'a>) -> Result<()> {
        let [from, to] = &flow.ends;
        match flow.weight.filter(|weight| *weight <= 0.0).unwrap_or(flow.volume.amount()) {
            amount if amount < 0.0 => Err(flow
                .spot
                .error(format_args!("the traffic from \"{from}\" to \"{to}\" is negative: {amount}"))),
            amount if amount == 0.0 || flow.count == 0.0 => Ok(()),
            _ => flow.spot.push(&mut self.flows, flow, "demands", MAX_CONNECTIONS),
        }
    }

    /// Turns the traffic into whole connections between the nodes that `find` gives for its keys.
    pub(crate) fn into_instance(
        mut self,
        mut network: Network,
        find: impl Fn(&str) -> Option<NodeId>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Weighted> {
        if options.is_for_simulation {
            self.take_shares_as_weights();
        }
        if self.need_node_failures {
            network = network.to_builder().node_failures(true).build().map_err(model_error)?;
        }
        let mut placed = match (&self.keys, self.flows.first()) {
            (Keys::Positions { of_key, count }, Some(first)) => {
                let nodes = nodes_by_position(&network, *count, first.spot, warnings)?;
                let find =
                    |key: &str| nodes.get(of_key.get(key).copied().or_else(|| key.parse().ok())?).copied();
                self.place(&network, find, warnings)?
            }
            _ => self.place(&network, &find, warnings)?,
        };
        if self.is_matrix && network.is_bidirectional() {
            halve_if_symmetric(&mut placed, warnings);
        }
        let Some(unitless_rate) = unitless_rate(&placed, &network, options, warnings) else {
            return Ok(Weighted {
                instance: Instance::new(network, []).map_err(model_error)?,
                weights: None,
            });
        };
        let scale = Scale::new(options, unitless_rate);
        let mut names = Names::beside(self.flows.iter().filter_map(|flow| flow.name.as_deref()));
        let (mut demands, mut spots, mut weights, mut total) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for (index, &(flow, [from, to])) in placed.iter().enumerate() {
            let is_way_back = index > 0 && std::ptr::eq(placed[index - 1].0, flow);
            let name = match &flow.name {
                Some(name) if is_way_back => names.fresh(format!("{name}-back")),
                Some(name) => name.clone(),
                None => names.between(network.node_name(from), network.node_name(to)),
            };
            let rules = flow.rules.as_ref().map(|rules| {
                rules.resolve(&network, |name| find(name).or(network.find_node(name)), is_way_back)
            });
            let rules = rules
                .transpose()
                .map_err(|fault| flow.spot.error(format_args!("demand \"{name}\": {fault}")))?;
            let batches = flow.batches(&network, scale, options, warnings);
            let connections: f64 = batches.iter().map(|batch| batch.count).sum();
            let weight_each = flow.exact_weight(scale, options).map_or(1.0, |weight| weight / connections);
            for (position, batch) in batches.into_iter().enumerate() {
                total += batch.count;
                check_total(total, flow)?;
                let name = if position == 0 { name.clone() } else { names.fresh(format!("{name}-rest")) };
                let demand = Demand::new(name, from, to)
                    .with_count(batch.count as u32)
                    .with_mcfp(flow.mcfp)
                    .with_signal(signal(flow, batch, &network, warnings))
                    .with_rules(rules.clone().unwrap_or_default())
                    .with_protection(flow.protection);
                demands.push(match flow.rate(scale) {
                    Some(rate) => demand.with_rate(fitting(rate, &network, flow.spot)?),
                    None => demand,
                });
                spots.push(flow.spot);
                weights.push(weight_each * batch.count);
            }
        }
        if network.modes().is_empty() {
            warn_of_rounding(&placed, scale, total, options, warnings);
        }
        let are_counts =
            demands.iter().zip(&weights).all(|(demand, &weight)| f64::from(demand.count()) == weight);
        let instance = Instance::new(network, demands).map_err(|error| {
            let spot = error.item.as_ref().map(|item| spots[item.index]);
            model_error(error).at(spot.unwrap_or_default())
        })?;
        Ok(Weighted { instance, weights: (!are_counts).then_some(weights) })
    }

    /// Amounts without a unit that add up to 1 are shares, which no line rate divides.
    fn take_shares_as_weights(&mut self) {
        let share = |flow: &Flow<'_>| {
            matches!(flow.volume, Volume::Unitless(share) if share < 1.0)
                .then(|| flow.count * flow.volume.amount())
        };
        if self.flows.iter().map(share).sum::<Option<f64>>().is_some_and(|sum| (sum - 1.0).abs() < 0.02) {
            for flow in &mut self.flows {
                flow.weight = flow.weight.or(Some(flow.count * flow.volume.amount()));
                flow.volume = Volume::OneConnection;
            }
        }
    }

    fn place(
        &self,
        network: &Network,
        find: impl Fn(&str) -> Option<NodeId>,
        warnings: &mut Warnings,
    ) -> Result<Vec<Placed<'_, 'a>>> {
        let mut placed = Vec::with_capacity(self.flows.len());
        let mut alike: Option<HashMap<String, Option<NodeId>>> = None;
        for flow in &self.flows {
            let mut end = |key: &str| {
                let by_spelling = || {
                    let id =
                        (*alike.get_or_insert_with(|| nodes_by_folded_name(network)).get(&node_key(key))?)?;
                    let message = format_args!("\"{key}\" is read as the node \"{}\"", network.node_name(id));
                    warnings.add(WarningKind::Name, flow.spot, message);
                    Some(id)
                };
                find(key).or_else(by_spelling).ok_or_else(|| flow.spot.error(unknown_node(key, network)))
            };
            let [from, to] = [end(&flow.ends[0])?, end(&flow.ends[1])?];
            if from == to {
                let message =
                    format_args!("the traffic from \"{}\" to itself is dropped", network.node_name(from));
                warnings.add(WarningKind::SelfLoop, flow.spot, message);
                continue;
            }
            placed.push((flow, [from, to]));
            if flow.is_two_way && !network.is_bidirectional() {
                warnings.add(WarningKind::Assumed, flow.spot, "a two-way request becomes a demand each way");
                placed.push((flow, [to, from]));
            }
        }
        Ok(placed)
    }
}

fn check_total(total: f64, flow: &Flow<'_>) -> Result<()> {
    if total <= MAX_CONNECTIONS as f64 {
        return Ok(());
    }
    let message =
        format!("the `count` of connections reaches {total} here, and the limit is {MAX_CONNECTIONS}");
    let error = flow.spot.error(message).with_kind(ReadErrorKind::TooLarge);
    Err(if flow.volume == Volume::OneConnection { error } else { error.settled_by(Setting::LineRate) })
}

fn signal(flow: &Flow<'_>, batch: Batch, network: &Network, warnings: &mut Warnings) -> Signal {
    let mut signal = Signal::default();
    if let Some(gbps) = batch.gbps {
        signal = signal.with_gbps(gbps);
    }
    if let Some(width) = flow.width {
        signal = signal.with_slots(width.slots(network.grid(), flow.spot, warnings));
    }
    if let Some(reach_km) = flow.reach_km {
        signal = signal.with_reach_km(reach_km);
        if network.has_regenerators() {
            let message =
                "a demand's greatest length limits each segment between regenerators, not its route";
            warnings.once(WarningKind::Assumed, flow.spot, message);
        }
    }
    signal
}

/// A symmetric matrix states each two-way demand twice.
fn halve_if_symmetric(placed: &mut Vec<Placed<'_, '_>>, warnings: &mut Warnings) {
    let mut sizes: HashMap<[NodeId; 2], Vec<_>> = HashMap::new();
    for &(flow, ends) in placed.iter() {
        sizes.entry(ends).or_default().push((flow.count, flow.volume, flow.weight));
    }
    if !sizes.is_empty() && sizes.iter().all(|(&[from, to], size)| sizes.get(&[to, from]) == Some(size)) {
        placed.retain(|(_, [from, to])| from < to);
        let message =
            "the matrix is symmetric, so its two entries for a pair of nodes become one two-way demand";
        warnings.add(WarningKind::Assumed, Spot::Unknown, message).settled_by(Setting::Bidirectional);
    }
}

/// `None` stands for several nodes.
fn nodes_by_folded_name(network: &Network) -> HashMap<String, Option<NodeId>> {
    let mut nodes = HashMap::new();
    for id in network.node_ids() {
        nodes.entry(node_key(network.node_name(id))).and_modify(|found| *found = None).or_insert(Some(id));
    }
    nodes
}

fn unknown_node(key: &str, network: &Network) -> String {
    let wanted = plain(key);
    let is_alike = |name: &&str| plain(name.split(" #").next().unwrap_or(name)) == wanted;
    let alike = network.nodes().iter().map(|node| node.name()).find(is_alike);
    let hint = alike.map(|name| format!("; the network has \"{name}\"")).unwrap_or_default();
    format!("a demand names the unknown node \"{key}\"{hint}")
}
