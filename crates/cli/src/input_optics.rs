//! The input flags about transponders, the grid, reach and regenerators.

use std::path::{Path, PathBuf};

use lightpath::Grid;
use lightpath::front_end::WithOptional;
use lightpath::io::{ModeSet, ReadOptions};

use crate::exit::{CommandError, Result};

const HEADING: &str = "Optics";

#[derive(Debug, clap::Args)]
pub(crate) struct OpticsArgs {
    /// Transponder modes: a table or JSON, or the built-in `pluggables` or `elastic`
    #[arg(long, value_name = "FILE|NAME", long_help = modes_help(), help_heading = HEADING)]
    modes: Option<PathBuf>,
    /// The lower edge of slot 0 in THz, and the width of a slot in GHz [default width: 12.5]
    #[arg(long, value_name = "THZ[,GHZ]", value_parser = grid, help_heading = HEADING)]
    grid: Option<Grid>,
    /// Slots added to the width of every segment
    #[arg(long, value_name = "N", help_heading = HEADING)]
    guard_slots: Option<usize>,
    /// The length that no segment may exceed
    #[arg(long, value_name = "KM", allow_negative_numbers = true, help_heading = HEADING)]
    reach: Option<f64>,
    /// The nodes that can have any number of regenerators, in place of the file's; without a reach these
    /// convert wavelengths
    #[arg(long, value_name = "all|NODE,NODE,...", help_heading = HEADING)]
    regenerators: Vec<String>,
    /// The cost of each regenerator, in the units of link costs [default: the file's, or 1]
    #[arg(long, value_name = "C", allow_negative_numbers = true, help_heading = HEADING)]
    regenerator_cost: Option<f64>,
}

fn modes_help() -> String {
    let sets = ModeSet::ALL.iter().map(|set| {
        let names: Vec<_> = set.modes().iter().map(|mode| mode.name().to_owned()).collect();
        format!("\n- {set} ({}): {}", names.join(", "), set.source())
    });
    format!(
        "Transponder modes: a table of names, Gbit/s, widths in GHz or slots, and reaches; JSON with `modes`; or \
         a built-in set, whose reach is a rule of thumb:\n{}",
        sets.collect::<String>()
    )
}

fn grid(text: &str) -> Result<Grid, String> {
    let (first_thz, slot_ghz) = text.split_once(',').unwrap_or((text, "12.5"));
    match (first_thz.trim().parse(), slot_ghz.trim().parse()) {
        // "191,3" is a decimal comma, and no grid of 3 GHz.
        (Ok(_), Ok(ghz)) if ghz < 6.25 && !text.contains('.') => {
            Err("write the decimal mark as a point".to_owned())
        }
        (Ok(first_thz), Ok(slot_ghz)) => Ok(Grid::new(first_thz, slot_ghz)),
        _ => Err("expected THZ or THZ,GHZ, such as 191.3,12.5".to_owned()),
    }
}

impl OpticsArgs {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.modes.as_deref()
    }

    pub(crate) fn add_to(&self, mut options: ReadOptions) -> Result<ReadOptions> {
        if let Some(modes) = &self.modes {
            options = with_modes(options, modes)?;
        }
        options = options
            .with_optional(self.grid, ReadOptions::with_grid)
            .with_optional(self.guard_slots, ReadOptions::with_guard_slots)
            .with_optional(self.reach, ReadOptions::with_reach_km)
            .with_optional(self.regenerator_cost, ReadOptions::with_regenerator_cost);
        Ok(match &self.regenerators[..] {
            [] => options,
            [word] if word == "all" => options.with_regenerators_everywhere(),
            nodes => options.with_regenerators_at(nodes),
        })
    }
}

/// A file comes before a built-in set of the same name.
fn with_modes(options: ReadOptions, modes: &Path) -> Result<ReadOptions> {
    match modes.to_string_lossy().parse() {
        Ok(set) if !modes.is_file() => Ok(options.with_mode_set(set)),
        Err(unknown) if !modes.exists() => {
            Err(CommandError::usage(format!("--modes names no file, and an {unknown}")))
        }
        _ => Ok(options.with_modes_file(modes)),
    }
}
