//! Risks that a graph lists beside its edges, such as `"srlgs": {"river": ["L1", "L2"]}`.

use super::attribute::Attribute;
use crate::columns::{Heading, Sense, find_ends};
use crate::draft::Member;
use crate::text::plain;

/// What names a risk. The first that it has counts.
const NAMES: [&str; 3] = ["id", "name", "label"];

pub(super) struct ListedRisk<'v> {
    pub(super) name: Option<String>,
    pub(super) members: Vec<Member>,
    /// Its other attributes, such as `mttf_hours`.
    pub(super) details: Vec<(&'v str, &'v Attribute<'v>)>,
}

/// The risks in an attribute, or `None` if it has another shape.
pub(super) fn risks_in<'v>(attribute: &'v Attribute<'_>) -> Option<Vec<ListedRisk<'v>>> {
    let mut risks = Vec::new();
    match attribute {
        Attribute::Text(_) => return None,
        Attribute::Block(parts) if parts.iter().any(|(key, _)| holds_links(key)) => {
            risks.push(one_risk(attribute)?)
        }
        Attribute::Block(parts) => {
            for (key, part) in parts {
                let mut risk = one_risk(part)?;
                // In GML each risk of a list stands under the same word.
                let is_name =
                    !Heading::new(key).has(Sense::Risk) || key.contains(|c: char| !c.is_alphabetic());
                risk.name = risk.name.or_else(|| is_name.then(|| key.to_string()));
                risks.push(risk);
            }
        }
        Attribute::List(items) => {
            for item in items {
                risks.push(one_risk(item)?);
            }
        }
    }
    Some(risks)
}

/// Whether it can only name or describe risks, as it has no list for any.
pub(super) fn only_defines(attribute: &Attribute<'_>) -> bool {
    let is_flat = |item: &Attribute<'_>| match item {
        Attribute::Text(_) => true,
        Attribute::List(_) => false,
        Attribute::Block(parts) => parts.iter().all(|(key, part)| part.text().is_some() && !holds_links(key)),
    };
    match attribute {
        Attribute::Text(text) => !text.contains(['[', '{', '(']),
        Attribute::List(items) => items.iter().all(is_flat),
        Attribute::Block(parts) => parts.iter().all(|(key, part)| is_flat(part) && !holds_links(key)),
    }
}

fn holds_links(key: &str) -> bool {
    let heading = Heading::new(key);
    heading.has(Sense::Link) && !heading.describes() && !key.contains(|letter: char| letter.is_ascii_digit())
}

fn one_risk<'v>(attribute: &'v Attribute<'_>) -> Option<ListedRisk<'v>> {
    match attribute {
        Attribute::Text(_) => None,
        Attribute::List(items) => {
            let members = items.iter().map(member).collect::<Option<_>>()?;
            Some(ListedRisk { name: None, members, details: Vec::new() })
        }
        Attribute::Block(parts) => {
            let named = |wanted: &str| parts.iter().find(|(key, _)| plain(key) == wanted)?.1.text();
            let mut members = Vec::new();
            for (_, part) in parts.iter().filter(|(key, _)| holds_links(key)) {
                match part {
                    Attribute::List(_) => members.extend(one_risk(part)?.members),
                    _ => members.push(member(part)?),
                }
            }
            let has_nodes =
                parts.iter().any(|(key, part)| Heading::new(key).has(Sense::Site) && !part.is_empty());
            let is_whole = parts.iter().any(|(key, _)| holds_links(key)) && !has_nodes;
            let name = NAMES.into_iter().find_map(named).map(str::to_owned);
            let is_detail = |key: &str| !holds_links(key) && !NAMES.contains(&&*plain(key));
            let details = parts.iter().filter(|(key, _)| is_detail(key)).map(|(key, part)| (&**key, part));
            is_whole.then(|| ListedRisk { name, members, details: details.collect() })
        }
    }
}

/// A link by its name, or by its two nodes.
fn member(attribute: &Attribute<'_>) -> Option<Member> {
    let ends = match attribute {
        Attribute::Text(name) => return Some(Member::Listed(name.to_string())),
        // NetworkX adds the key of a parallel edge. Taking all of them errs on the safe side.
        Attribute::List(items) if (2..=3).contains(&items.len()) => [&items[0], &items[1]],
        Attribute::List(_) => return None,
        Attribute::Block(parts) => {
            find_ends(parts.iter().map(|(key, _)| &**key))?.map(|found| &parts[found[0]].1)
        }
    };
    Some(Member::Between([ends[0].text()?.to_owned(), ends[1].text()?.to_owned()]))
}
