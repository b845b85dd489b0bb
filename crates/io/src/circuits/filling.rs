//! What a table of circuits leaves open.

use lightpath_model::limits::MAX_WAVELENGTHS;
use lightpath_model::{Backup, Connection, Demand, Network, Segment, Wavelength, WavelengthMask};

use crate::circuit_draft::Circuit;
use crate::place::Spot;
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

/// Gives each path without spectrum the lowest block that nothing else has, so that its route can still be audited.
pub(super) fn fill_in_spectrum(network: &Network, circuits: &mut [Circuit], warnings: &mut Warnings) {
    let missing =
        circuits.iter().flat_map(|circuit| &circuit.paths).filter(|path| path.lacks_spectrum).count();
    if missing == 0 {
        return;
    }
    let message = format_args!(
        "{missing} paths have no wavelength, and get the lowest that is free; the real ones may differ"
    );
    warnings.add(WarningKind::Assumed, Spot::Unknown, message).settled_by(Setting::Columns);
    let mut taken = vec![WavelengthMask::empty(MAX_WAVELENGTHS); network.fibre_count()];
    for (id, link) in network.link_ids().zip(network.links()) {
        id.fibres().iter().for_each(|fibre| taken[fibre.index()].extend(link.unavailable().iter().copied()));
    }
    let mut paths: Vec<_> = circuits.iter_mut().flat_map(|circuit| &mut circuit.paths).collect();
    paths.sort_by_key(|path| path.lacks_spectrum);
    for path in paths {
        let Ok(laid) = &mut path.laid else { continue };
        if path.lacks_spectrum {
            let firsts: Vec<_> = laid.segments().map(|segment| lowest_free(&taken, segment)).collect();
            laid.tunings_mut().zip(firsts).for_each(|(tuning, first)| *tuning = tuning.at(first));
        }
        for (fibre, block) in laid.lit_fibres(network) {
            taken[fibre.index()].extend(block.wavelengths());
        }
    }
}

/// On a fibre that is full it is the first, which the audit then finds to clash.
fn lowest_free(taken: &[WavelengthMask], segment: Segment<'_>) -> Wavelength {
    let mut anywhere = WavelengthMask::empty(MAX_WAVELENGTHS);
    segment.fibres().iter().for_each(|fibre| anywhere.union_with(&taken[fibre.index()]));
    let mut first = 0;
    for slot in anywhere.iter().map(Wavelength::index).chain([MAX_WAVELENGTHS]) {
        if slot - first >= segment.tuning().slots() {
            return Wavelength::new(first);
        }
        first = slot + 1;
    }
    Wavelength::default()
}

/// A connection from a table that lists no failures. A backup leaves to the next those that cut it, and those that no
/// backup survives are unprotected if the demand's `mcfp` allows them.
pub(super) fn with_failures(network: &Network, demand: &Demand, connection: Connection) -> Connection {
    if connection.backups().len() < 2 && demand.mcfp() == 0.0 {
        return connection;
    }
    let (mut left, mut shared_out) = (Vec::new(), connection.clone().without_backups());
    network.failures_hitting(connection.working().route(), &mut left);
    for (position, backup) in connection.backups().iter().enumerate() {
        let route = backup.lightpath().route();
        let (cut, served): (Vec<_>, Vec<_>) =
            left.iter().partition(|&&failure| route.is_empty() || network.cuts(failure, route));
        let is_last = position + 1 == connection.backups().len();
        let backup = Backup::new(backup.lightpath().clone());
        shared_out = shared_out.with_backup(if is_last || cut.is_empty() {
            backup
        } else {
            backup.with_only_for(served)
        });
        left = cut;
    }
    let is_allowed = network.exposure_to(&left) <= network.allowed_exposure(demand.mcfp());
    if is_allowed { shared_out.with_unprotected(left) } else { shared_out }
}
