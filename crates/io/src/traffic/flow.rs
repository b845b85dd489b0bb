//! One entry of foreign traffic, and the connections that it comes to.

use std::rc::Rc;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::{Network, NodeId, Protection};

use super::bit_rates::{Batch, assumed_gbps, most_gbps, split};
use super::rules::NamedRules;
use crate::error::Result;
use crate::optics::Width;
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{ReadErrorKind, ReadOptions, Setting, WarningKind};

pub(crate) struct Flow<'a> {
    pub(crate) name: Option<String>,
    /// The keys of its nodes.
    pub(crate) ends: [Rc<str>; 2],
    pub(crate) volume: Volume,
    /// How many times the volume is wanted.
    pub(crate) count: f64,
    /// How often a simulation asks for it, if the file says.
    pub(crate) weight: Option<f64>,
    pub(crate) rate: Option<u32>,
    pub(crate) mcfp: f64,
    pub(crate) width: Option<Width>,
    pub(crate) reach_km: Option<f64>,
    pub(crate) protection: Option<Protection>,
    pub(crate) rules: Option<Box<NamedRules>>,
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

    pub(super) fn amount(self) -> f64 {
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
            weight: None,
            rate: None,
            mcfp: 0.0,
            width: None,
            reach_km: None,
            protection: None,
            rules: None,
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

    pub(super) fn connections(&self, scale: Scale) -> f64 {
        let share_of_each = match (self.rate, scale.units) {
            (Some(rate), Some(units)) if self.volume != Volume::OneConnection => {
                f64::from(rate.max(1)) / f64::from(units)
            }
            _ => 1.0,
        };
        self.count * (self.share(scale) / share_of_each).ceil().max(1.0)
    }

    /// How often a simulation asks for it, if not as often as it has connections. Traffic that counts connections
    /// is not rounded up for that.
    pub(super) fn exact_weight(&self, scale: Scale, options: &ReadOptions) -> Option<f64> {
        let counts_connections =
            options.line_rate.is_none() && scale.unitless_rate == 1.0 && self.rate(scale).is_none();
        match self.volume {
            Volume::Unitless(amount) if counts_connections => self.weight.or(Some(self.count * amount)),
            _ => self.weight,
        }
    }

    /// The connections that it comes to in a network.
    pub(super) fn batches(
        &self,
        network: &Network,
        scale: Scale,
        options: &ReadOptions,
        warnings: &mut Warnings,
    ) -> Vec<Batch> {
        let count = self.connections(scale);
        if network.modes().is_empty() || self.width.is_some() {
            return vec![Batch { count, gbps: None }];
        }
        let is_divided = options.line_rate.is_some() || scale.unitless_rate != 1.0;
        let (gbps, most) = match self.volume {
            Volume::Gbps(gbps) => (gbps, most_gbps(network, options)),
            Volume::Unitless(amount) if is_divided => (amount, scale.unitless_rate),
            _ => return vec![Batch { count, gbps: Some(assumed_gbps(options, warnings)) }],
        };
        if gbps > most * (1.0 + 1e-12) && options.line_rate.is_none() {
            let message = format_args!(
                "{gbps} Gbit/s are split into connections of {most} Gbit/s, and one for any rest"
            );
            warnings.add(WarningKind::TrafficConverted, self.spot, message).settled_by(Setting::LineRate);
        }
        split(gbps, most)
            .into_iter()
            .map(|batch| Batch { count: batch.count * self.count, ..batch })
            .collect()
    }

    /// The units of each connection, if it does not take a whole wavelength.
    pub(super) fn rate(&self, scale: Scale) -> Option<u32> {
        let needed = |units: u32| (self.share(scale) * f64::from(units)).ceil().max(1.0);
        self.rate
            .or(scale.units.and_then(|units| Some(needed(units) as u32).filter(|&needed| needed < units)))
    }
}

/// What turns a volume into connections.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The Gbit/s of a wavelength.
    line_rate: f64,
    /// The traffic without a unit that fills a wavelength.
    unitless_rate: f64,
    /// The units of a wavelength, if traffic is to be groomed.
    units: Option<u32>,
}

impl Scale {
    pub(super) fn new(options: &ReadOptions, unitless_rate: f64) -> Self {
        let line_rate = options.line_rate.unwrap_or(ReadOptions::DEFAULT_LINE_RATE);
        Self { line_rate, unitless_rate, units: options.wavelength_capacity }
    }
}

/// A flow between two nodes of the network.
pub(super) type Placed<'f, 'a> = (&'f Flow<'a>, [NodeId; 2]);

pub(super) fn fitting(rate: u32, network: &Network, spot: Spot<'_>) -> Result<u32> {
    let units = network.wavelength_capacity();
    if rate <= units {
        return Ok(rate);
    }
    let message = format_args!(
        "`rate` is {rate}, but counts units of a wavelength, which has {units}; if it is in Gbit/s, say \
         so in its heading"
    );
    Err(spot.error(message).with_kind(ReadErrorKind::Model).settled_by(Setting::WavelengthCapacity))
}

pub(super) fn warn_of_rounding(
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

/// How much traffic without a unit makes one connection, or `None` if it has to be left out.
pub(super) fn unitless_rate(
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
                    "as connections it is more than the fibres at \"{node}\" can hold, so it is read as \
                     Gbit/s at {line_rate} for each connection"
                ),
            )
        }
    };
    let message = match options.is_for_simulation && rate == 1.0 {
        true => "the traffic has no unit; it is read as the weight of each pair of nodes".to_owned(),
        false => format!("the traffic has no unit; {reading}, rounded up, {} in all", total(rate)),
    };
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
