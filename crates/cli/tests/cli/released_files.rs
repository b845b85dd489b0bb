//! Traces and studies open for good. The files in `data` use every field of their format, and must never change.

use lightpath::io::{ReadOptions, parse_instance};
use lightpath::sim::{Cause, Study, Trace};
use lightpath::{BlockReason, Mode, Protection};

#[test]
fn traces_of_both_formats_open_whole() {
    let options = ReadOptions::new().with_modes([Mode::new("any", 100.0)]);
    let loaded = parse_instance(b"id,from,to,km\nAB,A,B,10\nBD,B,D,10", &options).unwrap();
    let network = loaded.instance().network();
    let texts = [include_str!("../data/trace-format-1.csv"), include_str!("../data/trace-format-2.csv")];
    let traces = texts.map(|text| Trace::from_csv(text, network).unwrap());
    assert_eq!(traces.each_ref().map(|trace| trace.to_csv(network)), texts);

    let [first, second] = Vec::from_iter(traces[1].requests())[..] else { panic!("there are two rows") };
    assert_eq!((first.signal().gbps(), first.signal().reach_km()), (Some(112.5), Some(600.0)));
    assert_eq!((second.signal().slots(), second.protection()), (Some(3), Some(Protection::None)));
    assert_eq!((second.rate(), second.mcfp(), second.routes().map(<[_]>::len)), (Some(1), 0.125, Some(1)));
}

#[test]
fn a_study_of_format_2_opens_whole() {
    let text = include_str!("../data/study-format-2.json");
    let study = Study::from_json(text).unwrap();
    let sums =
        |text| serde_json::from_str::<serde_json::Value>(text).unwrap()["points"][0]["replications"].take();
    assert_eq!(sums(&study.to_json()), sums(text));
    let point = &study.points()[0];
    assert!(point.blocked_by(Cause::Refused(BlockReason::OutOfReach)) > 0);
    assert!(
        point.working_regenerators() > 0.0 && point.fragmentation() > 0.0 && point.mode_shares().len() == 2
    );
}
