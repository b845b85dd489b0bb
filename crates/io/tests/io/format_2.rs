//! Files of format 2 open for good. The two in `files/format-2` use every new field, and must never change.

use lightpath_io::*;
use lightpath_model::*;

use crate::*;

const INSTANCE: &str = "format-2/instance.json";
const PLAN: &str = "format-2/plan.json";

fn in_code() -> Instance {
    let mut builder = Network::builder();
    let near = Mode::new("near", 400.0).with_slots(6).with_reach_km(600.0);
    builder.add_mode(near.with_meta(Meta::map([("maker", "any".into())])));
    builder.add_mode(Mode::new("far", 200.0).with_slots(5));
    let a = builder.add_node(Node::new("A").with_mttf_hours(500_000.0).with_mttr_hours(4.0));
    let b = builder.add_node(Node::new("B").with_regenerators(Pool::Unlimited));
    let c = builder.add_node(Node::new("C").with_regenerators(Pool::AtMost(2)));
    let [d, far] = ["D", "Far"].map(|name| builder.add_node(name));
    let link = |name, from, to, km| Link::new(name, from, to).with_length_km(km);
    let ab = builder.add_link(link("AB", a, b, 500.0).with_mttf_hours(8760.0).with_mttr_hours(12.5));
    let bd = builder.add_link(link("BD", b, d, 550.0));
    builder.add_link(link("AC", a, c, 1800.0));
    builder.add_link(link("CD", c, d, 400.0).with_unavailable([Wavelength::new(79)]));
    builder.add_link(link("DF", d, far, 2500.0));
    builder.add_risk(Risk::new("tunnel", [ab, bd]).with_mttf_hours(90_000.0).with_mttr_hours(48.0));
    builder
        .wavelengths(80)
        .grid(Grid::new(191.3, 12.5))
        .guard_slots(1)
        .reach_km(2000.0)
        .regenerator_cost(2.5);
    let demands = [
        Demand::new("fast", a, d).with_count(2).with_gbps(400.0),
        Demand::new("wide", a, d).with_slots(3).with_protection(Protection::Dedicated),
        Demand::new("short", a, b).with_reach_km(500.0).with_protection(Protection::None),
        Demand::new("remote", d, far).with_protection(Protection::None),
    ];
    Instance::new(builder.build().unwrap(), demands).unwrap().with_name("every field")
}

fn strictly(plan: &str, instance: &Instance) -> Result<Plan, ReadError> {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, plan).unwrap();
    read_plan_strictly(&saved, instance)
}

#[test]
fn the_instance_opens_under_either_version_and_is_written_as_it_was() {
    assert_eq!(load(file(INSTANCE)).instance(), &in_code());
    assert_eq!(load(edited(INSTANCE, "instance/2", "instance/1")).instance(), &in_code());
    assert_eq!(instance_to_json(&in_code()), file(INSTANCE));
}

#[test]
fn the_plan_opens_under_either_version_and_is_written_as_it_was() {
    let instance = in_code();
    for text in [file(PLAN), edited(PLAN, "plan/2", "plan/1")] {
        let plan = parse_plan(text.as_bytes(), &instance).unwrap();
        let figures = verify(&instance, &plan).unwrap();
        assert_eq!((figures.served, figures.regenerators, figures.spare_regenerators), (3, 3, 2));
        assert_eq!(plan_to_json(&instance, &plan), file(PLAN));
        assert_eq!(parse_kept_plan(text.as_bytes(), &instance).unwrap().connections(), plan.connections());
    }
}

#[test]
fn a_file_that_uses_nothing_new_is_written_as_format_1() {
    let instance = load(edited("format-1/instance.json", "instance/1", "instance/2")).into_instance();
    let plan = parse_plan(edited("format-1/plan.json", "plan/1", "plan/2").as_bytes(), &instance).unwrap();
    assert!(instance_to_json(&instance).contains("lightpath-instance/1"));
    assert!(plan_to_json(&instance, &plan).contains("lightpath-plan/1"));
}

