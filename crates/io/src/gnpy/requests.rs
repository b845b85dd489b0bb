//! The segments that are lit in one state of a plan.

use std::collections::HashMap;
use std::path::Path;

use lightpath_model::{Demand, FailureAnalysis, Grid, Instance, Lightpath, LinkId, Network, Plan, Segment};

use super::answer::verdicts;
use super::error::ExportError;
use super::options::Options;
use super::request::{FrequencySlot, PinnedPath, Request};
use super::topology::Topology;
use super::verdict::Verdict;
use crate::ReadError;
use crate::file::parse_file;
use crate::json_writer::document;
use crate::limits::MAX_PLAN_BYTES;

/// A plan as GNPy's service requests. GNPy books both directions of a link and knows no sharing, so they hold one
/// state: what is lit while nothing has failed, or under one failure. See the [module](super) for an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Requests(Vec<Request>);

/// The lightpath that carries a connection.
struct CarryingPath<'a> {
    connection: usize,
    backup: Option<usize>,
    demand: &'a Demand,
    path: &'a Lightpath,
}

impl Requests {
    /// One request for each segment that carries a connection, in the order of the plan. It verifies the plan
    /// first.
    ///
    /// # Errors
    /// If the plan is invalid, or holds something that GNPy or the topology cannot express.
    pub fn new(
        instance: &Instance,
        plan: &Plan,
        topology: &Topology,
        options: &Options,
    ) -> Result<Self, ExportError> {
        let network = instance.network();
        topology.check(network)?;
        check_options(network, options)?;
        if instance.needs_grooming() {
            return Err(ExportError::Groomed);
        }
        let grid = network.grid().ok_or(ExportError::NoGrid)?;
        let carriers = carriers(instance, plan, options)?;
        check_directions(&carriers, network)?;

        let (translator, mut requests) = (RequestMaker { network, topology, options, grid }, Vec::new());
        for carrier in &carriers {
            for (position, segment) in carrier.path.segments().enumerate() {
                requests.push(translator.request(carrier, position, segment)?);
            }
        }
        Ok(Self(requests))
    }

    /// The requests.
    pub fn all(&self) -> &[Request] {
        &self.0
    }

    /// The file for `gnpy-path-request`, with a `type_variety` among the transceivers of its equipment file.
    pub fn to_json(&self, transceiver_type: &str) -> String {
        document(|file| {
            file.objects("path-request", &self.0, |fields, request| request.write(fields, transceiver_type));
        })
    }

    /// Reads the JSON file that `gnpy-path-request -o` writes.
    ///
    /// # Errors
    /// If the file cannot be read, and as [`parse_answer`](Self::parse_answer).
    pub fn read_answer(&self, path: impl AsRef<Path>) -> Result<Vec<Verdict>, ReadError> {
        parse_file(path.as_ref(), MAX_PLAN_BYTES, |bytes| self.parse_answer(bytes))
    }

    /// The verdict on each request, in their order, from the contents of GNPy's answer.
    ///
    /// # Errors
    /// If it is no answer of GNPy's, or does not answer each of these requests once and no other.
    pub fn parse_answer(&self, bytes: &[u8]) -> Result<Vec<Verdict>, ReadError> {
        verdicts(bytes, &self.0)
    }
}

fn check_options(network: &Network, options: &Options) -> Result<(), ExportError> {
    if !(options.line_rate > 0.0 && options.line_rate.is_finite()) {
        return Err(ExportError::LineRate(options.line_rate));
    }
    match options.modes.iter().find(|(ours, _)| network.find_mode(ours).is_none()) {
        Some((ours, _)) => Err(ExportError::UnknownMode(ours.clone())),
        None => Ok(()),
    }
}

fn carriers<'a>(
    instance: &'a Instance,
    plan: &'a Plan,
    options: &Options,
) -> Result<Vec<CarryingPath<'a>>, ExportError> {
    let analysis = FailureAnalysis::new(instance, plan)?;
    let mut carriers = Vec::new();
    for (position, connection) in plan.connections().iter().enumerate() {
        let demand = &instance.demands()[connection.demand().index()];
        carriers.push(Some(CarryingPath {
            connection: position,
            backup: None,
            demand,
            path: connection.working(),
        }));
    }
    if let Some(failure) = options.failure {
        let impact = analysis.impact(instance.network().failure(failure).ok_or(ExportError::UnknownFailure)?);
        for switch in impact.switched {
            if let Some(carrier) = &mut carriers[switch.connection] {
                (carrier.backup, carrier.path) = (Some(switch.backup), switch.lightpath);
            }
        }
        for loss in impact.lost {
            carriers[loss.connection] = None;
        }
    }
    Ok(carriers.into_iter().flatten().collect())
}

/// The plan is valid, so two segments on one slot of a link run in opposite directions.
fn check_directions(carriers: &[CarryingPath<'_>], network: &Network) -> Result<(), ExportError> {
    if network.is_bidirectional() {
        return Ok(());
    }
    let mut holders: HashMap<(LinkId, usize), &Demand> = HashMap::new();
    for carrier in carriers {
        for channel in carrier.path.channels(network) {
            let link = channel.fibre().link();
            if let Some(other) = holders.insert((link, channel.wavelength().index()), carrier.demand) {
                let demands = [other, carrier.demand].map(|demand| demand.name().to_owned());
                return Err(ExportError::Clash { demands, link: network.link_name(link).to_owned() });
            }
        }
    }
    Ok(())
}

/// Puts a segment into GNPy's terms.
struct RequestMaker<'a> {
    network: &'a Network,
    topology: &'a Topology,
    options: &'a Options,
    grid: Grid,
}

impl RequestMaker<'_> {
    fn request(
        &self,
        carrier: &CarryingPath<'_>,
        position: usize,
        segment: Segment<'_>,
    ) -> Result<Request, ExportError> {
        let Self { network, topology, options, grid } = *self;
        let (tuning, ends) = (segment.tuning(), segment.ends(network).ok_or(ExportError::OtherNetwork)?);
        let Some((n, m)) = grid.itu_n(tuning).zip(grid.itu_m(tuning)) else {
            return Err(ExportError::OffGrid(carrier.demand.name().to_owned()));
        };
        let mode = tuning.mode().and_then(|mode| network.mode(mode));
        let carrier_slots = mode.map_or(carrier.demand.slots().unwrap_or(1), |mode| mode.slots());
        let their_mode = mode.and_then(|mode| options.modes.iter().rfind(|(ours, _)| ours == mode.name()));
        let pins = PinnedPath {
            transceivers: [topology.transceiver(ends[0], network)?, topology.transceiver(ends[1], network)?],
            waypoints: topology.waypoints(segment.fibres(), network)?,
            slot: FrequencySlot { n, m },
            mode: their_mode.map(|(_, theirs)| theirs.clone()),
            spacing_ghz: carrier_slots as f64 * grid.slot_ghz(),
            gbps: carrier.demand.gbps().unwrap_or(options.line_rate),
            is_bidirectional: network.is_bidirectional(),
        };
        let (connection, backup, length_km) =
            (carrier.connection, carrier.backup, segment.length_km(network));
        Ok(Request { connection, backup, segment: position, ends, tuning, length_km, pins })
    }
}
