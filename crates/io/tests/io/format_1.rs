//! Files of format 1 open for good. The two in `files/format-1` use every field, and must never change.

use std::error::Error;

use lightpath_io::*;
use lightpath_model::*;

use crate::*;

const INSTANCE: &str = "format-1/instance.json";
const PLAN: &str = "format-1/plan.json";

fn in_code() -> Instance {
    let mut builder = Network::builder();
    let a = Node::new("A").with_position(Position::Globe { lon: 2.35, lat: 48.86 }).with_failure_weight(0.5);
    let a = builder.add_node(a.with_meta(Meta::map([("rack", 7.into())])));
    let b = builder.add_node(Node::new("B").with_position(Position::Plane { x: 10.0, y: -4.5 }));
    let [c, d, island] = ["C", "D", "Island"].map(|name| builder.add_node(name));
    let ab = Link::new("AB", a, b).with_cost(2.5).with_length_km(120.5).with_failure_weight(2.0);
    let ab = builder.add_link(ab.with_unavailable([3, 4].map(Wavelength::new)).with_meta("leased".into()));
    let [bc, ac, ac2, _] = [("BC", b, c), ("AC", a, c), ("AC2", c, a), ("CD", c, d)]
        .map(|(name, a, b)| builder.add_link(Link::new(name, a, b)));
    let river = Risk::new("river", [ab, ac]).with_ends("A", "ford").with_failure_weight(0.5);
    builder.add_risk(river.with_meta(Meta::map([("depth", 2.into())])));
    let network = builder
        .wavelengths(8)
        .wavelength_capacity(4)
        .bidirectional(true)
        .node_failures(true)
        .build()
        .unwrap();
    let routes =
        [vec![ab, bc], vec![ac], vec![ac2]].map(|links| Route::from_links(&network, a, links).unwrap());
    let groomed = Demand::new("groomed", a, c).with_count(2).with_rate(2).with_routes(routes);
    let demands = [
        groomed.with_meta(Meta::map([("customer", 12.into())])),
        Demand::new("spur", c, d).with_mcfp(0.25),
        Demand::new("ferry", a, island).with_count(3),
    ];
    let tags = vec![1.into(), 2.5.into(), true.into(), Meta::Null];
    let meta = Meta::map([("owner", "tests".into()), ("tags", tags.into())]);
    Instance::new(network, demands).unwrap().with_name("every field").with_meta(meta)
}

#[test]
fn the_instance_opens_with_every_field() {
    let loaded = load(file(INSTANCE));
    assert_eq!(
        (loaded.instance(), loaded.format(), loaded.warnings()),
        (&in_code(), Format::Lightpath, &[][..])
    );
}

#[test]
fn the_plan_opens_with_every_field_and_is_written_as_it_was() {
    let instance = in_code();
    let plan = parse_plan(file(PLAN).as_bytes(), &instance).unwrap();
    let figures = verify(&instance, &plan).unwrap();
    assert_eq!((figures.served, figures.blocked, figures.cost), (3, 3, 13.0));
    assert_eq!((plan.summary().lower_bound, plan.is_best_effort()), (Some(6.5), true));
    let value = |text: String| serde_json::from_str::<serde_json::Value>(&text).unwrap();
    assert_eq!(value(plan_to_json(&instance, &plan)), value(file(PLAN)));
}

