//! Risks that a graph lists beside its edges, such as `"srlgs": {"river": ["L1", "L2"]}`.

use super::attribute::Attribute;
use crate::columns::{Heading, Sense, find_ends};
use crate::draft::Member;
use crate::text::plain;

/// A risk, with its name if it has one.
pub(super) type Listed = (Option<String>, Vec<Member>);

/// The risks in an attribute, or `None` if it has another shape.
pub(super) fn risks_in(attribute: &Attribute<'_>) -> Option<Vec<Listed>> {
    let mut risks = Vec::new();
    match attribute {
        Attribute::Text(_) => return None,
        Attribute::Block(parts) if parts.iter().any(|(key, _)| holds_links(key)) => {
            risks.push(one_risk(attribute)?)
        }
        Attribute::Block(parts) => {
            for (key, part) in parts {
                let (name, members) = one_risk(part)?;
                // In GML each risk of a list stands under the same word.
                let is_name =
                    !Heading::new(key).has(Sense::Risk) || key.contains(|c: char| !c.is_alphabetic());
                risks.push((name.or_else(|| is_name.then(|| key.to_string())), members));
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

fn one_risk(attribute: &Attribute<'_>) -> Option<Listed> {
    match attribute {
        Attribute::Text(_) => None,
        Attribute::List(items) => Some((None, items.iter().map(member).collect::<Option<_>>()?)),
        Attribute::Block(parts) => {
            let named = |wanted: &str| parts.iter().find(|(key, _)| plain(key) == wanted)?.1.text();
            let mut members = Vec::new();
            for (_, part) in parts.iter().filter(|(key, _)| holds_links(key)) {
                match part {
                    Attribute::List(_) => members.extend(one_risk(part)?.1),
                    _ => members.push(member(part)?),
                }
            }
            let has_nodes =
                parts.iter().any(|(key, part)| Heading::new(key).has(Sense::Site) && !part.is_empty());
            let is_whole = parts.iter().any(|(key, _)| holds_links(key)) && !has_nodes;
            is_whole.then(|| (named("id").or(named("name")).or(named("label")).map(str::to_owned), members))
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
