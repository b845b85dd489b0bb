use std::collections::{HashMap, HashSet};

/// Hands out names that differ from each other and from those that a file gives.
pub(crate) struct Names {
    taken: HashSet<String>,
    claimed: HashSet<String>,
    last_number: HashMap<String, usize>,
}

impl Names {
    pub(crate) fn beside<'a>(given: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            taken: given.into_iter().map(str::to_owned).collect(),
            claimed: HashSet::new(),
            last_number: HashMap::new(),
        }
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

    /// `wish` itself the first time that it is claimed, if it `is_free` though it was given; or else a [`fresh`](Self::fresh) one.
    pub(crate) fn claim(&mut self, wish: String, is_free: impl FnOnce(&str) -> bool) -> String {
        if is_free(&wish) && self.claimed.insert(wish.clone()) { wish } else { self.fresh(wish) }
    }

    /// A name for something from one node to another.
    pub(crate) fn between(&mut self, from: &str, to: &str) -> String {
        let [from, to] = [from, to].map(shortened);
        self.fresh(format!("{from}-{to}"))
    }
}

/// Many links or demands may repeat a name that the file holds once.
fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(60)]
}

/// Whether [`Names::between`] may have made a name up. It then goes by the order of rows, and names nothing for good.
pub(crate) fn is_made_up(name: &str, from: &str, to: &str) -> bool {
    let rest = name
        .strip_prefix(shortened(from))
        .and_then(|rest| rest.strip_prefix('-')?.strip_prefix(shortened(to)));
    rest.is_some_and(|rest| {
        rest.is_empty() || rest.strip_prefix('-').is_some_and(|number| number.parse::<u32>().is_ok())
    })
}

pub(crate) fn tally<'a>(names: impl Iterator<Item = &'a str>) -> HashMap<&'a str, usize> {
    let mut counts = HashMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts
}
