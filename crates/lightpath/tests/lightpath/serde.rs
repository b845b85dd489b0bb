//! The feature `serde`, in JSON and in a binary format that does not describe itself.

use std::fmt::Debug;
use std::time::Duration;

use lightpath::design::DesignOptions;
use lightpath::exact::{Formulation, Status};
use lightpath::generators::{Generator, Variation, config};
use lightpath::grooming::Grooming;
use lightpath::io::{
    ReadOptions, instance_to_json, parse_instance, parse_plan, plan_to_json, read_instance, read_plan,
};
use lightpath::online::OnlineAlgorithm;
use lightpath::*;
use proptest::prelude::*;
use proptest::sample::select;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json, to_value};

/// A value after a trip through each format.
fn copies<T: Serialize + DeserializeOwned>(value: &T) -> [T; 2] {
    let (text, bytes) = (serde_json::to_string(value).unwrap(), postcard::to_allocvec(value).unwrap());
    [serde_json::from_str(&text).unwrap(), postcard::from_bytes(&bytes).unwrap()]
}

fn assert_survives<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    for copy in copies(value) {
        assert_eq!(&copy, value);
    }
}

/// A file's contents, with `2` and `2.0` made the same.
fn as_floats(value: Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64()),
        Value::Array(items) => items.into_iter().map(as_floats).collect(),
        Value::Object(fields) => {
            Value::Object(fields.into_iter().map(|(key, v)| (key, as_floats(v))).collect())
        }
        other => other,
    }
}

