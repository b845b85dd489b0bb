use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use lightpath_design::*;
use lightpath_model::generators::config;
use lightpath_model::{Budget, CancelToken, Meta, NodeId, Protection, verify};
use lightpath_protection::ColouringPlanner;
use proptest::prelude::*;

use crate::is_two_connected;

fn list(meta: &Meta) -> &[Meta] {
    let Meta::List(items) = meta else { panic!("{meta:?} is no list") };
    items
}

/// Checks a design from its instance and plan alone, as a reader of its files would.
fn check(design: &Design, routers: usize, ports: usize) {
    let (instance, network) = (design.instance(), design.instance().network());
    assert_eq!(verify(instance, design.plan()).unwrap().blocked, 0);
    assert!(is_two_connected(network));
    let on = |node: NodeId| list(network.nodes()[node.index()].meta().get("routers").unwrap());
    assert!(network.node_ids().all(|node| on(node).len() + network.hops_from(node).len() <= ports));
    let homes = |router: &Meta| Vec::from_iter(network.node_ids().filter(|&node| on(node).contains(router)));
    for router in 0..routers {
        assert_eq!(homes(&Meta::Integer(router as i64)), design.attachment(RouterId::new(router)).unwrap());
    }

    let mut demands = instance.demand_ids().zip(instance.demands());
    let wanted = list(instance.meta().get("lightpaths").unwrap());
    assert_eq!(wanted.len(), design.lightpaths().len());
    for (index, lightpath) in wanted.iter().enumerate() {
        assert_eq!(
            list(lightpath),
            design.lightpaths()[index].map(|router| Meta::Integer(router.index() as i64))
        );
        let [from, to] = [0, 1].map(|end| homes(&list(lightpath)[end]));
        if from.iter().any(|node| to.contains(node)) {
            assert_eq!(design.demand_of(index), None);
        } else {
            let (id, demand) = demands.next().unwrap();
            assert_eq!((design.demand_of(index), demand.meta().get("routers")), (Some(id), Some(lightpath)));
            assert!(from.contains(&demand.from()) && to.contains(&demand.to()));
        }
    }
    assert!(demands.next().is_none());
}

fn quick() -> Designer {
    Designer::new().with_population(2).with_finalists(1)
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn every_wanted_lightpath_is_carried(
        (routers, transceivers, ports) in (2..24usize, 1..4usize, 7..14usize),
        (wavelengths, density) in (6..12usize, 0.0..=1.0f64),
        protection in proptest::sample::select(Protection::ALL),
        seed in any::<u64>(),
    ) {
        let requirements =
            Requirements::new(routers, transceivers).with_ports(ports).with_wavelengths(wavelengths).with_density(density);
        let outcome = quick().design(&requirements, &DesignOptions::new(protection).with_seed(seed));
        prop_assume!(!matches!(outcome, Err(DesignError::NotFound { .. })));
        let design = outcome.unwrap();
        check(&design, routers, ports);
        let (network, size) = (design.instance().network(), design.cross_connects());
        prop_assert_eq!((network.wavelengths(), design.plan().protection()), (Some(wavelengths), protection));
        let by_density = (density * (size * (size - 1) / 2) as f64).round() as usize;
        prop_assert_eq!(network.link_count(), by_density.max(size).min((size * ports - 2 * routers) / 2));
        for (router, end) in (0..routers).flat_map(|router| [(router, 0), (router, 1)]) {
            prop_assert_eq!(design.lightpaths().iter().filter(|ends| ends[end].index() == router).count(), transceivers);
        }
        prop_assert!(design.lightpaths().iter().all(|[from, to]| from != to));
        let distinct = design.lightpaths().iter().collect::<BTreeSet<_>>().len();
        prop_assert!(transceivers >= routers || distinct == routers * transceivers);
    }
}

#[test]
fn with_ample_wavelengths_the_ports_decide_the_size() {
    for (routers, ports, least) in [(30, 12, 6), (31, 12, 7), (5, 7, 2), (5, 3, 10)] {
        let design =
            quick().design(&Requirements::new(routers, 1).with_ports(ports), &DesignOptions::default());
        assert_eq!(design.unwrap().cross_connects(), least);
    }
}

#[test]
fn the_callers_lightpaths_attachment_and_planner_are_used() {
    let wanted = Vec::from_iter((0..12).map(|router| [router, (router + 5) % 12].map(RouterId::new)));
    let blocks =
        |router: RouterId, size| [0, 1].map(|step| NodeId::new((router.index() * size / 12 + step) % size));
    let requirements =
        Requirements::new(12, 1).with_ports(7).with_lightpaths(wanted.clone()).with_attachment(blocks);
    let design = quick()
        .with_planner(ColouringPlanner::swa())
        .design(&requirements, &DesignOptions::default())
        .unwrap();
    check(&design, 12, 7);
    assert_eq!((design.lightpaths(), design.cross_connects()), (&wanted[..], 5));
    assert_eq!(design.attachment(RouterId::new(1)), Some([0, 1].map(NodeId::new)));
}

fn tight() -> Requirements {
    Requirements::new(40, 4).with_ports(24).with_wavelengths(8)
}

#[test]
fn threads_change_nothing() {
    let on = |threads| quick().design(&tight(), &DesignOptions::default().with_threads(threads)).unwrap();
    assert_eq!(on(1), on(3));
}

#[test]
fn more_protection_takes_more_wavelengths() {
    let needs = [Protection::None, Protection::Shared, Protection::Dedicated].map(|protection| {
        let design = quick().fewest_wavelengths(&tight(), 9, &DesignOptions::new(protection)).unwrap();
        check(&design, 40, 24);
        design.plan().summary().wavelengths
    });
    assert!(needs.is_sorted_by(|a, b| a < b), "{needs:?}");
}

#[test]
fn a_cancelled_run_returns_its_best_design_so_far() {
    let (token, first) = (CancelToken::new(), Arc::new(Mutex::new(None)));
    let (switch, seen) = (token.clone(), first.clone());
    let budget = Budget::new().with_cancel(token).with_progress(move |progress| {
        if let Some(best) = progress.best {
            seen.lock().unwrap().get_or_insert(best);
            switch.cancel();
        }
    });
    let options = DesignOptions::default().with_budget(budget);
    let design = quick().design(&tight(), &options).unwrap();
    check(&design, 40, 24);
    assert_eq!(*first.lock().unwrap(), Some(design.cross_connects() as f64));
    assert!(matches!(quick().design(&tight(), &options), Err(DesignError::Stopped)));
}
