//! The words in a route that are neither names nor signs.

use lightpath_model::NodeId;

use super::route_text::Gazetteer;

/// After a node, in lower case.
const REGENERATOR_MARKS: [&str; 6] = ["(regen)", "(reg)", "(regenerator)", "(3r)", "(r)", "(oeo)"];

/// Each takes a pass over the text. With more, the route is broken.
const MOST_MARKS: usize = 64;

impl Gazetteer<'_> {
    /// A route in the order of travel, and the nodes that it marks as regenerators. `ends` are those of its row.
    pub(crate) fn without_remarks(&self, text: String, ends: [Option<&str>; 2]) -> (String, Vec<NodeId>) {
        let lower = text.to_ascii_lowercase();
        // The remark may be part of a name.
        if !lower.contains('(') && !lower.contains("via ") || self.nodes(&text).is_ok() {
            return (text, Vec::new());
        }
        let (text, regenerators) = self.without_regenerators(text);
        (self.with_via_in_its_place(&text, ends).unwrap_or(text), regenerators)
    }

    fn without_regenerators(&self, mut text: String) -> (String, Vec<NodeId>) {
        let mut regenerators = Vec::new();
        for _ in 0..MOST_MARKS {
            let lower = text.to_ascii_lowercase();
            let marks = REGENERATOR_MARKS.iter().filter_map(|mark| Some((lower.find(mark)?, mark.len())));
            let Some((start, length)) = marks.min() else { break };
            let before = text[..start].trim_end();
            let Some(&node) = self.nodes(before).unwrap_or_default().last() else { break };
            regenerators.push(node);
            text = format!("{before}{}", &text[start + length..]);
        }
        (text, regenerators)
    }

    /// `A-Z via X` and `via X` as `A > X > Z`.
    fn with_via_in_its_place(&self, text: &str, ends: [Option<&str>; 2]) -> Option<String> {
        let lower = text.to_ascii_lowercase();
        let starts_a_word = |&start: &usize| !lower[..start].ends_with(char::is_alphanumeric);
        let start = lower.match_indices("via ").map(|(start, _)| start).find(starts_a_word)?;
        let head = text[..start].trim_end_matches([' ', '(', ',']);
        let between = self.nodes(text[start + "via ".len()..].trim_end_matches(')')).ok()?;
        let [from, to] = match head {
            "" => [self.node(ends[0]?)?, self.node(ends[1]?)?],
            _ => self.nodes(&head.replace(" to ", " > ")).ok()?.try_into().ok()?,
        };
        let names: Vec<_> = [&[from], &between[..], &[to]]
            .concat()
            .into_iter()
            .map(|node| self.network.node_name(node))
            .collect();
        Some(names.join(" > "))
    }
}
