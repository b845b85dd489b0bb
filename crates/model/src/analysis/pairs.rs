//! The study of all pairs of failures.

use std::fmt;

use super::impact::LossCause;
use super::index::PlanIndex;
use super::player::{FailureEffect, FailurePlayer, Outcome};
use super::spares::Spares;
use super::times::{FailureDefaults, FailureTimes, MINUTES_A_YEAR, TimesError};
use crate::{Budget, Failure, Progress, Stop};

/// The pairs that are played between two looks at the budget.
const STRIDE: u64 = 256;

/// Which pairs [`FailureAnalysis::double_failures`](crate::FailureAnalysis::double_failures) plays, and how
/// it ranks them.
#[derive(Clone, Debug)]
pub struct DoubleFailureOptions {
    all_failures: bool,
    worst: usize,
    defaults: Option<FailureDefaults>,
    budget: Budget,
}

impl Default for DoubleFailureOptions {
    fn default() -> Self {
        Self { all_failures: false, worst: 10, defaults: None, budget: Budget::new() }
    }
}

impl DoubleFailureOptions {
    /// All pairs of links, and the ten worst by traffic.
    pub fn new() -> Self {
        Self::default()
    }

    /// Pairs the risks too, and the nodes if they can fail.
    #[must_use]
    pub fn with_all_failures(self, all_failures: bool) -> Self {
        Self { all_failures, ..self }
    }

    /// Sets how many of the worst pairs are listed.
    #[must_use]
    pub fn with_worst(self, worst: usize) -> Self {
        Self { worst, ..self }
    }

    /// Also ranks the pairs by expected loss, with these defaults for their times.
    #[must_use]
    pub fn with_expected_loss(self, defaults: FailureDefaults) -> Self {
        Self { defaults: Some(defaults), ..self }
    }

    /// Sets the time limit, the cancellation and who hears of progress. A limit on steps has no effect.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}

/// Counts of connections. Those that start or end at a failed node are in none of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Losses {
    /// Those whose working path is cut.
    pub hit: u64,
    /// Those of them that have no backup for either failure.
    pub unprotected: u64,
    /// Those whose backup is cut too.
    pub backup_cut: u64,
    /// Those that lose a contest for a spare channel or regenerator.
    pub contested: u64,
}

impl Losses {
    /// Those that go on over a backup.
    pub fn survivors(&self) -> u64 {
        self.hit.saturating_sub(self.unprotected + self.backup_cut + self.contested)
    }

    /// The survivors' share of those that are hit; 1 if none is.
    pub fn survival(&self) -> f64 {
        if self.hit == 0 { 1.0 } else { self.survivors() as f64 / self.hit as f64 }
    }

    fn add(&mut self, other: Self) {
        self.hit += other.hit;
        self.unprotected += other.unprotected;
        self.backup_cut += other.backup_cut;
        self.contested += other.contested;
    }
}

/// What traffic is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum TrafficUnit {
    /// Gbit/s, where every connection has a bit rate.
    Gbps,
    /// The wavelengths or slots that a working path fills, without guard slots.
    Wavelengths,
}

impl fmt::Display for TrafficUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gbps => "Gbit/s",
            Self::Wavelengths => "wavelengths",
        })
    }
}

/// What two failures at the same moment cost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PairLoss {
    /// The two, in ascending order.
    pub failures: [Failure; 2],
    /// The connections that they hit and drop.
    pub losses: Losses,
    /// The traffic of those that they drop.
    pub traffic: f64,
    /// How long both are down in a year, if expected losses were asked for.
    pub minutes_a_year: Option<f64>,
}

impl PairLoss {
    /// The traffic times the minutes a year.
    pub fn expected_loss(&self) -> Option<f64> {
        self.minutes_a_year.map(|minutes| minutes * self.traffic)
    }
}

/// What all pairs of failures do to a plan.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [north, south, _] = ["north", "south", "idle"].map(|name| builder.add_link(Link::new(name, a, b)));
/// let network = builder.build()?;
/// let over = |link| Route::from_links(&network, a, [link]).map(|route| Lightpath::new(route, Wavelength::new(0)));
/// let connection = Connection::new(DemandId::new(0), over(north)?).with_backup(over(south)?);
/// let instance = Instance::new(network, [Demand::new("d", a, b)])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
///
/// let study = FailureAnalysis::new(&instance, &plan)?.double_failures(&DoubleFailureOptions::new())?;
/// assert_eq!((study.pairs, study.losses.survival()), (3, 0.5));
/// assert_eq!(study.worst_by_traffic[0].failures, [north, south].map(Failure::Link));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct DoubleFailures {
    /// The unordered pairs that were played.
    pub pairs: u64,
    /// The sums over them.
    pub losses: Losses,
    /// The unit of each pair's traffic.
    pub unit: TrafficUnit,
    /// The pairs that drop the most traffic, from the worst. Ties are in the order of the failures.
    pub worst_by_traffic: Vec<PairLoss>,
    /// Those with the highest expected loss, if that was asked for.
    pub worst_by_expected_loss: Vec<PairLoss>,
    /// What ended the study before its last pair, if anything did.
    pub stopped: Option<Stop>,
}