#[test]
fn a_strict_reading_holds_a_plan_to_its_version() {
    assert!(strictly(&file(PLAN), &in_code()).is_ok());
    assert!(strictly(&edited(PLAN, "plan/2", "plan/1"), &in_code()).unwrap_err().is_invalid_plan());

    let old = load(file("format-1/instance.json")).into_instance();
    assert!(strictly(&edited("format-1/plan.json", "plan/1", "plan/2"), &old).unwrap_err().is_invalid_plan());
    let segment = r#"{"links": ["CD"], "wavelength": 0}"#;
    let listed = edited("format-1/plan.json", segment, &format!(r#"{{"segments": [{segment}]}}"#));
    assert!(strictly(&listed, &old).unwrap_err().is_invalid_plan());
    assert!(verify(&old, &strictly(&listed.replace("plan/1", "plan/2"), &old).unwrap()).is_ok());
}

#[test]
fn a_plan_of_format_1_keeps_a_note_called_regenerators() {
    let instance = load(file("format-1/instance.json")).into_instance();
    for (text, note) in [("4", Meta::Integer(4)), ("\"later\"", "later".into())] {
        let field = format!("\"regenerators\": {text}");
        let plan =
            strictly(&edited("format-1/plan.json", r#""algorithm": "none""#, &field), &instance).unwrap();
        assert!(verify(&instance, &plan).is_ok());
        assert_eq!(plan.summary().notes["regenerators"], note);
        assert!(plan_to_json(&instance, &plan).contains(&field));
    }
}

#[test]
fn options_and_second_files_keep_the_new_fields() {
    let options = ReadOptions::new()
        .with_wavelengths(80)
        .with_costs(Costs::Hops)
        .with_risks_bytes(file(INSTANCE))
        .with_demands_bytes(file(INSTANCE));
    assert_eq!(load_with(file(INSTANCE), &options).instance(), &in_code());
    let timeless = edited(INSTANCE, r#", "mttf_hours": 90000, "mttr_hours": 48"#, "");
    assert_eq!(load_with(timeless, &options).instance(), &in_code());
    let more = load_with(file(INSTANCE), &ReadOptions::new().with_risks_bytes("duct,fibres\ntunnel,AC"));
    assert_eq!(more.instance().network().risks()[0].mttr_hours(), Some(48.0));
}

#[test]
fn a_bad_instance_is_refused_with_its_field_value_and_line() {
    let cases = [
        (r#""slot_ghz": 12.5"#, r#""slot_ghz": 0"#, 5, "`slot_ghz` is 0"),
        (r#", "slot_ghz": 12.5"#, "", 5, "`slot_ghz` is missing"),
        (r#""gbps": 200"#, r#""gbps": -1"#, 8, r#"mode "far": `gbps` is -1"#),
        (r#""slots": 5"#, r#""slots": 0"#, 8, "`slots` is 0"),
        (r#""slots": 5"#, r#""reach": 5"#, 8, "`reach` is an unknown field"),
        (r#""id": "far""#, r#""id": "near""#, 8, "`id` is a duplicate"),
        (r#""guard_slots": 1"#, r#""guard_slots": 0.5"#, 10, "`guard_slots` is 0.5"),
        (r#""reach_km": 2000"#, r#""reach_km": 0"#, 11, "`reach_km` is 0"),
        ("2.5,\n", "-1,\n", 12, "`regenerator_cost` is -1"),
        (r#""regenerators": 2"#, r#""regenerators": "all""#, 16, "must be true, or a whole number"),
        (r#""mttr_hours": 48"#, r#""mttr_hours": -1"#, 28, "`mttr_hours` is -1"),
        (r#", "length_km": 550"#, "", 7, r#"link "BD" has none"#),
        (r#""slots": 3"#, r#""slots": 3, "gbps": 100"#, 32, "`gbps` cannot stand beside `slots`"),
        (r#""dedicated""#, r#""1+1""#, 32, r#"unknown protection "1+1""#),
        (r#""wavelengths": 80"#, r#""wavelength_capacity": 4"#, 15, "`wavelength_capacity`"),
    ];
    for (old, new, line, words) in cases {
        assert_says(&refusal(edited(INSTANCE, old, new)), line, words);
    }
}

#[test]
fn a_plan_that_the_model_cannot_hold_is_invalid() {
    let cases = [
        (r#""mode": "far""#, r#""mode": "further""#, 6, r#"unknown mode "further""#),
        (r#""slots": 2"#, r#""slots": 0"#, 8, "`slots` is 0"),
        (r#""slots": 2"#, r#""slots": 65538"#, 8, "`slots` is 65538"),
        (r#"{"segments""#, r#"{"wavelength": 0, "segments""#, 6, "`wavelength` stands beside `segments`"),
        (r#"{"links": ["AB"], "wavelength": 40, "slots": 2}"#, r#"{"segments": []}"#, 8, "no links"),
        (r#"["BD"]"#, "[]", 6, "no links"),
        (r#"["BD"]"#, r#"["CD"]"#, 6, "broken route"),
        (r#"["BD"]"#, r#"["AB"]"#, 6, "`segments` has a broken route"),
        (r#""regenerators": 3"#, r#""regenerators": "3""#, 4, "`regenerators` is \"3\""),
    ];
    for (old, new, line, words) in cases {
        let error = parse_plan(edited(PLAN, old, new).as_bytes(), &in_code()).unwrap_err();
        assert_says(&error, line, words);
        assert!(error.is_invalid_plan(), "{error}");
    }
}
