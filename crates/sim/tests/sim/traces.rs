use lightpath_model::*;
use lightpath_protection::online::{LiveOptions, Request};
use lightpath_sim::*;

use crate::{link, mesh, poisson, unprotected};

fn replay(network: &Network, rows: &str, buffer: bool) -> Point {
    let trace =
        Trace::from_csv(&format!("time,holding,from,to\n{}", rows.replace(' ', "\n")), network).unwrap();
    let load = trace.load();
    unprotected(network, trace).with_buffer(buffer).run(&[load]).unwrap().points()[0].clone()
}

#[test]
fn a_waiting_request_starts_at_the_release_and_shuts_out_the_rest() {
    // The second waits until 4 and stays until 6, so the third is lost, the fourth waits and the fifth is lost.
    let (instance, rows) = (link(1), "0,4,A,B 1,2,A,B 2,9,B,A 5,1,A,B 5.5,1,A,B");
    let point = replay(instance.network(), rows, true);
    assert_eq!((point.requests(), point.blocked(), point.blocked_by(Cause::BufferFull)), (5, 2, 2));
    assert_eq!(point.working_hops(), 1.0);
    assert_eq!(
        replay(instance.network(), rows, false).blocked_by(Cause::Refused(BlockReason::NoWavelength)),
        2
    );
}

#[test]
fn a_request_that_no_release_can_help_does_not_hold_the_buffer() {
    let mut builder = link(2).network().to_builder();
    let [dark, _] = ["C", "D"].map(|name| builder.add_node(name));
    builder.add_link(Link::new("AC", NodeId::new(0), dark).with_unavailable([0, 1].map(Wavelength::new)));
    let point = replay(&builder.build().unwrap(), "0,99,A,B 1,1,A,D 2,1,A,C 3,1,A,B", true);
    let causes =
        [BlockReason::NoRoute, BlockReason::NotFound].map(|reason| point.blocked_by(Cause::Refused(reason)));
    assert_eq!((point.blocked(), causes), (2, [1, 1]));
}

#[test]
fn hops_and_excess_reliability_are_those_of_the_connections() {
    let mut builder = link(1).network().to_builder();
    for name in ["second", "third", "fourth"] {
        builder.add_link(Link::new(name, NodeId::new(0), NodeId::new(1)));
    }
    let network = builder.build().unwrap();
    let trace =
        Trace::from_csv("time,holding,from,to,mcfp\n0,9,A,B,\n1,9,A,B,0.1\n2,9,A,B,0.45", &network).unwrap();
    let load = trace.load();
    let study = Simulation::new(&network, trace).run(&[load]).unwrap();
    let point = &study.points()[0];
    assert_eq!([point.working_hops(), point.backup_hops(), point.shared_hops()], [1.0, 1.0, 0.5]);
    assert_eq!(point.backup_share(), 2.0 / 3.0);
    assert!((point.excess_reliability() - 0.1).abs() < 1e-12);
}

#[test]
fn a_recorded_workload_replays_to_the_same_figures_under_every_protection() {
    let instance = mesh();
    let trace =
        Trace::new(RandomWorkload::new(&instance).arrivals(20.0, Random::stream(7, 0)).take(600)).unwrap();
    for &protection in Protection::ALL {
        let run = |simulation: Simulation, load| {
            let study = simulation.with_live_options(LiveOptions::new(protection)).run(&[load]).unwrap();
            (study.points()[0].blocked(), study.points()[0].working_hops(), study.points()[0].shared_hops())
        };
        let direct = poisson(&instance).with_seed(7).with_replications(1).with_warm_up(0).with_requests(600);
        assert_eq!(run(direct, 20.0), run(Simulation::new(instance.network(), trace.clone()), trace.load()));
    }
}

