//! Public files as their owners saved them. `LIGHTPATH_DATA` names the folder that holds `corpus/`.

use std::collections::HashMap;
use std::path::PathBuf;

use lightpath_io::{ReadOptions, read_instance};
use lightpath_model::Instance;

/// Each listed file with its instance and its expected nodes and links.
fn corpus() -> Vec<(PathBuf, Instance, [usize; 2])> {
    let folder =
        PathBuf::from(std::env::var_os("LIGHTPATH_DATA").expect("LIGHTPATH_DATA is set")).join("corpus");
    let entry = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let path = folder.join(cells[0]);
        let instance = read_instance(&path, &ReadOptions::new()).unwrap().into_instance();
        (path, instance, [cells[1], cells[2]].map(|size| size.parse().unwrap()))
    };
    std::fs::read_to_string(folder.join("expected.csv")).unwrap().lines().skip(1).map(entry).collect()
}

#[test]
#[ignore = "needs LIGHTPATH_DATA"]
fn every_file_has_its_expected_size() {
    let corpus = corpus();
    assert!(!corpus.is_empty());
    for (path, instance, expected) in corpus {
        assert_eq!([instance.network().node_count(), instance.network().link_count()], expected, "{path:?}");
    }
}

#[test]
#[ignore = "needs LIGHTPATH_DATA"]
fn files_with_one_stem_give_one_instance() {
    let (mut first, mut compared) = (HashMap::new(), 0);
    for (path, instance, _) in corpus() {
        let network = instance.network();
        let mut links: Vec<_> =
            network.links().iter().map(|link| (link.ends(), link.length_km(), link.cost())).collect();
        links.iter_mut().for_each(|(ends, ..)| ends.sort());
        links.sort_by_key(|&(ends, ..)| ends);
        let name = instance.name().map(str::to_owned);
        let parts =
            (name, network.nodes().to_vec(), links, network.risks().to_vec(), instance.demands().to_vec());
        if let Some(other) = first.insert(path.with_extension(""), parts.clone()) {
            assert_eq!(parts, other, "{path:?}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}
