//! The event loop of one replication, turned inside out so that the caller can own it.

use std::fmt;
use std::marker::PhantomData;
use std::time::Instant;

use lightpath_model::NodeId;
use lightpath_protection::online::{
    Admission, ConnectionId, LiveConnection, LiveNetwork, ProvisionError, Request,
};
use lightpath_protection::{Placement, PlanOptions};

use crate::departures::Departures;
use crate::error::SimError;
use crate::layout::{Layout, Ticket, Tickets};
use crate::point::Point;
use crate::study::Study;
use crate::tally::{Cause, Tally, bandwidth};
use crate::workload::{Arrival, OwnedArrivals};

/// The arrivals between two looks at the spectrum, for each word of its masks. That keeps their time small.
const ARRIVALS_PER_WORD: u64 = 8;

/// One replication of a [`Simulation`](crate::Simulation), played a request at a time.
///
/// [`next_request`](Self::next_request) handles the departures and gives the next request, which is then
/// answered by [`place`](Self::place), [`refuse`](Self::refuse) or [`provision`](Self::provision). The
/// simulation runs this very loop, so the arrivals and the statistics are the same.
///
/// ```
/// use lightpath_model::{Instance, Link, Network, Protection};
/// use lightpath_protection::Placement;
/// use lightpath_protection::online::LiveOptions;
/// use lightpath_sim::{RandomWorkload, Simulation};
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// builder.add_link(Link::new("AB", a, b));
/// let instance = Instance::new(builder.wavelengths(2).build()?, [])?;
/// let simulation = Simulation::new(instance.network(), RandomWorkload::new(&instance))
///     .with_live_options(LiveOptions::new(Protection::None))
///     .with_requests(1000)
///     .with_replications(1);
///
/// let mut stepper = simulation.stepper(2.0, 0)?;
/// while stepper.next_request()?.is_some() {
///     match stepper.admission()?.cheapest_working() {
///         Some(lightpath) => _ = stepper.place(Placement::new(lightpath))?,
///         None => _ = stepper.refuse()?,
///     }
/// }
/// assert_eq!(stepper.finish().points(), simulation.run(&[2.0])?.points());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stepper<'a, A = Box<dyn Iterator<Item = Arrival> + 'a>> {
    live: LiveNetwork,
    arrivals: A,
    simulation: PhantomData<&'a ()>,
    tickets: Tickets,
    departures: Departures,
    has_buffer: bool,
    /// How to replan for a request that the provisioner has no room for.
    replanning: Option<PlanOptions>,
    /// The number of the next counted arrival at which the spectrum is looked at.
    next_look: u64,
    /// The time of the latest arrival.
    clock: f64,
    /// The request that is to be answered, or that waits in the buffer.
    current: Visit,
    turn: Turn,
    /// An arrival that is held up while a waiting request gets its tries.
    held_up: Option<Visit>,
    outcome: Outcome,
}

/// A [`Stepper`] that borrows nothing, so that it can be kept in a struct or sent to another thread.
pub type OwnedStepper = Stepper<'static, OwnedArrivals>;

/// What the statistics of a replication are gathered in.
pub(crate) struct Outcome {
    /// Without points so far.
    pub(crate) study: Study,
    /// Without tallies so far.
    pub(crate) point: Point,
    pub(crate) tally: Tally,
    pub(crate) start: Instant,
}

struct Visit {
    /// Its time is that of the latest try.
    arrival: Arrival,
    ticket: Ticket,
    bandwidth: f64,
}

/// Where the current request stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    Settled,
    Asked,
    Waiting,
}