impl DoubleFailures {
    pub(super) fn new(
        index: &PlanIndex<'_>,
        spares: &Spares,
        options: &DoubleFailureOptions,
    ) -> Result<Self, TimesError> {
        let (network, budget) = (index.network(), options.budget.started());
        let times = options.defaults.map(|defaults| FailureTimes::new(network, defaults)).transpose()?;
        let count = if options.all_failures { network.failure_count() } else { network.link_count() };
        let failures: Vec<Failure> =
            network.failure_ids().take(count).filter_map(|id| network.failure(id)).collect();
        let effects: Vec<FailureEffect> =
            failures.iter().map(|&failure| FailureEffect::new(index, failure)).collect();
        let (unit, traffic) = traffic_by_connection(index);
        let all_pairs = count as f64 * (count as f64 - 1.0) / 2.0;

        let mut player = FailurePlayer::new(index, spares);
        let [mut by_traffic, mut by_expected_loss] = [(); 2].map(|()| Ranking::new(options.worst));
        let (mut pairs, mut sum, mut stopped) = (0, Losses::default(), None);
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
            if pairs % STRIDE == 0 {
                budget.report(&Progress::new("pairs", pairs as f64 / all_pairs));
                if budget.is_spent() {
                    stopped = Some(if budget.is_cancelled() { Stop::Cancelled } else { Stop::TimeLimit });
                    break;
                }
            }
            let failures = [failures[a], failures[b]];
            let (losses, traffic) = count_losses(player.play(&[&effects[a], &effects[b]], &[]), &traffic);
            let minutes_a_year = times.as_ref().map(|times| {
                MINUTES_A_YEAR * times.unavailability(failures[0]) * times.unavailability(failures[1])
            });
            let pair = PairLoss { failures, losses, traffic, minutes_a_year };
            by_traffic.offer(traffic, pair);
            by_expected_loss.offer(pair.expected_loss().unwrap_or(0.0), pair);
            sum.add(losses);
            pairs += 1;
        }
        let [worst_by_traffic, worst_by_expected_loss] = [by_traffic, by_expected_loss].map(Ranking::finish);
        Ok(Self { pairs, losses: sum, unit, worst_by_traffic, worst_by_expected_loss, stopped })
    }
}

fn traffic_by_connection(index: &PlanIndex<'_>) -> (TrafficUnit, Vec<f64>) {
    let (network, connections) = (index.network(), index.plan.connections());
    let bit_rates: Option<Vec<f64>> =
        (0..connections.len()).map(|number| index.demand(number).gbps()).collect();
    if let Some(bit_rates) = bit_rates.filter(|_| !connections.is_empty()) {
        return (TrafficUnit::Gbps, bit_rates);
    }
    let wavelengths = connections.iter().enumerate().map(|(number, connection)| {
        let slots = connection.working().tuning().slots() - network.guard_slots();
        let fill =
            f64::from(index.demand(number).rate_in(network)) / f64::from(network.wavelength_capacity());
        slots as f64 * fill
    });
    (TrafficUnit::Wavelengths, wavelengths.collect())
}

/// The counts, and the traffic that is dropped.
fn count_losses(outcomes: &[Outcome], traffic: &[f64]) -> (Losses, f64) {
    let (mut losses, mut dropped) = (Losses { hit: outcomes.len() as u64, ..Losses::default() }, 0.0);
    for outcome in outcomes {
        match outcome.backup {
            Ok(_) => continue,
            Err(LossCause::EndNode) => {
                losses.hit -= 1;
                continue;
            }
            Err(LossCause::Unprotected) => losses.unprotected += 1,
            Err(LossCause::BackupCut) => losses.backup_cut += 1,
            Err(LossCause::SpareTaken) => losses.contested += 1,
        }
        dropped += traffic[outcome.connection as usize];
    }
    (losses, dropped)
}

/// The pairs with the highest scores above 0.
struct Ranking {
    length: usize,
    /// No pair that scores this or less can be among them.
    bar: f64,
    entries: Vec<(f64, PairLoss)>,
}

impl Ranking {
    fn new(length: usize) -> Self {
        Self { length, bar: 0.0, entries: Vec::new() }
    }

    fn offer(&mut self, score: f64, pair: PairLoss) {
        if score > self.bar {
            self.entries.push((score, pair));
            if self.entries.len() / 2 > self.length {
                self.trim();
            }
        }
    }

    fn trim(&mut self) {
        self.entries.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.bar = self.entries.get(self.length).map_or(self.bar, |&(score, _)| score);
        self.entries.truncate(self.length);
    }

    fn finish(mut self) -> Vec<PairLoss> {
        self.trim();
        self.entries.into_iter().map(|(_, pair)| pair).collect()
    }
}
