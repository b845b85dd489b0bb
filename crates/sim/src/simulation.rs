use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::Instant;

use lightpath_grooming::Grooming;
use lightpath_model::{Budget, Network, Progress, Random};
use lightpath_protection::online::{LiveNetwork, LiveOptions};
use lightpath_protection::{PlanOptions, with_threads};
use rayon::prelude::*;

use crate::layout::{Layout, share};
use crate::stepper::{Outcome, OwnedStepper, Stepper};
use crate::study_key::StudyKey;
use crate::tally::Tally;
use crate::{Arrival, Point, SimError, Study, Workload};

const DEFAULT_REQUESTS: u64 = 100_000;
const MAX_REQUESTS: u64 = 1_000_000_000_000_000;
const MAX_REPLICATIONS: u32 = 100_000;
/// The batches that the replications of one round have together, if they are long enough.
const BATCHES: u64 = 32;
/// The mean holding times after which a network has forgotten its state: the length of the default
/// warm-up, and the least of a batch.
const MEMORY: f64 = 10.0;
/// The arrivals between two looks at the budget, and between two reports of progress.
const ARRIVALS_PER_LOOK: u64 = 64;
const ARRIVALS_PER_REPORT: u64 = 1024;

/// Plays a workload against a live network, at several loads.
///
/// The default is 100,000 requests at each load, split over 4 replications, with no buffer, 95% intervals,
/// seed 0 and all cores. The [crate] documentation has an example.
#[derive(Clone)]
pub struct Simulation {
    network: Network,
    workload: Arc<dyn Workload>,
    live: LiveOptions,
    label: Option<String>,
    buffer: bool,
    replanning: Option<u64>,
    requests: Option<u64>,
    warm_up: Option<u64>,
    replications: u32,
    only: Option<u32>,
    precision: Option<(f64, u64)>,
    confidence: f64,
    seed: u64,
    threads: Option<NonZeroUsize>,
    budget: Budget,
}

impl Simulation {
    /// Offers this workload to this network.
    pub fn new(network: &Network, workload: impl Workload + 'static) -> Self {
        Self {
            network: network.clone(),
            workload: Arc::new(workload),
            live: LiveOptions::default(),
            label: None,
            buffer: false,
            replanning: None,
            requests: None,
            warm_up: None,
            replications: 4,
            only: None,
            precision: None,
            confidence: 0.95,
            seed: 0,
            threads: None,
            budget: Budget::new(),
        }
    }

    /// Sets the protection, the provisioner and the accounting. Without an accounting, it grooms if the
    /// workload needs that.
    #[must_use]
    pub fn with_live_options(self, live: LiveOptions) -> Self {
        Self { live, ..self }
    }

    /// Names the study in charts. Studies merge only under the same label, so state in it the parameters
    /// of the provisioner.
    #[must_use]
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Adds Monti, Tacca and Fumagalli's one-slot buffer. A request that finds no room waits in it for a
    /// release, and all that come meanwhile are lost. One that the empty network could not serve is lost
    /// at once.
    #[must_use]
    pub fn with_buffer(self, buffer: bool) -> Self {
        Self { buffer, ..self }
    }

    /// Makes it a yardstick for provisioners: when a request finds no room, all live connections are
    /// [replanned](LiveNetwork::replan_for) around it, in up to so many moves of the search. Its blocking is an
    /// estimate of the least that is possible without refusing a request that fits. More moves lower it.
    #[must_use]
    pub fn with_replanning(self, moves: u64) -> Self {
        Self { replanning: Some(moves), ..self }
    }

    /// Sets the requests to count at each load, over all replications. The default for a recording is all
    /// that it has.
    #[must_use]
    pub fn with_requests(self, requests: u64) -> Self {
        Self { requests: Some(requests), ..self }
    }

    /// Sets the requests that each replication plays before it counts. The default is those of ten mean
    /// holding times, and none for a recording.
    #[must_use]
    pub fn with_warm_up(self, requests: u64) -> Self {
        Self { warm_up: Some(requests), ..self }
    }

