//! The tiny inputs of the examples.

use std::collections::BTreeSet;
use std::fs;

use lightpath::exact::{Formulation, Ilp, Microlp, Solver};
use lightpath::io::{ReadOptions, parse_instance};
use lightpath::{Budget, PlanOptions};
use serde_json::{Value, json};

use crate::folder::Folder;

const LINKS: [(&str, u32); 6] =
    [("AB", 100), ("BC", 200), ("CD", 300), ("DA", 400), ("AC", 250), ("BD", 450)];
const LAYERS: &str = r#"<?xml version="1.0"?><network name="" version="3">
 <node id="0" name="A"/><node id="1" name="B"/><node id="2" name="C"/><node id="3" name="D"/>
 <layer id="0" name="WDM"><demand id="0" ingressNodeId="0" egressNodeId="1" offeredTraffic="1"/></layer>
 <layer id="1" name="IP"><demand id="0" ingressNodeId="0" egressNodeId="2" offeredTraffic="2"/></layer></network>"#;
const TABLES: &[(&str, &str)] = &[
    ("small.csv", "from,to,Gbit/s\nA,B,10\nA,B,10\nC,D,30\n"),
    ("lone.csv", "duct,fibres\nriver,AB\n"),
    (
        "links.csv",
        "id,from,to,km\nAB,A,B,10\nBA,B,A,10\nBC,B,C,20\nCB,C,B,20\nAC,A,C,25\nCA,C,A,25\nCD,C,D,5\nDC,D,C,5\n",
    ),
    ("demands.csv", "from,to,count\nA,B,2\nC,D,1\n"),
    ("gbps.csv", "from,to,Gbit/s\nA,B,100\nC,D,120\n"),
    ("comma.csv", "from;to;Gbit/s\nA;B;1,500\nC;D;1,250\n"),
    ("odd.csv", "duct,fibres,colour\nriver,AB,red\n"),
    ("ducts.csv", "duct,fibres\nriver,AB;AC\n"),
    ("signs.csv", "from,to,duct\nA,B,x*y\nB,C,x\nA,C,y\nC,D,\n"),
    ("used.csv", "from,to,km,blocked channels\nA,B,10,1\nB,C,20,2\nA,C,25,\nC,D,5,1\nD,A,5,\n"),
    ("planned.csv", "from,to,km,status\nA,B,10,live\nB,C,20,live\nA,C,25,planned\nC,D,5,live\nD,A,5,live\n"),
    ("modes.csv", "mode,Gbit/s,slots,reach (km)\nfar,100,1,5000\nfast,200,1,300\n"),
    ("trace.csv", "time,holding,from,to\n0,9,A,B\n1,9,A,C\n2,9,A,B\n3,9,B,D\n"),
    ("foreign.csv", "circuit,route,wavelength\nlit,A B,2\n"),
    ("winding.csv", "circuit,route,wavelength\nlit,A D C B,2\n"),
    ("clashing.csv", "circuit,route,wavelength\nx,A B,2\ny,A B,2\nz,A B,2\n"),
    ("sharing.csv", "circuit,route,backup route,wavelength\nAB,A B,A C B,0\nAD,A D,A C D,0\n"),
    ("wanted.csv", "0,1\n2,5\n"),
    ("layers.n2p", LAYERS),
];

/// Four nodes with a link between every two. Without `has_ring`, D hangs on a bridge.
fn network(has_ring: bool, rate: Option<u32>) -> Value {
    let kept = LINKS.iter().filter(|(id, _)| has_ring || !["DA", "BD"].contains(id));
    let links = kept.map(|(id, km)| json!({"id": id, "ends": [&id[..1], &id[1..]], "length_km": km}));
    let mut demands = ["AB", "CD", "AD"].map(|id| json!({"id": id, "from": &id[..1], "to": &id[1..]}));
    let mut network =
        json!({"format": "lightpath-instance/1", "wavelengths": 3, "links": links.collect::<Value>()});
    if let Some(rate) = rate {
        demands.iter_mut().for_each(|demand| demand["rate"] = rate.into());
        network["wavelength_capacity"] = 4.into();
    }
    network["nodes"] = json!(["A", "B", "C", "D"].map(|id| json!({"id": id})));
    network["demands"] = json!(demands);
    network
}

/// The backups of `AB` and `AD` share a channel, so it matters which fails first.
fn plan() -> Value {
    let connection = |demand: &str, working: &str, backup: [&str; 2], wavelength: u32| {
        json!({"demand": demand, "working": {"links": [working], "wavelength": 0},
               "backups": [{"links": backup, "wavelength": wavelength}]})
    };
    let connections = [
        connection("AB", "AB", ["AC", "BC"], 1),
        connection("CD", "CD", ["BC", "BD"], 2),
        connection("AD", "DA", ["AC", "CD"], 1),
    ];
    json!({"format": "lightpath-plan/1", "protection": "shared", "connections": connections,
           "summary": {"wavelength_links": 8, "wavelengths": 3, "cost": 8}})
}

/// The answer to `ilp4`, as another solver writes it. A variable's name ends in its position.
fn solution(instance: &str) -> String {
    let instance = parse_instance(instance.as_bytes(), &ReadOptions::new()).unwrap().into_instance();
    let model = Ilp::new(Formulation::Ilp4).model(&instance, &PlanOptions::default()).unwrap();
    let (lp, solution) =
        (model.program().to_lp(), Microlp::new().solve(model.program(), None, &Budget::new()).unwrap());
    let line = |name: &str| {
        let position: usize = name
            .strip_prefix(char::is_alphabetic)?
            .trim_start_matches(|sign: char| !sign.is_numeric())
            .parse()
            .ok()?;
        Some(format!("{name} {}\n", solution.values()?[position].round()))
    };
    BTreeSet::from_iter(lp.split_whitespace()).into_iter().filter_map(line).collect()
}

pub(super) fn folder() -> Folder {
    let folder = Folder::with(TABLES);
    let write = |name: &str, bytes: &[u8]| fs::write(folder.0.path().join(name), bytes).unwrap();
    let whole = network(true, None).to_string();
    write("net.json", whole.as_bytes());
    write("model.sol", solution(&whole).as_bytes());
    write("groomed.json", network(true, Some(1)).to_string().as_bytes());
    write("bridge.json", network(false, None).to_string().as_bytes());
    write("cyrillic.csv", b"duct,fibres\n\xf0\xe5\xea\xe0,AB;AC\n");
    for name in ["topology.json", "demands.csv", "modes.csv", "plan.json", "answer.json"] {
        let path = format!("{}/../io/tests/files/hand-off/{name}", env!("CARGO_MANIFEST_DIR"));
        write(&format!("gnpy-{name}"), &fs::read(path).unwrap());
    }
    write("plan.json", plan().to_string().as_bytes());
    folder.run("plan net.json --algorithm jwa -o other.json", 0);
    folder.run("convert net.json --traffic uniform --wavelengths 8 -o busy.json", 0);
    write("study.json", folder.run("simulate net.json --load 5 --requests 50 --json", 0).0.as_bytes());
    folder
}
