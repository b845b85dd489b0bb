use std::collections::HashMap;
use std::rc::Rc;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Demand, Instance, Network, NodeId};

use super::numbered::nodes_by_position;
use crate::error::{Result, model_error};
use crate::names::Names;
use crate::place::Spot;
use crate::text::{folded, plain};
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

pub(crate) struct Flow<'a> {
    pub(crate) name: Option<String>,
    /// The keys of its nodes.
    pub(crate) ends: [Rc<str>; 2],
    pub(crate) volume: Volume,
    /// How many times the volume is wanted.
    pub(crate) count: f64,
    pub(crate) rate: Option<u32>,
    pub(crate) mcfp: f64,
    pub(crate) is_two_way: bool,
    pub(crate) spot: Spot<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Volume {
    OneConnection,
    Gbps(f64),
    Unitless(f64),
}

impl Volume {
    /// `amount` of a unit, given by the Gbit/s in it.
    pub(crate) fn new(amount: f64, unit: Option<f64>) -> Self {
        unit.map_or(Self::Unitless(amount), |gbps| Self::Gbps(amount * gbps))
    }

    fn amount(self) -> f64 {
        match self {
            Self::OneConnection => 1.0,
            Self::Gbps(amount) | Self::Unitless(amount) => amount,
        }
    }
}

impl<'a> Flow<'a> {
    pub(crate) fn new(ends: [impl Into<Rc<str>>; 2], volume: Volume, spot: Spot<'a>) -> Self {
        Self {
            name: None,
            ends: ends.map(Into::into),
            volume,
            count: 1.0,
            rate: None,
            mcfp: 0.0,
            is_two_way: false,
            spot,
        }
    }

    pub(crate) fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// How many wavelengths one of its volumes fills.
    fn share(&self, scale: Scale) -> f64 {
        let share = match self.volume {
            Volume::OneConnection => 1.0,
            Volume::Gbps(gbps) => gbps / scale.line_rate,
            Volume::Unitless(amount) => amount / scale.unitless_rate,
        };
        // The slack keeps the noise of a change of unit from adding a connection.
        share * (1.0 - 1e-12)
    }

    fn connections(&self, scale: Scale) -> f64 {
        let share_of_each = match (self.rate, scale.units) {
            (Some(rate), Some(units)) if self.volume != Volume::OneConnection => {
                f64::from(rate.max(1)) / f64::from(units)
            }
            _ => 1.0,
        };
        self.count * (self.share(scale) / share_of_each).ceil().max(1.0)
    }

    /// The units of each connection, if it does not take a whole wavelength.
    fn rate(&self, scale: Scale) -> Option<u32> {
        let needed = |units: u32| (self.share(scale) * f64::from(units)).ceil().max(1.0);
        self.rate
            .or(scale.units.and_then(|units| Some(needed(units) as u32).filter(|&needed| needed < units)))
    }
}

/// What turns a volume into connections.
#[derive(Clone, Copy)]
struct Scale {
    /// The Gbit/s of a wavelength.
    line_rate: f64,
    /// The traffic without a unit that fills a wavelength.
    unitless_rate: f64,
    /// The units of a wavelength, if traffic is to be groomed.
    units: Option<u32>,
}

impl Scale {
    fn new(options: &ReadOptions, unitless_rate: f64) -> Self {
        let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
        Self { line_rate, unitless_rate, units: options.wavelength_capacity }
    }
}

/// A flow between two nodes of the network.
type Placed<'f, 'a> = (&'f Flow<'a>, [NodeId; 2]);

impl<'a> Flows<'a> {
    pub(crate) fn is_empty(&self) -> bool {
        self.flows.is_empty()
    }

    pub(crate) fn ends(&self) -> impl Iterator<Item = &str> {
        self.flows.iter().flat_map(|flow| &flow.ends).map(|end| &**end)
    }

    pub(crate) fn add(&mut self, flow: Flow<'a>) -> Result<()> {
        let [from, to] = &flow.ends;
        match flow.volume.amount() {
            amount if amount < 0.0 => Err(flow
                .spot
                .error(format_args!("the traffic from \"{from}\" to \"{to}\" is negative: {amount}"))),
            amount if amount == 0.0 || flow.count == 0.0 => Ok(()),
            _ => flow.spot.push(&mut self.flows, flow, "demands", MAX_CONNECTIONS),
        }
    }

