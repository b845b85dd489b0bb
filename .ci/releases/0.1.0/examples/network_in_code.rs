//! Builds a network with a shared duct in code, plans it, and reads the result.

use lightpath::{Demand, Instance, Lightpath, Link, Network, PlanOptions, Protection, Risk};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Network::builder();
    let [oslo, bergen, voss, bodo] = ["Oslo", "Bergen", "Voss", "Bodø"].map(|name| builder.add_node(name));
    let direct = builder.add_link(Link::new("direct", oslo, bergen));
    let east = builder.add_link(Link::new("east", oslo, voss));
    builder.add_link(Link::new("west", voss, bergen));
    builder.add_link(Link::new("coast", oslo, bergen).with_cost(5.0));
    builder.add_link(Link::new("north", oslo, bodo));
    builder.add_risk(Risk::new("railway", [direct, east]));
    let network = builder.wavelengths(40).build()?;
    let demands = [Demand::new("gold", oslo, bergen).with_count(2), Demand::new("remote", oslo, bodo)];
    let instance = Instance::new(network, demands)?;

    let plan = lightpath::plan(&instance, &PlanOptions::new(Protection::Shared))?;

    let describe = |path: &Lightpath| {
        let links: Vec<_> = path.route().links().map(|link| instance.network().link_name(link)).collect();
        format!("{} on wavelength {}", links.join(" + "), path.wavelength())
    };
    for connection in plan.connections() {
        println!("{}: {}", instance.demand_name(connection.demand()), describe(connection.working()));
        for backup in connection.backups() {
            println!("  backup: {}", describe(backup.lightpath()));
        }
    }
    for blocked in plan.blocked() {
        println!("{} is blocked: {}", instance.demand_name(blocked.demand()), blocked.detail());
    }
    println!("cost {}", plan.summary().cost);
    Ok(())
}
