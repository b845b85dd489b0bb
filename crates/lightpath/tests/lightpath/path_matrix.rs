//! Table 2 of Monti, Tacca and Fumagalli, on a reconstruction of their European network.

use std::path::Path;

use lightpath::Route;
use lightpath::io::{ReadOptions, read_instance};
use lightpath::routing::PathMatrix;

/// `k1`, `k2` unless it is the LB matrix, the pairs for each node pair, and the mean working and backup hops.
const TABLE: [(usize, Option<usize>, f64, f64, f64); 9] = [
    (20, None, 130.24, 4.157, 3.778),
    // The paper prints 5.008 working hops, off the curve of its other rows, which this network meets exactly.
    (60, None, 952.1, 5.078, 4.646),
    (100, None, 2259.4, 5.536, 5.063),
    (30, Some(10), 278.5, 4.507, 4.435),
    (30, Some(5), 140.5, 4.507, 3.803),
    (20, Some(10), 185.8, 4.157, 4.438),
    (20, Some(5), 93.8, 4.157, 3.819),
    (10, Some(10), 93.4, 3.604, 4.459),
    (10, Some(5), 47.1, 3.604, 3.875),
];

#[test]
#[ignore = "needs instances/europe19.json in the folder LIGHTPATH_DATA"]
fn the_matrices_have_the_printed_sizes_and_hops() {
    let path = Path::new(&std::env::var_os("LIGHTPATH_DATA").unwrap()).join("instances/europe19.json");
    let instance = read_instance(&path, &ReadOptions::default()).unwrap().into_instance();
    let network = instance.network();
    let mean_hops =
        |routes: &[&Route]| routes.iter().map(|route| route.len() as f64).sum::<f64>() / routes.len() as f64;
    for (k1, k2, pairs, working_hops, backup_hops) in TABLE {
        let matrix =
            k2.map_or(PathMatrix::linear(network, k1), |k2| PathMatrix::dpm(network, k1, k2)).unwrap();
        let ends = network.node_ids().flat_map(|from| network.node_ids().map(move |to| (from, to)));
        let all: Vec<_> = ends.flat_map(|(from, to)| matrix.between(from, to)).collect();
        let working: Vec<_> = all.iter().flat_map(|candidates| candidates.working()).collect();
        let backups: Vec<_> =
            all.iter().flat_map(|candidates| candidates.pairs()).map(|pair| pair.1).collect();

        // The pairs and their hops depend on how ties between routes break.
        let tolerance = if k2.is_some() { 0.005 } else { 0.05 };
        assert!((backups.len() as f64 / all.len() as f64 / pairs - 1.0).abs() <= tolerance, "{k1} {k2:?}");
        assert!((mean_hops(&backups) / backup_hops - 1.0).abs() <= 0.015, "{k1} {k2:?}");
        assert!((mean_hops(&working) - working_hops).abs() <= 0.0005, "{k1} {k2:?}");
    }
}
