//! A wavelength for a given route.

use std::error::Error;

use lightpath_model::{FibreId, Lightpath, Random, Route, Segment, Shape};
use lightpath_wavelength::{Fit, WavelengthPolicy};

use super::flexible::{light_by, light_cheapest, light_route, lit_weight, regenerators_price};
use super::least_lit::{Fitted, fit_cheapest};
use super::prices::{Priced, Prices};
use super::task::PlacementTask;
use crate::ledger::Load;

/// A wavelength policy or a router broke its contract.
#[derive(Debug)]
pub(crate) struct StrategyFault {
    pub(crate) strategy: String,
    pub(crate) source: Box<dyn Error + Send + Sync>,
}

/// The way to light a route that adds the least to the cost.
#[inline(always)]
pub(crate) fn fit_lightpath(task: &PlacementTask<'_>, route: &Route, load: Load<'_>) -> Option<Lightpath> {
    if task.is_plain {
        Some(fit_cheapest(task, route, load)?.on(route))
    } else {
        light_cheapest(task, route, load)
    }
}

/// Who chooses the wavelengths of a route.
pub(crate) struct Choice<'a> {
    /// Without one, the prices do.
    pub(crate) policy: Option<&'a dyn WavelengthPolicy>,
    pub(crate) random: &'a mut Random,
    /// A lightpath that is priced at this or more is of no use.
    pub(crate) limit: f64,
}

/// Shows all wavelengths of a route to those who choose for themselves. It is reusable scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitter(Fit);

impl Fitter {
    /// The policy's choice, or without one the cheapest.
    #[inline]
    fn fit(
        &mut self,
        task: &PlacementTask<'_>,
        route: &Route,
        load: Load<'_>,
        policy: Option<&dyn WavelengthPolicy>,
        random: &mut Random,
    ) -> Result<Option<Fitted>, StrategyFault> {
        match policy {
            None => Ok(fit_cheapest(task, route, load)),
            Some(policy) => self.ask(task, route, 1, load, policy, random),
        }
    }

    /// A route on the policy's wavelengths, with no regard to prices.
    #[inline]
    pub(crate) fn light_by_policy(
        &mut self,
        task: &PlacementTask<'_>,
        route: &Route,
        load: Load<'_>,
        policy: &dyn WavelengthPolicy,
        random: &mut Random,
    ) -> Result<Option<Lightpath>, StrategyFault> {
        let mut fault = None;
        let path = light_by(task, route, load, |fibres, slots| {
            let chosen = self.ask(task, &fibres.iter().copied().collect(), slots, load, policy, random);
            chosen.map_err(|error| fault = Some(error)).ok()?
        });
        fault.map_or(Ok(path), Err)
    }

    /// A route as the cheapest lightpath, or on the policy's wavelengths.
    #[inline(always)]
    pub(crate) fn light(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        route: &Route,
        load: Load<'_>,
        choice: Choice<'_>,
    ) -> Result<Option<Priced<Lightpath>>, StrategyFault> {
        if !task.is_plain {
            return self.light_flexibly(task, prices, route, load, choice);
        }
        Ok(self.fit(task, route, load, choice.policy, choice.random)?.map(|fitted| {
            let path = fitted.on(route);
            Priced { price: prices.pricer(task, load)(&path, fitted.weight), item: path }
        }))
    }

    #[inline(never)]
    fn light_flexibly(
        &mut self,
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        route: &Route,
        load: Load<'_>,
        Choice { policy, random, limit }: Choice<'_>,
    ) -> Result<Option<Priced<Lightpath>>, StrategyFault> {
        let mut fault = None;
        let place = |fibres: &[FibreId], shape: Shape| {
            let Some(policy) = policy else { return prices.place_segment(task, fibres, shape, load, limit) };
            let chosen =
                self.ask(task, &fibres.iter().copied().collect(), shape.slots(), load, policy, random);
            let fitted = chosen.map_err(|error| fault = Some(error)).ok()??;
            let block = shape.at(fitted.wavelength);
            Some(Priced {
                item: block,
                price: prices.segment_price(task, Segment::new(fibres, block), load, fitted.weight),
            })
        };
        let path = light_route(task, prices, route, load, |_| true, place);
        fault.map_or(Ok(path), Err)
    }

    /// A lightpath with its price, if there is room for it.
    pub(crate) fn price(
        task: &PlacementTask<'_>,
        prices: &impl Prices,
        path: &Lightpath,
        load: Load<'_>,
    ) -> Option<Priced<Lightpath>> {
        let price_of = |segment| {
            let weight = lit_weight(task, segment, load)?;
            Some(if task.is_plain {
                prices.pricer(task, load)(path, weight)
            } else {
                prices.segment_price(task, segment, load, weight)
            })
        };
        let segments: f64 = path.segments().map(price_of).sum::<Option<_>>()?;
        Some(Priced { price: segments + regenerators_price(task, prices, path, load)?, item: path.clone() })
    }

    /// The policy's choice among the blocks of so many slots.
    fn ask(
        &mut self,
        task: &PlacementTask<'_>,
        route: &Route,
        slots: usize,
        load: Load<'_>,
        policy: &dyn WavelengthPolicy,
        random: &mut Random,
    ) -> Result<Option<Fitted>, StrategyFault> {
        let fit = self.0.measure(task.occupancy, &task.ledger.sharing(load), route).restrict(task.allowed);
        if slots > 1 {
            fit.widen(slots);
        }
        match policy.choose(fit, task.occupancy, random) {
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
}