fn assert_agrees_with_the_files(planned: &PlannedInstance) {
    let PlannedInstance { instance, plan } = planned;
    let ours = to_value(planned).unwrap();
    let [instance_file, plan_file] = [instance_to_json(instance), plan_to_json(instance, plan)]
        .map(|text| serde_json::from_str::<Value>(&text).unwrap());
    let files = json!({"instance": instance_file, "plan": plan_file});
    assert_eq!(as_floats(ours.clone()), as_floats(files.clone()));
    assert_eq!(&from_value::<PlannedInstance>(files).unwrap(), planned);

    let read = parse_instance(ours["instance"].to_string().as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!(read.instance(), instance);
    assert_eq!(&parse_plan(ours["plan"].to_string().as_bytes(), instance).unwrap(), plan);
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn plans_survive_both_formats_and_agree_with_the_files(
        instance in Generator::all_features().with(Variation::WideCosts).instances(),
        protection in select(Protection::ALL),
        best_effort in any::<bool>(),
    ) {
        let options = PlanOptions::new(protection).with_best_effort(best_effort);
        let plan = Algorithm::Greedy.plan(&instance, &options).unwrap();
        assert_survives(instance.network());
        assert_survives(&plan.figures(&instance));
        let planned = PlannedInstance { instance, plan };
        assert_survives(&planned);
        assert_agrees_with_the_files(&planned);
    }

    #[test]
    fn an_instance_of_format_2_survives_and_has_the_lowest_version(
        instance in Generator::all_features().with_all_extensions().with_extension(Extension::Rules).instances(),
    ) {
        assert_survives(&instance);
        let format = |version: u32| json!(format!("lightpath-instance/{version}"));
        prop_assert_eq!(&to_value(&instance).unwrap()["format"], &format(instance.format_version()));
        let network = instance.network();
        prop_assert_eq!(&to_value(network).unwrap()["format"], &format(network.format_version()));
    }

    #[test]
    fn damaged_bytes_give_an_error_or_a_valid_instance(position in any::<prop::sample::Index>(), byte in any::<u8>()) {
        let mut bytes = postcard::to_allocvec(&with_every_field()).unwrap();
        *position.get_mut(&mut bytes) = byte;
        if let Ok(PlannedInstance { instance, .. }) = postcard::from_bytes(&bytes) {
            let network = instance.network().to_builder().build().unwrap();
            prop_assert!(instance.with_network(network).is_ok());
        }
    }
}

fn every_field() -> Value {
    let meta = json!({"list": [1, 2.5, "three", null, true, {"deep": []}], "empty": {}});
    let instance = json!({
        "format": "lightpath-instance/1", "name": "all", "wavelengths": 4, "wavelength_capacity": 8,
        "bidirectional": true, "node_failures": true, "meta": meta,
        "nodes": [
            {"id": "A", "lon": 2.5, "lat": 48.5, "failure_weight": 2, "meta": "first"},
            {"id": "B", "x": -1, "y": 3},
        ],
        "links": [
            {"id": "north", "ends": ["A", "B"], "cost": 1.5, "length_km": 80, "unavailable": [3], "meta": 7},
            {"id": "south", "ends": ["B", "A"], "failure_weight": 0.5},
        ],
        "risks": [{"id": "duct", "links": ["north"], "ends": ["A", "hut"], "failure_weight": 3, "meta": [1]}],
        "demands": [
            {"id": "d", "from": "A", "to": "B", "count": 2, "rate": 3, "mcfp": 0.5, "routes": [["north"], ["south"]], "meta": meta},
        ],
    });
    let plan = json!({
        "format": "lightpath-plan/1", "protection": "shared", "best_effort": true, "meta": meta,
        "connections": [{
            "demand": "d", "working": {"links": ["north"], "wavelength": 1}, "unprotected": ["risk:duct"], "meta": 1,
            "backups": [{"links": ["south"], "wavelength": 0, "only_for": ["link:north"]}],
        }],
        "blocked": [{"demand": "d", "count": 1, "reason": "not-found", "detail": "it gave up"}],
        "summary": {"wavelength_links": 4, "wavelengths": 2, "cost": 5, "lower_bound": 2, "optimal": false, "note": meta},
    });
    json!({"instance": instance, "plan": plan})
}

fn with_every_field() -> PlannedInstance {
    from_value(every_field()).unwrap()
}

#[test]
fn every_field_survives() {
    let planned = with_every_field();
    verify(&planned.instance, &planned.plan).unwrap();
    assert_eq!(as_floats(to_value(&planned).unwrap()), as_floats(every_field()));
    assert_survives(&planned);
    assert_agrees_with_the_files(&planned);
}

#[test]
fn what_the_constructors_refuse_is_refused_with_its_place() {
    for (pointer, value, message) in [
        ("/instance/format", json!("lightpath-instance/9"), "lightpath-instance/9"),
        ("/instance/wavelengths", json!(0), "wavelengths"),
        ("/instance/nodes/0/lat", json!(null), "node \"A\": `lon` is given without `lat`"),
        ("/instance/links/0/cost", json!(-1), "cost"),
        ("/instance/links/1/ends/0", json!("Z"), "link \"south\": `ends` names the unknown node \"Z\""),
        ("/instance/links/1/id", json!("north"), "north"),
        ("/instance/risks/0", json!({"id": "duct", "links": [], "riks": 1}), "riks"),
        ("/instance/demands/0/rate", json!(9), "rate"),
        ("/instance/demands/0/routes/0", json!(["north", "south"]), "demand \"d\""),
        ("/plan/connections/0/demand", json!("e"), "connection 0: `demand` names the unknown demand \"e\""),
        ("/plan/connections/0/unprotected/0", json!("risk:none"), "risk:none"),
        ("/plan/blocked/0/reason", json!("tired"), "tired"),
    ] {
        let mut damaged = every_field();
        *damaged.pointer_mut(pointer).unwrap() = value;
        let error = from_value::<PlannedInstance>(damaged).unwrap_err().to_string();
        assert!(error.contains(message), "{pointer}: {error}");
    }
}

#[test]
fn serde_and_the_files_refuse_the_same_in_the_same_words() {
    let empty_segment =
        json!({"segments": [{"links": ["north"], "wavelength": 1}, {"links": [], "wavelength": 1}]});
    for (pointer, value) in [
        ("/instance/format", json!("lightpath-instance/9")),
        ("/instance/wavelength_capacity", json!(0)),
        ("/instance/risks", json!(null)),
        ("/instance/nodes/1/id", json!("A")),
        ("/instance/nodes/1", json!({"id": "B", "colour": "red"})),
        ("/instance/links/0/cost", json!(null)),
        ("/instance/links/0/unavailable/0", json!(4)),
        ("/instance/demands/0", json!({"id": "d", "from": "A"})),
        ("/plan/connections/0/working/wavelength", json!(4)),
        ("/plan/connections/0/working", json!({"links": ["north"], "wavelength": 1, "slots": 0})),
        ("/plan/connections/0/working", json!({"links": ["north"], "wavelength": 1, "slots": 65537})),
        ("/plan/connections/0/working", empty_segment),
        ("/plan/connections/0/backups/0/only_for", json!(null)),
        ("/plan/blocked/0/count", json!(0)),
        ("/plan/blocked/0/count", json!(1_000_001)),
    ] {
        let mut damaged = every_field();
        *damaged.pointer_mut(pointer).unwrap() = value;
        let [instance, plan] = ["instance", "plan"].map(|key| damaged[key].to_string().into_bytes());
        let of_the_file = parse_instance(&instance, &ReadOptions::default())
            .and_then(|loaded| parse_plan(&plan, loaded.instance()))
            .unwrap_err();
        let of_serde = from_value::<PlannedInstance>(damaged).unwrap_err();
        assert_eq!(of_the_file.to_string(), format!("line 1: {of_serde}"));
    }
}

#[test]
fn serde_refuses_a_repeated_field_and_a_wrong_type() {
    let text = every_field().to_string();
    for (old, new, words) in [
        (r#""cost":1.5"#, r#""cost":1.5,"cost":2"#, "`cost` is given twice"),
        (r#""optimal":false"#, r#""optimal":"no""#, "invalid type"),
        (r#""detail":"it gave up""#, r#""detail":7"#, "invalid type"),
    ] {
        let error = serde_json::from_str::<PlannedInstance>(&text.replace(old, new)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_grid_may_have_meta() {
    let mut instance = every_field()["instance"].take();
    instance["grid"] = json!({"first_thz": 191.3, "slot_ghz": 12.5, "meta": "C band"});
    assert_eq!(from_value::<Instance>(instance).unwrap().network().grid(), Some(Grid::new(191.3, 12.5)));
}

#[test]
fn a_plan_of_format_1_keeps_a_note_called_regenerators() {
    for note in [Meta::Integer(4), "later".into()] {
        let mut planned = with_every_field();
        planned.plan.summary_mut().notes.insert("regenerators".to_owned(), note);
        assert_survives(&planned);
        assert_agrees_with_the_files(&planned);
    }
}

#[test]
fn a_summary_survives_alone() {
    let mut summary = with_every_field().plan.summary().clone();
    summary.regenerators = 3;
    assert_survives(&summary);
}

/// The bytes are those that release 0.2.0 made of the files that use every field.
#[test]
fn postcard_of_an_earlier_release_is_read_and_written_as_it_was() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for version in ["format-1", "format-2"] {
        let files = folder.join("../io/tests/files").join(version);
        let instance =
            read_instance(files.join("instance.json"), &ReadOptions::default()).unwrap().into_instance();
        let plan = read_plan(files.join("plan.json"), &instance).unwrap();
        let planned = PlannedInstance { instance, plan };
        let bytes = std::fs::read(folder.join(format!("tests/files/{version}.postcard"))).unwrap();
        assert_eq!(postcard::from_bytes::<PlannedInstance>(&bytes).unwrap(), planned);
        assert_eq!(postcard::to_allocvec(&planned).unwrap(), bytes);
        assert_agrees_with_the_files(&planned);
    }
}

#[test]
fn a_plan_that_names_cannot_express_is_not_written() {
    let PlannedInstance { instance, plan } = with_every_field();
    let sound = &plan.connections()[0];
    let backwards = Lightpath::new(sound.working().route().reversed(), Wavelength::new(0));
    for connection in [
        sound.clone().with_demand(DemandId::new(5)),
        sound.clone().with_unprotected([FailureId::new(99)]),
        Connection::new(sound.demand(), backwards),
        Connection::new(sound.demand(), Lightpath::new(sound.working().route().clone(), Wavelength::new(4))),
    ] {
        let plan = Plan::new(&instance, Protection::Shared, vec![connection], vec![]);
        assert!(to_value(PlannedInstance { instance: instance.clone(), plan }).is_err());
    }
}

#[test]
fn meta_that_nests_too_deep_is_refused() {
    let deep = (0..500).fold(Meta::Null, |inner, _| Meta::List(vec![inner]));
    let bytes = postcard::to_allocvec(&with_every_field().instance.with_meta(deep)).unwrap();
    assert!(postcard::from_bytes::<Instance>(&bytes).is_err());
}

#[test]
fn violations_and_impacts_can_be_sent() {
    let PlannedInstance { instance, mut plan } = with_every_field();
    let impact = FailureAnalysis::new(&instance, &plan).unwrap().impact(Failure::Risk(RiskId::new(0)));
    assert_eq!(to_value(&impact).unwrap()["lost"], json!([{"connection": 0, "cause": "unprotected"}]));

    plan.summary_mut().cost = 1.0;
    let tripled = Plan::new(&instance, Protection::None, vec![plan.connections()[0].clone(); 3], vec![]);
    for invalid in [plan, tripled] {
        assert_survives(&verify(&instance, &invalid).unwrap_err().violations().to_vec());
    }
    assert_survives(&(Failure::Node(NodeId::new(1)), Channel::new(FibreId::new(3), Wavelength::new(9))));
    assert_eq!(to_value(LinkId::new(4)).unwrap(), json!(4));
}

#[test]
fn enums_go_by_their_names() {
    fn check<T: Serialize + DeserializeOwned + PartialEq + Debug + Copy>(
        all: &[T],
        name: fn(T) -> &'static str,
    ) {
        for &choice in all {
            assert_survives(&choice);
            assert_eq!(from_value::<T>(json!(name(choice))).unwrap(), choice);
        }
    }
    check(Protection::ALL, Protection::name);
    check(Objective::ALL, Objective::name);
    check(BlockReason::ALL, BlockReason::name);
    check(Stop::ALL, Stop::name);
    check(Grooming::ALL, Grooming::name);
    check(Algorithm::ALL, Algorithm::name);
    check(OnlineAlgorithm::ALL, OnlineAlgorithm::name);
    check(Formulation::ALL, Formulation::name);
    check(&[Status::Optimal, Status::OutOfTime], Status::name);
}

#[test]
fn options_come_from_a_configuration() {
    let written = json!({"objective": {"mlps": {"weight": 2}}, "seed": 7, "budget": {"seconds": 1.5}});
    for options in copies(&from_value::<PlanOptions>(written).unwrap()) {
        assert_eq!((options.protection(), options.seed()), (Protection::Shared, 7));
        assert_eq!(options.objective(), Objective::Mlps { weight: 2.0 });
        assert_eq!(options.budget().remaining(), Some(Duration::from_millis(1500)));
    }
    let design = from_value::<DesignOptions>(json!({"protection": "none", "threads": 2})).unwrap();
    assert!(copies(&design).iter().all(|copy| format!("{copy:?}") == format!("{design:?}")));

    for wrong in [json!({"sead": 7}), json!({"budget": {"seconds": -1}}), json!({"objective": "speed"})] {
        assert!(from_value::<PlanOptions>(wrong).is_err());
    }
    assert!(to_value(PlanOptions::default().with_kept(with_every_field().plan)).is_err());
}
