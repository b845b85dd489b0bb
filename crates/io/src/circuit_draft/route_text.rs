//! A route as people write it: nodes or links, or both in turn, with any signs between.
//!
//! Names hold signs too, as `Palo-Alto` does, so the text is not split first. It is searched for names that follow each
//! other in the network, the longest first, with only signs between them. Where that finds no way through, the route is
//! broken, and a plain split tells where.

use std::collections::{HashMap, HashSet};

use lightpath_model::{LinkId, Network, NodeId};

use super::walk::Leg;
use crate::link_marks::links_between;
use crate::text::folded;

/// Words that stand between names as signs do.
const JOINING_WORDS: [&str; 4] = ["to", "via", "then", "and"];
/// From the surest.
const SIGNS: [&str; 12] = [">", "→", "↔", "\n", ";", "|", ",", " - ", "/", "–", "-", " "];
/// The names that are looked up for each byte of a text before the search gives up.
const LOOK_UPS_PER_BYTE: usize = 64;

/// Which a name is taken for, if it is both a node's and a link's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Nodes,
    Links,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Named {
    Node(NodeId),
    Link(LinkId),
}

/// The names of a network's nodes and links, also as they may be mistyped.
pub(crate) struct Gazetteer<'n> {
    pub(super) network: &'n Network,
    by_folded_name: HashMap<String, Vec<Named>>,
    longest: usize,
}

/// Where a search stands: at a node, or on a link whose far end is not known yet or may be named next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stand {
    Start,
    At(NodeId),
    OnFirst(LinkId),
    Arriving(NodeId),
}

impl<'n> Gazetteer<'n> {
    /// `aliases` are other names of nodes, such as their ids in a file that labels them.
    pub(crate) fn new(network: &'n Network, aliases: &HashMap<String, NodeId>) -> Self {
        let nodes = network.node_ids().map(|node| (network.node_name(node), Named::Node(node)));
        let links = network.link_ids().map(|link| (network.link_name(link), Named::Link(link)));
        // Where one node's name is another's id, a list of ids would be misread in part.
        let are_clear =
            aliases.iter().all(|(alias, &id)| network.find_node(alias).is_none_or(|named| named == id));
        let aliases =
            aliases.iter().filter(|_| are_clear).map(|(alias, &node)| (alias.as_str(), Named::Node(node)));
        let mut gazetteer = Self { network, by_folded_name: HashMap::new(), longest: 0 };
        for (name, named) in nodes.chain(links).chain(aliases) {
            gazetteer.longest = gazetteer.longest.max(name.len());
            let alike = gazetteer.by_folded_name.entry(folded(name)).or_default();
            alike.extend((alike.len() < 8 && !alike.contains(&named)).then_some(named));
        }
        // People also call a link by its ends, as we do where it has no id.
        for (id, link) in network.link_ids().zip(network.links()) {
            let [a, b] = link.ends().map(|node| network.node_name(node));
            if links_between(network, link.ends()).len() == 1 && a.len() + b.len() <= 120 {
                for name in [format!("{a}-{b}"), format!("{b}-{a}")] {
                    gazetteer.longest = gazetteer.longest.max(name.len());
                    gazetteer.by_folded_name.entry(folded(&name)).or_insert_with(|| vec![Named::Link(id)]);
                }
            }
        }
        gazetteer
    }

    pub(crate) fn node(&self, name: &str) -> Option<NodeId> {
        self.network.find_node(name).or_else(|| {
            self.only_alike(name, |named| if let Named::Node(node) = named { Some(node) } else { None })
        })
    }

    pub(crate) fn link(&self, name: &str) -> Option<LinkId> {
        self.network.find_link(name).or_else(|| {
            self.only_alike(name, |named| if let Named::Link(link) = named { Some(link) } else { None })
        })
    }

