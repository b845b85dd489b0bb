use std::collections::VecDeque;

use super::pick::Pick;
use crate::{LinkId, Risk};

/// Its ends are places: the nodes come first, then the junctions.
struct Duct {
    ends: [usize; 2],
    links: Vec<LinkId>,
}

/// Lays each link in a duct of its own, along earlier ducts, or part of the way along one.
pub(super) fn lay(nodes: &[String], links: impl Iterator<Item = ([usize; 2], Pick)>) -> Vec<Risk> {
    let mut ducts: Vec<Duct> = Vec::new();
    let mut places = nodes.len();
    for (index, ([a, b], pick)) in links.enumerate() {
        let (link, how) = (LinkId::new(index), pick.below(6));
        if how >= 4
            && let Some(way) = shortest_way(&ducts, places, a, b)
        {
            way.into_iter().for_each(|duct| ducts[duct].links.push(link));
        } else if how == 3
            && let Some(shared) = ducts.iter_mut().find(|duct| duct.ends.contains(&a))
        {
            let far = shared.ends[usize::from(shared.ends[0] == a)];
            let rest = Duct { ends: [places, far], links: shared.links.clone() };
            shared.ends = [a, places];
            shared.links.push(link);
            ducts.extend([rest, Duct { ends: [places, b], links: vec![link] }]);
            places += 1;
        } else {
            ducts.push(Duct { ends: [a, b], links: vec![link] });
        }
    }
    let name =
        |place: usize| nodes.get(place).cloned().unwrap_or_else(|| format!("J{}", place - nodes.len()));
    let risk = |(index, Duct { ends: [a, b], links })| {
        Risk::new(format!("D{index}"), links).with_ends(name(a), name(b))
    };
    ducts.into_iter().enumerate().map(risk).collect()
}

fn shortest_way(ducts: &[Duct], places: usize, from: usize, to: usize) -> Option<Vec<usize>> {
    let mut seen = vec![false; places];
    let mut queue = VecDeque::from([(from, Vec::new())]);
    while let Some((place, way)) = queue.pop_front() {
        if place == to {
            return Some(way);
        }
        if !std::mem::replace(&mut seen[place], true) {
            for (index, duct) in ducts.iter().enumerate().filter(|(_, duct)| duct.ends.contains(&place)) {
                queue.push_back((
                    duct.ends[usize::from(duct.ends[0] == place)],
                    [&way[..], &[index]].concat(),
                ));
            }
        }
    }
    None
}
