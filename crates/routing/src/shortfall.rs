//! How far the reach falls short of what a query needs.

use std::fmt;

/// The figures behind [`RoutingError::OutOfReach`](crate::RoutingError::OutOfReach).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortfall {
    pub(crate) needed_km: f64,
    pub(crate) reach_km: f64,
    pub(crate) is_least: bool,
    pub(crate) is_pair: bool,
    pub(crate) has_regenerators: bool,
}

/// No length is NaN.
impl Eq for Shortfall {}

impl Shortfall {
    /// A reach that would do: the longest segment of the shortest route or pair that was found.
    pub fn needed_km(&self) -> f64 {
        self.needed_km
    }

    /// Whether it is proven that no shorter reach would.
    pub fn is_least(&self) -> bool {
        self.is_least
    }

    /// The longest reach that the signal has in any mode.
    pub fn reach_km(&self) -> f64 {
        self.reach_km
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = if self.is_pair { "pair" } else { "route" };
        let found = if self.is_least { "" } else { " that was found" };
        // Rounded up, so that it never reads as the reach itself.
        let (needed, reach) = ((self.needed_km * 100.0 * (1.0 - 1e-12)).ceil() / 100.0, self.reach_km);
        match (self.has_regenerators, self.is_pair) {
            (true, _) => write!(f, "the best {what}{found} goes {needed} km without a regenerator")?,
            (false, true) => write!(f, "the shortest pair{found} has a route of {needed} km")?,
            (false, false) => write!(f, "the shortest route{found} is {needed} km long")?,
        }
        write!(f, ", and the reach is {reach} km")
    }
}