    fn only_alike<T>(&self, name: &str, of_kind: impl Fn(Named) -> Option<T>) -> Option<T> {
        // A spreadsheet writes the id 7 as 7.0.
        let whole = name.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok());
        let alike = self.by_folded_name.get(&folded(name)).or_else(|| self.by_folded_name.get(whole?))?;
        let mut found = alike.iter().copied().filter_map(of_kind);
        found.next().filter(|_| found.next().is_none())
    }

    /// The legs of a route whose names all follow each other in the network, in one reading alone.
    pub(crate) fn pure_legs(&self, text: &str, reading: Reading) -> Option<Vec<Leg>> {
        let find = |name: &str| match reading {
            Reading::Nodes => self.node(name).map(Named::Node),
            Reading::Links => self.link(name).map(Named::Link),
        };
        // Our own files are written so, and may be long.
        let plain: Option<Vec<Named>> = text.split(" > ").map(find).collect();
        let plain = plain.filter(|names| {
            let last = names.iter().try_fold(Stand::Start, |stand, &named| self.step(stand, named));
            last.is_some() && (names.len() > 1 || reading == Reading::Links)
        });
        Some(self.legs_of(&plain.or_else(|| self.search(text, |name| [find(name), None]))?))
    }

    /// The legs of a route, or else what is wrong with it, and the nodes at its ends if it starts or ends with one.
    pub(crate) fn legs(
        &self,
        text: &str,
        reading: Reading,
    ) -> Result<Vec<Leg>, (String, [Option<NodeId>; 2])> {
        let either = |name: &str| {
            let (node, link) = (self.node(name).map(Named::Node), self.link(name).map(Named::Link));
            if reading == Reading::Nodes { [node, link] } else { [link, node] }
        };
        if let Some(legs) =
            self.pure_legs(text, reading).or_else(|| Some(self.legs_of(&self.search(text, either)?)))
        {
            return Ok(legs);
        }
        let words = self.split(text, |name| either(name).iter().any(Option::is_some));
        let names: Vec<_> =
            words.iter().map(|&word| either(word).into_iter().flatten().next().ok_or(word)).collect();
        let node = |name: Option<&Result<Named, &str>>| match name? {
            Ok(Named::Node(node)) => Some(*node),
            _ => None,
        };
        let ends = [node(names.first()), node(names.last().filter(|_| names.len() > 1))];
        match names.into_iter().collect::<Result<Vec<_>, _>>().map(|names| self.legs_of(&names)) {
            Ok(legs) if legs.is_empty() => Err((format!("\"{text}\" is no route"), ends)),
            Ok(legs) => Ok(legs),
            Err(word) => {
                let kind = if reading == Reading::Nodes { "node" } else { "link" };
                Err((format!("the network has no {kind} \"{word}\""), ends))
            }
        }
    }

    /// The nodes in a list.
    pub(crate) fn nodes<'t>(&self, text: &'t str) -> Result<Vec<NodeId>, &'t str> {
        let plain: Option<Vec<NodeId>> = text.split(" > ").map(|name| self.node(name)).collect();
        let words = || self.split(text, |name| self.node(name).is_some()).into_iter();
        plain.map_or_else(|| words().map(|word| self.node(word).ok_or(word)).collect(), Ok)
    }

    /// The parts between the surest sign that a text has, of which neighbours that make a name stay together.
    fn split<'t>(&self, text: &'t str, is_name: impl Fn(&str) -> bool) -> Vec<&'t str> {
        let sign = SIGNS.into_iter().find(|sign| text.contains(sign)).unwrap_or(SIGNS[0]);
        let ends: Vec<usize> =
            text.match_indices(sign).map(|(offset, _)| offset).chain([text.len()]).collect();
        let (mut words, mut start, mut next) = (Vec::new(), 0, 0);
        while next < ends.len() {
            let trimmed = |end: usize| {
                let word = text[start..end].trim();
                if is_name(word) { word } else { word.trim_matches(|letter: char| !letter.is_alphanumeric()) }
            };
            let in_reach = ends[next..].iter().take_while(|&&end| end - start <= self.longest + 8).count();
            let last =
                (next..next + in_reach).rev().find(|&last| is_name(trimmed(ends[last]))).unwrap_or(next);
            words.extend(Some(trimmed(ends[last])).filter(|word| !word.is_empty()));
            (start, next) = (ends[last] + sign.len(), last + 1);
        }
        words
    }

    /// Names that take up all the letters of a text, and make a route.
    fn search(&self, text: &str, find: impl Fn(&str) -> [Option<Named>; 2]) -> Option<Vec<Named>> {
        let last_letter = text.rfind(char::is_alphanumeric).unwrap_or(0);
        let (mut names, mut seen) = (Vec::new(), HashSet::new());
        let (mut to_try, mut look_ups) =
            (vec![(0, Stand::Start, 0, None)], LOOK_UPS_PER_BYTE * (text.len() + 16));
        while let Some((offset, stand, depth, named)) = to_try.pop() {
            names.truncate(depth);
            names.extend(named);
            if offset > last_letter && (names.len() > 1 || matches!(stand, Stand::OnFirst(_))) {
                return Some(names);
            }
            if !seen.insert((offset, stand)) {
                continue;
            }
            for start in starts_of_names(text, offset) {
                for end in ends_of_names(text, start, self.longest) {
                    look_ups = look_ups.checked_sub(1)?;
                    for named in find(&text[start..end]).into_iter().flatten().rev() {
                        to_try.extend(
                            self.step(stand, named).map(|next| (end, next, names.len(), Some(named))),
                        );
                    }
                }
            }
        }
        None
    }

    fn step(&self, stand: Stand, named: Named) -> Option<Stand> {
        let over = |link| Leg::over(self.network, link);
        match (stand, named) {
            (Stand::Start, Named::Node(node)) => Some(Stand::At(node)),
            (Stand::Start, Named::Link(link)) => Some(Stand::OnFirst(link)),
            (Stand::Arriving(here), Named::Node(node)) if here == node => Some(Stand::At(node)),
            (Stand::At(here) | Stand::Arriving(here), Named::Node(node)) => {
                (!links_between(self.network, [here, node]).is_empty()).then_some(Stand::At(node))
            }
            (Stand::At(here) | Stand::Arriving(here), Named::Link(link)) => {
                over(link).beyond(here).map(Stand::Arriving)
            }
            (Stand::OnFirst(first), Named::Node(node)) => over(first).beyond(node).map(|_| Stand::At(node)),
            (Stand::OnFirst(first), Named::Link(link)) => {
                over(first).ends.into_iter().find_map(|end| over(link).beyond(end)).map(Stand::Arriving)
            }
        }
    }

    fn legs_of(&self, names: &[Named]) -> Vec<Leg> {
        let mut legs = Vec::new();
        for (position, &named) in names.iter().enumerate() {
            match (position.checked_sub(1).map(|before| names[before]), named) {
                (Some(Named::Node(from)), Named::Node(to)) => legs.push(Leg::between([from, to], None)),
                (Some(Named::Node(from)), Named::Link(link)) => {
                    let leg = Leg::over(self.network, link);
                    legs.push(leg.beyond(from).map_or(leg, |to| Leg::between([from, to], Some(link))));
                }
                (_, Named::Link(link)) => legs.push(Leg::over(self.network, link)),
                (Some(Named::Link(link)), Named::Node(to)) => {
                    let [a, b] = Leg::over(self.network, link).ends;
                    let before = position.checked_sub(2).map(|before| names[before]);
                    let reached =
                        if let Some(Named::Node(from)) = before { if from == a { b } else { a } } else { a };
                    legs.extend((to != a && to != b).then(|| Leg::between([reached, to], None)));
                }
                (None, Named::Node(_)) => {}
            }
        }
        legs
    }
}

