//! The inputs that the benchmarks share.

use std::path::Path;

use lightpath_io::{ReadOptions, read_instance};
use lightpath_model::{Demand, Instance, Link, Network, NodeId, Random};

/// The instance `instances/NAME.json` of the folder that `LIGHTPATH_DATA` names. Without that variable, a
/// [`mesh`] of as many nodes stands in for it.
pub fn instance(name: &str, nodes: usize) -> Instance {
    let Some(folder) = std::env::var_os("LIGHTPATH_DATA") else {
        return mesh(nodes).with_name(format!("random-{nodes}"));
    };
    let path = Path::new(&folder).join("instances").join(name).with_extension("json");
    let loaded = read_instance(&path, &ReadOptions::default());
    loaded.unwrap_or_else(|error| panic!("{error}")).into_instance().with_name(name)
}

/// A seeded grid whose outer ring is whole and whose other links are thinned out, with demands between
/// all node pairs or 10,000 random ones.
pub fn mesh(nodes: usize) -> Instance {
    let (mut builder, mut random, width) = (Network::builder(), Random::new(0), nodes.isqrt());
    let ids: Vec<NodeId> = (0..nodes).map(|index| builder.add_node(format!("N{index}"))).collect();
    for index in 0..nodes {
        let column = index % width;
        let is_rim = column == 0 || column == width - 1;
        let right = (column + 1 < width).then_some(index + 1);
        let below = (is_rim || random.chance(0.7) || index + width + 1 == nodes).then_some(index + width);
        for other in right.into_iter().chain(below).filter(|&other| other < nodes) {
            builder.add_link(Link::new(format!("L{index}-{other}"), ids[index], ids[other]));
        }
    }
    let mut pairs: Vec<_> = ids.iter().flat_map(|&a| ids.iter().map(move |&b| (a, b))).collect();
    pairs.retain(|(a, b)| a != b);
    random.shuffle(&mut pairs);
    let demands = pairs.into_iter().take(10_000).map(|(a, b)| Demand::new(format!("{a}>{b}"), a, b));
    Instance::new(builder.build().expect("the grid is valid"), demands).expect("its demands are valid")
}
