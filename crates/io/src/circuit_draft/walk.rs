//! From the legs of a route to its fibres.

use std::collections::BTreeSet;

use lightpath_model::{LinkId, Network, NodeId, Route};

use crate::link_marks::{has_made_up_name, links_between, risks_on};

/// The ways through parallel links that are compared.
const MOST_CHOICES: usize = 1024;

/// One hop of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leg {
    /// In the order in which they are written, which need not be that of travel.
    pub(crate) ends: [NodeId; 2],
    /// If it is named.
    pub(crate) link: Option<LinkId>,
    /// The nodes are written, and not only those of the link.
    pub(crate) is_directed: bool,
}

impl Leg {
    pub(crate) fn over(network: &Network, link: LinkId) -> Self {
        Self { ends: network.links()[link.index()].ends(), link: Some(link), is_directed: false }
    }

    pub(crate) fn between(ends: [NodeId; 2], link: Option<LinkId>) -> Self {
        Self { ends, link, is_directed: true }
    }

    pub(crate) fn beyond(self, node: NodeId) -> Option<NodeId> {
        self.ends.iter().position(|&end| end == node).map(|end| self.ends[1 - end])
    }

    /// The node at which a row of legs starts.
    pub(crate) fn start_of(legs: &[Self]) -> Option<NodeId> {
        let [first, second] = legs.first()?.ends;
        let is_backwards =
            legs.get(1).is_some_and(|next| next.ends.contains(&first) && !next.ends.contains(&second));
        Some(if is_backwards { second } else { first })
    }
}

/// What a row says of a whole route, which may tell parallel links apart.
#[derive(Default)]
pub(crate) struct Clues {
    pub(crate) length_km: Option<f64>,
    pub(crate) risks: Option<BTreeSet<String>>,
}

pub(super) enum WalkError {
    /// It is a fault of the circuit.
    Broken(String),
    /// It is a doubt about the file: these nodes have parallel links.
    Parallel([NodeId; 2]),
}

pub(super) fn walk(network: &Network, legs: &[Leg], clues: &Clues) -> Result<Route, WalkError> {
    let start = Leg::start_of(legs).ok_or_else(|| WalkError::Broken("it has no route".to_owned()))?;
    let (mut here, mut choices) = (start, Vec::new());
    for leg in legs {
        let [a, b] = leg.ends.map(|node| network.node_name(node));
        let gap = || {
            format!("it has come to \"{}\", and goes on between \"{a}\" and \"{b}\"", network.node_name(here))
        };
        here = leg.beyond(here).ok_or_else(|| WalkError::Broken(gap()))?;
        let links = choices_for(network, *leg, clues);
        if links.is_empty() {
            return Err(WalkError::Broken(match leg.link {
                Some(link) => {
                    format!("link \"{}\" does not join \"{a}\" and \"{b}\"", network.link_name(link))
                }
                None => format!("no link joins \"{a}\" and \"{b}\""),
            }));
        }
        choices.push(links);
    }
    let links = match choices.iter().position(|links| links.len() > 1) {
        Some(doubtful) => {
            choose(network, legs, &choices, clues).ok_or(WalkError::Parallel(legs[doubtful].ends))?
        }
        None => choices.concat(),
    };
    Route::from_links(network, start, links).map_err(|error| WalkError::Broken(error.to_string()))
}

/// A made-up name may have passed to a parallel link, which the clues would show.
fn choices_for(network: &Network, leg: Leg, clues: &Clues) -> Vec<LinkId> {
    let has_clues = clues.length_km.is_some() || clues.risks.is_some();
    match leg.link {
        Some(link) if Leg::over(network, link).beyond(leg.ends[0]) != Some(leg.ends[1]) => Vec::new(),
        Some(link) if !has_clues || !has_made_up_name(network, link) => vec![link],
        _ => links_between(network, leg.ends),
    }
}

/// The named links if they fit the clues, and otherwise the only ones that do.
fn choose(network: &Network, legs: &[Leg], choices: &[Vec<LinkId>], clues: &Clues) -> Option<Vec<LinkId>> {
    let fits = |links: &Vec<LinkId>| {
        let length: Option<f64> = links.iter().map(|&link| network.link(link)?.length_km()).sum();
        let risks: BTreeSet<&str> = links.iter().flat_map(|&link| risks_on(network, link)).collect();
        // A survey may have added risks since.
        clues.length_km.zip(length).is_none_or(|(stated, length)| (stated - length).abs() <= 0.051)
            && clues.risks.iter().flatten().all(|risk| risks.contains(risk.as_str()))
    };
    let named: Option<Vec<LinkId>> = legs.iter().map(|leg| leg.link).collect();
    if named.as_ref().is_some_and(fits) {
        return named;
    }
    let count = choices.iter().try_fold(1, |count: usize, links| count.checked_mul(links.len()));
    let nth = |mut number: usize| {
        let pick = |links: &Vec<LinkId>| {
            let link = links[number % links.len()];
            number /= links.len();
            link
        };
        choices.iter().map(pick).collect::<Vec<_>>()
    };
    let mut fitting = (0..count.filter(|&count| count <= MOST_CHOICES)?).map(nth).filter(fits);
    fitting.next().filter(|_| fitting.next().is_none())
}
