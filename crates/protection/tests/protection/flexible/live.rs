use std::ops::Range;

use lightpath_model::*;
use lightpath_protection::online::*;
use lightpath_protection::{Placement, PlacementError};
use lightpath_routing::{PathMatrix, RouteOrder};
use lightpath_wavelength::{BestFit, ExactFit};

use super::{demand, network, with_pool};

#[test]
fn the_baselines_keep_the_contract() {
    let matrix =
        |network: &Network| PathMatrix::dpm(network, 4, 3).unwrap().with_order(RouteOrder::Hops).unwrap();
    contract::check_provisioner(|network| Mscl::new(matrix(network))).unwrap();
    contract::check_provisioner(|network| FirstFit::new(matrix(network)).lowest_slot()).unwrap();
    contract::check_provisioner(|network| FirstFit::new(matrix(network)).with_policy(BestFit)).unwrap();
}

#[test]
fn each_fit_takes_its_own_gap() {
    let network = network(&[("A", "B", 1.0)], |builder| {
        builder.wavelengths(80).map_links(|link| link.with_unavailable([61, 66, 70].map(Wavelength::new)));
    });
    let first_fit = FirstFit::new(PathMatrix::dpm(&network, 1, 0).unwrap());
    let first_slot = |provisioner: FirstFit, slots| {
        let options = LiveOptions::new(Protection::None).with_provisioner(provisioner);
        let request = Request::for_demand(&demand(&network, "A", "B")).with_slots(slots);
        LiveNetwork::new(&network, &options)
            .unwrap()
            .provision(&request)
            .unwrap()
            .working()
            .wavelength()
            .index()
    };
    // The gaps are of 61, 4, 3 and 9 slots.
    assert_eq!([3, 4, 5].map(|slots| first_slot(first_fit.clone(), slots)), [0, 0, 0]);
    assert_eq!(
        [3, 4, 5].map(|slots| first_slot(first_fit.clone().with_policy(BestFit), slots)),
        [67, 62, 71]
    );
    assert_eq!(
        [3, 4, 5].map(|slots| first_slot(first_fit.clone().with_policy(ExactFit), slots)),
        [67, 62, 0]
    );
}

#[test]
fn what_a_provisioner_does_not_honour_is_refused() {
    let links = [("A", "B", 1.0), ("A", "B", 1.0)];
    let dpm = |network: &Network| {
        LiveOptions::default().with_provisioner(Dpm::new(PathMatrix::dpm(network, 2, 2).unwrap()))
    };
    let guarded = network(&links, |builder| _ = builder.guard_slots(1));
    assert!(matches!(LiveNetwork::new(&guarded, &dpm(&guarded)), Err(StartError::Extension(_))));
    let plain = network(&links, |_| ());
    let request = Request::for_demand(&demand(&plain, "A", "B")).with_slots(2);
    let refusal = LiveNetwork::new(&plain, &dpm(&plain)).unwrap().provision(&request).unwrap_err();
    assert!(refusal.to_string().starts_with("`dpm` cannot honour a flexible grid"), "{refusal}");
    assert!(refusal.to_string().ends_with("`layered` and `first-fit` can"), "{refusal}");

    let route = Route::from_iter([FibreId::new(0)]);
    let mut live = LiveNetwork::new(&plain, &LiveOptions::new(Protection::None)).unwrap();
    let too_narrow = live.place(&request, Placement::new(Lightpath::new(route, Wavelength::new(0))));
    assert!(matches!(too_narrow, Err(ProvisionError::Misplaced(PlacementError::CannotBeLit))));
}

/// Two short links from `A` to `C`, and a way round that is regenerated at `B`.
fn with_a_way_round(pool: Pool) -> LiveNetwork {
    let links = [("A", "C", 100.0), ("A", "C", 100.0), ("A", "B", 900.0), ("B", "C", 900.0)];
    let network = network(&links, |builder| with_pool(builder.reach_km(1000.0), "B", pool));
    LiveNetwork::new(&network, &LiveOptions::default()).unwrap()
}

/// Asks for a connection that works on a short link.
fn over(live: &mut LiveNetwork, link: usize) -> Result<ConnectionId, ProvisionError> {
    let network = live.network();
    let route = |links: &[usize]| {
        Route::from_links(network, NodeId::new(0), links.iter().map(|&l| LinkId::new(l))).unwrap()
    };
    let request =
        Request::for_demand(&demand(network, "A", "C")).with_routes([route(&[link]), route(&[2, 3])]);
    live.provision(&request).map(LiveConnection::id)
}

