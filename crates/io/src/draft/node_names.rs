use std::collections::{HashMap, HashSet};

use super::parts::{Draft, LinkDraft, NodeDraft};
use crate::WarningKind;
use crate::names::{Names, tally};
use crate::text::without_zero_fraction;
use crate::warning::Warnings;

impl Draft<'_> {
    /// A program that holds ids as floats writes `7.0` for the node that is `7` elsewhere. The `links` get the
    /// spelling of the list of nodes, or else the shorter one.
    pub(crate) fn respell_numbered_ends(&self, links: &mut [LinkDraft<'_>], warnings: &mut Warnings) {
        let listed = || self.nodes.iter().map(|node| &node.key);
        let ends = || links.iter().flat_map(|link| &link.ends);
        if listed().chain(ends()).all(|key| without_zero_fraction(key) == **key) {
            return;
        }
        let mut spellings: HashMap<String, String> = HashMap::new();
        for key in listed().chain(ends().filter(|end| without_zero_fraction(end) == **end)).chain(ends()) {
            spellings.entry(without_zero_fraction(key).into_owned()).or_insert_with(|| key.clone());
        }
        let listed: HashSet<&String> = self.nodes.iter().map(|node| &node.key).collect();
        for link in links {
            for end in link.ends.iter_mut().filter(|end| !listed.contains(&**end)) {
                if let Some(usual) = spellings.get(&*without_zero_fraction(end)).filter(|usual| *usual != end)
                {
                    warnings.add(
                        WarningKind::Name,
                        link.spot,
                        format_args!("\"{end}\" is read as the node \"{usual}\""),
                    );
                    end.clone_from(usual);
                }
            }
        }
    }

    /// Each node's label, or its key if it has none. A repeated label gets the key as well.
    pub(crate) fn node_names(&self, warnings: &mut Warnings) -> Vec<String> {
        let labels = self.nodes.iter().map(|node| {
            node.label.as_deref().map(str::trim).filter(|label| !label.is_empty()).unwrap_or(&node.key)
        });
        let counts = tally(labels.clone());
        let mut names = Names::beside(labels.clone());
        let name = |(label, node): (&str, &NodeDraft<'_>)| {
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
