//! A link's own count of wavelengths, and those that it cannot use.

use lightpath_io::*;
use lightpath_model::{Grid, Mode, Tuning, Wavelength};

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

/// Forty channels of 100 GHz, of which number 0 is the ITU's 21.
fn fixed() -> ReadOptions {
    ReadOptions::new().with_grid(Grid::new(192.05, 100.0)).with_wavelengths(40)
}

/// Slots of 12.5 GHz from 191.3 THz on.
fn flexible() -> ReadOptions {
    ReadOptions::new().with_grid(Grid::new(191.3, 12.5))
}

fn with_modes() -> ReadOptions {
    ReadOptions::new().with_mode_set(ModeSet::Pluggables)
}

fn one_link(headings: &str, cells: &str) -> String {
    format!("from\tto\tkm\t{headings}\nP\tQ\t9\t{cells}")
}

#[track_caller]
fn closed(headings: &str, cells: &str, options: &ReadOptions) -> Vec<usize> {
    spectrum(load_with(one_link(headings, cells), options)).1.remove(0)
}

#[test]
fn channels_and_frequencies_close_the_wavelengths_that_they_name() {
    let cases = [
        ("Used ITU channels", "21;22;25"),
        ("ITU channels in use", "21-22, 25"),
        ("Occupied channels", "C21 C22 C25"),
        ("Belegte Kanäle (ITU)", "Ch21, Ch22 und Ch25"),
        ("Canaux occupés", "C21-C22/C25"),
        ("Lit frequencies", "192.1, 192.2, 192.5"),
        ("Reserved (THz)", "192,1; 192,2; 192,5"),
        ("Used frequencies (GHz)", "192100 192200 192500"),
        ("Wavelengths in use (nm)", "1560.61, 1559.79, 1557.36"),
        ("Used wavelengths", "1560.61 nm + 1559.79 nm + 1557.36 nm"),
        ("unavailable", "192.05-192.25 THz; 4"),
        ("Free ITU channels", "23, 24, 26-60"),
        ("Available channels", "2-3; 5-39"),
    ];
    for (heading, cell) in cases {
        assert_eq!(closed(heading, cell, &fixed()), [0, 1, 4], "{heading}: {cell}");
    }
    assert_eq!(closed("Used ITU channels", "21", &fixed()), [0]);
    assert_eq!(closed("Used frequency", "192.2", &fixed()), [1]);
    let with_units_row = load_with("from,to,Reserved\n,,THz\nP,Q,192.2", &fixed());
    assert_eq!(spectrum(with_units_row).1, [[1]]);
}

#[test]
fn bare_channels_that_fit_both_readings_need_their_numbering() {
    let table = one_link("Used channels", "21; 22");
    assert_eq!(refusal_with(&table, &fixed()).setting(), Some(Setting::ChannelNumbers));
    let numberings =
        [(ChannelNumbers::Itu, 0), (ChannelNumbers::FromZero, 21), (ChannelNumbers::FromOne, 20)];
    for (numbers, first) in numberings {
        assert_eq!(
            closed("Used channels", "21; 22", &fixed().with_channel_numbers(numbers)),
            [first, first + 1]
        );
    }
    assert_eq!(closed("Used channels", "2; 22", &fixed()), [2, 22]);
    assert_eq!(closed("Used wavelengths", "21; 22", &fixed()), [21, 22]);
    let only_itu = refusal_with(one_link("Used channels", "45; 46"), &fixed());
    assert_eq!(only_itu.setting(), Some(Setting::ChannelNumbers));
}

#[test]
fn a_frequency_that_does_not_fit_names_its_cell_and_the_grid() {
    for (cell, options) in [("192.1", ReadOptions::new()), ("192.15", fixed()), ("188.0", fixed())] {
        let error = refusal_with(one_link("Reserved (THz)", cell), &options);
        assert_says(&error, 2, cell);
        assert_eq!(error.setting(), Some(Setting::Grid));
    }
    for (heading, cell) in [
        ("Used spectrum (GHz)", "1500"),
        ("Reserved", "C21; C22"),
        ("Start frequency (THz)", "191.3"),
        ("Band", "O"),
    ] {
        let error = refusal_with(one_link(heading, cell), &flexible());
        assert!(error.to_string().contains(heading), "{error}");
    }
}

#[test]
fn on_a_flexible_grid_a_channel_closes_all_its_slots() {
    let cases = [
        ("Reserved spectrum (THz)", "191.3-192.0", 0..56),
        ("Reserved spectrum", "191.31 - 191.39 THz", 0..8),
        ("Used ITU channels", "14", 4..12),
        ("Used ITU channels (50 GHz)", "14", 6..10),
        ("Used ITU channels\tChannel spacing", "14\t50 GHz", 6..10),
        ("Used channels", "C14, H14", 6..14),
        ("Used 50 GHz channels", "1-2", 4..12),
        ("Used channels\tChannels", "1-2\t96", 4..12),
        ("Used slots\tChannels", "1-2\t96", 1..3),
        ("Occupied spectrum", "191.4 THz (75 GHz)", 5..11),
        ("Occupied slots", "N=-272 M=6", 5..11),
        ("Usable spectrum (THz)", "191.5-196.1", 0..16),
        ("Frequency range", "191.49-196.1 THz", 0..16),
    ];
    for (headings, cells, slots) in cases {
        assert_eq!(closed(headings, cells, &flexible()), Vec::from_iter(slots), "{headings}: {cells}");
    }
}

