//! Plans on a square A-B-C-D with the diagonal A-C, in which each link is named after its ends.

use lightpath_model::ConnectionFault::*;
use lightpath_model::*;

const A: NodeId = NodeId::new(0);
const B: NodeId = NodeId::new(1);
const C: NodeId = NodeId::new(2);
const D: NodeId = NodeId::new(3);

fn square(change: impl FnOnce(&mut NetworkBuilder)) -> Network {
    let mut builder = Network::builder();
    ["A", "B", "C", "D"].into_iter().for_each(|name| _ = builder.add_node(name));
    for (name, a, b) in [("AB", A, B), ("BC", B, C), ("CD", C, D), ("DA", D, A), ("AC", A, C)] {
        builder.add_link(Link::new(name, a, b));
    }
    change(builder.wavelengths(4));
    builder.build().unwrap()
}

fn path(nodes: &[NodeId], wavelength: usize) -> Lightpath {
    let network = square(|_| ());
    let hop =
        |ends: &[NodeId]| network.hops_from(ends[0]).iter().find(|hop| hop.to == ends[1]).unwrap().fibre;
    Lightpath::new(nodes.windows(2).map(hop).collect(), Wavelength::new(wavelength))
}

fn connection(demand: usize, working: Lightpath, backup: Lightpath) -> Connection {
    Connection::new(DemandId::new(demand), working).with_backup(backup)
}

/// An instance with one demand for each connection.
fn fitted(network: Network, protection: Protection, connections: Vec<Connection>) -> (Instance, Plan) {
    let demands = connections.iter().map(|connection| {
        let [from, to] = connection.working().route().ends(&network).unwrap();
        Demand::new(connection.demand().to_string(), from, to)
    });
    let instance = Instance::new(network.clone(), demands).unwrap();
    let plan = Plan::new(&instance, protection, connections, vec![]);
    (instance, plan)
}

fn violations(instance: &Instance, plan: &Plan) -> Vec<Violation> {
    verify(instance, plan).err().map_or(vec![], |invalid| invalid.violations().to_vec())
}

/// The fault of one shared connection for `demand`, if it has one.
fn fault(network: &Network, demand: Demand, connection: Connection) -> Option<ConnectionFault> {
    let instance = Instance::new(network.clone(), [demand]).unwrap();
    let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
    violations(&instance, &plan).into_iter().next().map(|violation| match violation {
        Violation::Connection { connection: 0, fault, .. } => fault,
        other => panic!("{other:?}"),
    })
}

/// Two connections whose backups meet on the fibre from A to C.
fn sharing() -> Vec<Connection> {
    vec![
        connection(0, path(&[A, B], 0), path(&[A, C, B], 1)),
        connection(1, path(&[A, D], 0), path(&[A, C, D], 1)),
    ]
}

#[test]
fn backups_share_a_channel_when_their_working_paths_fail_apart() {
    let (instance, plan) = fitted(square(|_| ()), Protection::Shared, sharing());
    let figures = verify(&instance, &plan).unwrap();
    assert_eq!(
        (figures.working_wavelength_links, figures.spare_wavelength_links, figures.wavelengths),
        (2, 3, 2)
    );
}

#[test]
fn an_overload_names_the_channel_the_failure_and_the_connections() {
    let duct = square(|builder| _ = builder.add_risk(Risk::new("duct", [0, 3].map(LinkId::new))));
    let spare = Channel::new(LinkId::new(4).fibres()[0], Wavelength::new(1));
    for (protection, cause) in
        [(Protection::Shared, duct.find_failure("risk:duct")), (Protection::Dedicated, None)]
    {
        let (instance, plan) = fitted(duct.clone(), protection, sharing());
        let [Violation::Overload { channel, load, failure, connections, .. }] =
            &violations(&instance, &plan)[..]
        else {
            panic!("{protection} has no single overload");
        };
        assert_eq!((*channel, *load, *failure, &connections[..]), (spare, 2, cause, &[0, 1][..]));
    }
}

#[test]
fn opposite_directions_collide_only_when_bidirectional() {
    let opposite = [[A, B], [B, A]].iter().enumerate();
    let opposite: Vec<_> =
        opposite.map(|(id, nodes)| Connection::new(DemandId::new(id), path(nodes, 0))).collect();
    for (bidirectional, overloads) in [(false, 0), (true, 2)] {
        let network = square(|builder| _ = builder.bidirectional(bidirectional));
        let (instance, plan) = fitted(network, Protection::None, opposite.clone());
        assert_eq!(violations(&instance, &plan).len(), overloads);
    }
}

