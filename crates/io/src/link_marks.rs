//! How a plan knows its links again, where their names were made up.
//!
//! A link without an id is called `A-B`, and the next between the same nodes `A-B-2`. Sorting the rows swaps the two.
//! So a plan file notes what it knows of each such link, and these *marks* are matched with the network's links between
//! the same nodes: first those that agree in everything, and then on less and less.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use lightpath_model::limits::{MAX_CONNECTIONS, MAX_WAVELENGTHS};
use lightpath_model::{Connection, Failure, Link, LinkId, Network, NodeId, Plan};

use crate::error::{Result, model_error};
use crate::json::{Object, Value};
use crate::json_writer::{Fields, Number};
use crate::names::{Names, is_made_up};
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, WarningKind};

const FIELD: &str = "unnamed_links";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LinkMark {
    name: String,
    /// In ascending order.
    ends: [String; 2],
    facts: Facts,
}

#[derive(Clone, Debug, PartialEq)]
struct Facts {
    length_km: Option<f64>,
    risks: BTreeSet<String>,
    cost: f64,
    unavailable: Vec<usize>,
}

/// For the name in each mark, today's name of its link, or `None` if that has been given up.
pub(crate) type Renaming = HashMap<String, Option<String>>;

pub(crate) fn has_made_up_name(network: &Network, link: LinkId) -> bool {
    let link = &network.links()[link.index()];
    let [a, b] = link.ends().map(|node| network.node_name(node));
    is_made_up(link.name(), a, b) || is_made_up(link.name(), b, a)
}

/// In ascending order.
pub(crate) fn links_between(network: &Network, [a, b]: [NodeId; 2]) -> Vec<LinkId> {
    let [near, far] = if network.hops_from(a).len() <= network.hops_from(b).len() { [a, b] } else { [b, a] };
    let mut links: Vec<_> =
        network.hops_from(near).iter().filter(|hop| hop.to == far).map(|hop| hop.fibre.link()).collect();
    links.sort_unstable();
    links
}

pub(crate) fn risks_on(network: &Network, link: LinkId) -> impl Iterator<Item = &str> {
    network.failures_on(link).iter().filter_map(|&failure| match network.failure(failure)? {
        Failure::Risk(risk) => Some(network.risk(risk)?.name()),
        _ => None,
    })
}

/// Whether the network has parallel links that only the order of its rows names.
pub(crate) fn has_unnamed_twins(network: &Network) -> bool {
    let mut seen = HashSet::new();
    let mut unnamed = network.link_ids().filter(|&link| has_made_up_name(network, link));
    unnamed.any(|link| !seen.insert(sorted(network.links()[link.index()].ends())))
}

fn sorted<T: Ord>(mut pair: [T; 2]) -> [T; 2] {
    pair.sort();
    pair
}

impl LinkMark {
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Those of the links with made-up names that a plan takes, and of the links beside them.
    pub(crate) fn of_plan(network: &Network, plan: &Plan) -> Vec<Self> {
        let mut is_open: Vec<bool> = network.link_ids().map(|link| has_made_up_name(network, link)).collect();
        let mut pairs = BTreeSet::new();
        if !is_open.contains(&true) {
            return Vec::new();
        }
        for link in
            plan.connections().iter().flat_map(Connection::lightpaths).flat_map(|path| path.route().links())
        {
            if is_open.get_mut(link.index()).is_some_and(std::mem::take) {
                pairs.insert(sorted(network.links()[link.index()].ends()));
            }
        }
        pairs.into_iter().flat_map(|pair| Self::between(network, pair)).collect()
    }

    fn between(network: &Network, pair: [NodeId; 2]) -> Vec<Self> {
        let links = links_between(network, pair);
        let mark = |&id: &LinkId| {
            let link = &network.links()[id.index()];
            let unavailable = link.unavailable().iter().filter(|_| links.len() > 1).map(|slot| slot.index());
            let facts = Facts {
                length_km: link.length_km(),
                risks: risks_on(network, id).map(str::to_owned).collect(),
                cost: link.cost(),
                unavailable: unavailable.collect(),
            };
            Self {
                name: link.name().to_owned(),
                ends: sorted(pair.map(|node| network.node_name(node).to_owned())),
                facts,
            }
        };
        links.iter().map(mark).collect()
    }

    pub(crate) fn write_all(file: &mut Fields<'_>, marks: &[Self]) {
        if marks.is_empty() {
            return;
        }
        file.objects(FIELD, marks, |fields, Self { name, ends, facts }| {
            fields.put("id", name).put("ends", ends).put_some("length_km", facts.length_km.map(Number));
            fields.put_some("cost", (facts.cost != 1.0).then_some(Number(facts.cost)));
            fields.put_some("risks", Some(&facts.risks).filter(|risks| !risks.is_empty()));
            fields.put_some("unavailable", Some(&facts.unavailable).filter(|slots| !slots.is_empty()));
        });
    }

    pub(crate) fn read_all(file: &Object<'_>) -> Result<Vec<Self>> {
        let name = |value: Value<'_>| Ok(value.text()?.into_owned());
        let read = |value: Value<'_>| {
            let mark = value.object()?;
            let ends = mark.need("ends")?;
            let names = ends.list(2)?.map(name).collect::<Result<Vec<_>>>()?;
            let slots =
                mark.items("unavailable", MAX_WAVELENGTHS)?.map(|slot| slot.integer(0, MAX_WAVELENGTHS));
            let facts = Facts {
                length_km: mark.get("length_km").map(Value::number).transpose()?,
                risks: mark.items("risks", MAX_CONNECTIONS)?.map(name).collect::<Result<_>>()?,
                cost: mark.get("cost").map_or(Ok(1.0), Value::number)?,
                unavailable: slots.collect::<Result<_>>()?,
            };
            let ends = sorted(names.try_into().map_err(|_| ends.must_be("two nodes"))?);
            Ok(Self { name: name(mark.need("id")?)?, ends, facts })
        };
        file.items(FIELD, MAX_CONNECTIONS)?.map(read).collect()
    }
}

