//! A demand.

use super::data::{Data, unless};
use super::lightpath::{read_route, write_route};
use super::optics::read_width;
use super::table::record;
use super::value::{Object, Source};
use crate::limits::{MAX_CONNECTIONS, MAX_NODES, MAX_VIA};
use crate::{Demand, Failure, Network, Protection, Rules};

record! {
    pub(super) struct DemandRecord leading [id, from, to, count, rate, mcfp, routes];
    fn write(demand: &'a Demand, network: &'a Network);
    fn read(demand: Demand, value, network: &Network);

    id(Required, Text) = demand.name();
    from(Required, Text) = network.node_name(demand.from());
    to(Required, Text) = network.node_name(demand.to());
    count(Optional, U32) = demand.count() => demand.with_count(value.whole(0, MAX_CONNECTIONS)? as u32);
    rate(Nullable, U32) = demand.rate()
        => demand.with_rate(value.whole(1, network.wavelength_capacity() as usize)? as u32);
    gbps(Nullable, Number, since 2) = demand.gbps() => demand.with_gbps(value.number()?);
    slots(Nullable, Usize, since 2) = demand.slots() => demand.with_slots(read_width(value)?);
    reach_km(Nullable, Number, since 2) = demand.reach_km() => demand.with_reach_km(value.number()?);
    protection(Nullable, Protection, since 2) = demand.protection().map(Protection::name)
        => demand.with_protection(value.word::<Protection>()?);
    mcfp(Optional, Number) = unless(demand.mcfp(), 0.0) => demand.with_mcfp(value.number()?);
    routes(Nullable, List(&List(&Text))) =
        demand.routes().map(|routes| Data::list(routes, |route| write_route(route.fibres(), network))) => {
            let routes = value.list(MAX_CONNECTIONS)?.map(|links| read_route(links, network, demand.from()));
            let routes = routes.collect::<Result<Vec<_>, _>>()?;
            demand.with_routes(routes)
        };
    avoid(Optional, List(&Text), since 3) = Data::filled_list(demand.rules().avoid(), |failure| failure.name(network)) => {
        let failures = value.list(MAX_CONNECTIONS)?.map(|name| name.id("failure", |name| Failure::find(network, name)));
        let failures = failures.collect::<Result<Vec<_>, _>>()?;
        ruled(demand, |rules| rules.with_avoid(failures))
    };
    via(Optional, List(&Text), since 3) = Data::filled_list(demand.rules().via(), |&node| network.node_name(node)) => {
        let nodes = value.list(MAX_VIA)?.map(|name| name.id("node", |name| network.find_node(name)));
        let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
        ruled(demand, |rules| rules.with_via(nodes))
    };
    max_hops(Nullable, Usize, since 3) = demand.rules().max_hops() => {
        let hops = value.whole(1, MAX_NODES)?;
        ruled(demand, |rules| rules.with_max_hops(hops))
    };
    max_km(Nullable, Number, since 3) = demand.rules().max_km() => {
        let km = value.number()?;
        ruled(demand, |rules| rules.with_max_km(km))
    };
    same_wavelength(Optional, Flag, since 3) = unless(demand.rules().same_wavelength(), false) => {
        let is_same = value.flag()?;
        ruled(demand, |rules| rules.with_same_wavelength(is_same))
    };
    meta(Optional, Meta) = demand.meta() => demand.with_meta(value.meta()?);
}

fn ruled(demand: Demand, add: impl FnOnce(Rules) -> Rules) -> Demand {
    let rules = add(demand.rules().clone());
    demand.with_rules(rules)
}

pub(super) fn read_demand<S: Source>(object: &Object<'_, S>, network: &Network) -> Result<Demand, S::Error> {
    object.allow(DemandRecord::LAYOUT)?;
    let end = |key| object.need(key)?.id("node", |name| network.find_node(name));
    DemandRecord::read(object, Demand::new(object.need("id")?.text()?, end("from")?, end("to")?), network)
}