    /// Turns the traffic into whole connections between the nodes that `find` gives for its keys.
    pub(crate) fn into_instance(
        self,
        mut network: Network,
        find: impl Fn(&str) -> Option<NodeId>,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Result<Instance> {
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
            _ => self.place(&network, find, warnings)?,
        };
        if self.is_matrix && network.is_bidirectional() {
            halve_if_symmetric(&mut placed, warnings);
        }
        let Some(unitless_rate) = unitless_rate(&placed, &network, options, warnings) else {
            return Instance::new(network, []).map_err(model_error);
        };
        let scale = Scale::new(options, unitless_rate);
        let mut names = Names::beside(self.flows.iter().filter_map(|flow| flow.name.as_deref()));
        let (mut demands, mut total) = (Vec::with_capacity(placed.len()), 0.0);
        for (index, &(flow, [from, to])) in placed.iter().enumerate() {
            let count = flow.connections(scale);
            total += count;
            if total > MAX_CONNECTIONS as f64 {
                let message = format!(
                    "the `count` of connections reaches {total} here, and the limit is {MAX_CONNECTIONS}"
                );
                let error = flow.spot.error(message).with_kind(ReadErrorKind::TooLarge);
                return Err(if flow.volume == Volume::OneConnection {
                    error
                } else {
                    error.settled_by(Setting::LineRate)
                });
            }
            let is_way_back = index > 0 && std::ptr::eq(placed[index - 1].0, flow);
            let name = match &flow.name {
                Some(name) if is_way_back => names.fresh(format!("{name}-back")),
                Some(name) => name.clone(),
                None => names.between(network.node_name(from), network.node_name(to)),
            };
            let demand = Demand::new(name, from, to).with_count(count as u32).with_mcfp(flow.mcfp);
            demands.push(match flow.rate(scale) {
                Some(rate) => demand.with_rate(fitting(rate, &network, flow.spot)?),
                None => demand,
            });
        }
        warn_of_rounding(&placed, scale, total, options, warnings);
        Instance::new(network, demands).map_err(|error| {
            let spot = error.item.as_ref().map(|item| placed[item.index].0.spot);
            model_error(error).at(spot.unwrap_or_default())
        })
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
                        (*alike.get_or_insert_with(|| nodes_by_folded_name(network)).get(&folded(key))?)?;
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

fn fitting(rate: u32, network: &Network, spot: Spot<'_>) -> Result<u32> {
    let units = network.wavelength_capacity();
    if rate <= units {
        return Ok(rate);
    }
    let message = format_args!(
        "`rate` is {rate}, but counts units of a wavelength, which has {units}; if it is in Gbit/s, say so in its heading"
    );
    Err(spot.error(message).with_kind(ReadErrorKind::Model).settled_by(Setting::WavelengthCapacity))
}

fn warn_of_rounding(
    placed: &[Placed<'_, '_>],
    scale: Scale,
    total: f64,
    options: &ReadOptions,
    warnings: &mut Warnings,
) {
    let mut in_gbps =
        placed.iter().map(|(flow, _)| flow).filter(|flow| matches!(flow.volume, Volume::Gbps(_)));
    let is_rounded = |flow: &Flow<'_>| {
        let each =
            flow.rate(scale).zip(scale.units).map_or(1.0, |(rate, units)| f64::from(rate) / f64::from(units));
        flow.connections(scale) * each > flow.count * flow.share(scale) * (1.0 + 1e-9)
    };
    if in_gbps.any(|flow| options.line_rate.is_none() || is_rounded(flow)) {
        let line_rate = scale.line_rate;
        let units =
            scale.units.map(|units| format!(", or below that to units of {}", line_rate / f64::from(units)));
        let units = units.unwrap_or_default();
        let message =
            format!("each demand is rounded up to connections of {line_rate} Gbit/s{units}, {total} in all");
        warnings.add(WarningKind::TrafficConverted, Spot::Unknown, message).settled_by(Setting::LineRate);
    }
}

/// A symmetric matrix states each two-way demand twice.
fn halve_if_symmetric(placed: &mut Vec<Placed<'_, '_>>, warnings: &mut Warnings) {
    let mut sizes: HashMap<[NodeId; 2], Vec<(f64, Volume)>> = HashMap::new();
    for &(flow, ends) in placed.iter() {
        sizes.entry(ends).or_default().push((flow.count, flow.volume));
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
        nodes.entry(folded(network.node_name(id))).and_modify(|found| *found = None).or_insert(Some(id));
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

/// How much traffic without a unit makes one connection, or `None` if it has to be left out.
fn unitless_rate(
    placed: &[Placed<'_, '_>],
    network: &Network,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Option<f64> {
    if !placed.iter().any(|(flow, _)| matches!(flow.volume, Volume::Unitless(_))) {
        return Some(1.0);
    }
    let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
    let total =
        |rate| placed.iter().map(|(flow, _)| flow.connections(Scale::new(options, rate))).sum::<f64>();
    let rate = options.line_rate.unwrap_or(1.0);
    if total(rate) > MAX_CONNECTIONS as f64 {
        let message = format!(
            "the traffic is left out: it has no unit, and at a line rate of {rate} it makes {} connections, \
             where the limit is {MAX_CONNECTIONS}",
            total(rate)
        );
        warnings.add(WarningKind::TrafficLeftOut, Spot::Unknown, message).settled_by(Setting::LineRate);
        return None;
    }
    let (rate, reading) = match (options.line_rate, swamped_node(placed, network)) {
        (Some(rate), _) => (rate, format!("each {rate} of it count as one connection")),
        (None, None) => (rate, "it is read as numbers of connections".to_owned()),
        (None, Some(node)) => {
            let node = network.node_name(node);
            (
                line_rate,
                format!(
                    "as connections it is more than the fibres at \"{node}\" can hold, so it is read as Gbit/s at {line_rate} for each connection"
                ),
            )
        }
    };
    let message = format!("the traffic has no unit; {reading}, rounded up, {} in all", total(rate));
    warnings.add(WarningKind::TrafficConverted, Spot::Unknown, message).settled_by(Setting::LineRate);
    Some(rate)
}

/// A node whose fibres cannot hold its traffic as connections, with the most wavelengths that there can be.
fn swamped_node(placed: &[Placed<'_, '_>], network: &Network) -> Option<NodeId> {
    let mut loads = vec![[0.0; 2]; network.node_count()];
    for (flow, ends) in placed {
        for (side, end) in ends.iter().enumerate() {
            loads[end.index()][side] += flow.connections(Scale::new(&ReadOptions::new(), 1.0));
        }
    }
    network.node_ids().zip(loads).find_map(|(node, [sent, received])| {
        let room = network.hops_from(node).len().max(1) * lightpath_model::limits::MAX_WAVELENGTHS;
        (f64::max(sent, received) > room as f64).then_some(node)
    })
}
