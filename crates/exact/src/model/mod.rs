//! One program for all formulations. They differ in their routes, their backups and their spectrum.

mod bundle;
mod capacity;
mod group;
mod spectrum;

pub(crate) use bundle::{Bundle, BundleBuilder};
use group::ConnectionGroup;
use lightpath_model::{Connection, Demand, DemandId};
pub(crate) use spectrum::WavelengthLayers;

use crate::Program;
use crate::scope::{Rules, WantedConnections};

/// A program, and what its variables mean.
#[derive(Clone, Debug)]
pub(crate) struct Encoding {
    pub(crate) program: Program,
    spectrum: WavelengthLayers,
    groups: Vec<(DemandId, Vec<ConnectionGroup>)>,
}

/// About how many variables these demands need in each layer. It stops counting beyond `enough`.
pub(crate) fn variables_per_layer<'a>(
    rules: &Rules,
    demands: impl IntoIterator<Item = &'a Demand>,
    enough: u64,
) -> u64 {
    let mut size = rules.network.fibre_count() as u64;
    for demand in demands {
        size = size.saturating_add(group::variables_per_layer(rules, demand, enough));
        if size > enough {
            break;
        }
    }
    size
}

impl Encoding {
    pub(crate) fn new(rules: &Rules, requests: &[WantedConnections], spectrum: WavelengthLayers) -> Self {
        let mut program = Program::new();
        let mut builder =
            BundleBuilder { program: &mut program, network: &rules.network, spectrum: &spectrum };
        let groups: Vec<_> = requests
            .iter()
            .map(|request| (request.id, group::groups(&mut builder, rules, &request.demand)))
            .collect();
        let demands: Vec<_> = requests
            .iter()
            .zip(&groups)
            .map(|(request, (_, groups))| (&request.demand, &groups[..]))
            .collect();
        capacity::limit_and_price(&mut program, rules, &spectrum, &demands);
        Self { program, spectrum, groups }
    }

    /// The solution that stands for these connections, if the model has one.
    pub(crate) fn encode(&self, rules: &Rules, connections: &[Connection]) -> Option<Vec<f64>> {
        let layers = self.spectrum.arrange(&rules.network, connections)?;
        let mut values = vec![0.0; self.program.variables().len()];
        let mut numbers = vec![0; self.groups.len()];
        for connection in connections {
            let position = self.groups.binary_search_by_key(&connection.demand(), |(id, _)| *id).ok()?;
            ConnectionGroup::encode(
                &self.groups[position].1,
                rules,
                (numbers[position], connection),
                &layers,
                &mut values,
            )?;
            numbers[position] += 1;
        }
        self.program.complete(&mut values);
        self.program.check(&values).ok()
    }

    /// The connections of a checked solution. Their wavelengths mean something only in a spectrum of layers.
    pub(crate) fn decode(&self, rules: &Rules, values: &[f64]) -> Vec<Connection> {
        let groups = self.groups.iter().flat_map(|(id, groups)| groups.iter().map(move |group| (*id, group)));
        groups.flat_map(|(id, group)| group.decode(id, rules, &self.spectrum, values)).collect()
    }
}
