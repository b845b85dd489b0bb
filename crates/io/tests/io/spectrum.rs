//! A link's own count of wavelengths, and those that it cannot use.

use lightpath_io::*;

use crate::*;

/// The count of the network, and each link's unavailable wavelengths.
fn spectrum(loaded: Loaded) -> (Option<usize>, Vec<Vec<usize>>) {
    let network = loaded.instance().network();
    let closed = network.links().iter().map(|link| link.unavailable().iter().map(|w| w.index()).collect());
    (network.wavelengths(), closed.collect())
}

#[test]
fn a_link_with_fewer_wavelengths_has_the_rest_closed() {
    let headings = [
        "wavelengths",
        "No. of channels",
        "Channel count",
        "Max lambdas",
        "Capacity (wavelengths)",
        "num_slots",
        "Kanäle",
    ];
    for heading in headings {
        let loaded = load(format!("from,to,{heading}\nP,Q,4\nQ,R,2\nR,P,"));
        assert!(warns(&loaded, WarningKind::Assumed, "R-P states no count"));
        assert_eq!(spectrum(loaded), (Some(4), vec![vec![], vec![2, 3], vec![]]), "{heading}");
    }
    let gml = "graph [ num_wavelengths 2 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 wavelengths 3 ] edge [ source 1 target 2 ] ]";
    assert_eq!(spectrum(load(gml)), (Some(3), vec![vec![], vec![2]]));
    assert_eq!(spectrum(load("from,to,channels\nP,Q,4\nQ,P,3")), (Some(4), vec![vec![3]]));
    assert_says(&refusal("from,to,channels\nP,Q,0"), 2, "0 wavelengths");
    assert_says(&refusal("from,to,channels\nP,Q,2.5"), 2, "whole number");
}

#[test]
fn a_stated_count_stands_for_the_largest() {
    let with = |count| {
        spectrum(load_with("from,to,wavelengths\nP,Q,4\nQ,R,2", &ReadOptions::new().with_wavelengths(count)))
    };
    assert_eq!(with(6), (Some(6), vec![vec![], vec![2, 3, 4, 5]]));
    assert_eq!(with(3), (Some(3), vec![vec![], vec![2]]));
}

#[test]
fn a_capacity_in_gigabits_holds_whole_wavelengths() {
    let options = with_column(ColumnRole::Wavelengths, "Capacity (Tbit/s)").with_line_rate(400.0);
    assert_eq!(
        spectrum(load_with("from,to,Capacity (Tbit/s)\nP,Q,1.2\nQ,R,1", &options)),
        (Some(3), vec![vec![], vec![2]])
    );
}

#[test]
fn unavailable_wavelengths_are_numbers_and_ranges() {
    for heading in ["unavailable", "Blocked channels", "Wavelengths in use"] {
        for cell in ["0 2 3 4", "0; 2-4", "\"[0, 2, 3, 4]\"", "\"0, 2 - 4\"", "2..4 and 0"] {
            let text = format!("from,to,{heading}\nP,Q,{cell}\nQ,R,-");
            assert_eq!(spectrum(load(&text)), (None, vec![vec![0, 2, 3, 4], vec![]]), "{text}");
        }
    }
    assert_says(&refusal("from,to,unavailable\nP,Q,C21"), 2, "\"C21\"");
    assert_says(&refusal("from,to,wavelengths,unavailable\nP,Q,4,4"), 2, "`unavailable` is 4");
}
