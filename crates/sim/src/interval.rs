//! A confidence interval for a probability whose events come in bursts.
//!
//! The spread between batches tells how many independent requests the run is worth. Wilson's interval for
//! that many, with Student's quantile, stays within 0 and 1 and has a width when nothing was blocked.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// `batches` holds the requests and the blocked ones of stretches that are as good as independent.
pub(crate) fn blocking_interval(batches: &[[f64; 2]], load: f64, confidence: f64) -> [f64; 2] {
    let total = |column: usize| batches.iter().map(|batch| batch[column]).sum::<f64>();
    let (requests, count) = (total(0), batches.len() as f64);
    if requests == 0.0 {
        return [0.0, 1.0];
    }
    let blocking = total(1) / requests;
    let independent = requests * blocking * (1.0 - blocking);
    // The factor by which bursts multiply the variance, and the degrees of freedom of its estimate.
    let (inflation, freedom) = if batches.len() == 1 {
        // One batch has no spread, so allow for bursts as long as a holding time.
        (1.0 + 2.0 * load, f64::INFINITY)
    } else if independent == 0.0 {
        (usual_inflation(load), f64::INFINITY)
    } else {
        let squares: f64 = batches.iter().map(|&[n, lost]| (lost - blocking * n).powi(2)).sum();
        let measured = squares * count / (count - 1.0) / independent;
        // A few bursts say little about their size, so the usual one counts as one more.
        let bursts = total(1) / measured.max(1.0);
        (measured.max((measured * bursts + usual_inflation(load)) / (bursts + 1.0)), count - 1.0)
    };
    let quantile =
        StudentsT::new(0.0, 1.0, freedom.min(1000.0)).map(|t| t.inverse_cdf(0.5 + confidence / 2.0));
    let Ok(quantile) = quantile else { return [0.0, 1.0] };
    let pull = quantile * quantile * inflation.max(f64::MIN_POSITIVE) / requests;
    let centre = (blocking + pull / 2.0) / (1.0 + pull);
    let half = (pull * blocking * (1.0 - blocking) + pull * pull / 4.0).sqrt() / (1.0 + pull);
    [(centre - half).clamp(0.0, blocking), (centre + half).clamp(blocking, 1.0)]
}

/// A full network stays full for about as many arrivals as the count of its connections varies by.
fn usual_inflation(load: f64) -> f64 {
    load.sqrt().max(1.0)
}
