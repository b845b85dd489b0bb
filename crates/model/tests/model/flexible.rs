//! Widths, modes, reach, classes and regenerators, on two parallel chains from A over B to C.

use lightpath_model::*;

const A: NodeId = NodeId::new(0);
const B: NodeId = NodeId::new(1);
const C: NodeId = NodeId::new(2);
const NEAR: ModeId = ModeId::new(0);
const FAR: ModeId = ModeId::new(1);

/// Links 0 and 1 lead from A over B to C, and the links from 2 on go there directly. Each is 100 km long.
fn network(change: impl FnOnce(&mut NetworkBuilder)) -> Result<Network, ModelError> {
    let mut builder = Network::builder();
    builder.add_node("A");
    builder.add_node(Node::new("B").with_regenerators(Pool::AtMost(1)));
    builder.add_node("C");
    for (name, a, b) in [("AB", A, B), ("BC", B, C), ("north", A, C), ("south", A, C)] {
        builder.add_link(Link::new(name, a, b).with_length_km(100.0));
    }
    builder.add_mode(Mode::new("near", 200.0).with_slots(3).with_reach_km(150.0));
    builder.add_mode(Mode::new("far", 100.0).with_slots(3));
    change(builder.wavelengths(130).regenerator_cost(10.0));
    builder.build()
}

fn block(first: usize, slots: usize) -> Tuning {
    Tuning::new(Wavelength::new(first), slots)
}

fn path(segments: &[(&[usize], Tuning)]) -> Lightpath {
    let routes: Vec<Route> = segments
        .iter()
        .map(|(links, _)| links.iter().map(|&link| LinkId::new(link).fibres()[0]).collect())
        .collect();
    Lightpath::from_segments(
        routes.iter().zip(segments).map(|(route, (_, t))| Segment::new(route.fibres(), *t)),
    )
}

fn plan(network: Network, protection: Protection, all: Vec<(Demand, Vec<Lightpath>)>) -> (Instance, Plan) {
    let connection = |(index, (_, paths)): (usize, &(Demand, Vec<Lightpath>))| {
        let working = Connection::new(DemandId::new(index), paths[0].clone());
        paths[1..].iter().cloned().fold(working, Connection::with_backup)
    };
    let connections = all.iter().enumerate().map(connection).collect();
    let instance = Instance::new(network, all.into_iter().map(|(demand, _)| demand)).unwrap();
    let plan = Plan::new(&instance, protection, connections, vec![]);
    (instance, plan)
}

fn complaint((instance, plan): (Instance, Plan)) -> String {
    verify(&instance, &plan)
        .map_or_else(|invalid| invalid.violations()[0].describe(&instance), |_| String::new())
}

#[test]
fn each_fault_of_a_segment_is_named() {
    let lacking = |builder: &mut NetworkBuilder| {
        builder.guard_slots(1).map_links(|link| link.with_unavailable([Wavelength::new(66)]));
    };
    let (rated, wide) = (Demand::new("d", A, C).with_gbps(400.0), Demand::new("d", A, C).with_slots(4));
    let (near, far) = (block(0, 7).with_mode(NEAR), block(0, 13).with_mode(FAR));
    let cases: [(&Demand, Lightpath, &str); 12] = [
        (&rated, path(&[(&[2], near)]), ""),
        (&rated, path(&[(&[0, 1], far)]), ""),
        (&rated, path(&[(&[0], near), (&[1], far)]), ""),
        (&rated, path(&[(&[0, 1], near)]), "200 km exceeds the reach of 150 km"),
        (&rated, path(&[(&[2], block(0, 7).with_mode(FAR))]), "takes 7 slots, and needs 13"),
        (&rated, path(&[(&[2], block(0, 7))]), "must name one of the modes"),
        (&rated, path(&[(&[0], near), (&[], near), (&[1], near)]), "a segment has no links"),
        (&wide, path(&[(&[2], block(0, 5).with_mode(NEAR))]), "no segment may name a mode"),
        (&wide, path(&[(&[2], block(125, 5))]), ""),
        (&wide, path(&[(&[2], block(126, 5))]), "wavelength 130 is not from 0 to 129"),
        (
            &wide,
            path(&[(&[0], block(0, 5)), (&[1], block(62, 5))]),
            "wavelength 66 is unavailable on link \"BC\"",
        ),
        (&wide.clone().with_reach_km(99.0), path(&[(&[2], block(0, 5))]), "the reach of 99 km"),
    ];
    for (demand, path, expected) in cases {
        let said =
            complaint(plan(network(lacking).unwrap(), Protection::None, vec![(demand.clone(), vec![path])]));
        assert!(
            said.contains(expected) && said.is_empty() == expected.is_empty(),
            "{said:?}, not {expected:?}"
        );
    }
}