/// Where a name may start, from `offset` on: after any signs and joining words.
fn starts_of_names(text: &str, offset: usize) -> Vec<usize> {
    const MOST_SIGNS: usize = 64;
    let (mut starts, mut here) = (Vec::from_iter((offset == 0).then_some(0)), offset);
    for _ in 0..MOST_SIGNS {
        let Some(letter) = text[here..].chars().next() else { break };
        let word = text[here..].split(' ').next().unwrap_or_default();
        if !letter.is_alphanumeric() {
            here += letter.len_utf8();
        } else if here > offset && JOINING_WORDS.iter().any(|joining| word.eq_ignore_ascii_case(joining)) {
            here += word.len();
        } else {
            break;
        }
        starts.extend(text[here..].starts_with(|letter: char| !letter.is_whitespace()).then_some(here));
    }
    starts
}

/// Where a name that starts here may end, from the nearest. It may have more spaces than the longest name.
fn ends_of_names(text: &str, start: usize, longest: usize) -> impl Iterator<Item = usize> {
    let signs = text[start..]
        .char_indices()
        .skip(1)
        .take(longest + 8)
        .filter(|(_, letter)| !letter.is_alphanumeric());
    let ends = signs
        .map(move |(offset, _)| start + offset)
        .chain((text.len() - start <= 4 * longest + 8).then_some(text.len()));
    ends.filter(move |&end| end > start && !text[..end].ends_with(char::is_whitespace))
}
