//! The one wavelength on which a route lights the least.

use lightpath_model::{Lightpath, Route, Wavelength};
use lightpath_wavelength::{Fit, NoSharing, Sharing};

use super::task::PlacementTask;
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

/// The lowest of the wavelengths on which a route lights the least, if that is at most `limit`.
#[inline(always)]
pub(crate) fn fit_sharing(
    task: &PlacementTask<'_>,
    sharing: &impl Sharing,
    route: &Route,
    limit: u64,
) -> Option<Fitted> {
    let (weight, mut ties) = Fit::cheapest(task.occupancy, sharing, route, task.allowed, limit)?;
    Some(Fitted { wavelength: ties.next()?, weight })
}

/// The wavelength on which a load lights the least. The ledger's strain decides among equals.
#[inline(always)]
pub(crate) fn fit_cheapest(task: &PlacementTask<'_>, route: &Route, load: Load<'_>) -> Option<Fitted> {
    if task.grooms() || matches!(load.role(), Role::Shared(_)) {
        fit_least_strained(task, route, load)
    } else {
        fit_sharing(task, &NoSharing, route, u64::MAX)
    }
}

fn fit_least_strained(task: &PlacementTask<'_>, route: &Route, load: Load<'_>) -> Option<Fitted> {
    const TIES_COMPARED: usize = 12;
    let sharing = task.ledger.sharing(load);
    let (weight, ties) = Fit::cheapest(task.occupancy, &sharing, route, task.allowed, u64::MAX)?;
    let mut path = Lightpath::new(route.clone(), Wavelength::default());
    let strained = ties.take(TIES_COMPARED).map(|wavelength| {
        path.set_wavelength(wavelength);
        (task.ledger.added_strain(&path, load), wavelength)
    });
    let (_, wavelength) = strained.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Fitted { wavelength, weight })
}
