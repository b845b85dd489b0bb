use lightpath_io::*;
use lightpath_model::generators::{Generator, check};
use lightpath_model::*;
use proptest::prelude::*;
use serde_json::json;

use crate::*;

/// A network with awkward names, any numbers and free-form data.
fn awkward_networks() -> impl Strategy<Value = Network> {
    let number = || prop_oneof![-1e15..1e15, -1.0..1.0, Just(0.0), Just(5e-324)];
    let names = prop::collection::hash_set("[ a\"'<>&\\\\\\n\\r\\t#;,=é😀\\]]{1,6}", 6);
    (names, [number(), number(), number(), number()]).prop_map(|(names, [a, b, c, d]): (_, [f64; 4])| {
        let mut names = Vec::from_iter(names);
        names.sort();
        let meta =
            Meta::map([(names[0].as_str(), vec![a.into(), names[1].as_str().into(), Meta::Null].into())]);
        let mut builder = Network::builder();
        let first = builder.add_node(
            Node::new(&names[0]).with_position(Position::Globe { lon: a, lat: b }).with_meta(meta.clone()),
        );
        let second = builder.add_node(Node::new(&names[1]).with_position(Position::Plane { x: c, y: d }));
        let link = Link::new(&names[2], first, second).with_length_km(c.abs()).with_cost(d.abs().max(5e-324));
        let link = builder.add_link(link.with_meta(meta.clone()));
        builder.add_risk(Risk::new(&names[3], [link]).with_ends(&names[4], &names[5]).with_meta(meta));
        builder.build().unwrap()
    })
}

fn instances() -> impl Strategy<Value = Instance> {
    let awkward = awkward_networks().prop_map(|network| Instance::new(network, []).unwrap());
    let every_field = Just(load(file("format-2/instance.json")).into_instance());
    let of_format_2 = Generator::all_features().with_all_extensions().instances();
    prop_oneof![9 => Generator::all_features().instances(), 9 => of_format_2, 9 => awkward, 1 => every_field]
}

#[test]
fn json_keeps_the_instance() {
    check(400, &instances(), |instance| {
        prop_assert_eq!(load(instance_to_json(&instance)).into_instance(), instance);
        Ok(())
    })
    .unwrap();
}

#[test]
fn graphml_keeps_the_network() {
    check(400, &instances(), |instance| {
        let loaded = load(network_to_graphml(instance.network()));
        prop_assert_eq!(loaded.instance().network(), instance.network());
        prop_assert!(!loaded.warnings().iter().any(|warning| warning.kind() == WarningKind::Dropped));
        Ok(())
    })
    .unwrap();
}

#[test]
fn geojson_has_a_geometry_where_the_place_is_known() {
    let text = network_to_geojson(load(file("zoo.gml")).instance().network());
    let features = &serde_json::from_str::<serde_json::Value>(&text).unwrap()["features"];
    assert_eq!(features[0]["geometry"], json!({"type": "Point", "coordinates": [8.54, 47.37]}));
    assert_eq!(
        features[4]["geometry"],
        json!({"type": "LineString", "coordinates": [[8.54, 47.37], [7.45, 46.95]]})
    );
    assert_eq!(
        (features[6].get("geometry"), &features[6]["properties"]["id"]),
        (Some(&json!(null)), &json!("e2"))
    );
}

#[test]
fn dot_quotes_every_name() {
    let dot = network_to_dot(load("from,to,km,duct\n\"a \"\"b\"\"\",c\\,5,rail").instance().network());
    let edge = r#""a \"b\"" -- "c\\" [id="a \"b\"-c\\", cost="1", length_km="5", risks="rail"];"#;
    assert!(dot.starts_with("graph {\n") && dot.contains(edge), "{dot}");
}

#[test]
fn a_plan_has_a_row_for_each_lightpath_and_no_formula() {
    let [instance, plan] =
        ["format-1/instance.json", "format-1/plan.json"].map(|name| file(name).replace("spur", "=SUM(1,2)"));
    let instance = load(instance).into_instance();
    let csv = plan_to_csv(&instance, &parse_plan(plan.as_bytes(), &instance).unwrap());
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!(rows.len(), 1 + 6);
    assert_eq!(rows[1], "0,groomed,A,C,working,0,2,3.5,,A > B > C,AB > BC,,,shared,2");
    assert_eq!(rows[2], "0,groomed,A,C,backup,7,1,1,,A > C,AC,link:BC | node:B,,shared,2");
    assert_eq!(rows[6], "2,\"'=SUM(1,2)\",C,D,working,0,1,1,,C > D,CD,,link:CD,shared,4");
}

#[test]
fn geojson_cuts_a_line_at_the_antimeridian() {
    let geometry = |[a, b]: [i32; 2]| {
        let gml = format!(
            "graph [ node [ id 1 lon {a} lat 10 ] node [ id 2 lon {b} lat 40 ] edge [ source 1 target 2 ] ]"
        );
        let file: serde_json::Value =
            serde_json::from_str(&network_to_geojson(load(gml).instance().network())).unwrap();
        let geometry = &file["features"][2]["geometry"];
        format!("{} {}", geometry["type"].as_str().unwrap(), geometry["coordinates"]).replace(".0", "")
    };
    assert_eq!(geometry([170, -160]), "MultiLineString [[[170,10],[180,20]],[[-180,20],[-160,40]]]");
    assert_eq!(geometry([-170, 160]), "MultiLineString [[[-170,10],[-180,20]],[[180,20],[160,40]]]");
    assert_eq!(geometry([180, -160]), "LineString [[-180,10],[-160,40]]");
    assert_eq!(geometry([-80, 90]), "LineString [[-80,10],[90,40]]");
}

#[test]
fn a_plan_of_format_2_has_further_columns_with_a_figure_for_each_segment() {
    let instance = load(file("format-2/instance.json")).into_instance();
    let csv = plan_to_csv(&instance, &parse_plan(file("format-2/plan.json").as_bytes(), &instance).unwrap());
    let rows: Vec<_> = csv.lines().map(|row| row.splitn(14, ',').last().unwrap()).collect();
    let expected = [
        "slots,mode,gbps,centre_thz,itu_n,itu_m,segments,regenerators,first_slots,segment_km,protection",
        "7 > 7,near > near,400,191.34375 > 191.43125,'-281 > -267,7 > 7,2,B,0 > 7,500 > 550,shared",
        "11 > 7,far > near,400,191.61875 > 191.59375,'-237 > -241,11 > 7,2,C,20 > 20,1800 > 400,shared",
        "4,,,192.1,-160,4,1,,62,1050,dedicated",
        "4 > 4,,,192.2 > 192.2,'-144 > -144,4 > 4,2,C,70 > 70,1800 > 400,dedicated",
        "2,,,191.8125,-206,2,1,,40,500,none",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn drawings_show_where_regenerators_can_stand() {
    let instance = load(file("format-2/instance.json")).into_instance();
    assert!(network_to_dot(instance.network()).contains(r#""C" [regenerators="2", shape=box];"#));
    let map: serde_json::Value = serde_json::from_str(&network_to_geojson(instance.network())).unwrap();
    let pools = [0, 1, 2].map(|node| map["features"][node]["properties"]["regenerators"].clone());
    assert_eq!(pools, [json!(null), json!(true), json!(2)]);
}
