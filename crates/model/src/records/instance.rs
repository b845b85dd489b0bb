//! An instance file as a whole.

use std::collections::HashMap;

use super::data::{Data, Fields, unless};
use super::demand::{DemandRecord, read_demand};
use super::elements::{LinkRecord, NodeRecord, RiskRecord, read_link, read_node, read_risks};
use super::format::INSTANCE_FORMAT;
use super::optics::{GridRecord, ModeRecord, read_grid, read_mode};
use super::table::record;
use super::value::{Object, Source, Value};
use crate::limits::*;
use crate::{Instance, ItemKind, ModelError, Network, NetworkBuilder, Risk};

record! {
    /// An instance, or a network alone.
    pub struct InstanceRecord leading [format, nodes, links, risks, demands];
    fn write(network: &'a Network, instance: Option<&'a Instance>, version: Option<u32>);
    fn read<'b>(builder: &'b mut NetworkBuilder, value);

    format(Required, Text) = version.map(|version| INSTANCE_FORMAT.name(version));
    name(Nullable, Text) = instance.and_then(Instance::name);
    wavelengths(Nullable, Usize) = network.wavelengths() => builder.wavelengths(wavelength_count(value)?);
    wavelength_capacity(Optional, U32) = unless(network.wavelength_capacity(), 1)
        => builder.wavelength_capacity(value.whole(1, MAX_WAVELENGTH_CAPACITY as usize)? as u32);
    bidirectional(Optional, Flag) = unless(network.is_bidirectional(), false)
        => builder.bidirectional(value.flag()?);
    node_failures(Optional, Flag) = unless(network.has_node_failures(), false)
        => builder.node_failures(value.flag()?);
    grid(Nullable, Record(GridRecord::LAYOUT), since 2) = network.grid().map(GridRecord::write)
        => builder.grid(read_grid(value)?);
    modes(Optional, List(&Record(ModeRecord::LAYOUT)), since 2) =
        Data::filled_list(network.modes(), ModeRecord::write) => {
            for (index, mode) in value.list(MAX_MODES)?.enumerate() {
                builder.add_mode(read_mode(mode, index)?);
            }
            builder
        };
    guard_slots(Optional, Usize, since 2) = unless(network.guard_slots(), 0)
        => builder.guard_slots(value.whole(0, MAX_WAVELENGTHS - 1)?);
    reach_km(Nullable, Number, since 2) = network.reach_km() => builder.reach_km(value.number()?);
    regenerator_cost(Optional, Number, since 2) = unless(network.regenerator_cost(), 1.0)
        => builder.regenerator_cost(value.number()?);
    meta(Optional, Meta) = instance.map(Instance::meta);
    nodes(Required, List(&Record(NodeRecord::LAYOUT))) = Data::list(network.nodes(), NodeRecord::write);
    links(Required, List(&Record(LinkRecord::LAYOUT))) =
        Data::list(network.links(), |link| LinkRecord::write(link, network));
    risks(Optional, List(&Record(RiskRecord::LAYOUT))) =
        Data::filled_list(network.risks(), |risk| RiskRecord::write(risk, network));
    demands(Optional, List(&Record(DemandRecord::LAYOUT))) =
        instance.map(|instance| Data::list(instance.demands(), |demand| DemandRecord::write(demand, network)));
}

/// The file of a network, with the demands and the labels of its instance if that is given.
pub fn write_instance<'a>(network: &'a Network, instance: Option<&'a Instance>) -> Fields<'a> {
    InstanceRecord::write(network, instance, Some(lowest_version(network, instance)))
}

impl Instance {
    /// The lowest version of the instance file that holds it.
    pub fn format_version(&self) -> u32 {
        lowest_version(self.network(), Some(self))
    }
}

impl Network {
    /// The lowest version of the instance file that holds this network.
    pub fn format_version(&self) -> u32 {
        lowest_version(self, None)
    }
}

fn lowest_version(network: &Network, instance: Option<&Instance>) -> u32 {
    InstanceRecord::write(network, instance, None).version(InstanceRecord::LAYOUT)
}

/// The `risks` of a network's file alone.
pub fn write_risks(network: &Network) -> Fields<'_> {
    write_part(network, |key| key == "risks")
}

/// The fields of a network's file about its optics: modes, the grid, reach and regenerators.
pub fn write_optics(network: &Network) -> Fields<'_> {
    write_part(network, is_optical)
}

