//! A plan as GNPy's requests, and its answer. `.ci/gnpy_hand_off.py` puts the same network to GNPy itself.

use lightpath_io::gnpy::{ExportError, Options, Outcome, Request, Requests};
use lightpath_io::*;
use lightpath_model::*;
use serde_json::{Value, json};

use crate::*;

const TOPOLOGY: &str = "hand-off/topology.json";

fn options() -> ReadOptions {
    ReadOptions::new()
        .with_demands_bytes(file("hand-off/demands.csv"))
        .with_modes_bytes(file("hand-off/modes.csv"))
        .with_regenerators_at(["Aber"])
        .with_grid(Grid::new(191.3, 12.5))
        .with_bidirectional(true)
}

fn export(loaded: &Loaded, options: &Options) -> Result<Requests, ExportError> {
    let plan = parse_plan(file("hand-off/plan.json").as_bytes(), loaded.instance()).unwrap();
    Requests::new(loaded.instance(), &plan, loaded.gnpy_topology().unwrap(), options)
}

fn requests(failure: Option<&str>) -> Requests {
    let loaded = load_with(file(TOPOLOGY), &options());
    let failure = failure.map(|name| loaded.instance().network().find_failure(name).unwrap());
    let options = failure.into_iter().fold(Options::new().with_mode("fast", "mode 4"), Options::with_failure);
    export(&loaded, &options).unwrap()
}

fn written(requests: &Requests) -> Vec<Value> {
    let file: Value = serde_json::from_str(&requests.to_json("Voyager")).unwrap();
    file["path-request"].as_array().unwrap().clone()
}

fn hops(request: &Value) -> Vec<String> {
    let hops = request["explicit-route-objects"]["route-object-include-exclude"].as_array().unwrap();
    let text = |hop: &Value, key: &str| hop["num-unnum-hop"][key].as_str().unwrap().to_owned();
    hops.iter().map(|hop| format!("{} {}", text(hop, "hop-type"), text(hop, "node-id"))).collect()
}

#[test]
fn a_request_pins_the_route_and_the_slot() {
    let written = written(&requests(None));
    assert_eq!([&written[2]["source"], &written[2]["destination"]], ["trx Brae", "trx Dun"]);
    // Slots 12 to 23 lie from 191.45 to 191.6 THz, and their centre is 252 steps of 6.25 GHz below 193.1.
    let signal = json!({"technology": "flexi-grid", "trx_type": "Voyager", "trx_mode": "mode 4",
        "effective-freq-slot": [{"N": -252, "M": 12}], "spacing": 75_000_000_000u64, "path_bandwidth": 400_000_000_000u64});
    assert_eq!(written[2]["path-constraints"]["te-bandwidth"], signal);
    let route = [
        "STRICT fiber (Brae > Cove) 2",
        "STRICT roadm Cove",
        "LOOSE fiber (Cove > Dun)",
        "LOOSE fiber (Cove > Dun)_(1/2)",
    ];
    assert_eq!(hops(&written[2]), route);
    assert_eq!(written[3]["path-constraints"]["te-bandwidth"]["trx_mode"], Value::Null);
}

#[test]
fn under_a_failure_each_segment_of_a_backup_is_a_request() {
    let ids = |failure| Vec::from_iter(requests(failure).all().iter().map(Request::id));
    assert_eq!(ids(None), ["0-working-0", "1-working-0", "2-working-0", "3-working-0"]);
    assert_eq!(ids(Some("link:Dun-Eyre")), ["0-working-0", "1-working-0", "2-working-0"]);
    assert_eq!(ids(Some("link:Cove-Dun"))[2..4], ["2-backup0-0", "2-backup0-1"]);
    let against_the_link = &written(&requests(Some("link:Cove-Dun")))[2];
    assert_eq!(hops(against_the_link), ["STRICT fiber (Brae > Aber)"]);
    assert_eq!(against_the_link["destination"], "trx Aber");
}

#[test]
fn what_gnpy_cannot_take_is_refused() {
    let refusal = |topology: String, options: ReadOptions| {
        export(&load_with(topology, &options), &Options::new()).unwrap_err()
    };
    let off_grid = options().with_grid(Grid::new(191.301, 12.5));
    assert!(matches!(refusal(file(TOPOLOGY), off_grid), ExportError::OffGrid(demand) if demand == "pair"));
    assert!(matches!(refusal(file(TOPOLOGY), options().with_reach_km(70.0)), ExportError::InvalidPlan(_)));
    let without = |words: &str| {
        let topology = file(TOPOLOGY);
        Vec::from_iter(topology.lines().filter(|line| !line.contains(words))).join("\n")
    };
    assert!(
        matches!(refusal(without("trx Eyre"), options()), ExportError::NoTransceiver(node) if node == "Eyre")
    );
    assert!(
        matches!(refusal(without("(Brae > Aber)"), options()), ExportError::OneWayLink(link) if link == "Aber-Brae")
    );

    let loaded = load_with(file(TOPOLOGY), &options());
    let refusal = |options: Options| export(&loaded, &options).unwrap_err();
    assert!(matches!(refusal(Options::new().with_mode("quick", "mode 1")), ExportError::UnknownMode(_)));
    assert!(matches!(refusal(Options::new().with_failure(FailureId::new(99))), ExportError::UnknownFailure));
    assert!(matches!(refusal(Options::new().with_line_rate(f64::NAN)), ExportError::LineRate(_)));
    assert_eq!(load("from,to\nP,Q").gnpy_topology(), None);
}

