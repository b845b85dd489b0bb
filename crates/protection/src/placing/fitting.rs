//! A wavelength for a given route.

use std::error::Error;

use lightpath_model::{Lightpath, Random, Route, Wavelength};
use lightpath_wavelength::{Fit, NoSharing, Sharing, WavelengthPolicy};

use super::prices::{Priced, Prices};
use super::want::Want;
use crate::ledger::{Load, Role};

/// A wavelength for a route, and the weight that the route lights on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fitted {
    pub(crate) wavelength: Wavelength,
    pub(crate) weight: u64,
}

impl Fitted {
    #[inline]
    pub(crate) fn on(self, route: &Route) -> Lightpath {
        Lightpath::new(route.clone(), self.wavelength)
    }
}

/// A wavelength policy or a router broke its contract.
#[derive(Debug)]
pub(crate) struct StrategyFault {
    pub(crate) strategy: String,
    pub(crate) source: Box<dyn Error + Send + Sync>,
}

/// The lowest of the wavelengths on which a route lights the least, if that is at most `limit`.
#[inline(always)]
pub(crate) fn fit_sharing(
    want: &Want<'_>,
    sharing: &impl Sharing,
    route: &Route,
    limit: u64,
) -> Option<Fitted> {
    let (weight, mut ties) = Fit::cheapest(want.occupancy, sharing, route, want.allowed, limit)?;
    Some(Fitted { wavelength: ties.next()?, weight })
}

/// The wavelength on which a load lights the least. The ledger's strain decides among equals.
#[inline(always)]
pub(crate) fn fit_cheapest(want: &Want<'_>, route: &Route, load: Load<'_>) -> Option<Fitted> {
    if want.grooms() || matches!(load.role(), Role::Shared(_)) {
        fit_least_strained(want, route, load)
    } else {
        fit_sharing(want, &NoSharing, route, u64::MAX)
    }
}

fn fit_least_strained(want: &Want<'_>, route: &Route, load: Load<'_>) -> Option<Fitted> {
    const TIES_COMPARED: usize = 12;
    let sharing = want.ledger.sharing(load);
    let (weight, ties) = Fit::cheapest(want.occupancy, &sharing, route, want.allowed, u64::MAX)?;
    let mut path = Lightpath::new(route.clone(), Wavelength::default());
    let strained = ties.take(TIES_COMPARED).map(|wavelength| {
        path.set_wavelength(wavelength);
        (want.ledger.added_strain(&path, load), wavelength)
    });
    let (_, wavelength) = strained.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Fitted { wavelength, weight })
}

/// Shows all wavelengths of a route to those who choose for themselves. It is reusable scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitter(Fit);

impl Fitter {
    /// The policy's choice, or without one the cheapest.
    #[inline]
    pub(crate) fn fit(
        &mut self,
        want: &Want<'_>,
        route: &Route,
        load: Load<'_>,
        policy: Option<&dyn WavelengthPolicy>,
        random: &mut Random,
    ) -> Result<Option<Fitted>, StrategyFault> {
        match policy {
            None => Ok(fit_cheapest(want, route, load)),
            Some(policy) => self.ask(want, route, load, policy, random),
        }
    }

    /// The weight that a lightpath lights, if there is room for it.
    pub(crate) fn lit_weight(&mut self, want: &Want<'_>, path: &Lightpath, load: Load<'_>) -> Option<u64> {
        let fit = self.measure(want, path.route(), load);
        fit.candidates().contains(path.wavelength()).then(|| fit.new_weight(path.wavelength()))
    }

    /// A lightpath with its price, if there is room for it.
    pub(crate) fn price(
        &mut self,
        want: &Want<'_>,
        prices: &impl Prices,
        path: &Lightpath,
        load: Load<'_>,
    ) -> Option<Priced<Lightpath>> {
        let weight = self.lit_weight(want, path, load)?;
        Some(Priced { price: prices.pricer(want, load)(path, weight), item: path.clone() })
    }

    fn ask(
        &mut self,
        want: &Want<'_>,
        route: &Route,
        load: Load<'_>,
        policy: &dyn WavelengthPolicy,
        random: &mut Random,
    ) -> Result<Option<Fitted>, StrategyFault> {
        let fit = self.measure(want, route, load);
        match policy.choose(fit, want.occupancy, random) {
            None if fit.candidates().is_empty() => Ok(None),
            Some(wavelength) if fit.candidates().contains(wavelength) => {
                Ok(Some(Fitted { wavelength, weight: fit.new_weight(wavelength) }))
            }
            choice => Err(StrategyFault {
                strategy: policy.name().to_owned(),
                source: format!("it chose {choice:?} among the candidates {:?}", fit.candidates()).into(),
            }),
        }
    }

    fn measure(&mut self, want: &Want<'_>, route: &Route, load: Load<'_>) -> &Fit {
        self.0.measure(want.occupancy, &want.ledger.sharing(load), route).restrict(want.allowed)
    }
}
