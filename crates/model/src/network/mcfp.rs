//! Whether a connection keeps to its `mcfp`.
//!
//! Sums of the same weights in another order differ by their rounding, so there is a tolerance. Planners use half
//! of it and bounds twice as much. So rounding refuses no exact fit, and sets neither against the verifier.

use super::Network;
use crate::FailureId;

const TOLERANCE: f64 = 1e-9;

impl Network {
    /// The failure weight that a connection with this `mcfp` may leave unprotected.
    ///
    /// It includes half of the verifier's tolerance, so that rounding neither refuses an exact fit nor
    /// accepts what the verifier would not.
    #[inline]
    pub fn allowed_exposure(&self, mcfp: f64) -> f64 {
        mcfp * self.total_failure_weight() * (1.0 + TOLERANCE / 2.0)
    }

    /// A failure weight that no valid connection with this `mcfp` leaves more of.
    #[doc(hidden)]
    pub fn most_valid_exposure(&self, mcfp: f64) -> f64 {
        mcfp * self.total_failure_weight() * (1.0 + TOLERANCE * 2.0)
    }

    /// The weight of some failures together.
    #[doc(hidden)]
    #[inline]
    pub fn exposure_to(&self, failures: &[FailureId]) -> f64 {
        failures.iter().fold(0.0, |sum, &failure| sum + self.failure_weight(failure))
    }

    /// Whether a connection that leaves this weight unprotected is invalid without best effort.
    pub(crate) fn misses_mcfp(&self, exposure: f64, mcfp: f64) -> bool {
        exposure / self.total_failure_weight() > mcfp * (1.0 + TOLERANCE)
    }
}