#[test]
fn a_bad_instance_is_refused_with_its_field_value_and_line() {
    let cases = [
        (r#""risks""#, r#""riks""#, 23, "`riks` is an unknown field"),
        (r#""mcfp""#, r#""mfcp""#, 28, r#"demand "spur": `mfcp` is an unknown field"#),
        (r#"["B", "C"]"#, r#"["B", "Cé"]"#, 18, r#"link "BC": `ends` names the unknown node "Cé""#),
        (r#"["B", "C"]"#, r#"["B", "B"]"#, 18, r#"node "B" at both ends"#),
        (r#"["B", "C"]"#, r#"["B", "C", "D"]"#, 18, "must be a list of two"),
        (r#"["AB", "AC"]"#, r#"["AB", "CA"]"#, 24, r#"`links` names the unknown link "CA""#),
        (r#""id": "D""#, r#""id": "C""#, 13, r#"node "C": `id` is a duplicate"#),
        (r#""id": "ferry""#, r#""id": "spur""#, 29, r#"demand "spur": `id` is a duplicate"#),
        (r#""id": "D""#, r#""id": 4"#, 13, "`id` is 4, but must be text"),
        (r#""cost": 2.5"#, r#""cost": -1"#, 17, "`cost` is -1"),
        (r#""cost": 2.5"#, r#""cost": null"#, 17, "`cost` is null"),
        (r#""cost": 2.5"#, r#""cost": 1e999"#, 17, "`cost` is 1e999"),
        (r#""cost": 2.5"#, r#""cost": NaN"#, 17, r#""cost": NaN"#),
        (r#""cost": 2.5"#, r#""cost": 2.5, "c\u006fst": 1"#, 17, "is given twice"),
        (r#""failure_weight": 2"#, r#""failure_weight": 0"#, 17, "`failure_weight` is 0"),
        ("[3, 4]", "[3, 8]", 17, "`unavailable` is 8"),
        (r#""mcfp": 0.25"#, r#""mcfp": 1.5"#, 28, "`mcfp` is 1.5"),
        (r#""rate": 2"#, r#""rate": 5"#, 27, "`rate` is 5"),
        (r#""count": 3"#, r#""count": 99999999999999999999999"#, 29, "`count` is 99999999999999999999999"),
        (r#""count": 3"#, r#""count": 1.5"#, 29, "`count` is 1.5"),
        (r#""count": 3"#, r#""count": 1000000"#, 29, "`count` makes 1000003 connections"),
        (r#"["AB", "BC"]"#, r#"["AB", "CD"]"#, 27, r#"`routes` has a broken route: link "CD""#),
        (r#"["AB", "BC"]"#, r#"["AB"]"#, 27, r#"ends at node "B""#),
        (r#", "lat": 48.86"#, "", 10, "`lon` is given without `lat`"),
        (r#""x": 10"#, r#""lon": 1, "lat": 2, "x": 10"#, 11, "keep one pair"),
        (r#""to": "D", "#, "", 28, "`to` is missing"),
        (r#""wavelengths": 8"#, r#""wavelengths": 4097"#, 4, "`wavelengths` is 4097"),
        (r#""format": "lightpath-instance/1","#, "", 1, "`format` is missing"),
        (r#"instance/1","#, r#"instance/4", "new": 1,"#, 2, r#""lightpath-instance/4""#),
    ];
    for (old, new, line, words) in cases {
        assert_says(&refusal(edited(INSTANCE, old, new)), line, words);
    }
}

#[test]
fn an_error_has_its_kind_and_its_source() {
    let error = refusal(edited(INSTANCE, "0.25", "2"));
    assert_eq!(error.source().unwrap().downcast_ref::<ModelError>().unwrap().field, "mcfp");
    assert_eq!(refusal(edited(INSTANCE, "instance/1", "instance/4")).kind(), ReadErrorKind::Version);
    assert_eq!(refusal(file(PLAN)).kind(), ReadErrorKind::UnknownFormat);
    let error = read_instance("no/such/file", &ReadOptions::new()).unwrap_err();
    assert!(error.kind() == ReadErrorKind::Io && error.to_string().starts_with("no/such/file: "));
}

#[test]
fn a_plan_that_the_model_cannot_hold_is_invalid() {
    let cases = [
        (r#""demand": "spur""#, r#""demand": "spar""#, 10, r#"unknown demand "spar""#),
        (r#"["CD"]"#, r#"["DC"]"#, 10, r#"unknown link "DC""#),
        (r#"["CD"]"#, r#"["AB"]"#, 10, "broken route"),
        (r#"["CD"]"#, "[]", 10, "no links"),
        (r#""wavelength": 0"#, r#""wavelength": -1"#, 8, "`wavelength` is -1"),
        (r#""wavelength": 0"#, r#""wavelength": 1.0"#, 8, "`wavelength` is 1.0"),
        (r#""wavelength": 0"#, r#""wavelength": 65536"#, 8, "`wavelength` is 65536"),
        ("link:CD", "duct:CD", 10, r#"unknown failure "duct:CD""#),
        ("no-route", "no-way", 13, r#""no-way""#),
        (r#""count": 3"#, r#""count": 0"#, 13, "`count` is 0"),
        (r#""shared""#, r#""some""#, 3, r#""some""#),
        (r#""cost": 13, "#, "", 5, "`cost` is missing"),
        (r#""wavelengths": 2"#, r#""wavelengths": 2.4"#, 5, "`wavelengths` is 2.4"),
    ];
    for (old, new, line, words) in cases {
        let error = parse_plan(edited(PLAN, old, new).as_bytes(), &in_code()).unwrap_err();
        assert_says(&error, line, words);
        assert!(error.is_invalid_plan(), "{error}");
    }
}

#[test]
fn an_unreadable_plan_is_not_called_invalid() {
    for text in
        [edited(PLAN, "plan/1", "plan/4"), file(PLAN)[..200].to_owned(), file(INSTANCE), String::new()]
    {
        assert!(!parse_plan(text.as_bytes(), &in_code()).unwrap_err().is_invalid_plan());
    }
}

#[test]
fn a_plan_may_have_fields_of_its_own() {
    let text = edited(PLAN, r#""working":"#, r#""colour": "red", "working":"#).replace("6.5", "Infinity");
    assert!(verify(&in_code(), &parse_plan(text.as_bytes(), &in_code()).unwrap()).is_ok());
}

#[test]
fn a_kept_plan_may_have_blocked_a_demand_that_is_gone() {
    let instance = load(edited(INSTANCE, "ferry", "bridge")).into_instance();
    assert!(parse_plan(file(PLAN).as_bytes(), &instance).is_err());
    let kept = parse_kept_plan(file(PLAN).as_bytes(), &instance).unwrap();
    assert_eq!((kept.connections().len(), kept.blocked().len()), (3, 0));
}
