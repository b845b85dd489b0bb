//! A plan file that may no longer fit its network.

use std::collections::BTreeSet;

use lightpath_model::limits::MAX_CONNECTIONS;
use lightpath_model::records::Source;
use lightpath_model::{
    Demand, Instance, Lightpath, Network, NodeId, Route, Segment, Signal, Tuning, Wavelength,
};

use super::assembly::Origin;
use super::volumes::stem;
use crate::WarningKind;
use crate::circuit_draft::{Circuit, CircuitPath, Leg, Unlaid};
use crate::diff::{NamedConnection, NamedLightpath};
use crate::error::Result;
use crate::json::{Json, Object, Value};
use crate::link_marks::{LinkMark, has_made_up_name, links_between, network_as_marked, network_without_ids};
use crate::names::is_made_up;
use crate::native::named_connection;
use crate::place::Spot;
use crate::warning::Warnings;

pub(super) fn circuits_of_plan(
    file: &Object<'_>,
    instance: &Instance,
    warnings: &mut Warnings,
) -> Result<(Vec<Circuit>, Origin)> {
    let marks = LinkMark::read_all(file)?;
    let mut listed = Vec::new();
    for (index, value) in file.need("connections")?.list(MAX_CONNECTIONS)?.enumerate() {
        let object = value.numbered("connection", index).object()?;
        listed.push((named_connection(&object)?, object.meta()?));
    }
    let knows_any = |network: &Network| {
        let mut names =
            listed.iter().flat_map(|(named, _)| named.lightpaths()).flat_map(NamedLightpath::links);
        names.any(|name| network.find_link(name).is_some())
    };
    let as_marked = match network_as_marked(instance.network(), &marks, warnings)? {
        // A file of release 0.2 may be from before its links had ids.
        None if marks.is_empty() && !knows_any(instance.network()) => {
            Some(network_without_ids(instance.network())?).filter(knows_any)
        }
        as_marked => as_marked,
    };
    let network = as_marked.as_ref().unwrap_or(instance.network());
    let mut circuits = Vec::new();
    for (named, meta) in listed {
        let demand = instance.find_demand(&named.demand).and_then(|id| instance.demand(id));
        circuits.push(Circuit { meta, ..circuit(network, named, demand) });
    }
    if marks.is_empty() {
        warn_of_unmarked_twins(network, &circuits, warnings);
    }
    let origin = Origin::PlanFile {
        protection: file.need("protection")?.word().map_err(Json::invalid)?,
        is_best_effort: file.filled("best_effort").map(Value::flag).transpose()?.unwrap_or(false),
    };
    Ok((circuits, origin))
}

fn circuit(network: &Network, named: NamedConnection, demand: Option<&Demand>) -> Circuit {
    let ends = demand.map(|demand| [demand.from(), demand.to()]).or_else(|| ends_of(network, &named));
    // A failure that has gone with its link no longer needs a backup.
    let failures =
        |names: &BTreeSet<String>| names.iter().filter_map(|name| network.find_failure(name)).collect();
    let path = |path: &NamedLightpath| CircuitPath {
        laid: laid(network, path, ends).map_err(|detail| Unlaid { detail, as_written: path.clone() }),
        only_for: path.only_for.as_ref().map(failures),
        lacks_spectrum: false,
    };
    Circuit {
        ends,
        protection: None,
        is_protected: !named.backups.is_empty() || !named.unprotected.is_empty(),
        signal: Signal::default(),
        gbps: None,
        rate: None,
        paths: named.lightpaths().map(path).collect(),
        unprotected: Some(failures(&named.unprotected)),
        name: Some(named.demand),
        meta: Default::default(),
    }
}

/// The ends of a connection whose demand has gone, by the first of its paths that is still there. A made-up name tells
/// which way one link is taken.
fn ends_of(network: &Network, named: &NamedConnection) -> Option<[NodeId; 2]> {
    let of_path = |path: &NamedLightpath| {
        let legs: Vec<Leg> = path
            .links()
            .map(|name| Some(Leg::over(network, network.find_link(name)?)))
            .collect::<Option<_>>()?;
        let first = Leg::start_of(&legs)?;
        let last = legs.iter().try_fold(first, |here, leg| leg.beyond(here))?;
        let name = stem(&named.demand);
        let is_backwards =
            legs.len() == 1 && is_made_up(name, network.node_name(last), network.node_name(first));
        Some(if is_backwards { [last, first] } else { [first, last] })
    };
    named.lightpaths().find_map(of_path)
}

/// The lightpath from the first of the ends. A plan file does not say which way it runs, and a two-way demand may have
/// been turned round since.
fn laid(network: &Network, path: &NamedLightpath, ends: Option<[NodeId; 2]>) -> Result<Lightpath, String> {
    let link =
        |name: &str| network.find_link(name).ok_or_else(|| format!("the network has no link \"{name}\""));
    let links = path.links().map(link).collect::<Result<Vec<_>, _>>()?;
    let [from, to] = ends.ok_or("its links do not join up")?;
    let mut route = Route::from_links(network, from, links.iter().copied());
    if route.is_err() && network.is_bidirectional() {
        route = Route::from_links(network, to, links).or(route);
    }
    let route = route.map_err(|error| error.to_string())?;
    let (mut segments, mut rest) = (Vec::new(), route.fibres());
    for segment in &path.segments {
        let unknown = |name: &str| format!("the network has no mode \"{name}\"");
        let mode = segment
            .mode
            .as_deref()
            .map(|name| network.find_mode(name).ok_or_else(|| unknown(name)))
            .transpose()?;
        let (fibres, later) = rest.split_at(segment.links.len().min(rest.len()));
        segments.push(Segment::new(
            fibres,
            Tuning::new(Wavelength::new(segment.wavelength), segment.slots).with_mode(mode),
        ));
        rest = later;
    }
    Ok(Lightpath::from_segments(segments))
}

/// Files of releases before 0.3 note nothing of their links.
fn warn_of_unmarked_twins(network: &Network, circuits: &[Circuit], warnings: &mut Warnings) {
    let is_twin = |link| {
        has_made_up_name(network, link) && links_between(network, Leg::over(network, link).ends).len() > 1
    };
    let are_twins: Vec<bool> = network.link_ids().map(is_twin).collect();
    let mut taken = circuits.iter().flat_map(Circuit::lightpaths).flat_map(|path| path.route().links());
    if let Some(link) = taken.find(|link| are_twins[link.index()]) {
        let message = format_args!(
            "the plan takes \"{}\", which only its place among parallel links names; it is taken to be the same link as then",
            network.link_name(link)
        );
        warnings.add(WarningKind::ParallelLinks, Spot::Unknown, message);
    }
}
