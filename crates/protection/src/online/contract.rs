//! Checks that a provisioner keeps the contract of its trait, on small random networks.
//!
//! ```
//! use lightpath_protection::online::{Dpm, contract};
//! use lightpath_routing::PathMatrix;
//!
//! contract::check_provisioner(|network| Dpm::new(PathMatrix::dpm(network, 5, 3).unwrap()))?;
//! # Ok::<(), lightpath_model::generators::Breach>(())
//! ```

use std::cell::Cell;
use std::error::Error;

use lightpath_model::generators::{Breach, Generator, Variation, check};
use lightpath_model::{DemandId, Extension, Instance, Network, Protection, verify};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestCaseResult;

use super::live::LiveNetwork;
use super::options::LiveOptions;
use super::provisioner::{Provisioner, StatefulProvisioner};
use super::request::Request;
use super::state::LiveConnection;
use crate::ledger::{Accounting, WholeWavelengths};

const CASES: u32 = 192;

/// A breach prints this, so each option has its name there.
#[derive(Clone, Debug)]
struct Case {
    instance: Instance,
    protection: Protection,
    steps: Vec<Step>,
}

/// Asks for one of the demands, or releases one of the connections.
#[derive(Clone, Copy, Debug)]
struct Step {
    pick: Index,
    releases: bool,
}

/// Checks the provisioners that `make` builds, over random runs of requests and releases under each kind
/// of protection: every proposal is valid, it serves requests in plain networks, and the same run gets the
/// same answers. After each run the snapshot verifies, and releasing everything leaves nothing lit.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_provisioner<P: Provisioner + 'static>(make: impl Fn(&Network) -> P) -> Result<(), Breach> {
    check_provisioner_with(WholeWavelengths, make)
}

/// As [`check_provisioner`] with another accounting, and with rates of less than a wavelength if it grooms.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_provisioner_with<P: Provisioner + 'static>(
    accounting: impl Accounting + 'static,
    make: impl Fn(&Network) -> P,
) -> Result<(), Breach> {
    examine_options(accounting, |options, network| options.with_provisioner(make(network)))
}

/// As [`check_provisioner_with`], for a provisioner with state. Two live networks that start from the same
/// state must give the same answers.
///
/// # Errors
/// The first rule that it breaks, with a small case.
pub fn check_stateful_provisioner<P: StatefulProvisioner + 'static>(
    accounting: impl Accounting + 'static,
    make: impl Fn(&Network) -> P,
) -> Result<(), Breach> {
    examine_options(accounting, |options, network| options.with_stateful_provisioner(make(network)))
}

fn examine_options(
    accounting: impl Accounting + 'static,
    with_provisioner: impl Fn(LiveOptions, &Network) -> LiveOptions,
) -> Result<(), Breach> {
    let rich = Generator::all_features();
    let rich = if accounting.grooms() { rich } else { rich.without(Variation::Grooming) };
    let (options, served) = (LiveOptions::default().with_accounting(accounting), Cell::new(0));
    let examine = |generator: &Generator, count| {
        let step =
            (any::<Index>(), prop::bool::weighted(0.3)).prop_map(|(pick, releases)| Step { pick, releases });
        let cases = (generator.instances(), select(Protection::ALL), vec(step, 1..40));
        let cases = cases.prop_map(|(instance, protection, steps)| Case { instance, protection, steps });
        check(count, &cases, |Case { instance, protection, steps }| {
            let options = with_provisioner(options.clone().with_protection(protection), instance.network());
            let is_honoured = |&extension: &Extension| {
                options.provisioner().honours(extension)
                    && options.accounting().is_some_and(|a| a.honours(extension))
            };
            let needed = instance.extensions();
            if !options.provisioner().supports(instance.network()) || !needed.iter().all(is_honoured) {
                return Ok(());
            }
            replay(&instance, &options, &steps, &served)
        })
    };
    examine(&Generator::new(), CASES / 4)?;
    check(1, &Just(()), |()| {
        prop_assert!(served.get() > 0, "it refuses every request in plain networks");
        Ok(())
    })?;
    examine(&rich, CASES)?;
    examine(&rich.clone().with_all_extensions(), CASES)?;
    examine(&rich.with_all_extensions().with_extension(Extension::Rules), CASES / 2)
}

/// Plays the steps on two live networks alike.
fn replay(instance: &Instance, options: &LiveOptions, steps: &[Step], served: &Cell<u32>) -> TestCaseResult {
    let start = || LiveNetwork::new(instance.network(), options).map_err(failed);
    let mut twins = [start()?, start()?];
    for Step { pick, releases } in steps {
        if *releases && !twins[0].is_empty() {
            let position = pick.index(twins[0].len());
            for live in &mut twins {
                let id = live.connections().nth(position).map(LiveConnection::id);
                id.map_or(Ok(()), |id| live.release(id)).map_err(failed)?;
            }
            continue;
        }
        let request = Request::for_demand(pick.get(instance.demands()));
        let [first, second] = twins.each_mut().map(|live| match live.provision(&request) {
            Ok(connection) => Ok(Ok(connection.to_connection(instance.network(), DemandId::new(0)))),
            Err(error) => error.block_reason().map(Err).ok_or_else(|| failed(error)),
        });
        let (first, second) = (first?, second?);
        prop_assert!(first == second, "it answers {first:?} and then {second:?} to {request:?}");
        served.set(served.get() + u32::from(first.is_ok()));
    }
    let [mut live, _] = twins;
    let (snapshot, plan) = live.snapshot().map_err(failed)?;
    let figures = verify(&snapshot, &plan).map_err(failed)?;
    let in_use = (live.ledger().occupancy().wavelength_links(), live.ledger().regenerators());
    prop_assert_eq!(
        (figures.wavelength_links, figures.regenerators),
        in_use,
        "the ledger and the verifier differ"
    );
    let ids: Vec<_> = live.connections().map(LiveConnection::id).collect();
    ids.into_iter().try_for_each(|id| live.release(id)).map_err(failed)?;
    prop_assert_eq!(live.ledger().occupancy().wavelength_links(), 0, "channels stay lit after every release");
    prop_assert_eq!(live.ledger().regenerators(), 0, "regenerators stay in use after every release");
    Ok(())
}

fn failed(error: impl Error) -> TestCaseError {
    let causes = std::iter::successors(error.source(), |&cause| cause.source());
    TestCaseError::fail(causes.fold(error.to_string(), |text, cause| format!("{text}: {cause}")))
}