/// The network with its links under the names that a plan with these marks has for them, unless it has those already.
pub(crate) fn network_as_marked(
    network: &Network,
    marks: &[LinkMark],
    warnings: &mut Warnings,
) -> Result<Option<Network>> {
    let pairs: BTreeSet<&[String; 2]> = marks.iter().map(|mark| &mark.ends).collect();
    let pairs = pairs.into_iter().filter_map(|[a, b]| Some([network.find_node(a)?, network.find_node(b)?]));
    let today: Vec<LinkMark> = pairs.flat_map(|pair| LinkMark::between(network, pair)).collect();
    let renaming = recognise(marks, &today, warnings)?;
    if renaming.iter().all(|(old, new)| new.as_ref() == Some(old)) {
        return Ok(None);
    }
    let old_names: HashMap<&str, &str> =
        renaming.iter().filter_map(|(old, new)| Some((new.as_deref()?, old.as_str()))).collect();
    let mut names =
        Names::beside(network.links().iter().map(Link::name).chain(renaming.keys().map(String::as_str)));
    let rename = |link: Link| match old_names.get(link.name()) {
        Some(&old) => link.with_name(old),
        None if renaming.contains_key(link.name()) => {
            let name = names.fresh(link.name().to_owned());
            link.with_name(name)
        }
        None => link,
    };
    network.to_builder().map_links(rename).build().map(Some).map_err(model_error)
}

/// The network with its links named by their ends and their order, as they were before their ids were read.
pub(crate) fn network_without_ids(network: &Network) -> Result<Network> {
    let mut names = Names::beside([]);
    let rename = |link: Link| {
        let [a, b] = link.ends().map(|node| network.node_name(node));
        link.with_name(names.between(a, b))
    };
    network.to_builder().map_links(rename).build().map_err(model_error)
}

/// Matches each old mark with a new one between the same nodes.
pub(crate) fn recognise(old: &[LinkMark], new: &[LinkMark], warnings: &mut Warnings) -> Result<Renaming> {
    let mut by_ends: BTreeMap<&[String; 2], [Vec<&LinkMark>; 2]> = BTreeMap::new();
    for (side, marks) in [old, new].into_iter().enumerate() {
        marks.iter().for_each(|mark| by_ends.entry(&mark.ends).or_default()[side].push(mark));
    }
    let mut renaming = Renaming::new();
    for ([a, b], [mut old, mut new]) in by_ends {
        for level in 0..LEVELS {
            pair_off(&mut old, &mut new, level, &mut renaming, warnings);
        }
        match (&old[..], &new[..]) {
            ([], _) | (_, []) => renaming.extend(old.iter().map(|mark| (mark.name.clone(), None))),
            ([was], [is]) => {
                if was.facts.length_km != is.facts.length_km && was.facts.risks != is.facts.risks {
                    let message = format_args!(
                        "the plan's link \"{}\" is taken to be \"{}\", which has another length and other risks",
                        was.name, is.name
                    );
                    warnings.add(WarningKind::Assumed, Spot::Unknown, message);
                }
                renaming.insert(was.name.clone(), Some(is.name.clone()));
            }
            ([was, ..], _) => {
                let message = format_args!(
                    "the parallel links between \"{a}\" and \"{b}\" have changed, and nothing tells which of them the plan \
                     calls \"{}\"; give them the plan's names as ids, and take `{FIELD}` out of the plan file",
                    was.name
                );
                return Err(ReadError::new(ReadErrorKind::Ambiguous, message));
            }
        }
    }
    Ok(renaming)
}

const LEVELS: usize = 4;

impl Facts {
    /// What must agree at a level, from all to the risks alone, if it is known.
    fn key(&self, level: usize) -> Option<String> {
        match level {
            0 => Some(format!("{self:?}")),
            1 => Some(format!("{:?} {:?}", self.length_km, self.risks)),
            2 => self.length_km.map(|km| km.to_string()),
            _ => (!self.risks.is_empty()).then(|| format!("{:?}", self.risks)),
        }
    }
}

/// Matches the marks with one key, if it makes no difference which of the new ones an old one gets.
fn pair_off<'m>(
    old: &mut Vec<&'m LinkMark>,
    new: &mut Vec<&'m LinkMark>,
    level: usize,
    renaming: &mut Renaming,
    warnings: &mut Warnings,
) {
    let mut groups: BTreeMap<Option<String>, [Vec<&LinkMark>; 2]> = BTreeMap::new();
    for (side, marks) in [&mut *old, &mut *new].into_iter().enumerate() {
        marks.drain(..).for_each(|mark| groups.entry(mark.facts.key(level)).or_default()[side].push(mark));
    }
    for (key, [mut olds, mut news]) in groups {
        if key.is_some() && olds.len() <= news.len() && news.iter().all(|mark| mark.facts == news[0].facts) {
            if let ([was, ..], [_, _, ..]) = (&olds[..], &news[..]) {
                let [a, b] = &was.ends;
                let message = format_args!(
                    "only their order tells the parallel links between \"{a}\" and \"{b}\" apart; give them ids"
                );
                warnings.add(WarningKind::ParallelLinks, Spot::Unknown, message);
            }
            let matched = news.drain(..olds.len()).map(|mark| Some(mark.name.clone()));
            renaming.extend(olds.drain(..).map(|mark| mark.name.clone()).zip(matched));
        }
        old.extend(olds);
        new.extend(news);
    }
}
