//! The failure analysis, on a hub `H` with the spokes `A` to `D` and detours around it.

use lightpath_model::*;

const NODES: &str = "ABCDHXY";

fn node(name: char) -> NodeId {
    NodeId::new(NODES.find(name).unwrap())
}

/// The detours from `A` and `C` to `B` and `D` meet on the link `XY`.
fn builder() -> NetworkBuilder {
    let mut builder = Network::builder();
    NODES.chars().for_each(|name| _ = builder.add_node(name.to_string()));
    let links = ["AH", "HB", "CH", "HD", "AX", "CX", "XY", "YB", "YD", "XH", "HY"].map(|name| {
        let ends: Vec<_> = name.chars().map(node).collect();
        builder.add_link(Link::new(name, ends[0], ends[1]))
    });
    builder.add_risk(Risk::new("duct", [links[0], links[3]]));
    builder
}

fn path(network: &Network, nodes: &str, wavelength: usize) -> Lightpath {
    let nodes: Vec<_> = nodes.chars().map(node).collect();
    let hop =
        |ends: &[NodeId]| network.hops_from(ends[0]).iter().find(|hop| hop.to == ends[1]).unwrap().fibre;
    Lightpath::new(nodes.windows(2).map(hop).collect(), Wavelength::new(wavelength))
}

/// Connections from `A` to `B` and from `C` to `D` through the hub, with these backups.
fn case(network: Network, rate: u32, backups: [(&str, usize); 2]) -> (Instance, Plan) {
    let connections =
        ["AHB", "CHD"].into_iter().zip(backups).enumerate().map(|(index, (working, backup))| {
            Connection::new(DemandId::new(index), path(&network, working, 0))
                .with_backup(path(&network, backup.0, backup.1))
        });
    let connections = connections.collect();
    let demands = [("ab", 'A', 'B'), ("cd", 'C', 'D')];
    let demands = demands.map(|(name, from, to)| Demand::new(name, node(from), node(to)).with_rate(rate));
    let instance = Instance::new(network, demands).unwrap();
    let plan = Plan::new(&instance, Protection::Shared, connections, vec![]);
    (instance, plan)
}

fn outcome(instance: &Instance, plan: &Plan, failure: Failure) -> (Vec<usize>, Vec<(usize, LossCause)>) {
    let impact = FailureAnalysis::new(instance, plan).unwrap().impact(failure);
    let switched = impact.switched.iter().map(|switch| switch.connection).collect();
    (switched, impact.lost.iter().map(|loss| (loss.connection, loss.cause)).collect())
}

#[test]
fn a_duct_switches_every_connection_in_it() {
    let (instance, plan) = case(builder().build().unwrap(), 1, [("AXYB", 0), ("CXYD", 1)]);
    let impact = FailureAnalysis::new(&instance, &plan).unwrap().impact(Failure::Risk(RiskId::new(0)));
    assert_eq!(impact.cut, [0, 3].map(LinkId::new));
    let onto: Vec<_> = impact.switched.iter().map(|switch| switch.lightpath.clone()).collect();
    assert_eq!(onto, [path(instance.network(), "AXYB", 0), path(instance.network(), "CXYD", 1)]);
    assert_eq!(outcome(&instance, &plan, Failure::Link(LinkId::new(2))), (vec![1], vec![]));
    assert_eq!(outcome(&instance, &plan, Failure::Link(LinkId::new(6))), (vec![], vec![]));
}

#[test]
fn an_unplanned_node_failure_names_each_cause_of_loss() {
    let (network, hub) = (builder().clear_risks().build().unwrap(), Failure::Node(node('H')));
    let (instance, plan) = case(network.clone(), 1, [("AXYB", 0), ("CXYD", 0)]);
    assert_eq!(outcome(&instance, &plan, hub), (vec![0], vec![(1, LossCause::SpareTaken)]));
    assert_eq!(outcome(&instance, &plan, Failure::Node(node('D'))), (vec![], vec![(1, LossCause::EndNode)]));
    let (instance, plan) = case(network, 1, [("AXHYB", 0), ("CXYD", 0)]);
    assert_eq!(outcome(&instance, &plan, hub), (vec![1], vec![(0, LossCause::BackupCut)]));
}

#[test]
fn groomed_backups_contend_only_beyond_the_capacity() {
    let network = builder().clear_risks().wavelength_capacity(4).build().unwrap();
    for (rate, survivors) in [(2, 2), (3, 1)] {
        let (instance, plan) = case(network.clone(), rate, [("AXYB", 0), ("CXYD", 0)]);
        assert_eq!(outcome(&instance, &plan, Failure::Node(node('H'))).0.len(), survivors);
    }
}

#[test]
fn each_failure_gets_its_own_backup_or_none() {
    let network = builder().build().unwrap();
    let id = |name| network.find_failure(name).unwrap();
    let connection = Connection::new(DemandId::new(0), path(&network, "AHB", 0))
        .with_backup(Backup::new(path(&network, "AHYB", 1)).with_only_for([id("link:HB")]))
        .with_backup(path(&network, "AXYB", 1))
        .with_unprotected([id("risk:duct")]);
    let instance = Instance::new(network, [Demand::new("ab", node('A'), node('B')).with_mcfp(0.5)]).unwrap();
    let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
    let analysis = FailureAnalysis::new(&instance, &plan).unwrap();
    let backup = |link| analysis.impact(Failure::Link(LinkId::new(link))).switched[0].backup;
    assert_eq!([backup(0), backup(1)], [1, 0]);
    assert_eq!(outcome(&instance, &plan, Failure::Risk(RiskId::new(0))).1, [(0, LossCause::Unprotected)]);
}

#[test]
fn link_loads_add_up_to_the_figures() {
    let network = builder().clear_risks().bidirectional(true).build().unwrap();
    let (instance, plan) = case(network, 1, [("AXYB", 0), ("CXYD", 0)]);
    let (analysis, figures) = (FailureAnalysis::new(&instance, &plan).unwrap(), plan.figures(&instance));
    let loads: Vec<_> = instance.network().link_ids().map(|link| analysis.link_load(link)).collect();
    assert_eq!((loads[6].working, loads[6].spare), (0, 2));
    assert_eq!(loads.iter().map(|load| load.working).sum::<usize>(), figures.working_wavelength_links);
    assert_eq!(loads.iter().map(|load| load.spare).sum::<usize>(), figures.spare_wavelength_links);
}

#[test]
fn it_refuses_an_invalid_plan_and_ignores_unknown_ids() {
    let (instance, plan) = case(builder().build().unwrap(), 1, [("AXYB", 0), ("CXYD", 0)]);
    assert!(FailureAnalysis::new(&instance, &plan).is_err());
    let (instance, plan) = case(builder().build().unwrap(), 1, [("AXYB", 0), ("CXYD", 1)]);
    let analysis = FailureAnalysis::new(&instance, &plan).unwrap();
    for failure in
        [Failure::Link(LinkId::new(99)), Failure::Risk(RiskId::new(9)), Failure::Node(NodeId::new(9))]
    {
        assert_eq!(analysis.impact(failure), Impact::default());
    }
    assert_eq!(analysis.link_load(LinkId::new(99)), LinkLoad::default());
}
