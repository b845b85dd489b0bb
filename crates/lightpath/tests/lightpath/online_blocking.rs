//! The blocking of the provisioners on the network of Monti, Tacca and Fumagalli.

use std::path::Path;

use lightpath::io::{ReadOptions, read_instance};
use lightpath::online::{LiveOptions, OnlineAlgorithm};
use lightpath::routing::PathMatrix;
use lightpath::sim::{RandomWorkload, Simulation};
use lightpath::{Node, samples};

#[test]
#[ignore = "needs the folder that LIGHTPATH_DATA names"]
fn europe19_blocks_as_in_the_paper_and_less() {
    let folder = std::env::var_os("LIGHTPATH_DATA").expect("LIGHTPATH_DATA is set");
    let path = Path::new(&folder).join("instances/europe19.json");
    let instance = read_instance(path, &ReadOptions::default()).unwrap().into_instance();
    for (algorithm, mcfp, requests, range) in [
        (OnlineAlgorithm::Anneal, 0.03, 400_000, 8e-4..3.5e-3),
        (OnlineAlgorithm::Dpm, 0.03, 2_000_000, 3e-4..9e-4),
        (OnlineAlgorithm::Layered, 0.03, 1_000_000, 0.0..2e-4),
        (OnlineAlgorithm::Dpm, 0.0, 100_000, 0.1..0.2),
    ] {
        let provisioner = algorithm.provisioner(PathMatrix::dpm(instance.network(), 20, 10).unwrap());
        let study = Simulation::new(instance.network(), RandomWorkload::new(&instance).with_mcfp(mcfp))
            .with_live_options(LiveOptions::default().with_provisioner(provisioner))
            .with_buffer(true)
            .with_requests(requests)
            .run(&[300.0])
            .unwrap();
        assert!(range.contains(&study.points()[0].blocking()), "{algorithm}, mcfp {mcfp}:\n{study}");
    }
}

#[test]
#[ignore = "needs the folder that LIGHTPATH_DATA names"]
fn the_dynamic_samples_are_the_published_networks() {
    let folder = std::env::var_os("LIGHTPATH_DATA").expect("LIGHTPATH_DATA is set");
    for name in &samples::NAMES[2..] {
        let path = Path::new(&folder).join(format!("instances/dynamic/{name}.json"));
        let published = read_instance(path, &ReadOptions::default()).unwrap().into_instance();
        let unplaced =
            published.network().to_builder().map_nodes(|node| Node::new(node.name())).build().unwrap();
        assert_eq!(samples::by_name(name).unwrap().network(), &unplaced, "{name}");
    }
}
