use lightpath_model::generators::{Generator, config, simple_routes};
use lightpath_model::*;
use proptest::prelude::*;

fn two_nodes() -> (NetworkBuilder, [NodeId; 2]) {
    let mut builder = Network::builder();
    let nodes = ["A", "B"].map(|name| builder.add_node(name));
    (builder, nodes)
}

fn with_costs(costs: &[f64]) -> Network {
    let (mut builder, [a, b]) = two_nodes();
    for (index, &cost) in costs.iter().enumerate() {
        builder.add_link(Link::new(format!("L{index}"), a, b).with_cost(cost));
    }
    builder.build().unwrap()
}

#[test]
fn the_builder_names_the_field_at_fault() {
    let [a, b, stranger] = [0, 1, 9].map(NodeId::new);
    let refusal = |change: &dyn Fn(&mut NetworkBuilder)| {
        let mut builder = two_nodes().0;
        builder.wavelengths(4).add_link(Link::new("AB", a, b));
        change(&mut builder);
        builder.build().unwrap_err().to_string()
    };
    let link = || Link::new("X", a, b);
    for (link, message) in [
        (Link::new("AB", a, b), "link \"AB\": `id` is a duplicate"),
        (Link::new("", a, b), "`id` is empty"),
        (Link::new("X", a, a), "`ends` has node \"A\" at both ends"),
        (Link::new("X", a, stranger), "`ends` refers to node number 9"),
        (link().with_cost(0.0), "`cost` is 0,"),
        (link().with_cost(f64::NAN), "`cost` is NaN"),
        (link().with_cost(f64::INFINITY), "`cost` is inf"),
        (link().with_failure_weight(-1.0), "`failure_weight` is -1"),
        (link().with_length_km(-2.5), "`length_km` is -2.5"),
        (link().with_unavailable([Wavelength::new(4)]), "`unavailable` is 4, but must be from 0 to 3"),
    ] {
        let found = refusal(&|builder| _ = builder.add_link(link.clone()));
        assert!(found.contains(message), "{found}");
    }
    let nowhere = Node::new("C").with_position(Position::Plane { x: f64::NAN, y: 0.0 });
    for (found, message) in [
        (refusal(&|builder| _ = builder.add_node("A")), "node \"A\": `id` is a duplicate"),
        (refusal(&|builder| _ = builder.add_node(nowhere.clone())), "`x` is NaN"),
        (refusal(&|builder| _ = builder.add_risk(Risk::new("R", [LinkId::new(1)]))), "link number 1"),
        (refusal(&|builder| _ = builder.wavelengths(0)), "`wavelengths` is 0"),
        (refusal(&|builder| _ = builder.wavelengths(4097)), "`wavelengths` is 4097"),
        (refusal(&|builder| _ = builder.wavelength_capacity(0)), "`wavelength_capacity` is 0"),
    ] {
        assert!(found.contains(message), "{found}");
    }
}

#[test]
fn an_instance_names_the_field_at_fault() {
    let network = with_costs(&[1.0]);
    let [a, b] = [0, 1].map(NodeId::new);
    let backwards = Route::from_links(&network, b, [LinkId::new(0)]).unwrap();
    let demand = || Demand::new("d", a, b);
    for (demand, field) in [
        (Demand::new("first", a, b), "id"),
        (Demand::new("d", NodeId::new(2), b), "from"),
        (Demand::new("d", a, a), "to"),
        (demand().with_rate(0), "rate"),
        (demand().with_rate(2), "rate"),
        (demand().with_mcfp(1.5), "mcfp"),
        (demand().with_mcfp(f64::NAN), "mcfp"),
        (demand().with_count(1_000_000), "count"),
        (demand().with_routes([]), "routes"),
        (demand().with_routes([backwards]), "routes"),
    ] {
        let error = Instance::new(network.clone(), [Demand::new("first", a, b), demand]).unwrap_err();
        assert_eq!((error.field, error.item.map(|item| item.index)), (field, Some(1)));
    }
}

#[test]
fn weights_keep_the_proportions_of_decimal_costs() {
    for (costs, weights) in [
        ([7.5, 7.5, 7.5], [1, 1, 1]),
        ([0.1, 0.2, 0.3], [1, 2, 3]),
        ([1200.0, 300.0, 900.0], [4, 1, 3]),
        ([120.55, 0.01, 3.0], [12055, 1, 300]),
        ([1.001e-15, 1.002e-15, 1e-15], [1001, 1002, 1000]),
        ([1e-290, 3e-290, 1e-281], [1, 3, 1_000_000_000]),
    ] {
        let network = with_costs(&costs);
        assert!(network.has_exact_weights());
        for (link, (cost, weight)) in network.link_ids().zip(costs.into_iter().zip(weights)) {
            assert_eq!(network.weight(link), weight);
            assert!((f64::from(weight) * network.weight_unit() - cost).abs() < 1e-12 * cost);
        }
    }
}

#[test]
fn costs_far_apart_are_rounded_but_never_to_nothing() {
    let network = with_costs(&[1e-300, 1e15]);
    assert!(!network.has_exact_weights());
    assert_eq!(network.link_ids().map(|link| network.weight(link)).collect::<Vec<_>>(), [1, 1 << 30]);
    assert_eq!(network.cost_rounding(), 1.0);
    // 1.3 and 1 both get the weight 1, which stands for 0.93.
    assert!((with_costs(&[1.3, 1.0, 1e9]).cost_rounding() - (1.0 - 1e9 / 1.3 / 2f64.powi(30))).abs() < 1e-9);
    assert!(with_costs(&[f64::from_bits(1), f64::from_bits(3)]).weight_unit() > 0.0);
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn petgraph_keeps_the_topology(network in Generator::all_features().networks()) {
        let node = |id: &NodeId| network.nodes()[id.index()].clone();
        let link = |id: &LinkId, link: Link| link.with_cost(network.links()[id.index()].cost());
        let copy = NetworkBuilder::from_petgraph(&network.to_petgraph(), node, link).build()?;
        let shape = |n: &Network| n.links().iter().map(|link| (link.ends(), link.cost())).collect::<Vec<_>>();
        prop_assert_eq!(copy.nodes(), network.nodes());
        prop_assert_eq!(shape(&copy), shape(&network));
    }

    #[test]
    fn a_route_is_hit_by_its_links_risks_and_inner_nodes(network in Generator::all_features().networks()) {
        for route in simple_routes(&network, NodeId::new(0), NodeId::new(1)).take(10) {
            let takes = |link: &LinkId| route.links().any(|taken| taken == *link);
            let expected = network.failure_ids().filter(|&id| match network.failure(id).unwrap() {
                Failure::Link(link) => takes(&link),
                Failure::Risk(risk) => network.risks()[risk.index()].links().iter().any(takes),
                Failure::Node(node) => node.index() > 1 && route.nodes(&network).any(|passed| passed == node),
                other => panic!("{other:?} is not covered"),
            });
            let mut hits = Vec::new();
            network.failures_hitting(&route, &mut hits);
            prop_assert_eq!(hits, expected.collect::<Vec<_>>());
        }
        for id in network.failure_ids() {
            prop_assert_eq!(network.find_failure(&network.failure_name(id)), Some(id));
        }
    }
}
