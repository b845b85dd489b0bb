//! The summary's lines about classes, lengths, modes and regenerators.

use lightpath::{Connection, Instance, Lightpath, Network, Plan, Protection};

/// The nodes on one line of the list of regenerators.
const NODES_IN_A_LINE: usize = 4;

/// A label and its text. A line that goes on has no label.
type Line = (&'static str, String);

pub(crate) fn lines(instance: &Instance, plan: &Plan) -> Vec<Line> {
    let mut lines = Vec::from_iter(classes(instance, plan));
    lines.extend(longest_route(instance, plan));
    lines.extend(modes(instance.network(), plan));
    lines.extend(regenerators(instance, plan));
    lines
}

fn lightpaths(plan: &Plan) -> impl Iterator<Item = &Lightpath> {
    plan.connections().iter().flat_map(Connection::lightpaths)
}

/// The served connections by their protection, where demands have their own.
fn classes(instance: &Instance, plan: &Plan) -> Option<Line> {
    let mut classes = Vec::new();
    for &class in Protection::ALL {
        let has_it = |connection: &&Connection| plan.protection_of(instance, connection.demand()) == class;
        let count = plan.connections().iter().filter(has_it).count();
        let name = if class == Protection::None { "unprotected" } else { class.name() };
        classes.extend((count > 0).then(|| format!("{count} {name}")));
    }
    let has_classes = instance.demands().iter().any(|demand| demand.protection().is_some());
    (has_classes && !classes.is_empty()).then(|| ("classes", classes.join(", ")))
}

fn longest_route(instance: &Instance, plan: &Plan) -> Option<Line> {
    let network = instance.network();
    let length = |path: &Lightpath| network.length_along(path.route().fibres());
    let working = plan.connections().iter().map(|connection| length(connection.working())).reduce(f64::max);
    let backups = plan.connections().iter().flat_map(Connection::backups);
    let backup = backups.map(|backup| length(backup.lightpath())).reduce(f64::max);
    let mut text = format!("{} working", kilometres(working.filter(|_| network.has_lengths())?));
    text.extend(backup.map(|km| format!(", {} backup", kilometres(km))));
    if lightpaths(plan).any(Lightpath::is_regenerated) {
        let segments = lightpaths(plan).flat_map(Lightpath::segments);
        let longest = segments.map(|segment| network.length_along(segment.fibres())).fold(0.0, f64::max);
        text += &format!("; longest segment {}", kilometres(longest));
    }
    Some(("longest route", text))
}

fn kilometres(km: f64) -> String {
    format!("{} km", (km * 10.0).round() / 10.0)
}

fn modes(network: &Network, plan: &Plan) -> Option<Line> {
    let mut segments = vec![0usize; network.modes().len()];
    for mode in lightpaths(plan).flat_map(Lightpath::segments).filter_map(|segment| segment.tuning().mode()) {
        segments[mode.index()] += 1;
    }
    let in_use = network.modes().iter().zip(segments).filter(|&(_, count)| count > 0);
    let in_use: Vec<_> = in_use.map(|(mode, count)| format!("{} on {count}", mode.name())).collect();
    (!in_use.is_empty()).then(|| ("modes", format!("{} segments", in_use.join(", "))))
}

fn regenerators(instance: &Instance, plan: &Plan) -> Vec<Line> {
    let network = instance.network();
    if !network.has_regenerators() {
        return Vec::new();
    }
    let mut sites = plan.regenerators(instance);
    sites.sort_by_key(|site| std::cmp::Reverse(site.total()));
    let working: usize = sites.iter().map(|site| site.working).sum();
    let spare: usize = sites.iter().map(|site| site.spare).sum();
    let mut lines =
        vec![("regenerators", format!("{} ({working} working + {spare} spare)", working + spare))];
    for row in sites.chunks(NODES_IN_A_LINE) {
        let cells = row
            .iter()
            .map(|site| format!("{} {} + {}", network.node_name(site.node), site.working, site.spare));
        lines.push(("", format!("  {}", cells.collect::<Vec<_>>().join(", "))));
    }
    lines
}
