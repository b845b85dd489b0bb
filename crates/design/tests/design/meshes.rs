use lightpath_design::MeshGenerator;
use lightpath_model::generators::config;
use proptest::prelude::*;

use crate::is_two_connected;

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn every_mesh_is_two_connected(nodes in 3..50usize, degree in 2.0..=6.0, seed in any::<u64>()) {
        let generator = MeshGenerator::new(nodes).with_mean_degree(degree).with_duct_share(0.5).with_seed(seed);
        let instance = generator.generate().unwrap();
        let network = instance.network();
        prop_assert!(is_two_connected(network));
        prop_assert_eq!((network.node_count(), instance.connection_count()), (nodes, 10 * nodes));
        prop_assert!(network.risks().iter().all(|risk| risk.links().len() == 2));
    }
}

#[test]
fn the_seed_decides_the_network_and_the_traffic_does_not() {
    let generator = MeshGenerator::new(200).with_mean_degree(3.5).with_seed(1);
    let instance = generator.generate().unwrap();
    assert_eq!(instance.network().link_count(), 350);
    assert_eq!(instance, generator.generate().unwrap());
    assert_eq!(instance.network(), generator.clone().with_demands(1).generate().unwrap().network());
    assert_ne!(instance.network(), generator.with_seed(2).generate().unwrap().network());
}

#[test]
fn regional_risks_grow_with_their_radius_and_change_nothing_else() {
    let plain = MeshGenerator::new(40).with_seed(3);
    let sizes = |radius_km| {
        let instance = plain.clone().with_regional_risks(50, radius_km).generate().unwrap();
        let without = instance.network().to_builder().clear_risks().build().unwrap();
        assert_eq!(instance.with_network(without).unwrap(), plain.generate().unwrap());
        instance.network().risks().iter().map(|risk| risk.links().len()).collect::<Vec<_>>()
    };
    assert_eq!((sizes(0.0), sizes(1e5)), (vec![1; 50], vec![64; 50]));
    assert!((150..750).contains(&sizes(100.0).iter().sum::<usize>()));
}

#[test]
fn parameters_out_of_range_are_errors() {
    let base = || MeshGenerator::new(10);
    let wrong = [
        MeshGenerator::new(2),
        MeshGenerator::new(usize::MAX),
        base().with_demands(usize::MAX),
        base().with_wavelengths(0),
        base().with_mean_degree(f64::NAN),
        base().with_duct_share(2.0),
        base().with_regional_risks(1, -1.0),
        base().with_regional_risks(usize::MAX, 1.0),
    ];
    assert!(wrong.iter().all(|generator| generator.generate().is_err()));
}
