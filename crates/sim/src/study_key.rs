use lightpath_model::{Network, Pool, Random};
use lightpath_protection::WholeWavelengths;
use lightpath_protection::online::{LiveOptions, Request};
use serde::{Deserialize, Serialize};

use crate::Workload;

/// What two studies must have in common to be merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StudyKey {
    pub(crate) label: String,
    pub(crate) algorithm: String,
    pub(crate) protection: String,
    pub(crate) accounting: String,
    pub(crate) buffer: bool,
    pub(crate) confidence: f64,
    /// `None` for the default.
    pub(crate) warm_up: Option<u64>,
    /// Digests, as hexadecimal text.
    pub(crate) network: String,
    pub(crate) workload: String,
}

impl StudyKey {
    pub(crate) fn new(
        network: &Network,
        workload: &dyn Workload,
        live: &LiveOptions,
        label: Option<&str>,
        buffer: bool,
        confidence: f64,
        warm_up: Option<u64>,
    ) -> Self {
        let algorithm = live.provisioner().name().to_owned();
        let flags =
            [network.wavelength_limit(), network.wavelength_capacity() as usize, network.directions()];
        let links = network.links().iter().flat_map(|link| {
            let numbers = link
                .ends()
                .map(|end| end.index())
                .into_iter()
                .chain(link.unavailable().iter().map(|w| w.index()));
            numbers.map(|number| number as u64).chain([link.cost().to_bits()])
        });
        let failures = network.failure_ids().flat_map(|failure| {
            let cut = network.links_cut_by(failure).iter().map(|link| link.index() as u64);
            cut.chain([network.failure_weight(failure).to_bits()])
        });
        let requests = workload.arrivals(1.0, Random::new(0)).take(256).flat_map(|arrival| {
            let (request, routes) = (&arrival.request, arrival.request.routes().map_or(0, <[_]>::len));
            let numbers =
                [request.from().index(), request.to().index(), request.rate_in(network) as usize, routes];
            // Rounded, because the last digits of a logarithm differ between platforms.
            let times = [arrival.time, arrival.holding].map(|time| (time * 16.0) as u64);
            numbers
                .map(|number| number as u64)
                .into_iter()
                .chain(times)
                .chain([request.mcfp().to_bits()])
                .chain(format_2_of_request(request))
        });
        Self {
            label: label.unwrap_or(&algorithm).to_owned(),
            algorithm,
            protection: live.protection().unwrap_or_default().name().to_owned(),
            accounting: format!("{:?}", live.accounting().unwrap_or(&WholeWavelengths)),
            buffer,
            confidence,
            warm_up,
            network: digest(
                flags
                    .map(|flag| flag as u64)
                    .into_iter()
                    .chain(links)
                    .chain(failures)
                    .chain(format_2_of_network(network)),
            ),
            workload: digest(requests),
        }
    }
}

/// Nothing for a network of format 1, so that its digest is that of every release.
fn format_2_of_network(network: &Network) -> Vec<u64> {
    if network.format_version() == 1 {
        return Vec::new();
    }
    let reach = |reach_km: Option<f64>| reach_km.unwrap_or(0.0);
    let modes =
        network.modes().iter().flat_map(|mode| [mode.gbps(), mode.slots() as f64, reach(mode.reach_km())]);
    let pools = network
        .node_ids()
        .map(|node| if let Pool::AtMost(most) = network.pool(node) { most.into() } else { -1.0 });
    let figures = [network.guard_slots() as f64, reach(network.reach_km()), network.regenerator_cost()];
    modes
        .chain(pools)
        .chain(figures)
        .chain(network.link_ids().map(|link| network.length_km(link)))
        .map(f64::to_bits)
        .collect()
}

fn format_2_of_request(request: &Request) -> impl Iterator<Item = u64> + use<> {
    let signal = request.signal();
    let class = request.protection().map(|protection| protection as u8 as f64);
    let figures = [signal.gbps(), signal.slots().map(|slots| slots as f64), signal.reach_km(), class];
    (0..).zip(figures).filter_map(|(position, figure)| Some(figure?.to_bits() + position))
}

/// A 64-bit FNV-1a digest, which unlike the standard hasher is the same in every build.
fn digest(words: impl IntoIterator<Item = u64>) -> String {
    let bytes = words.into_iter().flat_map(u64::to_le_bytes);
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, b| (hash ^ u64::from(b)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}