#[test]
fn each_fault_of_a_lightpath_is_found() {
    let network = square(|builder| _ = builder.map_links(|link| link.with_unavailable([Wavelength::new(2)])));
    let demand = || Demand::new("d", A, B);
    let with_working = |working| fault(&network, demand(), connection(0, working, path(&[A, C, B], 0)));
    assert_eq!(with_working(path(&[A, B], 0)), None);
    assert_eq!(with_working(path(&[A, B], 4)), Some(WavelengthOutOfRange(Wavelength::new(4))));
    assert_eq!(with_working(path(&[A, B], 2)), Some(Unavailable(LinkId::new(0), Wavelength::new(2))));
    assert_eq!(with_working(path(&[A], 0)), Some(BrokenRoute(RouteError::Empty)));
    assert!(matches!(with_working(path(&[A, D], 0)), Some(BrokenRoute(RouteError::WrongEnd { .. }))));
    assert!(matches!(with_working(path(&[C, B], 0)), Some(BrokenRoute(RouteError::Gap { .. }))));
    assert!(matches!(with_working(path(&[A, D, C, A, B], 1)), Some(BrokenRoute(RouteError::Loop(_)))));
    let foreign = Lightpath::new([FibreId::new(99)].into_iter().collect(), Wavelength::new(0));
    assert!(matches!(with_working(foreign), Some(BrokenRoute(RouteError::UnknownLink(_)))));

    let sound = sharing().remove(0);
    let fixed = demand().with_routes([sound.working().route().clone()]);
    assert_eq!(fault(&network, fixed, sound.clone()), Some(RouteNotAllowed));
    assert_eq!(fault(&network, demand(), sound.clone().with_demand(DemandId::new(7))), Some(UnknownDemand));
    let (instance, plan) = fitted(network, Protection::None, vec![sound]);
    assert!(matches!(
        violations(&instance, &plan)[..],
        [Violation::Connection { fault: UnexpectedBackup, .. }]
    ));
}

#[test]
fn each_gap_in_protection_is_found() {
    let network = square(|_| ());
    let [ab, bc, cd] = [0, 1, 2].map(FailureId::new);
    let check = |mcfp, connection| fault(&network, Demand::new("d", A, C).with_mcfp(mcfp), connection);
    let bare = || Connection::new(DemandId::new(0), path(&[A, B, C], 0));
    let only_for = |nodes, failure| Backup::new(path(nodes, 1)).with_only_for([failure]);
    let half = || bare().with_backup(only_for(&[A, C], ab));

    assert_eq!(check(0.0, bare()), Some(NoBackup(ab)));
    assert_eq!(check(0.0, half()), Some(NoBackup(bc)));
    assert_eq!(check(0.0, half().with_backup(only_for(&[A, D, C], bc))), None);
    assert_eq!(check(0.0, bare().with_backup(path(&[A, B, C], 1))), Some(BackupCut(ab)));
    assert_eq!(check(1.0, half().with_unprotected([bc, cd])), Some(HarmlessFailureListed(cd)));
    assert_eq!(check(0.19, half().with_unprotected([bc])), Some(TooExposed(0.2)));
    assert_eq!(check(0.2, half().with_unprotected([bc])), None);
    let unknown = FailureId::new(5);
    assert_eq!(check(0.0, half().with_backup(only_for(&[A, D, C], unknown))), Some(UnknownFailure(unknown)));

    let (instance, plan) =
        fitted(network.clone(), Protection::Shared, vec![bare().with_unprotected([ab, bc])]);
    assert_eq!(verify(&instance, &plan.with_best_effort(true)).unwrap().exposed, 1);
}

#[test]
fn inner_nodes_fail_but_a_connections_own_ends_do_not_count() {
    let network = square(|builder| _ = builder.node_failures(true));
    assert_eq!(fault(&network, Demand::new("d", A, B), sharing().remove(0)), None);
    let served = [0, 1].map(FailureId::new);
    let links_alone = Backup::new(path(&[A, C], 0)).with_only_for(served);
    let through_b = Connection::new(DemandId::new(0), path(&[A, B, C], 0)).with_backup(links_alone);
    assert_eq!(
        fault(&network, Demand::new("d", A, C), through_b),
        network.find_failure("node:B").map(NoBackup)
    );
}

#[test]
fn counts_and_the_summary_must_add_up() {
    let (instance, mut plan) = fitted(square(|_| ()), Protection::Shared, sharing());
    let with_blocked = |count| {
        let blocked = vec![Blocked::new(DemandId::new(1), count, BlockReason::NotFound)];
        violations(&instance, &Plan::new(&instance, Protection::Shared, sharing()[..1].to_vec(), blocked))
    };
    assert_eq!(with_blocked(1), []);
    assert!(matches!(with_blocked(2)[..], [Violation::Count { served: 0, blocked: 2, .. }]));
    assert!(matches!(
        with_blocked(0)[..],
        [Violation::BlockedEntry { entry: 0, .. }, Violation::Count { .. }]
    ));

    *plan.summary_mut() = Summary::new(6, 1, f64::NAN);
    let message = verify(&instance, &plan).unwrap_err().to_string();
    for claim in ["wavelength_links is 6", "wavelengths is 1", "cost is NaN"] {
        assert!(message.contains(claim), "{message}");
    }
}