    /// Splits the requests over this many independent runs, from 1 to 100,000.
    #[must_use]
    pub fn with_replications(self, replications: u32) -> Self {
        Self { replications, ..self }
    }

    /// Runs only the replication of this index, counted from 0, to [merge](Study::merge) later.
    #[must_use]
    pub fn with_only_replication(self, index: u32) -> Self {
        Self { only: Some(index), ..self }
    }

    /// Adds further rounds of replications at each load, until its [`precision`](Point::precision) is at
    /// most `precision` or it has counted `max_requests`.
    #[must_use]
    pub fn with_precision(self, precision: f64, max_requests: u64) -> Self {
        Self { precision: Some((precision, max_requests)), ..self }
    }

    /// Sets the confidence of the intervals, from 0.5 to 0.9999.
    #[must_use]
    pub fn with_confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Sets the seed. With a replication's index it fixes the arrivals, whatever the provisioner.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Limits the threads; 0 means all cores. The result does not depend on it.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Sets the time limit, the cancellation and the listener. A limit on iterations is one on the rounds
    /// that a wanted precision adds.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Simulates each load, in Erlang for the whole network. Loads and replications run in parallel. The
    /// time is linear in the requests, and the memory does not depend on them.
    ///
    /// # Errors
    /// An option out of range, an invalid arrival, a workload with no request, or a provisioner that fails.
    pub fn run(&self, loads: &[f64]) -> Result<Study, SimError> {
        self.check(loads)?;
        let live = self.live_options();
        LiveNetwork::new(&self.network, &live)?;
        let blank = self.blank_study(&live);
        let mut study = blank.clone();
        let (budget, mut open) = (self.budget.started(), loads.to_vec());
        with_threads(self.threads, || {
            for round in 0.. {
                let replications = self.round_size();
                let indices =
                    self.only.map_or(round * replications..(round + 1) * replications, |i| i..i + 1);
                let jobs: Vec<_> =
                    open.iter().flat_map(|&load| indices.clone().map(move |i| (load, i))).collect();
                self.play_round(&jobs, &live, &blank, &budget, &mut study)?;
                let Some((precision, most)) = self.precision.filter(|_| study.is_complete) else { break };
                let is_vague = |point: &&Point| point.precision() > precision && point.requests() < most;
                open = study.points.iter().filter(is_vague).map(Point::load).collect();
                let is_last = budget.iterations().is_some_and(|rounds| u64::from(round) >= rounds);
                if open.is_empty() || is_last || indices.end >= MAX_REPLICATIONS {
                    break;
                }
            }
            Ok::<_, SimError>(())
        })?;
        if study.is_complete && study.points.len() < loads.len() {
            Err(SimError::NoRequests)
        } else {
            Ok(study)
        }
    }