#[test]
fn one_slot_in_both_directions_of_a_link_is_a_clash() {
    let export = |options: ReadOptions, wavelength_back| {
        let loaded = load_with(file(TOPOLOGY), &options.with_demands_bytes("from,to\nAber,Brae\nBrae,Aber"));
        let (instance, network) = (loaded.instance(), loaded.instance().network());
        let connections = instance.demand_ids().zip([0, wavelength_back]).map(|(id, wavelength)| {
            let from = instance.demands()[id.index()].from();
            let route = Route::from_links(network, from, network.find_link("Aber-Brae")).unwrap();
            Connection::new(id, Lightpath::new(route, Wavelength::new(wavelength)))
        });
        let plan = Plan::new(instance, Protection::None, connections.collect(), vec![]);
        let other = load(file("gnpy.json"));
        let with_other = Requests::new(instance, &plan, other.gnpy_topology().unwrap(), &Options::new());
        assert!(matches!(with_other, Err(ExportError::OtherNetwork)));
        Requests::new(instance, &plan, loaded.gnpy_topology().unwrap(), &Options::new())
    };
    let fixed_grid = || ReadOptions::new().with_grid(Grid::new(191.325, 50.0));
    assert!(matches!(export(fixed_grid(), 0), Err(ExportError::Clash { link, .. }) if link == "Aber-Brae"));
    assert!(matches!(export(ReadOptions::new(), 1), Err(ExportError::NoGrid)));
    let signal = &written(&export(fixed_grid(), 1).unwrap())[1]["path-constraints"]["te-bandwidth"];
    assert_eq!(signal["effective-freq-slot"], json!([{"N": -272, "M": 4}]));
}

fn outcomes(answer: &str) -> Result<Vec<Outcome>, ReadError> {
    let verdicts = requests(None).parse_answer(answer.as_bytes())?;
    Ok(verdicts.into_iter().map(|verdict| verdict.outcome).collect())
}

const ANSWER: &str = "hand-off/answer.json";

#[test]
fn the_answer_has_a_verdict_for_each_request() {
    let verdicts = requests(None).parse_answer(file(ANSWER).as_bytes()).unwrap();
    assert_eq!((verdicts[1].gsnr_db, verdicts[1].mode.as_deref()), (Some(28.5), Some("mode 4")));
    let blocked = Outcome::Infeasible("NO_FEASIBLE_MODE".to_owned());
    let expected = [Outcome::Feasible, Outcome::Feasible, Outcome::Feasible, blocked];
    assert_eq!(outcomes(&file(ANSWER)).unwrap(), expected);
    let older_form =
        serde_json::from_str::<Value>(&file(ANSWER)).unwrap()["gnpy-path-computation:responses"].to_string();
    assert_eq!(outcomes(&older_form).unwrap(), expected);
}

#[test]
fn an_answer_about_something_else_is_never_feasible() {
    assert_eq!(
        outcomes(&edited(ANSWER, "-270", "-200")).unwrap()[..2],
        [Outcome::Feasible, Outcome::OtherSlot]
    );
    assert_eq!(outcomes(&edited(ANSWER, "(Cove > Dun)", "(Cove > Aber)")).unwrap()[2], Outcome::OtherRoute);
    let cases = [
        (edited(ANSWER, "2-working-0", "2-backup0-0"), "no request of this plan"),
        (edited(ANSWER, "2-working-0", "0-working-0"), "answered twice"),
        (edited(ANSWER, " | 0-working-0", ""), "\"0-working-0\" has no response"),
        (file(TOPOLOGY), "no answer of gnpy-path-request"),
    ];
    for (answer, words) in cases {
        assert!(outcomes(&answer).unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn an_answer_is_read_as_the_circuits_that_it_has_placed() {
    let with_bit_rate = r#""path-metric": [{"metric-type": "path_bandwidth", "accumulative-value": 4e11}, "#;
    let answer = file("hand-off/answer.json").replace(r#""path-metric": ["#, with_bit_rate);
    let answered = load_with(file(TOPOLOGY), &options().with_circuits_bytes(answer));
    let placed = ["pair: Aber-Brae @ 0..6", "pair: Aber-Brae @ 6..12", "wide: Brae-Cove Cove-Dun @ 12..24"];
    assert_eq!(circuits::shown(&answered), placed);
    assert!(warns(&answered, WarningKind::Dropped, "GNPy has blocked it"));
}
