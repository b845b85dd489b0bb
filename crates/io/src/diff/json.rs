//! A comparison as JSON.

use std::collections::HashMap;

use super::compare::{Change, ChangeKind, PlanDiff};
use super::named::{NamedConnection, NamedLightpath, NamedSegment};
use crate::json_writer::{Fields, document};

impl PlanDiff<'_> {
    /// The count of each kind, and the `changes`. Each has its `old` and `new` connection as a plan file does.
    pub fn to_json(&self) -> String {
        document(|file| {
            file.put("unchanged", self.unchanged());
            for &kind in ChangeKind::ALL {
                file.put(kind.name(), self.count(kind));
            }
            let place =
                |change: &Change<'_>| [change.old, change.new].map(|side| side.map(|(position, _)| position));
            let orders: HashMap<_, usize> = self.work_orders().iter().map(place).zip(1..).collect();
            file.objects("changes", self.changes(), |fields, change| {
                fields.put("change", change.kind.name()).put("demand", change.demand);
                fields.put("moves_traffic", change.moves_traffic());
                for (key, side) in [("old", change.old), ("new", change.new)] {
                    if let Some((position, named)) = side {
                        fields.object(key, |fields| connection(fields.put("connection", position), named));
                    }
                }
                fields.put_some("work_order", orders.get(&place(change))).put("work", change.work());
            });
        })
    }
}

fn connection(fields: &mut Fields<'_>, connection: &NamedConnection) {
    fields.object("working", |fields| lightpath(fields, &connection.working));
    fields.objects("backups", &connection.backups, lightpath);
    if !connection.unprotected.is_empty() {
        fields.list("unprotected", &connection.unprotected);
    }
}

fn lightpath(fields: &mut Fields<'_>, path: &NamedLightpath) {
    match &path.segments[..] {
        [only] => segment(fields, only),
        segments => _ = fields.objects("segments", segments, segment),
    }
    if let Some(failures) = &path.only_for {
        fields.list("only_for", failures);
    }
}

fn segment(fields: &mut Fields<'_>, segment: &NamedSegment) {
    fields.list("links", &segment.links).put("wavelength", segment.wavelength);
    fields.put_unless("slots", segment.slots, 1).put_some("mode", segment.mode.as_ref());
}
