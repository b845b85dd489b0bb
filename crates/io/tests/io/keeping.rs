//! A plan file after its network's sheets have been edited.

use lightpath_io::*;
use lightpath_model::*;

use crate::*;

/// The file of a plan with one connection, on the link at this position.
fn plan_on(links: &str, link: usize) -> String {
    let instance = load_with(links, &ReadOptions::new().with_demands_bytes("from,to\nA,B")).into_instance();
    let route = Route::from_links(instance.network(), NodeId::new(0), [LinkId::new(link)]).unwrap();
    let connection = Connection::new(DemandId::new(0), Lightpath::new(route, Wavelength::new(0)));
    plan_to_json(&instance, &Plan::new(&instance, Protection::None, vec![connection], Vec::new()))
}

/// The position of the link that the connection is on.
fn kept_on(links: &str, plan: &str) -> Result<usize, ReadError> {
    let options = ReadOptions::new().with_demands_bytes("from,to\nA,B").with_circuits_bytes(plan);
    let loaded = parse_instance(links.as_bytes(), &options)?;
    let kept = loaded.in_service().unwrap().to_keep(loaded.instance(), Protection::None)?;
    Ok(kept.connections()[0].working().route().fibres()[0].link().index())
}

#[test]
fn a_plan_finds_its_fibre_in_a_sheet_that_was_sorted_anew() {
    for (heading, [first, second]) in
        [("km", ["10", "20"]), ("duct", ["rail", "road"]), ("cost", ["1", "2"]), ("Circuit ID", ["X7", "X9"])]
    {
        let sheet = |first, second| format!("from,to,{heading}\nA,B,{first}\nA,B,{second}\n");
        let (plan, sorted) = (plan_on(&sheet(first, second), 0), sheet(second, first));
        assert_eq!(kept_on(&sorted, &plan).unwrap(), 1, "{heading}");
        let instance =
            load_with(&sorted, &ReadOptions::new().with_demands_bytes("from,to\nA,B")).into_instance();
        let read = parse_plan(plan.as_bytes(), &instance).unwrap();
        assert_eq!(read.connections()[0].working().route().fibres()[0].link().index(), 1, "{heading}");
    }
}

#[test]
fn a_fibre_is_known_by_what_has_not_changed_or_else_the_run_stops() {
    let plan = plan_on("from,to,km,duct\nA,B,10,rail\nA,B,20,road\n", 0);
    assert_eq!(kept_on("from,to,km,duct\nA,B,21,road\nA,B,11,rail\n", &plan).unwrap(), 1);
    assert_eq!(kept_on("from,to,km,duct\nA,B,5,new\nA,B,20,x\nA,B,10,y\n", &plan).unwrap(), 2);
    let changed = kept_on("from,to,km,duct\nA,B,21,x\nA,B,11,y\n", &plan).unwrap_err();
    assert_eq!(changed.kind(), ReadErrorKind::Ambiguous);
    let given_up = kept_on("from,to,km,duct\nA,B,20,road\n", &plan).unwrap_err();
    assert_eq!(given_up.setting(), Some(Setting::Repair));
}

#[test]
fn an_earlier_plan_is_kept_though_its_links_have_ids_now() {
    let plan = r#"{"format": "lightpath-plan/1", "protection": "none",
        "connections": [{"demand": "A-B", "working": {"links": ["A-B-2"], "wavelength": 0}}],
        "summary": {"wavelength_links": 1, "wavelengths": 1, "cost": 1}}"#;
    for links in ["from,to,km\nA,B,10\nA,B,20\n", "from,to,Circuit ID\nA,B,X7\nA,B,X9\n"] {
        assert_eq!(kept_on(links, plan).unwrap(), 1, "{links}");
    }
}
