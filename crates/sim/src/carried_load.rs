//! The load at which the blocking reaches a wanted value.
//!
//! It doubles or halves the load until two runs enclose the wanted blocking, and then narrows them down. Over a
//! short stretch, the logarithm of the blocking is nearly a straight line in that of the load. That line gives
//! the next load to try, and turns the interval of the last run's blocking into one of the load.

use crate::{Point, SimError, Simulation, Study};

/// The blocked requests that a run must expect, or it cannot tell one load from another.
const FEWEST_BLOCKED: f64 = 20.0;
/// The ratio of two loads below which the line is trusted, and that at which they count as one.
const STRAIGHT: f64 = 1.5;
const CLOSE: f64 = 1.002;
const MOST_RUNS: usize = 60;

/// The load that a network carries at a wanted blocking.
#[derive(Clone, Debug, PartialEq)]
pub struct CarriedLoad {
    load: f64,
    interval: [f64; 2],
    study: Study,
}

impl CarriedLoad {
    /// The load in Erlang.
    pub fn load(&self) -> f64 {
        self.load
    }

    /// Its confidence interval.
    pub fn interval(&self) -> [f64; 2] {
        self.interval
    }

    /// The runs that led there, from the lowest load.
    pub fn study(&self) -> &Study {
        &self.study
    }
}

/// A run, as the logarithms of its load and of its blocking.
#[derive(Clone, Copy)]
struct Run {
    load: f64,
    blocking: f64,
}

impl Run {
    /// Where nothing was blocked, half a request stands in.
    fn of(point: &Point) -> Self {
        Self { load: point.load().ln(), blocking: point.blocking().max(0.5 / point.requests() as f64).ln() }
    }
}

impl Simulation {
    /// Finds the load at which this share of the requests is blocked, in about eight runs. Each should count some
    /// hundred blocked requests, so set [`with_requests`](Self::with_requests) to suit. `guess` is the first load.
    ///
    /// # Errors
    /// If the share is not between 0 and 1, the requests are too few for it, no load has it, or the budget ends
    /// first; or as [`run`](Self::run).
    pub fn load_at(&self, blocking: f64, guess: f64) -> Result<CarriedLoad, SimError> {
        SimError::check(
            blocking > 0.0 && blocking < 1.0,
            "the wanted blocking",
            blocking,
            "between 0 and 1",
        )?;
        let is_enough = self.planned_requests() as f64 * blocking >= FEWEST_BLOCKED;
        SimError::check(
            is_enough,
            "the number of requests",
            self.planned_requests(),
            "at least 20 over the wanted blocking",
        )?;
        let (simulation, wanted) = (self.started(), blocking.ln());
        let (mut study, mut load, mut slope) = (None::<Study>, guess, None);
        let (mut below, mut above) = (None::<Run>, None::<Run>);
        for _ in 0..MOST_RUNS {
            let latest = simulation.run(&[load])?;
            let Some(point) = latest.points.first().filter(|_| latest.is_complete) else { break };
            let (run, [low, high]) = (Run::of(point), point.blocking_interval());
            *(if run.blocking < wanted { &mut below } else { &mut above }) = Some(run);
            let mut all = study.map_or(Ok(latest.clone()), |earlier| earlier.merge(&latest))?;
            load = match (below, above) {
                (Some(below), Some(above)) if above.load - below.load < STRAIGHT.ln() => {
                    let (width, rise) = (above.load - below.load, above.blocking - below.blocking);
                    let share = (wanted - below.blocking) / rise;
                    // Loads that are close together show more noise than slope.
                    let slope = *slope.get_or_insert(rise / width);
                    if (low..=high).contains(&blocking) || width < CLOSE.ln() {
                        let load = (below.load + share * width).exp();
                        let interval =
                            [low, high].map(|end| load * (end / run.blocking.exp()).powf(slope.recip()));
                        all.points.sort_by(|a, b| a.load.total_cmp(&b.load));
                        return Ok(CarriedLoad { load, interval, study: all });
                    }
                    (below.load + share.clamp(0.1, 0.9) * width).exp()
                }
                (Some(below), Some(above)) => below.load.midpoint(above.load).exp(),
                (Some(_), None) if load < 1e8 => load * 2.0,
                (None, Some(_)) if load > 1e-6 => load / 2.0,
                _ => break,
            };
            study = Some(all);
        }
        Err(SimError::NoSuchLoad(blocking))
    }
}
