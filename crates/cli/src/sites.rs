//! `--regenerator-sites`.

use lightpath::protection::{SiteCount, Sites};
use lightpath::{Instance, Meta, Plan, Pool};

use crate::output;
use crate::summary::Summary;

pub(crate) fn count(text: &str) -> Result<SiteCount, &'static str> {
    match text {
        "fewest" => Ok(SiteCount::Fewest),
        _ => text.parse().map(SiteCount::AtMost).map_err(|_| "expected a whole number, or `fewest`"),
    }
}

/// Says how to give an instance the sites that its plan notes, if it lacks any.
pub(crate) fn hint_if_absent(instance: &Instance, plan: &Plan) {
    let Some(Meta::List(noted)) = plan.summary().notes.get("regenerator_sites") else { return };
    let network = instance.network();
    let names: Vec<&str> = noted
        .iter()
        .filter_map(|site| if let Meta::Text(name) = site { Some(name.as_str()) } else { None })
        .collect();
    if names.iter().filter_map(|name| network.find_node(name)).any(|node| network.pool(node) == Pool::NONE) {
        output::note(format!(
            "hint: the plan chose its regenerator sites; add --regenerators \"{}\"",
            names.join(",")
        ));
    }
}

pub(crate) fn describe(sites: &Sites, summary: &mut Summary) {
    let names: Vec<_> = sites.nodes.iter().map(|&node| sites.instance.network().node_name(node)).collect();
    let listed = if names.is_empty() { "none".to_owned() } else { names.join(",") };
    let remark = match sites.unserved {
        0 if sites.is_fewest => " (proven the fewest)".to_owned(),
        0 => String::new(),
        unserved => format!(" (more sites would serve {unserved} more connections)"),
    };
    summary.line("sites", listed + &remark);
}
