//! From a working route to a whole placement: the step that planners and provisioners share.

use lightpath_model::{FailureId, Lightpath, LinkSet, NodeId, Protection, Route, Wavelength, WavelengthMask};
use lightpath_wavelength::{Fit, LayeredQuery, LayeredSearch};

use crate::{Ledger, Load, Role};

/// Ties beyond this many are not compared by strain and toll.
const TIES_COMPARED: usize = 12;

/// What one connection asks for.
#[derive(Clone, Copy)]
pub(crate) struct Want<'a> {
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) rate: u32,
    pub(crate) protection: Protection,
    pub(crate) routes: Option<&'a [Route]>,
    /// The shortest weight from each node to `to`.
    pub(crate) distances: &'a [u64],
    pub(crate) allowed: &'a WavelengthMask,
}

/// Finds single lightpaths in a ledger. Each comes with its price: the weight that it lights, in all
/// directions, plus the strain that it adds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Finder {
    pub(crate) fit: Fit,
    layered: LayeredSearch,
    avoided: LinkSet,
}

impl Finder {
    /// The cheapest wavelength for a load on a given route.
    pub(crate) fn on_route(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        route: &Route,
        load: Load<'_>,
    ) -> Option<(Lightpath, f64)> {
        let occupancy = ledger.occupancy();
        let directions = occupancy.network().directions() as f64;
        let priced = |wavelength: Wavelength, weight: u64| {
            let path = Lightpath::new(route.clone(), wavelength);
            let price = weight as f64 * directions + ledger.added_strain(&path, load);
            (path, price)
        };
        if !occupancy.bands().any(|band| ledger.may_share(load, band)) {
            let usable = |band| occupancy.free_along(band, route.fibres()) & band.word(want.allowed);
            let wavelength = occupancy.bands().find_map(|band| band.wavelengths(usable(band)).next())?;
            return Some(priced(wavelength, route.weight(occupancy.network())));
        }
        let weight = self
            .fit
            .measure(occupancy, &ledger.sharing(load), route)
            .restrict(want.allowed)
            .keep_cheapest()?;
        cheapest(
            self.fit.candidates().iter().take(TIES_COMPARED).map(|wavelength| priced(wavelength, weight)),
        )
    }

    /// The cheapest working lightpath on any route, below `limit`.
    pub(crate) fn working(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        limit: f64,
    ) -> Option<(Lightpath, f64)> {
        self.avoided.clear();
        self.anywhere(ledger, want, Load::working(want.rate), limit, |_| 0.0)
    }

    /// The cheapest backup that survives and serves `failures`, below `limit`.
    pub(crate) fn backup(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        failures: &[FailureId],
        limit: f64,
    ) -> Option<(Lightpath, f64)> {
        self.tolled_backup(ledger, want, failures, limit, |_| 0.0)
    }

    /// As [`backup`](Self::backup). The toll decides among backups that light equally much, and is part
    /// of the price but not of what the limit applies to.
    pub(crate) fn tolled_backup(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        failures: &[FailureId],
        limit: f64,
        toll: impl Fn(&Route) -> f64,
    ) -> Option<(Lightpath, f64)> {
        self.avoided.clear();
        self.avoided.insert_cut_by(ledger.occupancy().network(), failures);
        self.anywhere(ledger, want, Load::backup(want.rate, want.protection, failures), limit, toll)
    }

    /// The cheapest lightpath for a load that keeps off `links`, below `limit`.
    pub(crate) fn avoiding(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        links: &LinkSet,
        load: Load<'_>,
        limit: f64,
    ) -> Option<(Lightpath, f64)> {
        self.avoided.clone_from(links);
        self.anywhere(ledger, want, load, limit, |_| 0.0)
    }

    fn anywhere(
        &mut self,
        ledger: &dyn Ledger,
        want: &Want<'_>,
        load: Load<'_>,
        limit: f64,
        toll: impl Fn(&Route) -> f64,
    ) -> Option<(Lightpath, f64)> {
        let tolled = |(path, price): (Lightpath, f64)| {
            let toll = toll(path.route());
            (price < limit).then_some((path, price + toll))
        };
        if limit <= 0.0 {
            return None;
        }
        if let Some(routes) = want.routes {
            let avoided = std::mem::take(&mut self.avoided);
            let open = routes.iter().filter(|route| !route.links().any(|link| avoided.contains(link)));
            let best = cheapest(
                open.filter_map(|route| self.on_route(ledger, want, route, load)).filter_map(tolled),
            );
            self.avoided = avoided;
            return best;
        }
        let directions = ledger.occupancy().network().directions() as f64;
        let mut query = LayeredQuery::new(want.from, want.to)
            .avoiding(&self.avoided)
            .within(want.allowed)
            .with_distances(want.distances)
            .at_most(((limit / directions).ceil() as u64).saturating_sub(1));
        // Spare channels gather at the top of the spectrum, where working paths do not break them up.
        if matches!(load.role(), Role::Shared(_)) {
            query = query.highest_first();
        }
        let weight = self.layered.run(ledger.occupancy(), &ledger.sharing(load), &query)? as f64 * directions;
        let priced = |path: Lightpath| {
            let price = weight + ledger.added_strain(&path, load);
            (path, price)
        };
        cheapest(self.layered.found().take(TIES_COMPARED).map(priced).filter_map(tolled))
    }
}

/// The first of the cheapest; among equal prices, of those with the fewest hops.
fn cheapest(paths: impl Iterator<Item = (Lightpath, f64)>) -> Option<(Lightpath, f64)> {
    paths.min_by(|(a, a_price), (b, b_price)| {
        a_price.total_cmp(b_price).then(a.route().len().cmp(&b.route().len()))
    })
}
