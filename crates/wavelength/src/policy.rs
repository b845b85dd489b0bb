use std::cmp::Reverse;

use lightpath_model::{Random, Wavelength};

use crate::{Fit, Occupancy};

/// Chooses the wavelength of a route, which on a flexible grid is the first slot of a segment.
///
/// The contract: return one of [`Fit::candidates`], and `None` only if there is none. Draw all chance
/// from `random`.
///
/// ```
/// use lightpath_model::{Link, Network, Random, Route, Wavelength};
/// use lightpath_wavelength::{Fit, NoSharing, Occupancy, WavelengthPolicy};
///
/// /// Fills the chunk from its middle outwards.
/// struct CentreFit;
///
/// impl WavelengthPolicy for CentreFit {
///     fn choose(&self, fit: &Fit, _: &Occupancy, _: &mut Random) -> Option<Wavelength> {
///         let centre = fit.candidates().width() / 2;
///         fit.candidates().iter().min_by_key(|wavelength| wavelength.index().abs_diff(centre))
///     }
/// }
///
/// let mut builder = Network::builder();
/// let [a, b] = ["A", "B"].map(|name| builder.add_node(name));
/// let link = builder.add_link(Link::new("AB", a, b));
/// let network = builder.wavelengths(40).build()?;
/// let (occupancy, mut fit) = (Occupancy::new(&network), Fit::new());
/// fit.measure(&occupancy, &NoSharing, &Route::from_links(&network, a, [link])?);
/// assert_eq!(CentreFit.choose(&fit, &occupancy, &mut Random::new(0)), Some(Wavelength::new(20)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait WavelengthPolicy: Send + Sync {
    /// Its name in messages.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }

    /// The wavelength that the measured route should take.
    fn choose(&self, fit: &Fit, occupancy: &Occupancy, random: &mut Random) -> Option<Wavelength>;
}

macro_rules! policy {
    ($(#[$doc:meta])* $policy:ident, $name:literal, |$fit:pat, $occupancy:pat, $random:pat_param| $choice:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $policy;

        impl WavelengthPolicy for $policy {
            fn name(&self) -> &str {
                $name
            }

            fn choose(&self, $fit: &Fit, $occupancy: &Occupancy, $random: &mut Random) -> Option<Wavelength> {
                $choice
            }
        }
    };
}

policy! {
    /// The lowest wavelength that fits.
    FirstFit, "first-fit", |fit, _, _| fit.candidates().first()
}
policy! {
    /// The highest wavelength that fits.
    LastFit, "last-fit", |fit, _, _| fit.candidates().last()
}
policy! {
    /// Any wavelength that fits, each as likely as the others.
    RandomFit, "random", |fit, _, random| fit.candidates().iter().nth(random.below(fit.candidates().len()))
}
policy! {
    /// The wavelength that is lit on the most fibres; the lowest among equals.
    MostUsed, "most-used", |fit, occupancy, _| fit.candidates().iter().min_by_key(|&w| Reverse(occupancy.usage(w)))
}
policy! {
    /// The wavelength that is lit on the fewest fibres; the lowest among equals.
    LeastUsed, "least-used", |fit, occupancy, _| fit.candidates().iter().min_by_key(|&w| occupancy.usage(w))
}
policy! {
    /// The wavelength that shares the most, so that its new channels cost least; the highest among equals.
    MostShared, "most-shared", |fit, _, _| fit.candidates().iter().min_by_key(|&w| (fit.new_weight(w), Reverse(w)))
}
policy! {
    /// The start of the shortest free run that fits; the lowest among equals.
    BestFit, "best-fit", |fit, _, _| runs(fit).min_by_key(|&(_, spare_slots)| spare_slots).map(|(start, _)| start)
}
policy! {
    /// The lowest free run that fits with no slot left over, or else the lowest that fits.
    ExactFit, "exact-fit", |fit, _, _| runs(fit).min_by_key(|&(_, spare_slots)| spare_slots > 0).map(|(start, _)| start)
}

/// The start of each free run that fits, with the slots that the block would leave of it.
fn runs(fit: &Fit) -> impl Iterator<Item = (Wavelength, usize)> {
    let mut starts = fit.candidates().iter().peekable();
    std::iter::from_fn(move || {
        let (first, mut spare_slots) = (starts.next()?, 0);
        while starts.next_if(|next| next.index() == first.index() + spare_slots + 1).is_some() {
            spare_slots += 1;
        }
        Some((first, spare_slots))
    })
}
