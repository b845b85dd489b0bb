//! One environment: a stepper, and its request as numbers.

use lightpath::online::{Choices, Request};
use lightpath::sim::{OwnedStepper, Simulation, Study};
use lightpath::wavelength::Occupancy;
use lightpath::{NodeId, Protection, Random, Wavelength};

use crate::error::{BindingError, CallError, Result};
use crate::occupancy::{write_bits, write_free};

/// Whether it fits, its hops, its width, its lowest start and its number of starts.
const FEATURES_OF_A_ROUTE: usize = 5;
/// So many requests of a warm-up are played between two looks for Ctrl-C.
const WARM_UP_AT_A_TIME: usize = 256;

/// What all environments of one kind share.
pub(crate) struct EnvSpec {
    /// It has one replication.
    pub(crate) simulation: Simulation,
    pub(crate) load: f64,
    pub(crate) nodes: usize,
    pub(crate) routes: usize,
    pub(crate) slots: usize,
}

impl EnvSpec {
    /// The source and the target, the holding time, and the routes.
    pub(crate) fn features(&self) -> usize {
        2 * self.nodes + 1 + FEATURES_OF_A_ROUTE * self.routes
    }

    /// The action that refuses. Those below it are `route × slots + first slot`.
    pub(crate) fn refusal(&self) -> usize {
        self.routes * self.slots
    }

    pub(crate) fn actions(&self) -> usize {
        self.refusal() + 1
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Answer {
    Action(usize),
    Baseline,
}

pub(crate) struct Episode {
    state: State,
    choices: Choices,
    /// Those of the latest request.
    ends: [NodeId; 2],
    holding: f64,
    seed: u64,
    /// The episodes that have begun since the seed was set.
    begun: u64,
    /// The figures of the last that came to its end.
    pub(crate) study: Option<Study>,
}

enum State {
    Unstarted,
    /// No request awaits an answer: the warm-up is not over, or the next has yet to be drawn.
    Between(Box<OwnedStepper>),
    Asked(Box<OwnedStepper>),
    Over(Box<Occupancy>),
}

/// Where an observation goes.
pub(crate) struct Observation<'a> {
    pub(crate) features: &'a mut [f32],
    pub(crate) mask: &'a mut [i8],
    /// Empty if it is not wanted.
    pub(crate) free: &'a mut [i8],
}

impl Episode {
    pub(crate) fn new(choices: Choices) -> Self {
        let ends = [NodeId::default(); 2];
        Self { state: State::Unstarted, choices, ends, holding: 0.0, seed: 0, begun: 0, study: None }
    }

    pub(crate) fn is_asked(&self) -> bool {
        matches!(self.state, State::Asked(_))
    }

    pub(crate) fn is_over(&self) -> bool {
        matches!(self.state, State::Over(_))
    }

    pub(crate) fn is_between_requests(&self) -> bool {
        matches!(self.state, State::Between(_))
    }

    /// The first episode after a seed has the arrivals of the simulation with that seed.
    pub(crate) fn begin(&mut self, spec: &EnvSpec, seed: Option<u64>) -> Result<()> {
        if let Some(seed) = seed {
            (self.seed, self.begun) = (seed, 0);
        }
        let seed = if self.begun == 0 { self.seed } else { Random::stream(self.seed, self.begun).bits() };
        let stepper = spec.simulation.clone().with_seed(seed).owned_stepper(spec.load, 0)?;
        (self.state, self.begun) = (State::Between(Box::new(stepper)), self.begun + 1);
        Ok(())
    }

    /// Goes on to the next request that counts, or for a part of the warm-up.
    pub(crate) fn advance(&mut self) -> Result<()> {
        let mut stepper = match std::mem::replace(&mut self.state, State::Unstarted) {
            State::Between(stepper) => stepper,
            other => {
                self.state = other;
                return Ok(());
            }
        };
        for _ in 0..WARM_UP_AT_A_TIME {
            let Some(ends) = stepper.next_request()?.map(ends_of) else {
                self.state = State::Over(Box::new(stepper.live().ledger().occupancy().clone()));
                self.study = Some(stepper.finish());
                return Ok(());
            };
            if !stepper.is_warming_up() {
                self.choices.measure(&stepper.admission()?)?;
                (self.ends, self.holding) = (ends, stepper.arrival().map_or(0.0, |arrival| arrival.holding));
                self.state = State::Asked(stepper);
                return Ok(());
            }
            stepper.provision()?;
        }
        self.state = State::Between(stepper);
        Ok(())
    }

