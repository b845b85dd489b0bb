//! The sheets of fibres and nodes.

use std::collections::HashMap;

use lightpath_model::{
    Channel, Demand, FailureAnalysis, FibreId, Instance, Lightpath, LinkId, Network, NodeId,
    NodeRegenerators, Plan, Pool, Protection,
};

use super::book::{Cell, Column, WorkbookWriter, Written};

pub(super) fn add_fibres(
    book: &mut WorkbookWriter,
    network: &Network,
    analysis: &FailureAnalysis<'_>,
) -> Written {
    let link = |fibre: &FibreId| &network.links()[fibre.link().index()];
    let end =
        |fibre: &FibreId, end: usize| network.fibre_ends(*fibre).map(|ends| network.node_name(ends[end]));
    let lit = |fibre: &FibreId| analysis.fibre_load(*fibre).working + analysis.fibre_load(*fibre).spare;
    let usable = |fibre: &FibreId| network.wavelengths().map(|count| count - link(fibre).unavailable().len());
    let columns = [
        Column::new("Link", |fibre| link(fibre).name()),
        Column::new("From", |fibre| end(fibre, 0)),
        Column::new("To", |fibre| end(fibre, 1)),
        Column::new("Length (km)", |fibre| link(fibre).length_km().map(Cell::measure)),
        Column::new("Working", |fibre: &FibreId| analysis.fibre_load(*fibre).working),
        Column::new("Spare", |fibre: &FibreId| analysis.fibre_load(*fibre).spare),
        Column::new("Unavailable", |fibre| link(fibre).unavailable().len()),
        Column::new("Free", |fibre| usable(fibre).map(|usable| usable.saturating_sub(lit(fibre)))),
        Column::new("In use", |fibre| {
            usable(fibre)
                .filter(|&usable| usable > 0)
                .map(|usable| Cell::percentage(lit(fibre) as f64 / usable as f64))
        }),
    ];
    book.add("Fibres", &columns, &Vec::from_iter(network.link_ids().flat_map(LinkId::fibres)))
}

pub(super) fn add_nodes(book: &mut WorkbookWriter, instance: &Instance, plan: &Plan) -> Written {
    let network = instance.network();
    let [mut working, mut dedicated] = [(); 2].map(|()| Carriers::default());
    for connection in plan.connections() {
        let demand = &instance.demands()[connection.demand().index()];
        working.add(network, demand, connection.working());
        if plan.protection_of(instance, connection.demand()) == Protection::Dedicated {
            connection.backups().iter().for_each(|backup| dedicated.add(network, demand, backup.lightpath()));
        }
    }
    let (working, dedicated) = (working.by_node(network), dedicated.by_node(network));
    let mut regenerators = vec![NodeRegenerators::default(); network.node_count()];
    for need in plan.regenerators(instance) {
        regenerators[need.node.index()] = need;
    }
    let columns = [
        Column::new("Node", |node: &NodeId| network.node_name(*node)),
        Column::new("Links", |node: &NodeId| network.hops_from(*node).len()),
        Column::new("Carriers sent", |node: &NodeId| working[node.index()].sent),
        Column::new("Carriers received", |node: &NodeId| working[node.index()].received),
        Column::new("Transponders", |node: &NodeId| working[node.index()].transponders()),
        Column::new("Transponders of dedicated backups", |node: &NodeId| {
            dedicated[node.index()].transponders()
        }),
        Column::new("Working regenerators", |node: &NodeId| regenerators[node.index()].working),
        Column::new("Spare regenerators", |node: &NodeId| regenerators[node.index()].spare),
        Column::new("Room for regenerators", |node: &NodeId| match network.pool(*node) {
            Pool::AtMost(most) => Cell::from(f64::from(most)),
            _ => Cell::from("any number"),
        }),
    ];
    book.add("Nodes", &columns, &Vec::from_iter(network.node_ids()))
}

#[derive(Clone, Copy, Default)]
struct Ports {
    sent: usize,
    received: usize,
}

impl Ports {
    /// Each sends one carrier and receives one.
    fn transponders(self) -> usize {
        self.sent.max(self.received)
    }
}

/// The carriers at the ends of lightpaths, by their channel, since groomed connections share one.
#[derive(Default)]
struct Carriers {
    sent: HashMap<Channel, usize>,
    received: HashMap<Channel, usize>,
}

impl Carriers {
    fn add(&mut self, network: &Network, demand: &Demand, path: &Lightpath) {
        let fibres = path.route().fibres();
        let at = |hop: usize, fibre: FibreId| {
            let tuning = path.tuning_on(hop);
            let mode = tuning.mode().and_then(|mode| network.mode(mode));
            let carriers = mode.zip(demand.gbps()).map_or(1, |(mode, gbps)| mode.carriers_for(gbps));
            (Channel::new(fibre, tuning.wavelength()), carriers)
        };
        let Some(last) = fibres.len().checked_sub(1) else { return };
        self.sent.extend([at(0, fibres[0])]);
        self.received.extend([at(last, fibres[last])]);
        if network.is_bidirectional() {
            self.sent.extend([at(last, fibres[last].reversed())]);
            self.received.extend([at(0, fibres[0].reversed())]);
        }
    }

    fn by_node(&self, network: &Network) -> Vec<Ports> {
        let mut ports = vec![Ports::default(); network.node_count()];
        let ends = |channel: &Channel| network.fibre_ends(channel.fibre()).unwrap_or_default();
        for (channel, carriers) in &self.sent {
            ports[ends(channel)[0].index()].sent += carriers;
        }
        for (channel, carriers) in &self.received {
            ports[ends(channel)[1].index()].received += carriers;
        }
        ports
    }
}
