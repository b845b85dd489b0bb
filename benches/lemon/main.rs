//! Our Suurballe beside LEMON's, on one thread and in one run. It needs a C++ compiler and LEMON's headers
//! (Debian's `liblemon-dev`). Both build the two routes of every pair, and their totals must agree.

use std::error::Error;
use std::fmt::Write as _;
use std::hint::black_box;
use std::io::Write as _;
use std::process::{Command, Stdio};
use std::time::Instant;

use lightpath_benches::instance;
use lightpath_model::{Budget, Network, NodeId, Random};
use lightpath_routing::{PairRouter, RoutePair, RouteQuery, RoutingScratch, Suurballe};

const DRIVER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/lemon-driver");
/// The contestants take turns, and the best round of each counts.
const ROUNDS: usize = 15;

/// The seconds, the total weight and the number of disjoint pairs.
type Timing = (f64, u64, u64);

fn main() -> Result<(), Box<dyn Error>> {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/lemon/driver.cpp");
    let compiled = Command::new("c++")
        .args(["-O3", "-DNDEBUG", "-std=c++14", "-w", "-o", DRIVER, source, "-llemon"])
        .status();
    if !compiled.is_ok_and(|status| status.success()) {
        eprintln!("skipped: the comparison needs a C++ compiler and LEMON (Debian's liblemon-dev)");
        return Ok(());
    }
    println!("pairs a second");
    println!(
        "{:12} {:6} {:>10} {:>10} {:>6} {:>11} {:>6}",
        "network", "costs", "LEMON", "single", "ratio", "one-to-all", "ratio"
    );
    for (name, nodes) in [("nobel-us", 14), ("germany50", 50), ("mesh500", 500)] {
        let (instance, mut random) = (instance(name, nodes), Random::new(0));
        let mut varied = instance.network().to_builder();
        varied.map_links(|link| link.with_cost((50 + random.below(950)) as f64));
        for (costs, network) in [("equal", instance.network()), ("random", &varied.build()?)] {
            let [lemon, single, all] = race(network)?;
            let name = instance.name().unwrap_or(name);
            println!(
                "{name:12} {costs:6} {lemon:10.0} {single:10.0} {:6.1} {all:11.0} {:6.1}",
                single / lemon,
                all / lemon
            );
        }
    }
    Ok(())
}

/// The pairs a second of LEMON, of single pairs and of the one-to-all form.
fn race(network: &Network) -> Result<[f64; 3], Box<dyn Error>> {
    let sources: Vec<NodeId> =
        network.node_ids().step_by(network.node_count().div_ceil(100).pow(2)).collect();
    let targets = |from: NodeId| network.node_ids().filter(move |&to| to != from).map(move |to| (from, to));
    let pairs: Vec<_> = sources.iter().copied().flat_map(targets).collect();
    let repeats = (300_000 / network.node_count() / pairs.len()).max(1);
    let (router, mut scratch, budget) = (Suurballe::new(), RoutingScratch::new(), Budget::new());
    let mut rates = [0.0f64; 3];
    for _ in 0..ROUNDS {
        let lemon = time_lemon(network, &pairs, repeats)?;
        let single = time(network, repeats, |count| {
            let queries = pairs.iter().map(|&(from, to)| RouteQuery::new(network, from, to));
            queries.flat_map(|query| router.pair(&query, &mut scratch, &budget)).for_each(count);
        });
        let all = time(network, repeats, |count| {
            for &source in &sources {
                let answers = router.pairs_from(network, source, &mut scratch).expect("there are no risks");
                answers.flat_map(|(_, answer)| answer).for_each(&mut *count);
            }
        });
        for (rate, (seconds, weight, found)) in rates.iter_mut().zip([lemon, single, all]) {
            assert_eq!((weight, found), (lemon.1, lemon.2), "the totals differ");
            *rate = rate.max((repeats * pairs.len()) as f64 / seconds);
        }
    }
    Ok(rates)
}

fn time(network: &Network, repeats: usize, mut work: impl FnMut(&mut dyn FnMut(RoutePair))) -> Timing {
    let (start, mut weight, mut found) = (Instant::now(), 0, 0);
    for _ in 0..repeats {
        work(&mut |pair| {
            weight += black_box(&pair).weight(network);
            found += 1;
        });
    }
    (start.elapsed().as_secs_f64(), weight / repeats as u64, found / repeats as u64)
}

fn time_lemon(
    network: &Network,
    pairs: &[(NodeId, NodeId)],
    repeats: usize,
) -> Result<Timing, Box<dyn Error>> {
    let mut input = format!("{} {} {} {repeats}\n", network.node_count(), network.link_count(), pairs.len());
    for (id, link) in network.link_ids().zip(network.links()) {
        writeln!(input, "{} {} {}", link.ends()[0], link.ends()[1], network.weight(id))?;
    }
    pairs.iter().try_for_each(|(from, to)| writeln!(input, "{from} {to}"))?;
    let mut driver = Command::new(DRIVER).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    driver.stdin.take().ok_or("the driver has no input")?.write_all(input.as_bytes())?;
    let output = String::from_utf8(driver.wait_with_output()?.stdout)?;
    let [seconds, weight, found] = output.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(format!("the driver printed \"{output}\"").into());
    };
    Ok((seconds.parse()?, weight.parse()?, found.parse()?))
}
