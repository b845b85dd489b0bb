//! One run of the event loop.

use lightpath_protection::online::{LiveNetwork, ProvisionError};

use crate::departures::Departures;
use crate::tally::Tally;
use crate::{Arrival, Cause, SimError};

/// The arrivals between two calls of the pulse.
pub(crate) const PULSE: u64 = 64;

/// How the arrivals of a replication are counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) warm_up: u64,
    pub(crate) requests: u64,
    pub(crate) batches: u64,
}

/// An arrival's number, and its batch if it counts.
type Ticket = (u64, Option<usize>);

pub(crate) struct Replication {
    live: LiveNetwork,
    departures: Departures,
    has_buffer: bool,
    waiting: Option<(Arrival, Ticket)>,
    tally: Tally,
}

impl Replication {
    pub(crate) fn new(live: LiveNetwork, has_buffer: bool, load: f64) -> Self {
        let departures = Departures::with_capacity((2.0 * load).min(1e5) as usize + 64);
        let tally = Tally { blocked_by_cause: vec![0; Cause::ALL.len()], ..Tally::default() };
        Self { live, departures, has_buffer, waiting: None, tally }
    }

    /// Plays the arrivals until enough are counted, they end, or `pulse` says no. It returns the sums and
    /// the number that it played.
    pub(crate) fn play(
        mut self,
        mut arrivals: impl Iterator<Item = Arrival>,
        layout: Layout,
        mut pulse: impl FnMut() -> bool,
    ) -> Result<(Tally, u64), SimError> {
        self.tally.batches = vec![[0; 2]; layout.batches as usize];
        let (mut number, mut clock) = (0, 0.0);
        let batches =
            (0..layout.batches).map(|b| (Some(b as usize), share(layout.requests, layout.batches, b)));
        'run: for (batch, length) in std::iter::once((None, layout.warm_up)).chain(batches) {
            for _ in 0..length {
                if number % PULSE == 0 && !pulse() {
                    break 'run;
                }
                let Some(arrival) = arrivals.next() else { break 'run };
                number += 1;
                if !arrival.can_follow(clock) {
                    return Err(SimError::InvalidArrival(number));
                }
                clock = arrival.time;
                while self.depart_by(clock)? {}
                self.arrive(arrival, (number, batch))?;
            }
        }
        while self.waiting.is_some() && self.depart_by(f64::INFINITY)? {}
        self.tally.batches.retain(|&[requests, _]| requests > 0);
        Ok((self.tally, number))
    }

    #[inline]
    fn arrive(&mut self, arrival: Arrival, ticket: Ticket) -> Result<(), SimError> {
        if let Some(batch) = ticket.1 {
            self.tally.batches[batch][0] += 1;
        }
        if self.waiting.is_some() {
            self.block(ticket, Cause::BufferFull);
        } else if self.offer(&arrival, arrival.time, ticket)? {
            self.waiting = Some((arrival, ticket));
        }
        Ok(())
    }

    /// Releases the next connection if it leaves by `time`, and gives the waiting request a try.
    #[inline]
    fn depart_by(&mut self, time: f64) -> Result<bool, SimError> {
        let Some((now, id)) = self.departures.pop_by(time) else { return Ok(false) };
        self.live.release(id)?;
        if self.waiting.is_some()
            && let Some((arrival, ticket)) = self.waiting.take()
            && self.offer(&arrival, now, ticket)?
        {
            self.waiting = Some((arrival, ticket));
        }
        Ok(true)
    }

    /// Serves or blocks a request, or returns true if it is to wait.
    #[inline]
    fn offer(&mut self, arrival: &Arrival, now: f64, ticket: Ticket) -> Result<bool, SimError> {
        match self.live.provision(&arrival.request) {
            Ok(connection) => {
                self.departures.push(now + arrival.holding, connection.id());
                if ticket.1.is_some() {
                    self.tally.serve(connection);
                }
            }
            Err(ProvisionError::Busy) if self.has_buffer && !self.departures.is_empty() => return Ok(true),
            Err(source) => {
                let reason =
                    source.block_reason().ok_or(SimError::Provision { arrival: ticket.0, source })?;
                self.block(ticket, Cause::Refused(reason));
            }
        }
        Ok(false)
    }

    #[inline]
    fn block(&mut self, (_, batch): Ticket, cause: Cause) {
        if let Some(batch) = batch {
            self.tally.block(batch, cause);
        }
    }
}

/// The size of one of `parts` parts of `total` that are as equal as can be.
pub(crate) fn share(total: u64, parts: u64, part: u64) -> u64 {
    total / parts + u64::from(part % parts < total % parts)
}
