#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use lightpath::online::*;
use lightpath::{Failure, Instance, PlanOptions, verify};

// Any run of calls must leave a valid plan, from which a new live network can start.
fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(bytes: &mut Unstructured) -> Result<()> {
    let (algorithm, options) = (*bytes.choose(OnlineAlgorithm::ALL)?, lightpath_fuzz::options(bytes)?);
    let instance = lightpath_fuzz::instance(bytes)?;
    let matrix = MatrixOptions::new().with_k1(3).with_k2(2).matrix(instance.network()).unwrap();
    let live_options = LiveOptions::new(options.protection()).with_provisioner(algorithm.provisioner(matrix));
    let mut live = match start(instance.network(), &live_options) {
        Err(StartError::Extension(_)) => return Ok(()),
        started => started.unwrap(),
    };
    for _ in 0..bytes.len().min(30) {
        let _ = act(bytes, &instance, &mut live, &options);
    }
    let (instance, plan) = live.snapshot().unwrap();
    assert_eq!(verify(&instance, &plan).unwrap().served, live.len());
    assert_eq!(resume(&instance, &plan, &live_options).unwrap().down(), live.down());
    for id in Vec::from_iter(live.connections().map(LiveConnection::id)) {
        live.release(id).unwrap();
    }
    assert_eq!((live.ledger().occupancy().wavelength_links(), live.ledger().regenerators()), (0, 0));
    Ok(())
}

fn act(
    bytes: &mut Unstructured,
    instance: &Instance,
    live: &mut LiveNetwork,
    options: &PlanOptions,
) -> Result<()> {
    let (network, ids) = (instance.network(), Vec::from_iter(live.connections().map(LiveConnection::id)));
    let failures = network.failure_ids().filter_map(|failure| network.failure(failure));
    let failures = Vec::from_iter(failures.chain(network.node_ids().map(Failure::Node)));
    match bytes.int_in_range(0..=9)? {
        0..=3 => {
            if let Err(error) = live.provision(&Request::for_demand(bytes.choose(instance.demands())?)) {
                assert!(
                    error.block_reason().is_some() || matches!(error, ProvisionError::Extension(_)),
                    "{error:?}"
                );
            }
        }
        4 => live.release(*bytes.choose(&ids)?).unwrap(),
        5 => drop(live.fail(*bytes.choose(&failures)?).unwrap()),
        6 => drop(live.repair(*bytes.choose(live.down())?).unwrap()),
        7 => check_recovery(live.reprotect(*bytes.choose(&ids)?)),
        8 => check_recovery(live.restore(*bytes.choose(&ids)?)),
        _ if live.down().is_empty() => {
            for planned in live.defragment(options).unwrap() {
                live.apply(&planned).unwrap();
            }
        }
        _ => {}
    }
    Ok(())
}

fn check_recovery(outcome: std::result::Result<&LiveConnection, RecoveryError>) {
    assert!(!matches!(outcome, Err(RecoveryError::Provision(_) | RecoveryError::Ledger(_))), "{outcome:?}");
}
