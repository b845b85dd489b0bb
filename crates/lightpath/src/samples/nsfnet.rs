use lightpath_model::{Demand, Instance, Link, ModelError, Network, Node, NodeId, Position};

/// The NSFNET T1 backbone: 14 nodes, 21 links and 64 wavelengths, with one connection from each node to
/// each other.
pub fn nsfnet() -> Instance {
    build_nsfnet().expect("the tables below form a valid instance")
}

const NSFNET_NODES: [(&str, f64, f64); 14] = [
    ("Seattle", -122.33, 47.61),
    ("Palo-Alto", -122.14, 37.44),
    ("San-Diego", -117.16, 32.72),
    ("Salt-Lake-City", -111.89, 40.76),
    ("Boulder", -105.27, 40.01),
    ("Houston", -95.37, 29.76),
    ("Lincoln", -96.70, 40.81),
    ("Champaign", -88.24, 40.12),
    ("Pittsburgh", -80.00, 40.44),
    ("Atlanta", -84.39, 33.75),
    ("Ann-Arbor", -83.74, 42.28),
    ("Ithaca", -76.50, 42.44),
    ("Princeton", -74.66, 40.36),
    ("College-Park", -76.94, 38.98),
];

#[rustfmt::skip]
const NSFNET_LINKS: [[usize; 2]; 21] = [
    [0, 1], [0, 2], [0, 7], [1, 2], [1, 3], [2, 5], [3, 4], [3, 10], [4, 5], [4, 6], [5, 9],
    [5, 13], [6, 7], [7, 8], [8, 9], [8, 11], [8, 12], [10, 11], [10, 12], [11, 13], [12, 13],
];

fn build_nsfnet() -> Result<Instance, ModelError> {
    let mut builder = Network::builder();
    for (name, lon, lat) in NSFNET_NODES {
        builder.add_node(Node::new(name).with_position(Position::Globe { lon, lat }));
    }
    for [a, b] in NSFNET_LINKS {
        let name = format!("{}/{}", NSFNET_NODES[a].0, NSFNET_NODES[b].0);
        builder.add_link(Link::new(name, NodeId::new(a), NodeId::new(b)));
    }
    let network = builder.wavelengths(64).build()?;
    let pairs = network.node_ids().flat_map(|from| network.node_ids().map(move |to| (from, to)));
    let demands = pairs.filter(|(from, to)| from != to).map(|(from, to)| {
        Demand::new(format!("{}>{}", network.node_name(from), network.node_name(to)), from, to)
    });
    Ok(Instance::new(network.clone(), demands)?.with_name("nsfnet"))
}