impl<A: Iterator<Item = Arrival>> Stepper<'_, A> {
    pub(crate) fn new(
        live: LiveNetwork,
        arrivals: A,
        layout: Layout,
        has_buffer: bool,
        replanning: Option<PlanOptions>,
        outcome: Outcome,
    ) -> Self {
        let nobody = Arrival::new(0.0, 0.0, Request::new(NodeId::default(), NodeId::default()));
        Self {
            live,
            arrivals,
            simulation: PhantomData,
            tickets: Tickets::new(layout),
            departures: Departures::with_capacity((2.0 * outcome.point.load).min(1e5) as usize + 64),
            has_buffer,
            replanning,
            next_look: layout.warm_up + 1,
            clock: 0.0,
            current: Visit { arrival: nobody, ticket: Ticket::default(), bandwidth: 0.0 },
            turn: Turn::Settled,
            held_up: None,
            outcome,
        }
    }

    /// Releases the connections that have left, and gives the next request, or `None` when the replication
    /// is over. A request that waits in the buffer comes again after each release.
    ///
    /// # Errors
    /// If the request before it has no answer yet, or the workload gives an invalid arrival.
    #[inline]
    pub fn next_request(&mut self) -> Result<Option<&Request>, SimError> {
        let has_request = match self.turn {
            Turn::Asked => return Err(SimError::OutOfTurn),
            Turn::Settled => self.take_next()?,
            Turn::Waiting => self.retry_waiting()?,
        };
        self.turn = if has_request { Turn::Asked } else { Turn::Settled };
        Ok(has_request.then_some(&self.current.arrival.request))
    }

    /// The request that awaits its answer, with the present time and its holding time.
    pub fn arrival(&self) -> Option<&Arrival> {
        (self.turn == Turn::Asked).then_some(&self.current.arrival)
    }

    /// Whether the latest request is one of the warm-up, which the figures leave out.
    pub fn is_warming_up(&self) -> bool {
        self.current.ticket.batch.is_none()
    }

    /// The live network.
    pub fn live(&self) -> &LiveNetwork {
        &self.live
    }

    /// The searches for the request that awaits its answer.
    ///
    /// # Errors
    /// If none does, or it is invalid.
    pub fn admission(&mut self) -> Result<Admission<'_>, SimError> {
        self.check_turn()?;
        self.live.admission(&self.current.arrival.request).map_err(|source| self.current.fault(source))
    }

    /// Where the simulation's provisioner would place the request, if anywhere. This is no answer yet.
    ///
    /// # Errors
    /// If no request awaits its answer, it is invalid, or the provisioner fails.
    pub fn propose(&mut self) -> Result<Option<Placement>, SimError> {
        self.check_turn()?;
        match self.live.propose(&self.current.arrival.request) {
            Ok(placement) => Ok(Some(placement)),
            Err(refusal) if refusal.block_reason().is_some() => Ok(None),
            Err(source) => Err(self.current.fault(source)),
        }
    }

    /// Answers the request with the caller's own placement.
    ///
    /// # Errors
    /// If no request awaits its answer, or as [`LiveNetwork::place`]. The request then still awaits one.
    pub fn place(&mut self, placement: Placement) -> Result<ConnectionId, SimError> {
        self.check_turn()?;
        let connection = self.live.place(&self.current.arrival.request, placement);
        let connection = connection.map_err(|source| self.current.fault(source))?;
        self.turn = Turn::Settled;
        Ok(self.current.serve(connection, &mut self.departures, &mut self.outcome.tally))
    }

    /// Answers the request with a refusal. It returns the cause that is counted, or `None` if the request
    /// waits in the buffer.
    ///
    /// # Errors
    /// If no request awaits its answer, or it is invalid.
    pub fn refuse(&mut self) -> Result<Option<Cause>, SimError> {
        self.check_turn()?;
        let refusal = self.live.refusal(&self.current.arrival.request);
        self.turn_away(refusal)
    }

    /// Lets the simulation's provisioner answer, and returns the connection if it found a place.
    ///
    /// # Errors
    /// As [`propose`](Self::propose).
    #[inline]
    pub fn provision(&mut self) -> Result<Option<ConnectionId>, SimError> {
        self.check_turn()?;
        match self.live.provision(&self.current.arrival.request) {
            Ok(connection) => {
                self.turn = Turn::Settled;
                Ok(Some(self.current.serve(connection, &mut self.departures, &mut self.outcome.tally)))
            }
            Err(refusal) => match self.replan(&refusal)? {
                None => self.turn_away(refusal).map(|_| None),
                served => Ok(served),
            },
        }
    }

    /// Serves a request that found no room by replanning, if that is asked for and succeeds.
    fn replan(&mut self, refusal: &ProvisionError) -> Result<Option<ConnectionId>, SimError> {
        let Some(options) = self.replanning.as_ref().filter(|_| is_for_now(refusal)) else { return Ok(None) };
        let options = options.clone().with_seed(options.seed() ^ self.current.ticket.number);
        let Some(connection) = self.live.replan_for(&self.current.arrival.request, &options)? else {
            return Ok(None);
        };
        self.turn = Turn::Settled;
        self.outcome.tally.replanned += u64::from(self.current.ticket.batch.is_some());
        Ok(Some(self.current.serve(connection, &mut self.departures, &mut self.outcome.tally)))
    }

    /// The figures of the requests that have their answer. The studies of all replications
    /// [merge](Study::merge) into that of the simulation.
    pub fn finish(self) -> Study {
        let is_complete = self.is_over();
        let (mut study, point) = self.into_parts();
        study.is_complete = is_complete;
        study.points.extend((point.requests() > 0).then_some(point));
        study
    }

    /// The arrivals so far.
    #[inline]
    pub(crate) fn played(&self) -> u64 {
        self.tickets.issued()
    }

    pub(crate) fn into_parts(self) -> (Study, Point) {
        let Outcome { study, mut point, mut tally, start } = self.outcome;
        tally.drop_empty_batches();
        point.tallies.push(tally);
        point.seconds_per_request = start.elapsed().as_secs_f64() / self.tickets.issued().max(1) as f64;
        (study, point)
    }

    pub(crate) fn is_over(&self) -> bool {
        self.tickets.are_used_up() && self.turn == Turn::Settled && self.held_up.is_none()
    }

    #[inline]
    fn check_turn(&self) -> Result<(), SimError> {
        if self.turn == Turn::Asked { Ok(()) } else { Err(SimError::OutOfTurn) }
    }

    /// Makes the next arrival the current request, and returns whether there is one.
    #[inline(always)]
    fn take_next(&mut self) -> Result<bool, SimError> {
        if self.held_up.is_some()
            && let Some(visit) = self.held_up.take()
        {
            self.current = visit;
        } else {
            // A visit is large, so this fills the current one in place.
            let Some(arrival) = self.next_arrival() else { return Ok(false) };
            self.current.arrival = arrival;
            self.current.ticket = greet(&self.current.arrival, &mut self.tickets, &mut self.clock)?;
            self.current.bandwidth = bandwidth(&self.current.arrival.request, self.live.network());
        }
        while self.depart_by(self.clock)?.is_some() {}
        if self.current.ticket.number >= self.next_look {
            let network = self.live.network();
            self.next_look += ARRIVALS_PER_WORD
                * (network.fibre_count() * network.wavelength_limit().div_ceil(64)) as u64
                + 1;
            self.outcome.tally.look_at(&self.live);
        }
        Ok(true)
    }

    /// Turns arrivals away until a connection leaves, which gives the waiting request its next try.
    fn retry_waiting(&mut self) -> Result<bool, SimError> {
        loop {
            let visit = self.next_visit()?;
            let until = if visit.is_some() { self.clock } else { f64::INFINITY };
            match (self.depart_by(until)?, visit) {
                (Some(now), visit) => {
                    (self.current.arrival.time, self.held_up) = (now, visit);
                    return Ok(true);
                }
                (None, Some(visit)) => {
                    self.outcome.tally.block(visit.ticket, visit.bandwidth, Cause::BufferFull)
                }
                (None, None) => return Ok(false),
            }
        }
    }

    fn next_visit(&mut self) -> Result<Option<Visit>, SimError> {
        if self.held_up.is_some() {
            return Ok(self.held_up.take());
        }
        let Some(arrival) = self.next_arrival() else { return Ok(None) };
        let ticket = greet(&arrival, &mut self.tickets, &mut self.clock)?;
        Ok(Some(Visit { bandwidth: bandwidth(&arrival.request, self.live.network()), arrival, ticket }))
    }

    #[inline(always)]
    fn next_arrival(&mut self) -> Option<Arrival> {
        let arrival = if self.tickets.are_used_up() { None } else { self.arrivals.next() };
        if arrival.is_none() {
            self.tickets.close();
        }
        arrival
    }

    /// Releases the next connection if it leaves by `time`, and returns when it does.
    #[inline]
    fn depart_by(&mut self, time: f64) -> Result<Option<f64>, SimError> {
        let Some((now, id)) = self.departures.pop_by(time) else { return Ok(None) };
        self.live.release(id)?;
        Ok(Some(now))
    }

    #[inline]
    fn turn_away(&mut self, refusal: ProvisionError) -> Result<Option<Cause>, SimError> {
        if is_for_now(&refusal) && self.has_buffer && !self.departures.is_empty() {
            self.turn = Turn::Waiting;
            return Ok(None);
        }
        let Some(reason) = refusal.block_reason() else { return Err(self.current.fault(refusal)) };
        self.outcome.tally.block(self.current.ticket, self.current.bandwidth, Cause::Refused(reason));
        self.turn = Turn::Settled;
        Ok(Some(Cause::Refused(reason)))
    }
}

