//! All that is fixed once the number of cross-connects is.

use lightpath_model::limits::MAX_LINKS;
use lightpath_model::{NodeId, Protection};

use crate::topology::Distances;
use crate::{DesignError, Requirements, RouterId};

/// The lightpaths between the routers on one pair of cross-connects and those on another.
#[derive(Debug)]
pub(crate) struct Flow {
    from: [usize; 2],
    to: [usize; 2],
    /// Their positions among the wanted lightpaths.
    pub(crate) lightpaths: Vec<usize>,
}

impl Flow {
    /// The cross-connects between which its lightpaths may run.
    #[inline]
    pub(crate) fn ends(&self) -> [[usize; 2]; 4] {
        let ([a, b], [c, d]) = (self.from, self.to);
        [[a, c], [a, d], [b, c], [b, d]]
    }

    /// The hops between each of its [`ends`](Self::ends), and the fewest of them.
    #[inline]
    pub(crate) fn hops(&self, distances: &Distances) -> ([u16; 4], u16) {
        let hops = self.ends().map(|[from, to]| distances.to(to)[from]);
        (hops, hops.into_iter().fold(u16::MAX, u16::min))
    }
}

#[derive(Debug)]
pub(crate) struct SizedProblem {
    /// Each router's cross-connects, the lower first.
    pub(crate) homes: Vec<[usize; 2]>,
    /// The most links that each cross-connect can have.
    pub(crate) free_ports: Vec<usize>,
    pub(crate) link_count: usize,
    /// The lightpaths that need a route.
    pub(crate) flows: Vec<Flow>,
}

impl SizedProblem {
    /// [`DesignError::TooFewPorts`] means that this size is too small, and another may do.
    pub(crate) fn new(
        requirements: &Requirements,
        lightpaths: &[[RouterId; 2]],
        size: usize,
    ) -> Result<Self, DesignError> {
        let mut attached = vec![0; size];
        let mut homes = Vec::with_capacity(requirements.routers);
        for router in (0..requirements.routers).map(RouterId::new) {
            let pair = requirements.attachment.attach(router, size);
            let [a, b] = pair.map(NodeId::index);
            if a == b || a.max(b) >= size {
                return Err(DesignError::InvalidAttachment { router, attached: pair, cross_connects: size });
            }
            attached[a] += 1;
            attached[b] += 1;
            homes.push([a.min(b), a.max(b)]);
        }
        let (ports, needed) = (requirements.ports, attached.iter().max().unwrap_or(&0) + 2);
        if needed > ports {
            return Err(DesignError::TooFewPorts { ports, cross_connects: size, needed });
        }
        // Only two cross-connects are joined by parallel links.
        let free_ports: Vec<usize> =
            attached.iter().map(|used| (ports - used).min((size - 1).max(2))).collect();
        let by_density = (requirements.density * (size * (size - 1) / 2) as f64).round() as usize;
        let link_count = by_density.max(size).min(free_ports.iter().sum::<usize>() / 2).min(MAX_LINKS);

        let pairs = lightpaths.iter().map(|ends| ends.map(|router| homes[router.index()])).zip(0..);
        let mut routed: Vec<_> =
            pairs.filter(|([from, to], _)| !from.iter().any(|end| to.contains(end))).collect();
        routed.sort_unstable();
        let flows = routed.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            let [from, to] = alike[0].0;
            Flow { from, to, lightpaths: alike.iter().map(|&(_, index)| index).collect() }
        });
        Ok(Self { flows: flows.collect(), homes, free_ports, link_count })
    }

    pub(crate) fn size(&self) -> usize {
        self.free_ports.len()
    }

    /// Wavelengths that no topology does with fewer of: a working path lights a channel, and a dedicated
    /// backup at least two more.
    pub(crate) fn least_wavelengths(&self, protection: Protection) -> usize {
        let routed: usize = self.flows.iter().map(|flow| flow.lightpaths.len()).sum();
        let channels = if protection == Protection::Dedicated { 3 * routed } else { routed };
        channels.div_ceil(2 * self.link_count)
    }
}
