//! The share of time that each connection is in service.

mod contests;
mod limits;
mod marks;
mod rivalry;

use limits::Limits;
use rivalry::Rivalry;

use super::index::PlanIndex;
use super::spares::Spares;
use super::times::{FailureTimes, MINUTES_A_YEAR};
use crate::Protection;

/// The availability of each connection of a plan, under independent failures and repairs.
///
/// Let `up(S)` be the probability that nothing in `S` is down. `W` are the failures that cut a connection's
/// working path, `B` those that cut its backup, and `C` those that switch on another connection's backup with
/// which it competes for a channel or a regenerator. Its own end nodes are in none of them. Then
///
/// - `high = up(W) + up(B) - up(W ∪ B)`: it wins every contest;
/// - `low = up(W) + up(B ∪ C) - up(W ∪ B ∪ C)`: it loses every one;
/// - the `estimate` lies between them: whoever switched first keeps the spare.
///
/// With several backups or `unprotected` failures, a backup counts only while a failure that it serves is
/// down. With grooming and regenerators a failure can be in both `W` and `C`; alone it is no contest, since the
/// plan has room for it.
///
/// ```
/// use lightpath_model::*;
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let [north, south] = ["north", "south"].map(|name| builder.add_link(Link::new(name, a, b).with_length_km(500.0)));
/// let network = builder.build()?;
/// let over = |link| Route::from_links(&network, a, [link]).map(|route| Lightpath::new(route, Wavelength::new(0)));
/// let connection = Connection::new(DemandId::new(0), over(north)?).with_backup(over(south)?);
/// let instance = Instance::new(network, [Demand::new("d", a, b)])?;
/// let plan = Plan::new(&instance, Protection::Dedicated, vec![connection], vec![]);
///
/// let availability = FailureAnalysis::new(&instance, &plan)?.availability(FailureDefaults::new())?;
/// assert_eq!(format!("{:.2}", availability.connections()[0].minutes_a_year()), "0.98");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Availability {
    connections: Vec<ConnectionAvailability>,
    times: FailureTimes,
}

impl Availability {
    pub(super) fn new(index: &PlanIndex<'_>, spares: &Spares, times: FailureTimes) -> Self {
        let rivalry = Rivalry::new(index, spares);
        let beaten = contests::chances_of_losing(index, spares, &rivalry, &times);
        let mut limits = Limits::new(index, spares, &rivalry, &times);
        let assess = |connection| {
            let figures = limits.of(connection, &beaten);
            ConnectionAvailability {
                low: figures.low,
                estimate: figures.estimate,
                high: figures.high,
                unprotected: figures.working,
                shared_with_all: figures.single_failures,
                dedicated: figures.uncontested,
            }
        };
        Self { connections: (0..index.plan.connections().len()).map(assess).collect(), times }
    }

    /// In the order of the plan's connections.
    pub fn connections(&self) -> &[ConnectionAvailability] {
        &self.connections
    }

    /// The failure and repair times behind the figures.
    pub fn times(&self) -> &FailureTimes {
        &self.times
    }

    /// The minutes in a year of 365 days that something of this availability is down.
    pub fn minutes_a_year(availability: f64) -> f64 {
        (1.0 - availability) * MINUTES_A_YEAR
    }
}

/// The share of time that one connection is in service. [`Availability`] defines the figures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ConnectionAvailability {
    /// If it loses every contest for spare channels and regenerators.
    pub low: f64,
    /// Under first come, first served.
    pub estimate: f64,
    /// If it wins every contest.
    pub high: f64,
    unprotected: f64,
    shared_with_all: f64,
    dedicated: f64,
}

impl ConnectionAvailability {
    /// The minutes a year that it is down, by the estimate.
    pub fn minutes_a_year(&self) -> f64 {
        Availability::minutes_a_year(self.estimate)
    }

    /// The lower limit that its routes would have in another class of protection, in any plan. For
    /// [`Protection::Shared`] that is whoever shares with it, and so at most [`low`](Self::low).
    pub fn low_as(&self, protection: Protection) -> f64 {
        match protection {
            Protection::None => self.unprotected,
            Protection::Shared => self.shared_with_all,
            Protection::Dedicated => self.dedicated,
        }
    }
}
