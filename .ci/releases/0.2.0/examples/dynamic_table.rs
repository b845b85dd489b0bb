//! Prints the blocking on the standard settings of dynamic flexible grids: as published, as reproduced, and ours.
//!
//!     cargo run --release --example dynamic_table -- [REQUESTS]
//!
//! The published values are those that Doherty and others collect in XLRON.

use std::error::Error;

use lightpath::online::{LiveOptions, OnlineAlgorithm};
use lightpath::routing::{PathMatrix, RouteOrder};
use lightpath::sim::{RandomWorkload, Simulation, Sizes, Truncated};
use lightpath::{Instance, Protection, samples};

struct Setting {
    network: &'static str,
    sizes: Sizes,
    /// As the paper states it.
    load: f64,
    is_truncated: bool,
    /// In percent: first fit on 5 routes by length, and the paper's learned policy.
    published: Option<[f64; 2]>,
}

const BASELINES: [(OnlineAlgorithm, usize, RouteOrder); 4] = [
    (OnlineAlgorithm::FirstFit, 5, RouteOrder::Length),
    (OnlineAlgorithm::FirstFit, 50, RouteOrder::Hops),
    (OnlineAlgorithm::LowestSlot, 5, RouteOrder::Hops),
    (OnlineAlgorithm::Mscl, 5, RouteOrder::Hops),
];

fn main() -> Result<(), Box<dyn Error>> {
    let requests = std::env::args().nth(1).map_or(Ok(30_000), |text| text.parse())?;
    let (large, small) = (Sizes::gbps_range(25..=100)?, Sizes::gbps_range(25..=50)?);
    let widths = Sizes::parse_slots("1:14,2:3,3:2,4:1")?;
    let settings = [
        ("deeprmsa-nsfnet", &large, 250.0, true, Some([5.10, 4.00])),
        ("deeprmsa-cost239", &large, 600.0, true, Some([6.75, 5.75])),
        ("gcn-usnet", &large, 400.0, true, Some([2.70, 2.20])),
        ("gcn-usnet", &large, 480.0, true, None),
        ("mask-jpn48", &small, 160.0, false, Some([5.00, 1.60])),
        ("mask-jpn48", &small, 220.0, false, None),
        ("ptrnet-usnet", &widths, 330.0, false, Some([3.10, 1.50])),
    ];
    println!(
        "| network | load | published: first fit | published: learned | first fit, 5 by length | first fit, 50 by hops \
         | lowest slot, 5 | `mscl`, 5 | `layered` |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    );
    for (network, sizes, load, is_truncated, published) in settings {
        let instance = samples::by_name(network).ok_or("no such sample")?;
        let setting = Setting { network, sizes: sizes.clone(), load, is_truncated, published };
        println!("{}", row(&instance, &setting, requests)?);
    }
    Ok(())
}

fn row(instance: &Instance, setting: &Setting, requests: u64) -> Result<String, Box<dyn Error>> {
    let workload = RandomWorkload::new(instance).with_sizes(setting.sizes.clone());
    let workload = if setting.is_truncated { workload.with_holding(Truncated) } else { workload };
    let simulation =
        Simulation::new(instance.network(), workload).with_requests(requests).with_replications(2);
    let published =
        setting.published.map_or("| |".to_owned(), |[fit, learned]| format!("{fit:.2} | {learned:.2} |"));
    let mut row = format!("| {} | {} | {published}", setting.network, setting.load);
    let mut contenders = Vec::new();
    for (algorithm, routes, order) in BASELINES {
        let matrix = PathMatrix::dpm(instance.network(), routes, 0)?.with_order(order)?;
        contenders.push(LiveOptions::new(Protection::None).with_provisioner(algorithm.provisioner(matrix)));
    }
    for options in contenders.into_iter().chain([LiveOptions::new(Protection::None)]) {
        let study = simulation.clone().with_live_options(options).run(&[setting.load])?;
        row += &format!(" {:.2} |", 100.0 * study.points()[0].blocking());
    }
    Ok(row)
}
