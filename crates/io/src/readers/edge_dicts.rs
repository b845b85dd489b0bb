//! NetworkX's list of edges: two nodes on each line, and their attributes as `{'weight': 5}`.

use super::graph::{Graph, Record};
use crate::draft::{Direction, Draft};
use crate::error::Result;
use crate::lists::top_level_parts;
use crate::place::Spot;
use crate::table::{is_comment, words_of};

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line))
}

/// The two nodes of a line, and what its braces hold.
fn parts(line: &str) -> Option<([String; 2], &str)> {
    let (nodes, attributes) = line.strip_suffix('}')?.split_once('{')?;
    let nodes: Vec<String> = words_of(nodes).into_iter().map(String::from).collect();
    Some((nodes.try_into().ok()?, attributes))
}

pub(super) fn is_it(text: &str) -> bool {
    lines(text).next().and_then(parts).is_some_and(|(_, inside)| inside.is_empty() || inside.contains(':'))
}

pub(super) fn read<'a>(text: &'a str, mut graph: Graph<'a, '_>) -> Result<Draft<'a>> {
    for line in lines(text) {
        let spot = Spot::of(text, line);
        let broken = || spot.syntax("expected two nodes and their attributes, as in `A B {'length': 40}`");
        let (ends, attributes) = parts(line).ok_or_else(broken)?;
        let mut record = Record::new(spot);
        for entry in
            top_level_parts(attributes, |letter| letter == ',').into_iter().filter(|entry| !entry.is_empty())
        {
            let (name, value) = entry.split_once(':').ok_or_else(broken)?;
            let [name, value] = [name, value].map(|part| part.trim().trim_matches(['\'', '"']));
            record.add(name, value)?;
        }
        graph.add_edge(ends, Direction::Unstated, None, record)?;
    }
    graph.add_nodes_of_edges()?;
    graph.finish(Record::new(Spot::Unknown))
}
