//! Modes whose widths wait for the network's grid.

use lightpath_model::limits::MAX_MODES;
use lightpath_model::{Grid, Mode, records};

use super::width::Width;
use crate::WarningKind;
use crate::error::Result;
use crate::json::Object;
use crate::place::Spot;
use crate::warning::Warnings;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ModeDraft {
    pub(crate) mode: Mode,
    pub(crate) width: Width,
}

impl ModeDraft {
    pub(super) fn on_grid(&self, grid: Option<Grid>, warnings: &mut Warnings) -> Mode {
        self.mode.clone().with_slots(self.width.slots(grid, Spot::Unknown, warnings))
    }
}

impl From<Mode> for ModeDraft {
    fn from(mode: Mode) -> Self {
        Self { width: Width::Slots(mode.slots()), mode }
    }
}

/// The `modes` of an object, which may be a whole instance file.
pub(crate) fn modes_in_json(file: &Object<'_>, warnings: &mut Warnings) -> Result<Vec<ModeDraft>> {
    let own_grid = file.filled("grid").map(records::read_grid).transpose()?;
    let mut drafts = Vec::new();
    for (index, value) in file.items("modes", MAX_MODES)?.enumerate() {
        let mode = records::read_mode(value, index)?;
        drafts.push(match own_grid {
            // The slots of the network that gets them may have another width.
            Some(grid) => ModeDraft { width: Width::Ghz(mode.slots() as f64 * grid.slot_ghz()), mode },
            None => mode.into(),
        });
    }
    for key in ["guard_slots", "reach_km"] {
        if let Some(value) = file.filled(key) {
            let message = format_args!("only the modes of this file are read, and not its `{key}`");
            warnings.add(WarningKind::Dropped, value.spot(), message);
        }
    }
    Ok(drafts)
}
