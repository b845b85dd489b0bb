#![no_main]

use libfuzzer_sys::fuzz_target;
use lightpath::io::{ReadOptions, parse_instance};

// The first line is a heading, and each other is a link's cell. The first link's cell stands on a last link
// again, so however the column is split, the two must have the same risks.
fuzz_target!(|text: &str| {
    let mut cells = text.lines().map(|line| format!("\"{}\"", line.replace('"', "\"\"")));
    let (Some(heading), Some(first)) = (cells.next(), cells.next()) else { return };
    let rows: String = cells.map(|cell| format!("Q,R,{cell}\n")).collect();
    let table = format!("from,to,{heading}\nP,Q,{first}\n{rows}P,Q,{first}\n");
    let Ok(loaded) = parse_instance(table.as_bytes(), &ReadOptions::new()) else { return };
    let network = loaded.instance().network();
    for risk in network.risks() {
        let has = |position| risk.links().iter().any(|link| link.index() == position);
        assert_eq!(has(0), has(network.link_count() - 1), "{table}");
    }
});