fn write_part(network: &Network, keep: fn(&str) -> bool) -> Fields<'_> {
    let mut file = InstanceRecord::write(network, None, None);
    file.0.retain(|(key, _)| keep(key));
    file
}

/// Gives a builder what [`write_optics`] wrote.
pub fn read_optics<S: Source>(file: &Object<'_, S>, builder: &mut NetworkBuilder) -> Result<(), S::Error> {
    InstanceRecord::read(&file.only(is_optical), builder).map(drop)
}

fn is_optical(key: &str) -> bool {
    InstanceRecord::LAYOUT.field(key).is_some_and(|field| field.since > 1)
}

pub fn read_network<S: Source>(file: &Object<'_, S>) -> Result<Network, S::Error> {
    check_fields(file)?;
    let nodes = file.need("nodes")?.list(MAX_NODES)?;
    let links = file.need("links")?.list(MAX_LINKS)?;
    let mut builder = Network::builder();
    InstanceRecord::read(file, &mut builder)?;

    let mut node_ids = HashMap::with_capacity(nodes.len());
    for (index, value) in nodes.enumerate() {
        let object = value.item("node", index)?;
        register(&mut node_ids, &object, builder.add_node(read_node(&object)?))?;
    }
    let wavelengths = file.filled("wavelengths").map_or(Ok(MAX_WAVELENGTHS), wavelength_count)?;
    let mut link_ids = HashMap::with_capacity(links.len());
    for (index, value) in links.enumerate() {
        let object = value.item("link", index)?;
        register(&mut link_ids, &object, builder.add_link(read_link(&object, &node_ids, wavelengths)?))?;
    }
    for risk in read_risks(file, &link_ids)? {
        builder.add_risk(risk);
    }
    builder.build().map_err(|error| locate(file, error))
}

/// The instance of a file, over its [network](read_network), which the caller may have changed.
pub fn read_instance<S: Source>(file: &Object<'_, S>, network: Network) -> Result<Instance, S::Error> {
    let instance = read_demands(file, network)?.with_meta(file.meta()?);
    Ok(match file.filled("name") {
        Some(name) => instance.with_name(name.text()?),
        None => instance,
    })
}

/// The demands of a file, over any network.
pub fn read_demands<S: Source>(file: &Object<'_, S>, network: Network) -> Result<Instance, S::Error> {
    check_fields(file)?;
    let demands = file.items("demands", MAX_CONNECTIONS)?.enumerate();
    let demands = demands.map(|(index, value)| read_demand(&value.item("demand", index)?, &network));
    let demands = demands.collect::<Result<Vec<_>, _>>()?;
    Instance::new(network, demands).map_err(|error| locate(file, error))
}

/// The risks of a file, over any network.
pub fn read_risks_over<S: Source>(file: &Object<'_, S>, network: &Network) -> Result<Vec<Risk>, S::Error> {
    check_fields(file)?;
    read_risks(file, &network.link_ids().map(|id| (network.link_name(id).to_owned(), id)).collect())
}

fn check_fields<S: Source>(file: &Object<'_, S>) -> Result<(), S::Error> {
    // People edit files by hand, so every field is read under any version.
    INSTANCE_FORMAT.version(file.need("format")?)?;
    file.allow(InstanceRecord::LAYOUT)
}

fn wavelength_count<S: Source>(value: Value<'_, S>) -> Result<usize, S::Error> {
    value.whole(1, MAX_WAVELENGTHS)
}

/// Refuses a repeated id here, before it shows as an unknown name elsewhere.
fn register<S: Source, T>(ids: &mut HashMap<String, T>, item: &Object<'_, S>, id: T) -> Result<(), S::Error> {
    let name = item.need("id")?;
    ids.insert(name.text()?.into_owned(), id).map_or(Ok(()), |_| Err(name.error("is a duplicate")))
}

/// Gives an error the place of the field that a constructor refused.
fn locate<S: Source>(file: &Object<'_, S>, error: ModelError) -> S::Error {
    let culprit = || {
        let Some(item) = &error.item else {
            return Some(*file.get(error.field).or(file.find(&["grid", error.field]))?);
        };
        let list = match item.kind {
            ItemKind::Node => "nodes",
            ItemKind::Link => "links",
            ItemKind::Risk => "risks",
            ItemKind::Mode => "modes",
            ItemKind::Demand => "demands",
        };
        let item = file.items(list, usize::MAX).ok()?.nth(item.index)?;
        Some(*item.object().ok()?.get(error.field).unwrap_or(item))
    };
    S::refuse_for(culprit(), error)
}