    /// One replication at one load, for the caller to play a request at a time. The replications count from
    /// 0. Threads, the budget and a wanted precision play no part in it.
    ///
    /// # Errors
    /// An option out of range, or a provisioner that is not made for the network.
    pub fn stepper(&self, load: f64, replication: u32) -> Result<Stepper<'_>, SimError> {
        self.check_alone(load, replication)?;
        let (arrivals, live) =
            (self.workload.arrivals(load, self.traffic_stream(replication)), self.live_options());
        self.start(load, replication, arrivals, &live, self.blank_study(&live))
    }

    /// As [`stepper`](Self::stepper), but it does not borrow the simulation.
    ///
    /// # Errors
    /// As `stepper`, or if the workload has no [`owned_arrivals`](Workload::owned_arrivals).
    pub fn owned_stepper(&self, load: f64, replication: u32) -> Result<OwnedStepper, SimError> {
        self.check_alone(load, replication)?;
        let arrivals = self.workload.owned_arrivals(load, self.traffic_stream(replication));
        let (arrivals, live) = (arrivals.ok_or(SimError::BorrowedArrivals)?, self.live_options());
        self.start(load, replication, arrivals, &live, self.blank_study(&live))
    }

    /// The same, with one clock for several runs.
    pub(crate) fn started(&self) -> Self {
        self.clone().with_budget(self.budget.started())
    }

    /// The requests that a run counts at each load, at the least.
    pub(crate) fn planned_requests(&self) -> u64 {
        self.requests.or(self.workload.recorded()).unwrap_or(DEFAULT_REQUESTS)
    }

    fn live_options(&self) -> LiveOptions {
        let grooms = self.live.accounting().is_none() && self.workload.needs_grooming(&self.network);
        if grooms { self.live.clone().with_accounting(Grooming::default()) } else { self.live.clone() }
    }

    fn blank_study(&self, live: &LiveOptions) -> Study {
        let (label, workload) = (self.label.as_deref(), &*self.workload);
        let mut setting =
            StudyKey::new(&self.network, workload, live, label, self.buffer, self.confidence, self.warm_up);
        if let Some(moves) = self.replanning {
            setting.algorithm += &format!(", replanned in {moves} moves");
            setting.label = label.unwrap_or(&setting.algorithm).to_owned();
        }
        Study { setting, points: Vec::new(), is_complete: true, planned_replications: self.round_size() }
    }

    /// The generator of a replication's arrivals. That of its provisioner is the next stream.
    fn traffic_stream(&self, index: u32) -> Random {
        Random::stream(self.seed, 2 * u64::from(index))
    }

    fn start<'a, A: Iterator<Item = Arrival>>(
        &self,
        load: f64,
        index: u32,
        arrivals: A,
        live: &LiveOptions,
        study: Study,
    ) -> Result<Stepper<'a, A>, SimError> {
        let (layout, start) = (self.layout(load, index), Instant::now());
        let own_seed = Random::stream(self.seed, 2 * u64::from(index) + 1).bits();
        let live = LiveNetwork::new(&self.network, &live.clone().with_seed(own_seed ^ live.seed()))?;
        // A recording is the same run under every seed, so it must not merge with itself.
        let seed = if self.workload.recorded().is_some() { 0 } else { self.seed };
        let point =
            Point { load, confidence: self.confidence, tallies: Vec::new(), seconds_per_request: 0.0 };
        let outcome =
            Outcome { study, point, tally: Tally::new(&self.network, seed, index, layout.batches), start };
        let replanning = self.replanning.map(|moves| {
            PlanOptions::default().with_seed(own_seed).with_budget(Budget::new().with_iterations(moves))
        });
        Ok(Stepper::new(live, arrivals, layout, self.buffer, replanning, outcome))
    }

    fn check_alone(&self, load: f64, index: u32) -> Result<(), SimError> {
        Self { only: Some(index), precision: None, ..self.clone() }.check(&[load])
    }

    fn check(&self, loads: &[f64]) -> Result<(), SimError> {
        let check = SimError::check;
        check(!loads.is_empty(), "the number of loads", 0.0, "at least 1")?;
        for (position, &load) in loads.iter().enumerate() {
            check((1e-9..=1e9).contains(&load), "a load", load, "from 1e-9 to 1e9 Erlang")?;
            check(!loads[..position].contains(&load), "a load", load, "given once")?;
        }
        check(
            (0.5..=0.9999).contains(&self.confidence),
            "the confidence",
            self.confidence,
            "from 0.5 to 0.9999",
        )?;
        if let Some((precision, _)) = self.precision {
            check(precision > 0.0 && precision.is_finite(), "the precision", precision, "a positive number")?;
            let can_add = self.only.is_none() && self.workload.recorded().is_none();
            check(can_add, "the precision", precision, "left out for a single replication or a trace")?;
        }
        let (check, requests, warm_up) =
            (SimError::check, self.requests.unwrap_or(1), self.warm_up.unwrap_or(0));
        check((1..=MAX_REQUESTS).contains(&requests), "the number of requests", requests, "from 1 to 1e15")?;
        check(warm_up <= MAX_REQUESTS, "the warm-up", warm_up, "at most 1e15")?;
        let holds = (1..=MAX_REPLICATIONS).contains(&self.replications);
        check(holds, "the number of replications", self.replications.into(), "from 1 to 100000")?;
        let index = self.only.unwrap_or(0);
        check(
            index < self.round_size(),
            "the replication's index",
            index.into(),
            "below the number of replications",
        )
    }

    /// The replications of one round, each of which counts at least one request.
    fn round_size(&self) -> u32 {
        let most =
            if self.workload.recorded().is_some() { 1 } else { self.requests.unwrap_or(DEFAULT_REQUESTS) };
        most.min(self.replications.into()) as u32
    }

    fn layout(&self, load: f64, index: u32) -> Layout {
        let (memory, replications) = ((MEMORY * load).ceil() as u64, u64::from(self.round_size()));
        let (warm_up, requests) = match self.workload.recorded() {
            Some(length) => {
                let warm_up = self.warm_up.unwrap_or(0);
                (warm_up, length.saturating_sub(warm_up).min(self.requests.unwrap_or(u64::MAX)))
            }
            None => {
                let requests = share(self.requests.unwrap_or(DEFAULT_REQUESTS), replications, index.into());
                // A load far beyond the length of the run must not make the warm-up endless.
                (self.warm_up.unwrap_or(memory.min(requests.max(DEFAULT_REQUESTS))), requests)
            }
        };
        Layout {
            warm_up,
            requests,
            batches: (requests / memory.max(50)).clamp(1, BATCHES.div_ceil(replications)),
        }
    }

    fn play_round(
        &self,
        jobs: &[(f64, u32)],
        live: &LiveOptions,
        blank: &Study,
        budget: &Budget,
        study: &mut Study,
    ) -> Result<(), SimError> {
        let layouts = jobs.iter().map(|&(load, index)| self.layout(load, index));
        let total: f64 = layouts.map(|layout| (layout.warm_up + layout.requests) as f64).sum();
        let stage = if study.points.is_empty() { "simulate" } else { "refine" };
        let (done, was_stopped) = (AtomicU64::new(0), AtomicBool::new(false));
        // The error of the first job that fails is returned, so later ones may give up.
        let first_failed = AtomicUsize::new(usize::MAX);
        let play = |position: usize, (load, index): (f64, u32)| {
            let arrivals = self.workload.arrivals(load, self.traffic_stream(index));
            let mut stepper = self.start(load, index, arrivals, live, blank.clone())?;
            let (mut next_look, mut reported) = (0, 0);
            loop {
                if stepper.played() >= next_look {
                    next_look = stepper.played() + ARRIVALS_PER_LOOK;
                    let unreported = stepper.played() - reported;
                    if unreported >= ARRIVALS_PER_REPORT {
                        reported += unreported;
                        let played = done.fetch_add(unreported, Ordering::Relaxed);
                        budget.report(&Progress::new(stage, played as f64 / total));
                    }
                    let is_futile = first_failed.load(Ordering::Relaxed) < position;
                    if (is_futile || budget.is_spent()) && !stepper.is_over() {
                        was_stopped.store(true, Ordering::Relaxed);
                        break;
                    }
                }
                if stepper.next_request()?.is_none() {
                    break;
                }
                stepper.provision()?;
            }
            Ok(stepper.into_parts().1)
        };
        let attempt = |(position, &job)| {
            play(position, job).inspect_err(|_| _ = first_failed.fetch_min(position, Ordering::Relaxed))
        };
        let outcomes: Vec<Result<Point, SimError>> =
            jobs.par_iter().enumerate().with_max_len(1).map(attempt).collect();
        study.is_complete = !was_stopped.into_inner();
        let mut points = outcomes.into_iter().collect::<Result<Vec<_>, _>>()?;
        points.retain(|point| point.requests() > 0);
        for same in points.chunk_by(|a, b| a.load == b.load) {
            let requests: f64 = same.iter().map(|point| point.requests() as f64).sum();
            let seconds: f64 = same.iter().map(|p| p.seconds_per_request * p.requests() as f64).sum();
            let tallies = same.iter().flat_map(|point| point.tallies.clone()).collect();
            study.add(Point { tallies, seconds_per_request: seconds / requests, ..same[0] })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("live", &self.live)
            .field("buffer", &self.buffer)
            .field("requests", &self.requests)
            .field("replications", &self.replications)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
