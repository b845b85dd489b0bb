use std::collections::{HashMap, HashSet};

use super::Draft;
use crate::WarningKind;
use crate::warning::Warnings;

/// Hands out names that differ from each other and from those that a file gives.
pub(crate) struct Names {
    taken: HashSet<String>,
    last_number: HashMap<String, usize>,
}

impl Names {
    pub(crate) fn beside<'a>(given: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: given.into_iter().map(str::to_owned).collect(), last_number: HashMap::new() }
    }

    /// `wish`, or else `wish-2`, `wish-3` and so on.
    pub(crate) fn fresh(&mut self, wish: String) -> String {
        let mut name = wish.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.last_number.entry(wish.clone()).or_insert(1);
            *number += 1;
            name = format!("{wish}-{number}");
        }
        name
    }

    /// A name for something from one node to another.
    pub(crate) fn between(&mut self, from: &str, to: &str) -> String {
        // Cut, since many links or demands may repeat a name that the file holds once.
        let [from, to] = [from, to].map(|name| &name[..name.floor_char_boundary(60)]);
        self.fresh(format!("{from}-{to}"))
    }
}

pub(super) fn tally<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<&'a str, usize> {
    let mut counts = HashMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}

impl Draft<'_> {
    /// Each node's label, or its key if it has none. A repeated label gets the key as well.
    pub(crate) fn node_names(&self, warnings: &mut Warnings) -> Vec<String> {
        let labels = self.nodes.iter().map(|node| {
            node.label.as_deref().map(str::trim).filter(|label| !label.is_empty()).unwrap_or(&node.key)
        });
        let counts = tally(labels.clone());
        let mut names = Names::beside(labels.clone());
        let name = |(label, node): (&str, &super::NodeDraft<'_>)| {
            if counts[label] == 1 {
                return label.to_owned();
            }
            let name = names.fresh(format!("{label} #{}", node.key));
            let message = format_args!("several nodes are called \"{label}\"; this one becomes \"{name}\"");
            warnings.add(WarningKind::Name, node.spot, message);
            name
        };
        labels.zip(&self.nodes).map(name).collect()
    }
}
