use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use lightpath_model::limits::{MAX_CONNECTIONS, MAX_WAVELENGTHS};
use lightpath_model::{NodeId, Random};

use crate::error::check_range;
use crate::{DesignError, RouterId};

const MAX_ROUTERS: usize = 100_000;
/// The search keeps the distances between all pairs of cross-connects.
pub(crate) const MAX_CROSS_CONNECTS: usize = 2000;

/// Says which two cross-connects each router attaches to, at any size of the network. A closure will do.
pub trait Attachment: Send + Sync {
    /// Two different cross-connects among the first `cross_connects`, of which there are at least two.
    fn attach(&self, router: RouterId, cross_connects: usize) -> [NodeId; 2];
}

impl<F: Fn(RouterId, usize) -> [NodeId; 2] + Send + Sync> Attachment for F {
    fn attach(&self, router: RouterId, cross_connects: usize) -> [NodeId; 2] {
        self(router, cross_connects)
    }
}

/// The first router attaches to the first two cross-connects, the second to the next two, and so on round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RoundRobin;

impl Attachment for RoundRobin {
    fn attach(&self, router: RouterId, cross_connects: usize) -> [NodeId; 2] {
        let port = |which| (2 * router.index() as u128 + which) % cross_connects.max(1) as u128;
        [0, 1].map(|which| NodeId::new(port(which) as usize))
    }
}

/// The routers to connect, and the equipment to build from. The designer checks it.
#[derive(Clone)]
pub struct Requirements {
    pub(crate) routers: usize,
    pub(crate) transceivers: usize,
    pub(crate) ports: usize,
    pub(crate) wavelengths: usize,
    pub(crate) density: f64,
    pub(crate) attachment: Arc<dyn Attachment>,
    max_cross_connects: Option<usize>,
    lightpaths: Option<Vec<[RouterId; 2]>>,
}

impl Requirements {
    /// From 2 to 100,000 routers, attached round robin, with random lightpaths: exactly `transceivers` into
    /// and out of each. A cross-connect has 64 ports, and a fibre 64 wavelengths.
    pub fn new(routers: usize, transceivers: usize) -> Self {
        Self {
            routers,
            transceivers,
            ports: 64,
            wavelengths: 64,
            density: 0.3,
            attachment: Arc::new(RoundRobin),
            max_cross_connects: None,
            lightpaths: None,
        }
    }

    /// Sets the ports of a cross-connect, for its routers and its links together.
    #[must_use]
    pub fn with_ports(mut self, ports: usize) -> Self {
        self.ports = ports;
        self
    }

    /// Sets the wavelengths of a fibre.
    #[must_use]
    pub fn with_wavelengths(mut self, wavelengths: usize) -> Self {
        self.wavelengths = wavelengths;
        self
    }

    /// Sets α, from 0 to 1; the default is 0.3. `M` cross-connects get `α·M(M-1)/2` links, rounded: at least
    /// `M`, and no more than the free ports allow.
    #[must_use]
    pub fn with_density(mut self, density: f64) -> Self {
        self.density = density;
        self
    }

    /// Sets the wanted lightpaths, each from one router to another, in place of random ones.
    #[must_use]
    pub fn with_lightpaths(mut self, lightpaths: impl IntoIterator<Item = [RouterId; 2]>) -> Self {
        self.lightpaths = Some(lightpaths.into_iter().take(MAX_CONNECTIONS + 1).collect());
        self
    }

    /// Sets where the routers attach.
    #[must_use]
    pub fn with_attachment(mut self, attachment: impl Attachment + 'static) -> Self {
        self.attachment = Arc::new(attachment);
        self
    }

    /// Sets the largest size to try, from 2 to 2,000. The default is two for each router, or 2,000.
    #[must_use]
    pub fn with_max_cross_connects(mut self, cross_connects: usize) -> Self {
        self.max_cross_connects = Some(cross_connects);
        self
    }