#[test]
fn shared_backups_overlap_in_part_across_a_word() {
    let with = |second_works_on: usize, class: Option<Protection>| {
        let demand = |name| Demand::new(name, A, C).with_slots(6);
        let first = vec![path(&[(&[2], block(0, 6))]), path(&[(&[0, 1], block(60, 6))])];
        let second = vec![path(&[(&[second_works_on], block(6, 6))]), path(&[(&[0, 1], block(63, 6))])];
        let all = vec![(demand("a"), first), (demand("b").with_protection(class), second)];
        plan(network(|_| ()).unwrap(), Protection::Shared, all)
    };
    let (instance, shared) = with(3, None);
    let figures = verify(&instance, &shared).unwrap();
    assert_eq!((figures.wavelength_links, figures.spare_wavelength_links, figures.wavelengths), (30, 18, 21));
    assert_eq!((shared.format_version(&instance), figures.primary_sharing), (2, 0));
    assert!(complaint(with(2, None)).contains("wavelength 63 on link \"AB\" from \"A\" carries 2"));
    assert!(complaint(with(3, Some(Protection::Dedicated))).contains("carries 2"));
    assert!(complaint(with(3, Some(Protection::None))).contains("its protection is none"));

    let compacted = shared.compacted(instance.network(), &[]);
    assert_eq!(verify(&instance, &compacted).unwrap(), figures);
    let starts =
        compacted.connections().iter().flat_map(Connection::lightpaths).map(|p| p.wavelength().index());
    assert!(starts.eq([0, 12, 6, 15]));
}

#[test]
fn two_backups_share_a_regenerator_unless_one_failure_cuts_both_working_paths() {
    let with = |change: fn(&mut NetworkBuilder), protection| {
        let connection = |name, link: usize| {
            let backup = path(&[(&[0], block(link, 1)), (&[1], block(9 + link, 1))]);
            (Demand::new(name, A, C), vec![path(&[(&[link], block(0, 1))]), backup])
        };
        plan(network(change).unwrap(), protection, vec![connection("a", 2), connection("b", 3)])
    };
    let (instance, shared) = with(|_| (), Protection::Shared);
    let figures = verify(&instance, &shared).unwrap();
    assert_eq!((figures.regenerators, figures.spare_regenerators, figures.cost), (1, 1, 16.0));
    let one_duct =
        |builder: &mut NetworkBuilder| _ = builder.add_risk(Risk::new("duct", [2, 3].map(LinkId::new)));
    assert!(
        complaint(with(one_duct, Protection::Shared))
            .contains("needs 2 regenerators under risk:duct, and has 1")
    );
    assert!(complaint(with(|_| (), Protection::Dedicated)).contains("needs 2 regenerators under no failure"));
    let no_pool =
        |builder: &mut NetworkBuilder| _ = builder.map_nodes(|node| node.with_regenerators(Pool::NONE));
    assert!(complaint(with(no_pool, Protection::Shared)).contains("node \"B\", which has no regenerators"));

    let mut understated = shared;
    understated.summary_mut().regenerators = 0;
    assert!(complaint((instance, understated)).contains("summary.regenerators is 0"));
}

#[test]
fn fields_that_rule_each_other_out_are_refused() {
    let refusal = |change: fn(&mut NetworkBuilder), demand: Demand| {
        network(change).and_then(|network| Instance::new(network, [demand])).unwrap_err().to_string()
    };
    let plain = || Demand::new("d", A, C);
    let no_length = |builder: &mut NetworkBuilder| _ = builder.add_link(Link::new("new", A, B));
    assert!(
        refusal(no_length, plain()).contains("mode \"near\": `reach_km` needs the `length_km` of every link")
    );
    assert!(
        refusal(|_| (), plain().with_gbps(1.0).with_slots(1)).contains("`gbps` cannot stand beside `slots`")
    );
    assert!(refusal(|b| _ = b.clear_modes(), plain().with_gbps(1.0)).contains("`gbps` needs `modes`"));
    assert!(refusal(|b| _ = b.wavelength_capacity(4), plain()).contains("`wavelength_capacity` above 1"));
    assert!(refusal(|b| _ = b.regenerator_cost(-1.0), plain()).contains("`regenerator_cost` is -1"));
    assert!(refusal(|_| (), plain().with_slots(0)).contains("`slots` is 0"));
    assert!(refusal(|_| (), plain().with_reach_km(f64::NAN)).contains("`reach_km` is NaN"));
}

#[test]
fn a_bit_rate_that_fills_its_carriers_takes_no_more() {
    let mode = Mode::new("m", 0.1);
    assert_eq!([0.3, 0.1 + 0.2, 0.301, 1e-300].map(|gbps| mode.carriers_for(gbps)), [3, 3, 4, 1]);
}

#[test]
fn the_words_of_a_block_hold_exactly_its_slots() {
    for (first, slots) in (0..130).flat_map(|first| [0, 1, 2, 63, 64, 65, 200].map(|slots| (first, slots))) {
        let bits = |(word, bits): (usize, u64)| {
            (0..64).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| 64 * word + bit)
        };
        assert!(block(first, slots).words().flat_map(bits).eq(first..first + slots));
    }
}