    /// Returns whether the request is served. An action that has no room refuses it.
    pub(crate) fn answer(&mut self, spec: &EnvSpec, answer: Answer) -> Result<bool> {
        let State::Asked(mut stepper) = std::mem::replace(&mut self.state, State::Unstarted) else {
            return Err(needs_reset());
        };
        let is_served = match answer {
            Answer::Baseline => stepper.provision()?.is_some(),
            Answer::Action(action) => {
                let (route, first) = (action / spec.slots, Wavelength::new(action % spec.slots));
                match self.choices.placement(&stepper.admission()?, route, first) {
                    Some(placement) => stepper.place(placement).map(|_| true)?,
                    None => stepper.refuse().map(|_| false)?,
                }
            }
        };
        self.state = State::Between(stepper);
        Ok(is_served)
    }

    /// The action that stands for the baseline's proposal.
    pub(crate) fn baseline_action(&mut self, spec: &EnvSpec) -> Result<usize> {
        let stepper = match &mut self.state {
            State::Asked(stepper) => stepper,
            State::Over(_) => return Ok(spec.refusal()),
            _ => return Err(needs_reset()),
        };
        let Some(placement) = stepper.propose()? else { return Ok(spec.refusal()) };
        let route = self.choices.iter().position(|choice| choice.route == placement.working().route());
        let unlisted =
            || BindingError::Unsupported("the baseline takes a route that no action names".to_owned());
        Ok(route.ok_or_else(unlisted)? * spec.slots + placement.working().wavelength().index())
    }

    /// The request that awaits its answer, and its protection.
    pub(crate) fn request(&self) -> Result<(&Request, Protection)> {
        let State::Asked(stepper) = &self.state else { return Err(needs_reset()) };
        let request = &stepper.arrival().ok_or_else(needs_reset)?.request;
        Ok((request, request.protection().unwrap_or(stepper.live().protection())))
    }

    /// Those of the latest request.
    pub(crate) fn choices(&self) -> &Choices {
        &self.choices
    }

    pub(crate) fn occupancy(&self) -> Result<&Occupancy> {
        match &self.state {
            State::Asked(stepper) | State::Between(stepper) => Ok(stepper.live().ledger().occupancy()),
            State::Over(occupancy) => Ok(occupancy),
            State::Unstarted => Err(needs_reset()),
        }
    }

    /// Writes the latest request into zeros. Every feature is from 0 to 1.
    pub(crate) fn observe(&self, spec: &EnvSpec, Observation { features, mask, free }: &mut Observation<'_>) {
        let (ends, rest) = features.split_at_mut(2 * spec.nodes);
        ends[self.ends[0].index()] = 1.0;
        ends[spec.nodes + self.ends[1].index()] = 1.0;
        rest[0] = (self.holding / (1.0 + self.holding)) as f32;
        let (per_hop, per_slot) = ((spec.nodes as f32 - 1.0).recip(), (spec.slots as f32).recip());
        let rows = rest[1..].chunks_exact_mut(FEATURES_OF_A_ROUTE).zip(mask.chunks_exact_mut(spec.slots));
        for (choice, (features, mask)) in self.choices.iter().zip(rows) {
            let lowest = choice.starts.first();
            let shares = [
                f32::from(u8::from(lowest.is_some())),
                choice.route.len() as f32 * per_hop,
                choice.slots.unwrap_or(0) as f32 * per_slot,
                lowest.map_or(1.0, |first| first.index() as f32 * per_slot),
                choice.starts.len() as f32 * per_slot,
            ];
            features.copy_from_slice(&shares.map(|share| share.min(1.0)));
            if lowest.is_some() {
                write_bits(choice.starts.words(), mask);
            }
        }
        mask[spec.refusal()] = 1;
        if let (false, Ok(occupancy)) = (free.is_empty(), self.occupancy()) {
            write_free(occupancy, free);
        }
    }
}

fn ends_of(request: &Request) -> [NodeId; 2] {
    [request.from(), request.to()]
}

pub(crate) fn needs_reset() -> CallError {
    CallError::input("no request awaits an answer; call `reset` first")
}