#[test]
fn a_trace_survives_its_table() {
    let network = mesh().network().to_builder().wavelength_capacity(8).build().unwrap();
    let routes = [vec![0], vec![5, 4, 7]]
        .map(|links| Route::from_links(&network, NodeId::new(0), links.into_iter().map(LinkId::new)));
    let plain = Request::new(NodeId::new(0), NodeId::new(1));
    let rich = plain.clone().with_rate(3).with_mcfp(0.1).with_routes(routes.map(Result::unwrap));
    let trace = Trace::new([Arrival::new(0.1, 1.0 / 3.0, plain), Arrival::new(0.7, 2.0, rich)]).unwrap();
    assert_eq!(Trace::from_csv(&format!("\u{feff}{}", trace.to_csv(&network)), &network).unwrap(), trace);
}

#[test]
fn a_bad_trace_names_its_line_and_cause() {
    for (text, wanted_line, cause) in [
        ("", 1, "`time` is missing"),
        ("time,holding,from,to,mfcp\n", 1, "\"mfcp\""),
        ("time,holding,from,to\n0,1,A,B\n1,1,A,Z", 3, "\"Z\""),
        ("time,holding,from,to\n2,1,A,B\n1,1,A,B", 3, "`time`"),
        ("time,holding,from,to\n0,NaN,A,B", 2, "`holding`"),
        ("time,holding,from,to\nsoon,1,A,B", 2, "\"soon\""),
        ("time,holding,from,to,mcfp\n0,1,A,B,2", 2, "mcfp"),
        ("time,holding,from,to\n0,1,A", 2, "fields"),
    ] {
        let Err(SimError::Trace { line, source }) = Trace::from_csv(text, link(1).network()) else {
            panic!("{text}")
        };
        assert!(line == wanted_line && source.to_string().contains(cause), "{text}: line {line}, {source}");
    }
}

#[test]
fn a_trace_may_have_the_headings_of_another_simulator() {
    let mut builder = Network::builder();
    let [a, b] = ["0", "1"].map(|name| builder.add_node(name));
    builder.add_link(Link::new("L", a, b));
    builder.add_mode(Mode::new("100G", 100.0));
    let network = builder.build().unwrap();
    let arrivals = [(1.5, 60.0), (4.0, 30.0)]
        .map(|(time, holding)| Arrival::new(time, holding, Request::new(a, b).with_gbps(50.0)));
    for text in [
        "arrival_time,holding_time,source,destination,bit_rate\n1.5,60,0,1,50\n4,30,0,1,50",
        ",req_id,src,dst,arrive,depart,bandwidth\n0,7,0.0,1.0,1.5,61.5,50\n1,8,0.0,1.0,4,34,50",
        "Start (s);Duration (min);From;To;Rate (Mbit/s)\n1,5;1;0;1;50000\n;;;;\n4;0,5;0;1;50000",
        "inter-arrival\thold\ts\td\tGbit/s\n1.5\t60\t0\t1\t50\n2.5\t30\t0\t1\t50",
        "source,bitrate,destination,arrival_time,holding_time,current_time\n0,50,1,1.5,60,1.5\n0,50,1,2.5,30,4",
    ] {
        assert_eq!(Trace::from_csv(text, &network).unwrap(), Trace::new(arrivals.clone()).unwrap(), "{text}");
    }
}

#[test]
fn weights_stand_in_for_the_counts_of_the_demands() {
    let [a, b] = [0, 1].map(NodeId::new);
    let demands = [Demand::new("often", a, b), Demand::new("seldom", b, a).with_count(5)];
    let instance = link(1).with_demands(demands).unwrap();
    let workload = RandomWorkload::weighted(&instance, &[4.5, 0.5]).unwrap();
    let often =
        workload.arrivals(1.0, Random::new(0)).take(10_000).filter(|next| next.request.from() == a).count();
    // Four standard deviations are 120.
    assert!(often.abs_diff(9000) < 120, "{often}");
    for weights in [&[1.0][..], &[2.0, -1.0], &[0.0, 0.0], &[f64::NAN, 1.0]] {
        assert!(matches!(RandomWorkload::weighted(&instance, weights), Err(SimError::InvalidOption { .. })));
    }
}