#[test]
fn with_modes_a_count_of_channels_becomes_slots() {
    let cases = [
        ("Channels", "96", 384),
        ("No. of wavelengths", "96", 384),
        ("Kanäle", "96 ch", 384),
        ("Channels", "48 x 100 GHz", 384),
        ("Channels (75 GHz)", "64", 384),
        ("Channels\tSpacing (GHz)", "48\t100", 384),
        ("Channels\tGrid", "48\t100GHz fixed", 384),
        ("Spectrum (THz)", "4.8", 384),
        ("Usable spectrum", "4800 GHz", 384),
        ("Bandwidth (GHz)", "4800", 384),
        ("Band", "C", 384),
        ("Channels", "384", 384),
        ("Slots", "96", 96),
        ("wavelengths", "96", 96),
    ];
    for (headings, cells, slots) in cases {
        assert_eq!(
            spectrum(load_with(one_link(headings, cells), &with_modes())).0,
            Some(slots),
            "{headings}"
        );
    }
    let table = one_link("Channels", "96");
    assert!(warns(&load_with(&table, &with_modes()), WarningKind::Assumed, "channels of 50 GHz"));
    let with_total = load_with("from,to,km,Channels\nP,Q,1,150\nQ,R,1,150\nTotal,,2,300", &with_modes());
    assert_eq!(spectrum(with_total).0, Some(600));
    let graph = "graph [ channels 96 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 km 9 ] ]";
    assert_doubts(parse_instance(graph.as_bytes(), &with_modes()), "channels");
    let one_slot_each = ReadOptions::new().with_modes([Mode::new("100G", 100.0)]);
    assert_eq!(spectrum(load_with(&table, &one_slot_each)).0, Some(96));
    assert_eq!(spectrum(load(one_link("Spectrum (THz)", "4.8"))).0, Some(96));
}

#[test]
fn a_link_has_only_the_wavelengths_of_its_bands() {
    for heading in ["Band", "Optical bands", "Amplifiers"] {
        let table = format!("from,to,{heading}\nP,Q,C-band\nQ,R,C+L\nR,P,L band");
        let side_by_side = vec![Vec::from_iter(96..192), vec![], Vec::from_iter(0..96)];
        assert_eq!(spectrum(load(&table)), (Some(192), side_by_side), "{heading}");
        // From 186.1 THz on, L is the first 48 channels, and C starts four later.
        let on_a_grid = vec![Vec::from_iter(0..52), Vec::from_iter(48..52), Vec::from_iter(48..100)];
        let options = ReadOptions::new().with_grid(Grid::new(186.1, 100.0));
        assert_eq!(spectrum(load_with(&table, &options)), (Some(100), on_a_grid), "{heading}");
    }
    assert_eq!(
        spectrum(load("from,to,Band,Channels\nP,Q,C,2\nQ,R,C+L,4")),
        (Some(4), vec![vec![2, 3], vec![]])
    );
    assert_eq!(refusal("from,to,Band,Channels\nP,Q,C,2\nQ,R,L,2").setting(), Some(Setting::Grid));
}

proptest::proptest! {
    /// The grid's own formula tells which block a frequency names.
    #[test]
    fn the_centre_of_any_block_closes_that_block(first in 0..370usize, width in 1..12usize) {
        let (grid, block) = (Grid::new(191.3, 12.5), Tuning::new(Wavelength::new(first), width));
        let (thz, ghz) = (grid.centre_thz(block), width as f64 * 12.5);
        let [n, m] = [grid.itu_n(block).unwrap(), grid.itu_m(block).unwrap() as i32];
        for cell in [format!("{thz} THz ({ghz} GHz)"), format!("{:.2} nm / {ghz} GHz", 299_792.458 / thz), format!("n={n} m={m}")] {
            assert_eq!(closed("Used spectrum", &cell, &flexible()), Vec::from_iter(first..first + width), "{cell}");
        }
    }

    #[test]
    fn any_cell_is_read_or_refused_at_its_place(
        heading in "Used ITU channels|Free slots|Reserved THz|Used N/M slots|Channels|Band|Status|MTTR|FIT/km|Availability",
        cell in "([0-9]{1,22}|193[.,]1|[-:,.;%+ é]|C|N=|M|e|x|h|d|PT|THz|GHz|nm){1,6}",
        slot_ghz in proptest::sample::select(vec![1e-9, 12.5, 50.0, 1e9]),
    ) {
        let options = ReadOptions::new().with_grid(Grid::new(191.3, slot_ghz));
        if let Err(error) = parse_instance(one_link(&heading, &cell).as_bytes(), &options) {
            assert!(error.line().is_some(), "{error}");
        }
    }
}
