//! The studies of Monti, Tacca and Fumagalli: blocking against load and against `mcfp`, and annealing over
//! the DPM against the LB matrix (their Tables 3 and 4).
//!
//! `cargo run --release -p lightpath --features sim --example online_studies [NETWORK [REQUESTS [SVG]]]`
//!
//! The loads suit their network of 19 nodes and 32 wavelengths. Without a file it takes NSFNET with 48. The
//! default of 2,000 requests is for a first look: the figures need 100,000 or more.

use std::error::Error;
use std::sync::Arc;

use lightpath::io::{ReadOptions, read_instance, write_atomically};
use lightpath::online::{Anneal, Dpm, Layered, LiveOptions, Provisioner};
use lightpath::routing::PathMatrix;
use lightpath::sim::{RandomWorkload, Simulation, Study, chart};
use lightpath::{Instance, samples};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The repeats, the first temperature and the cooling factor of the papers' rows up to 5,500 moves.
const SCHEDULES: [(u32, f64, f64); 7] = [
    (100, 3.0, 0.9),
    (25, 6.0, 0.9),
    (50, 6.0, 0.9),
    (100, 6.0, 0.9),
    (100, 25.0, 0.9),
    (100, 100.0, 0.9),
    (100, 300.0, 0.9),
];

fn main() -> Outcome<()> {
    let mut args = std::env::args().skip(1);
    let network = match args.next() {
        Some(path) => read_instance(path, &ReadOptions::default())?.instance().network().clone(),
        None => samples::nsfnet().network().with_wavelengths(48)?,
    };
    let requests = args.next().map_or(Ok(2000), |text| text.parse::<u64>())?;
    let instance = Instance::new(network.clone(), [])?;
    let run = |label: &str, provisioner: &Arc<dyn Provisioner>, mcfp: f64, loads: &[f64]| -> Outcome<Study> {
        let simulation = Simulation::new(&network, RandomWorkload::new(&instance).with_mcfp(mcfp))
            .with_live_options(LiveOptions::default().with_provisioner(provisioner.clone()))
            .with_replications((requests / 25_000).clamp(1, 4) as u32)
            .with_label(format!("{label}, mcfp {mcfp:.3}"));
        Ok(simulation.with_buffer(true).with_confidence(0.98).with_requests(requests).run(loads)?)
    };
    let (dpm, lb) =
        (Arc::new(PathMatrix::dpm(&network, 20, 10)?), Arc::new(PathMatrix::linear(&network, 60)?));
    let provisioners: [(&str, Arc<dyn Provisioner>); 3] = [
        ("anneal", Arc::new(Anneal::new(dpm.clone()))),
        ("dpm", Arc::new(Dpm::new(dpm.clone()))),
        ("layered", Arc::new(Layered::new())),
    ];

    println!("# Blocking against load\n");
    let mut studies = Vec::new();
    for (mcfp, (label, provisioner)) in
        [0.03, 0.0].into_iter().flat_map(|m| provisioners.iter().map(move |p| (m, p)))
    {
        let study = run(label, provisioner, mcfp, &[250.0, 300.0, 350.0, 400.0])?;
        println!("{}\n{study}", study.label());
        studies.push(study);
    }
    args.next().map_or(Ok(()), |path| write_atomically(path, chart(&studies)))?;

    println!("# Blocking against mcfp, at load 300\n");
    for failures in 0..=4 {
        let mcfp = f64::from(failures) / network.failure_count() as f64;
        for (label, provisioner) in &provisioners {
            print_row(&run(label, provisioner, mcfp, &[300.0])?);
        }
    }

    println!("\n# Annealing over LB and over the DPM, at load 300\n");
    for (name, matrix) in [("LB 60", &lb), ("DPM 20 x 10", &dpm)] {
        for (repeats, start, factor) in SCHEDULES {
            let anneal: Arc<dyn Provisioner> =
                Arc::new(Anneal::new(matrix.clone()).with_schedule(repeats, start, 1.0, factor)?);
            print_row(&run(&format!("{name}, {repeats} repeats from {start}"), &anneal, 0.03, &[300.0])?);
        }
    }
    Ok(())
}

fn print_row(study: &Study) {
    for point in study.points() {
        let ([low, high], micros) = (point.blocking_interval(), point.seconds_per_request() * 1e6);
        let hops = [point.working_hops(), point.backup_hops(), point.shared_hops()];
        let (label, blocking) = (study.label(), point.blocking());
        println!("{label:<46} {blocking:.2e} ({low:.1e} to {high:.1e})  hops {hops:.3?}  {micros:.1} µs");
    }
}
