use super::parts::{Draft, NodeDraft};
use crate::WarningKind;
use crate::names::{Names, tally};
use crate::warning::Warnings;

impl Draft<'_> {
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
