//! A controller that provisions and releases connections, saves its state, and starts again from it.
//!
//! `cargo run -p lightpath --example controller [FOLDER]` keeps its two files in FOLDER, or else in a
//! temporary one.

use std::error::Error;
use std::path::{Path, PathBuf};

use lightpath::io::{
    ReadOptions, instance_to_json, plan_to_json, read_instance, read_plan, write_atomically,
};
use lightpath::online::{self, LiveNetwork, LiveOptions, Request};
use lightpath::{Lightpath, samples};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The name, the ends and the `mcfp` of each order.
const ORDERS: [(&str, &str, &str, f64); 6] = [
    ("bank", "Seattle", "Princeton", 0.0),
    ("studio", "Seattle", "Atlanta", 0.05),
    ("campus", "Seattle", "Palo-Alto", 0.05),
    ("hospital", "Seattle", "Houston", 0.0),
    ("archive", "Seattle", "Ithaca", 0.0),
    ("exchange", "Seattle", "Boulder", 0.0),
];

fn main() -> Outcome<()> {
    let given = std::env::args_os().nth(1).map(PathBuf::from);
    let temporary = std::env::temp_dir().join(format!("lightpath-controller-{}", std::process::id()));
    let folder = given.as_ref().unwrap_or(&temporary);
    std::fs::create_dir_all(folder)?;

    let mut live = online::start(&samples::nsfnet().network().with_wavelengths(2)?, &LiveOptions::default())?;
    ORDERS.into_iter().try_for_each(|order| take_order(&mut live, order))?;
    cancel(&mut live, "studio")?;
    save(&live, folder)?;

    println!("restarting with {} connections", live.len());
    let mut restarted = load(folder)?;
    for connection in live.connections() {
        let name = connection.request().name().ok_or("every order has a name")?;
        let found = restarted.find(name).next().ok_or("a connection is lost")?;
        assert!(found.working() == connection.working() && found.backups().eq(connection.backups()));
    }
    cancel(&mut restarted, "bank")?;
    take_order(&mut restarted, ("laboratory", "Seattle", "Lincoln", 0.0))?;
    save(&restarted, folder)?;
    if given.is_none() {
        std::fs::remove_dir_all(temporary)?;
    }
    Ok(())
}

fn take_order(live: &mut LiveNetwork, (name, from, to, mcfp): (&str, &str, &str, f64)) -> Outcome<()> {
    let network = live.network().clone();
    let node = |name| network.find_node(name).ok_or("unknown node");
    let describe = |path: &Lightpath| {
        let nodes: Vec<_> = path.route().nodes(&network).map(|node| network.node_name(node)).collect();
        format!("{} on wavelength {}", nodes.join(" > "), path.wavelength())
    };
    match live.provision(&Request::new(node(from)?, node(to)?).with_mcfp(mcfp).with_name(name)) {
        Ok(connection) => {
            println!("{name}: {}", describe(connection.working()));
            connection.backups().for_each(|backup| println!("  backup {}", describe(backup)));
        }
        Err(refusal) if refusal.block_reason().is_some() => println!("{name}: refused, {refusal}"),
        Err(fault) => return Err(fault.into()),
    }
    Ok(())
}

fn cancel(live: &mut LiveNetwork, name: &str) -> Outcome<()> {
    let id = live.find(name).next().ok_or("no such connection")?.id();
    live.release(id)?;
    println!("{name}: released");
    Ok(())
}

/// The instance and the plan must change together. So they go to the folder that is not in use, and one
/// rename then makes it current: a crash at any point leaves a whole state.
fn save(live: &LiveNetwork, folder: &Path) -> Outcome<()> {
    let (instance, plan) = live.snapshot()?;
    let next =
        if std::fs::read_to_string(folder.join("current")).is_ok_and(|name| name == "a") { "b" } else { "a" };
    std::fs::create_dir_all(folder.join(next))?;
    write_atomically(folder.join(next).join("instance.json"), instance_to_json(&instance))?;
    write_atomically(folder.join(next).join("plan.json"), plan_to_json(&instance, &plan))?;
    Ok(write_atomically(folder.join("current"), next)?)
}

fn load(folder: &Path) -> Outcome<LiveNetwork> {
    let folder = folder.join(std::fs::read_to_string(folder.join("current"))?);
    let instance = read_instance(folder.join("instance.json"), &ReadOptions::default())?.into_instance();
    let plan = read_plan(folder.join("plan.json"), &instance)?;
    Ok(online::resume(&instance, &plan, &LiveOptions::default())?)
}
