//! Wavelengths for connections whose routes are settled, by colouring the graph of their conflicts.

use lightpath_model::{Budget, Connection, DemandId, Lightpath, Network, Route, Wavelength};
use lightpath_wavelength::{Colouring, ColouringError, ConflictGraph, PartialColouring, Vertex};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    /// No path shares a channel.
    Unshared,
    /// Backups share, and are coloured together with the working paths.
    Joint,
    /// Backups share, and are coloured after the working paths.
    Separate,
}

/// A connection with its routes.
pub(super) struct Routed {
    pub(super) demand: DemandId,
    pub(super) working: Path,
    pub(super) backup: Option<Path>,
}

/// A route, and its wavelength once it has one.
pub(super) struct Path {
    pub(super) route: Route,
    colour: Option<Wavelength>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Working,
    Backup,
}

/// The path that a vertex of the graph stands for.
#[derive(Clone, Copy)]
struct Owner {
    vertex: Vertex,
    connection: usize,
    side: Side,
}

impl Routed {
    pub(super) fn new(demand: DemandId, working: Route, backup: Option<Route>) -> Self {
        let path = |route| Path { route, colour: None };
        Self { demand, working: path(working), backup: backup.map(path) }
    }

    /// Its connection, if every path has a wavelength.
    pub(super) fn into_connection(self) -> Option<Connection> {
        let lightpath = |path: Path| Some(Lightpath::new(path.route, path.colour?));
        let connection = Connection::new(self.demand, lightpath(self.working)?);
        Some(match self.backup {
            Some(backup) => connection.with_backup(lightpath(backup)?),
            None => connection,
        })
    }

    fn is_coloured(&self) -> bool {
        self.working.colour.is_some() && self.backup.as_ref().is_none_or(|backup| backup.colour.is_some())
    }

    fn colour_mut(&mut self, side: Side) -> &mut Option<Wavelength> {
        match (side, &mut self.backup) {
            (Side::Backup, Some(backup)) => &mut backup.colour,
            _ => &mut self.working.colour,
        }
    }
}

pub(super) fn colour_all(
    network: &Network,
    routed: &mut [Routed],
    scheme: Scheme,
    colouring: &dyn Colouring,
    budget: &Budget,
) -> Result<(), ColouringError> {
    const BOTH: &[Side] = &[Side::Working, Side::Backup];
    let stages = if scheme == Scheme::Separate { &[&BOTH[..1], &BOTH[1..]][..] } else { &[BOTH] };
    for sides in stages {
        let (graph, owners) = conflicts(network, routed, scheme, sides)?;
        let colours = colouring.colour(&graph, budget);
        graph.check(&colours)?;
        for (owner, colour) in owners.into_iter().zip(colours) {
            *routed[owner.connection].colour_mut(owner.side) = colour;
        }
    }
    if !routed.iter().all(Routed::is_coloured) {
        let (graph, owners) = conflicts(network, routed, scheme, BOTH)?;
        retry_uncoloured(routed, &graph, &owners);
    }
    Ok(())
}

/// Connections with one coloured path give its wavelength back, and then try again as a whole.
fn retry_uncoloured(routed: &mut [Routed], graph: &ConflictGraph, owners: &[Owner]) {
    let mut colouring = PartialColouring::new(graph);
    let mut by_connection: Vec<&[Owner]> = owners.chunk_by(|a, b| a.connection == b.connection).collect();
    by_connection.sort_by_key(|paths| !routed[paths[0].connection].is_coloured());
    for paths in by_connection {
        let connection = &mut routed[paths[0].connection];
        if !connection.is_coloured() {
            for path in paths {
                *connection.colour_mut(path.side) = colouring.free(path.vertex).next();
            }
        }
        if !connection.is_coloured() {
            continue;
        }
        for path in paths {
            if let Some(colour) = *connection.colour_mut(path.side) {
                _ = colouring.assign(path.vertex, colour);
            }
        }
    }
}

/// The graph of the paths on these sides. Backups alone must keep off the channels of the working paths.
fn conflicts(
    network: &Network,
    routed: &[Routed],
    scheme: Scheme,
    sides: &[Side],
) -> Result<(ConflictGraph, Vec<Owner>), ColouringError> {
    let (mut graph, mut owners, mut hits) = (ConflictGraph::new(network), Vec::new(), Vec::new());
    for (connection, Routed { working, backup, .. }) in routed.iter().enumerate() {
        if sides.contains(&Side::Working) {
            owners.push(Owner { vertex: graph.add(&working.route)?, connection, side: Side::Working });
        } else {
            let Some(colour) = working.colour else { continue };
            for channel in Lightpath::new(working.route.clone(), colour).channels(network) {
                graph.forbid_channel(channel);
            }
        }
        let Some(backup) = backup.as_ref().filter(|_| sides.contains(&Side::Backup)) else { continue };
        let vertex = if scheme == Scheme::Unshared {
            graph.add(&backup.route)?
        } else {
            network.failures_hitting(&working.route, &mut hits);
            graph.add_shared(&backup.route, &hits)?
        };
        owners.push(Owner { vertex, connection, side: Side::Backup });
    }
    Ok((graph, owners))
}
