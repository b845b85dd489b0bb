//! Files that list each direction of a two-way circuit.

use std::collections::HashMap;

use lightpath_model::Lightpath;

use super::lighting::Lighting;
use super::parts::Circuit;
use crate::WarningKind;
use crate::place::Spot;

/// Counts the circuits whose way back has not come yet, by their ids and their lightpaths.
#[derive(Default)]
pub(crate) struct WaysOut<'a>(HashMap<(Option<&'a str>, Vec<Lightpath>), usize>);

impl<'a> WaysOut<'a> {
    /// Whether an earlier circuit with this id is the same backwards, in a bidirectional network. If not, it notes this one.
    pub(crate) fn has_mirror_of(
        &mut self,
        circuit: &mut Circuit,
        id: Option<&'a str>,
        lighting: &mut Lighting<'_>,
        spot: Spot<'_>,
    ) -> bool {
        let network = lighting.instance.network();
        let is_laid = circuit.lightpaths().count() == circuit.paths.len();
        let Some([from, to]) = circuit.ends.filter(|_| network.is_bidirectional() && is_laid) else {
            return false;
        };
        circuit.start_at(network, to);
        let backwards = circuit.lightpaths().cloned().collect();
        circuit.start_at(network, from);
        if let Some(waiting @ 1..) = self.0.get_mut(&(id, backwards)) {
            *waiting -= 1;
            lighting.warnings.add(
                WarningKind::Assumed,
                spot,
                "a route and its way back become one two-way circuit",
            );
            return true;
        }
        *self.0.entry((id, circuit.lightpaths().cloned().collect())).or_default() += 1;
        false
    }
}
