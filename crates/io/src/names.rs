use std::collections::{HashMap, HashSet};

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

pub(crate) fn tally<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<&'a str, usize> {
    let mut counts = HashMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}
