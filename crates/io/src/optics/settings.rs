//! Puts what the options say of the optics into a network.

use std::collections::HashSet;

use lightpath_model::{Grid, ItemKind, ModelError, Network, Pool};

use super::modes::ModeDraft;
use crate::error::{Result, model_error, refusal};
use crate::text::folded;
use crate::warning::Warnings;
use crate::{ReadError, Setting};

/// Each stands in place of what the network's file says.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OpticsOptions {
    pub(crate) grid: Option<Grid>,
    pub(crate) guard_slots: Option<usize>,
    pub(crate) reach_km: Option<f64>,
    pub(crate) sites: Option<RegeneratorSites>,
    pub(crate) regenerator_cost: Option<f64>,
}

/// The nodes that have any number of regenerators.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RegeneratorSites {
    All,
    Named(Vec<String>),
}

impl OpticsOptions {
    pub(crate) fn apply(
        &self,
        network: Network,
        modes: Option<&[ModeDraft]>,
        warnings: &mut Warnings,
    ) -> Result<Network> {
        if modes.is_none() && *self == Self::default() {
            return Ok(network);
        }
        let (mut builder, grid) = (network.to_builder(), self.grid.or(network.grid()));
        builder
            .grid(grid)
            .guard_slots(self.guard_slots.unwrap_or(network.guard_slots()))
            .reach_km(self.reach_km.or(network.reach_km()))
            .regenerator_cost(self.regenerator_cost.unwrap_or(network.regenerator_cost()));
        if let Some(sites) = &self.sites {
            let chosen = sites.names(&network)?;
            builder.map_nodes(|node| {
                let pool = if chosen.contains(node.name()) { Pool::Unlimited } else { Pool::NONE };
                node.with_regenerators(pool)
            });
        }
        if let Some(modes) = modes {
            // A bad grid is told as such, and not by the widths that it would give.
            builder.clear_modes().build().map_err(blame_the_option)?;
            for draft in modes {
                builder.add_mode(draft.on_grid(grid, warnings));
            }
        }
        builder.build().map_err(blame_the_option)
    }
}

impl RegeneratorSites {
    fn names<'n>(&self, network: &'n Network) -> Result<HashSet<&'n str>> {
        let Self::Named(lists) = self else {
            return Ok(network.nodes().iter().map(|node| node.name()).collect());
        };
        let mut names = HashSet::new();
        for list in lists {
            // "Washington, DC" is one node.
            let parts =
                if network.find_node(list).is_some() { vec![&**list] } else { list.split(',').collect() };
            for part in parts {
                let node = network.find_node(part).or_else(|| network.find_node(part.trim()));
                names.insert(network.node_name(node.ok_or_else(|| unknown_site(part, network))?));
            }
        }
        Ok(names)
    }
}

fn unknown_site(name: &str, network: &Network) -> ReadError {
    let alike = network.nodes().iter().find(|node| folded(node.name()) == folded(name));
    let hint = alike.map(|node| format!("; the network has \"{}\"", node.name())).unwrap_or_default();
    refusal(
        Setting::Regenerators,
        format_args!("regenerators cannot stand at the unknown node \"{name}\"{hint}"),
    )
}

/// The network was sound before the options changed it.
fn blame_the_option(error: ModelError) -> ReadError {
    let is_of_a_mode = error.item.as_ref().is_some_and(|item| item.kind == ItemKind::Mode);
    let setting = match error.field {
        _ if is_of_a_mode => Setting::Modes,
        "guard_slots" => Setting::GuardSlots,
        "reach_km" => Setting::Reach,
        "first_thz" | "slot_ghz" => Setting::Grid,
        "regenerators" => Setting::Regenerators,
        "regenerator_cost" => Setting::RegeneratorCost,
        _ => Setting::Modes,
    };
    model_error(error).settled_by(setting)
}