#[test]
fn two_backups_share_a_regenerator_exactly_when_no_failure_cuts_both_working_paths() {
    let mut live = with_a_way_round(Pool::AtMost(1));
    let ids = [0, 1].map(|link| over(&mut live, link).unwrap());
    assert_eq!(live.ledger().regenerators(), 1);
    assert!(matches!(over(&mut live, 0), Err(ProvisionError::NoRegenerator(_))));

    // Under two failures at once the first takes it.
    let changes = live.fail_together([0, 1].map(|link| Failure::Link(LinkId::new(link)))).unwrap();
    assert_eq!((changes.switched, changes.lost), (vec![ids[0]], vec![(ids[1], LossCause::SpareTaken)]));
}

/// Two connections are on the two regenerators that one failure needs, and the one that is returned is lost.
fn after_two_cuts(pool: Pool) -> (LiveNetwork, ConnectionId) {
    let mut live = with_a_way_round(pool);
    let [lost, _, _] = [0, 0, 1].map(|link| over(&mut live, link).unwrap());
    live.fail(Failure::Link(LinkId::new(1))).unwrap();
    assert_eq!(live.fail(Failure::Link(LinkId::new(0))).unwrap().lost, [(lost, LossCause::SpareTaken)]);
    (live, lost)
}

#[test]
fn a_lost_connection_is_restored_only_onto_a_regenerator_that_is_not_in_use() {
    let (mut live, lost) = after_two_cuts(Pool::AtMost(2));
    assert!(matches!(live.restore(lost), Err(RecoveryError::NoRoom(_))));
    let (mut live, lost) = after_two_cuts(Pool::AtMost(3));
    assert_eq!(live.restore(lost).unwrap().state(), ConnectionState::Working);
}

#[test]
fn a_network_resumes_with_more_regenerators_in_use_than_one_failure_needs() {
    for (pool, restores) in [(Pool::AtMost(2), false), (Pool::Unlimited, false), (Pool::Unlimited, true)] {
        let (mut live, lost) = after_two_cuts(pool);
        if restores {
            live.restore(lost).unwrap();
        } else {
            live.release(lost).unwrap();
        }
        let (instance, plan) = live.snapshot().unwrap();
        let resumed = LiveNetwork::from_plan(&instance, &plan, &LiveOptions::default()).unwrap();
        assert_eq!(resumed.connections().filter(|c| c.state() == ConnectionState::Switched).count(), 2);
    }
}

#[test]
fn mscl_takes_the_block_that_leaves_the_most_places() {
    const SLOTS: usize = 70;
    let mut builder = Network::builder();
    let nodes = ["A", "B", "C", "D"].map(|name| builder.add_node(name));
    for (number, ends) in nodes.windows(2).enumerate() {
        builder.add_link(Link::new(number.to_string(), ends[0], ends[1]));
    }
    let network = builder.wavelengths(SLOTS).build().unwrap();
    let mscl = Mscl::new(PathMatrix::dpm(&network, 1, 0).unwrap());
    let mut live =
        LiveNetwork::new(&network, &LiveOptions::new(Protection::None).with_provisioner(mscl)).unwrap();
    let (mut random, mut held, mut widest) = (Random::new(3), Vec::new(), 0);
    let mut pairs: Vec<Range<usize>> = Vec::new();
    let mut taken = [[false; SLOTS]; 3];
    for _ in 0..300 {
        let (from, slots) = (random.below(3), 1 + random.below(11));
        let hops = from..from + 1 + random.below(3 - from);
        let fits = |taken: &[[bool; SLOTS]], first: usize, slots: usize| {
            taken.iter().all(|hop| !hop[first..first + slots].contains(&true))
        };
        let places_after = |first: usize| {
            let mut taken = taken;
            taken[hops.clone()].iter_mut().for_each(|hop| hop[first..first + slots].fill(true));
            let of = |pair: &Range<usize>, width: usize| {
                (0..=SLOTS - width).filter(|&at| fits(&taken[pair.clone()], at, width)).count()
            };
            pairs.iter().flat_map(|pair| (1..=widest).map(move |width| of(pair, width))).sum::<usize>()
        };
        let open = (0..=SLOTS - slots).filter(|&first| fits(&taken[hops.clone()], first, slots));
        let expected = open.min_by_key(|&first| std::cmp::Reverse(places_after(first)));

        let served = live.provision(&Request::new(nodes[from], nodes[hops.end]).with_slots(slots)).ok();
        assert_eq!(served.map(|connection| connection.working().wavelength().index()), expected);
        if let (Some(connection), Some(first)) = (served, expected) {
            taken[hops.clone()].iter_mut().for_each(|hop| hop[first..first + slots].fill(true));
            pairs.extend((!pairs.contains(&hops)).then(|| hops.clone()));
            widest = widest.max(slots);
            held.push((connection.id(), hops, first..first + slots));
        }
        if held.len() > 12 {
            let (id, hops, block) = held.swap_remove(random.below(held.len()));
            taken[hops].iter_mut().for_each(|hop| hop[block.clone()].fill(false));
            live.release(id).unwrap();
        }
    }
}