    pub(crate) fn max_cross_connects(&self) -> usize {
        self.max_cross_connects.unwrap_or(self.routers.saturating_mul(2).min(MAX_CROSS_CONNECTS))
    }

    /// Checks everything, and returns the wanted lightpaths.
    pub(crate) fn lightpaths(&self, seed: u64) -> Result<Vec<[RouterId; 2]>, DesignError> {
        let (routers, transceivers) = (self.routers, self.transceivers);
        check_range("routers", routers, 2..=MAX_ROUTERS)?;
        check_range("wavelengths", self.wavelengths, 1..=MAX_WAVELENGTHS)?;
        check_range("density", self.density, 0.0..=1.0)?;
        check_range("max cross-connects", self.max_cross_connects(), 2..=MAX_CROSS_CONNECTS)?;
        let Some(lightpaths) = &self.lightpaths else {
            check_range("transceivers", transceivers, 1..=MAX_CONNECTIONS / routers)?;
            return Ok(random_lightpaths(routers, transceivers, &mut Random::new(seed)));
        };
        check_range("the number of lightpaths", lightpaths.len(), 0..=MAX_CONNECTIONS)?;
        let mut used = vec![[0; 2]; routers];
        for (index, &[from, to]) in lightpaths.iter().enumerate() {
            if from == to || from.max(to).index() >= routers {
                return Err(DesignError::InvalidLightpath { index, from, to, routers });
            }
            for (end, router) in [from, to].into_iter().enumerate() {
                used[router.index()][end] += 1;
                if used[router.index()][end] > transceivers {
                    return Err(DesignError::TooFewTransceivers { router, transceivers });
                }
            }
        }
        Ok(lightpaths.clone())
    }
}

impl fmt::Debug for Requirements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Requirements")
            .field("routers", &self.routers)
            .field("transceivers", &self.transceivers)
            .field("ports", &self.ports)
            .field("wavelengths", &self.wavelengths)
            .field("density", &self.density)
            .field("max_cross_connects", &self.max_cross_connects())
            .field("lightpaths", &self.lightpaths.as_ref().map(Vec::len))
            .finish_non_exhaustive()
    }
}

/// Starts from each router's successors on a shuffled ring, and swaps destinations at random, which keeps
/// every router's count. A pair repeats only if there are more transceivers than other routers.
fn random_lightpaths(routers: usize, transceivers: usize, random: &mut Random) -> Vec<[RouterId; 2]> {
    const SWAPS_EACH: usize = 5;
    let mut ring: Vec<RouterId> = (0..routers).map(RouterId::new).collect();
    random.shuffle(&mut ring);
    let successor = |index: usize| {
        let from = index / transceivers;
        [ring[from], ring[(from + 1 + index % transceivers % (routers - 1)) % routers]]
    };
    let mut lightpaths: Vec<_> = (0..routers * transceivers).map(successor).collect();
    let most = transceivers.div_ceil(routers - 1);
    let mut counts: HashMap<[RouterId; 2], usize> = HashMap::new();
    lightpaths.iter().for_each(|&pair| *counts.entry(pair).or_default() += 1);
    for first in (0..lightpaths.len()).cycle().take(SWAPS_EACH * lightpaths.len()) {
        let second = random.below(lightpaths.len());
        let ([a, b], [c, d]) = (lightpaths[first], lightpaths[second]);
        let is_open = |pair: &[RouterId; 2]| pair[0] != pair[1] && counts.get(pair).is_none_or(|&n| n < most);
        if [[a, d], [c, b]].iter().all(is_open) {
            for (index, pair) in [(first, [a, d]), (second, [c, b])] {
                counts.entry(std::mem::replace(&mut lightpaths[index], pair)).and_modify(|count| *count -= 1);
                *counts.entry(pair).or_default() += 1;
            }
        }
    }
    lightpaths.sort_unstable();
    lightpaths
}
