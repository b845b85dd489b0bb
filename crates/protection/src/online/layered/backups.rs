//! From a working route to a priced placement.

use lightpath_model::{FailureId, Lightpath, LinkSet, Protection, Route};
use lightpath_wavelength::{Fit, LayeredQuery, LayeredSearch};

use super::super::admission::Ask;
use super::prices::Prices;
use crate::completion::Finder;
use crate::{Load, Placement};

/// The sets of unprotected failures to try for each working route.
const EXPOSURES_TRIED: usize = 4;
/// The backups that light equally much and are compared by price.
const TIES_COMPARED: usize = 8;
/// The share of a spare channel's price that each failure pays to claim it. It is small, so that it mostly
/// decides ties.
const CLAIM: f64 = 0.01;

/// The cheapest placement so far.
pub(super) struct Best {
    pub(super) price: u64,
    pub(super) placement: Option<Placement>,
}

impl Best {
    pub(super) const NONE: Self = Self { price: u64::MAX, placement: None };
}

/// The searches for one request, and the best that they have found.
pub(super) struct Bidding<'a, 'm> {
    pub(super) ask: &'a Ask<'a>,
    pub(super) prices: &'m Prices,
    pub(super) finder: &'m mut Finder,
    pub(super) tools: &'m mut Tools,
    pub(super) best: Best,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tools {
    search: LayeredSearch,
    fit: Fit,
    hits: Vec<FailureId>,
    /// The failures that may stay unprotected, from the busiest.
    optional: Vec<(f64, FailureId)>,
    protected: Vec<FailureId>,
    avoided: LinkSet,
}

impl Bidding<'_, '_> {
    /// Tries a working route, which leaves the `unavoidable` failures unprotected whatever else it does.
    pub(super) fn offer(&mut self, route: &Route, unavoidable: &[FailureId]) {
        let ask = self.ask;
        let Some(working) = ask.working(self.finder, route).map(|offer| offer.on(route)) else { return };
        let price = self.prices.of(ask, &working, 1.0);
        if price >= self.best.price {
            return;
        }
        let Tools { hits, optional, .. } = &mut *self.tools;
        ask.network.failures_hitting(route, hits);
        if !ask.needs_backup(hits) {
            self.best = Best { price, placement: Some(Placement::new(working)) };
            return;
        }
        let mut left = ask.exposure;
        hits.retain(|failure| {
            let is_lost = unavoidable.contains(failure);
            left -= if is_lost { ask.network.failure_weight(*failure) } else { 0.0 };
            !is_lost
        });
        optional.clear();
        let light = hits.iter().filter(|&&failure| ask.network.failure_weight(failure) <= left);
        optional.extend(light.map(|&failure| (self.prices.pressure(ask, failure), failure)));
        optional.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        // A dedicated backup gains nothing from a failure that it does not serve, unless it finds no room.
        if ask.protection != Protection::Shared || optional.is_empty() {
            self.tools.protected.clone_from(&self.tools.hits);
            self.protect(&working, price);
            if self.best.placement.is_some() {
                return;
            }
        }
        let mut first = 0;
        for _ in 0..EXPOSURES_TRIED {
            if first >= self.tools.optional.len() {
                break;
            }
            first += self.leave_out(first, left);
            self.protect(&working, price);
        }
    }

    /// Protects all but the optional failures from `first` on, as far as a weight of `left` goes, and
    /// returns how many it leaves out.
    fn leave_out(&mut self, first: usize, mut left: f64) -> usize {
        let Tools { hits, optional, protected, .. } = &mut *self.tools;
        protected.clone_from(hits);
        for &(_, failure) in optional[first..].iter().chain(&optional[..first]) {
            let weight = self.ask.network.failure_weight(failure);
            if weight <= left && protected.len() > 1 {
                left -= weight;
                protected.retain(|&other| other != failure);
            }
        }
        (hits.len() - protected.len()).max(1)
    }

    /// Looks for a backup that serves the protected failures.
    fn protect(&mut self, working: &Lightpath, price: u64) {
        self.tools.avoided.clear();
        self.tools.avoided.insert_cut_by(self.ask.network, &self.tools.protected);
        if self.search(working, price) {
            self.tools.avoided.extend(working.route().links());
            self.search(working, price);
        }
    }

    /// Offers the backups that light the least and keep off the avoided links. It returns whether one was
    /// lost because it took the last wavelength of the working route, on a link that they share.
    fn search(&mut self, working: &Lightpath, price: u64) -> bool {
        let Self { ask, prices, finder, tools, best } = self;
        let (ask, Tools { search, fit, protected, avoided, .. }) = (*ask, &mut **tools);
        let Some(limit) = best.price.checked_sub(price + 1) else { return false };
        let load = ask.backup_load(protected);
        let claim = match ask.protection {
            Protection::Shared => {
                let all: f64 = protected.iter().map(|&f| CLAIM * (1.0 + 2.0 * prices.pressure(ask, f))).sum();
                all.min(1.0)
            }
            _ => 1.0,
        };
        let mut clashed = false;
        let mut offer = |backup: Lightpath| {
            let price = price + prices.of(ask, &backup, claim);
            if price < best.price {
                match beside(ask, fit, working, &backup) {
                    Some(working) => {
                        let placement = Some(Placement::new(working).with_backup(backup, protected));
                        *best = Best { price, placement };
                    }
                    None => clashed = true,
                }
            }
        };
        if let Some(routes) = ask.request.routes() {
            let open = routes.iter().filter(|route| !route.links().any(|link| avoided.contains(link)));
            let fitted = open.filter_map(|route| finder.on_route(ask.ledger, &ask.want(), route, load));
            fitted.for_each(|(backup, _)| offer(backup));
        } else {
            // Spare channels gather at the top of the spectrum, where working paths do not break them up.
            let query = LayeredQuery::new(ask.request.from(), ask.request.to())
                .avoiding(avoided)
                .at_most(limit / prices.least_factor)
                .highest_first();
            search.run(ask.occupancy, &ask.ledger.sharing(load), &query);
            search.found().take(TIES_COMPARED).for_each(offer);
        }
        clashed
    }
}

/// The working lightpath, on another wavelength if the backup takes one of its channels. A backup may run
/// along the links that it does not protect.
fn beside(ask: &Ask<'_>, fit: &mut Fit, working: &Lightpath, backup: &Lightpath) -> Option<Lightpath> {
    let is_taken = |channel| backup.channels(ask.network).any(|other| other == channel);
    if working.wavelength() != backup.wavelength() || !working.channels(ask.network).any(is_taken) {
        return Some(working.clone());
    }
    fit.measure(ask.occupancy, &ask.ledger.sharing(Load::working(ask.rate)), working.route());
    let other = fit.candidates().iter().find(|&wavelength| wavelength != backup.wavelength())?;
    Some(Lightpath::new(working.route().clone(), other))
}
