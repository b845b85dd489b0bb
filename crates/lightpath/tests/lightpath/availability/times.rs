//! Stated and assumed times.

use lightpath::*;

fn builder() -> NetworkBuilder {
    let mut builder = Network::builder();
    let [a, b] = [Node::new("A").with_mttf_hours(990.0).with_mttr_hours(10.0), Node::new("B")]
        .map(|node| builder.add_node(node));
    let long = builder.add_link(Link::new("long", a, b).with_length_km(500.0));
    builder
        .add_link(Link::new("stated", a, b).with_length_km(500.0).with_mttf_hours(96.0).with_mttr_hours(4.0));
    builder.add_link(Link::new("patch", a, b).with_length_km(0.0));
    builder.add_risk(Risk::new("bridge", [long]).with_mttf_hours(76.0));
    builder.add_risk(Risk::new("tunnel", [long]).with_mttr_hours(1.0));
    builder
}

#[test]
fn stated_times_come_first_and_the_rest_is_said() {
    let network = builder().build().unwrap();
    let times =
        FailureTimes::new(&network, FailureDefaults::new().with_cuts(4.0).with_repair_hours(24.0)).unwrap();
    let shares: Vec<_> =
        super::failures(&network).into_iter().map(|failure| times.unavailability(failure)).collect();
    assert_eq!(shares, [24.0 / (4380.0 + 24.0), 0.04, 0.0, 0.24, 0.0]);
    assert_eq!(times.unavailability(Failure::Node(NodeId::new(0))), 0.0);
    assert_eq!(
        times.assumptions(),
        [
            "4 cuts a year in 1,000 km, for want of `mttf_hours`: link:long, link:patch",
            "24 hours to repair, for want of `mttr_hours`: link:long, link:patch, risk:bridge",
            "never failing, for want of `mttf_hours`: risk:tunnel",
            "no node fails without `node_failures`, though `mttf_hours` is stated for 1",
        ]
    );

    let network = builder().node_failures(true).build().unwrap();
    let times = FailureTimes::new(&network, FailureDefaults::new()).unwrap();
    assert_eq!(times.unavailability(Failure::Node(NodeId::new(0))), 0.01);
    assert_eq!(
        times.assumptions().last().unwrap(),
        "never failing, for want of `mttf_hours`: risk:tunnel, node:B"
    );
}

#[test]
fn a_link_without_a_figure_and_a_bad_default_are_named() {
    let mut builder = builder();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let refusal =
            |defaults| FailureTimes::new(&builder.build().unwrap(), defaults).unwrap_err().to_string();
        assert!(refusal(FailureDefaults::new().with_cuts(bad)).starts_with("`cuts`"));
        assert!(refusal(FailureDefaults::new().with_repair_hours(bad)).starts_with("`repair_hours`"));
    }
    builder.add_link(Link::new("bare", NodeId::new(0), NodeId::new(1)));
    let error = FailureTimes::new(&builder.build().unwrap(), FailureDefaults::new()).unwrap_err();
    assert!(matches!(error, TimesError::NoFailureRate { link, .. } if link == "bare"));
}

#[test]
fn extreme_times_give_shares_of_time() {
    let sample = samples::nsfnet();
    let plan = Algorithm::Greedy.plan(&sample, &PlanOptions::default()).unwrap();
    let extremes = [5e-324, 1.0, 1e15];
    let (mut builder, mut random) = (sample.network().to_builder(), Random::new(0));
    for _ in 0..20 {
        let mut draw = || *random.pick(&extremes).unwrap();
        builder.map_links(|link| link.with_mttf_hours(draw()).with_mttr_hours(draw()));
        let instance = sample.with_network(builder.build().unwrap()).unwrap();
        for figures in super::availability(&instance, &plan).connections() {
            let shared = figures.low_as(Protection::Shared);
            assert!(
                [0.0, shared, figures.low, figures.estimate, figures.high, 1.0].is_sorted(),
                "{figures:?}"
            );
        }
    }
}