/// Whether a refusal is for want of room, which other connections have.
#[inline]
fn is_for_now(refusal: &ProvisionError) -> bool {
    matches!(refusal, ProvisionError::Busy | ProvisionError::NoRegenerator(_))
}

/// Gives an arrival its ticket, and sets the clock to its time.
#[inline(always)]
fn greet(arrival: &Arrival, tickets: &mut Tickets, clock: &mut f64) -> Result<Ticket, SimError> {
    let ticket = tickets.issue();
    if !arrival.can_follow(*clock) {
        return Err(SimError::InvalidArrival(ticket.number));
    }
    if arrival.request.has_rules() {
        return Err(SimError::Rules(ticket.number));
    }
    *clock = arrival.time;
    Ok(ticket)
}

impl Visit {
    #[inline]
    fn serve(
        &self,
        connection: &LiveConnection,
        departures: &mut Departures,
        tally: &mut Tally,
    ) -> ConnectionId {
        departures.push(self.arrival.time + self.arrival.holding, connection.id());
        tally.serve(self.ticket, self.bandwidth, connection);
        connection.id()
    }

    #[cold]
    fn fault(&self, source: ProvisionError) -> SimError {
        SimError::Provision { arrival: self.ticket.number, source }
    }
}

impl<A> fmt::Debug for Stepper<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper")
            .field("played", &self.tickets.issued())
            .field("live", &self.live)
            .finish_non_exhaustive()
    }
}
