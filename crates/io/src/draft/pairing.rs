//! From one-way links to fibre pairs.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use lightpath_model::NodeId;

use super::parts::{Direction, LinkDraft};
use crate::warning::Warnings;
use crate::{Setting, WarningKind};

/// For each link, the position of the one that is its way back. `ends` has the nodes of each link.
pub(super) fn opposites(
    links: &[LinkDraft<'_>],
    ends: &[[NodeId; 2]],
    stated_one_way: Option<bool>,
    warnings: &mut Warnings,
) -> Vec<Option<usize>> {
    let with = |direction| {
        (0..links.len()).filter(move |&i| links[i].direction == direction && ends[i][0] != ends[i][1])
    };
    let is_one_way = stated_one_way.unwrap_or_else(|| {
        // Rows in different ducts are different links, whichever way they are written.
        let mut trial = vec![None; links.len()];
        pair_alike(with(Direction::Unstated), ends, |index| &links[index].risks, &mut trial);
        let all_mirrored = with(Direction::Unstated).all(|index| trial[index].is_some());
        for index in with(Direction::Unstated).filter(|&i| !all_mirrored && trial[i].is_some_and(|other| other < i)) {
            let [from, to] = &links[index].ends;
            let message = format_args!(
                "the link from \"{from}\" to \"{to}\" mirrors an earlier one; it is kept as a second fibre pair, \
                 because other links are listed one way only"
            );
            warnings.add(WarningKind::OneWayLinks, links[index].spot, message).settled_by(Setting::OneWayLinks);
        }
        all_mirrored
    });
    let unstated = with(Direction::Unstated).filter(|_| is_one_way);
    let one_way: Vec<usize> = with(Direction::OneWay).chain(unstated).collect();

    let mut opposites = vec![None; links.len()];
    for &index in &one_way {
        let [from, to] = ends[index];
        let is_free =
            |&other: &usize| ends[other] == [to, from] && opposites[other].or(opposites[index]).is_none();
        if let Some(other) = links[index].opposite.filter(is_free) {
            (opposites[index], opposites[other]) = (Some(other), Some(index));
        }
    }
    // Among parallel links, those that have the most in common belong together.
    let (all, length) = (|| one_way.iter().copied(), |index: usize| links[index].length_km.map(f64::to_bits));
    pair_alike(all(), ends, |index| (&links[index].risks, length(index)), &mut opposites);
    pair_nearest(all(), links, ends, |index| &links[index].risks, &mut opposites);
    pair_nearest(all(), links, ends, |_| (), &mut opposites);

    for (link, opposite, index) in all().map(|index| (&links[index], opposites[index], index)) {
        let ([from, to], kind) = (&link.ends, WarningKind::OneWayLinks);
        if opposite.is_none() {
            let message =
                format_args!("the link from \"{from}\" to \"{to}\" has no opposite, and gets a fibre back");
            warnings.add(kind, link.spot, message);
        } else if opposite > Some(index) && stated_one_way != Some(true) {
            let warning =
                warnings.add(kind, link.spot, "a one-way link and its opposite become one fibre pair");
            if link.direction == Direction::Unstated {
                warning.settled_by(Setting::OneWayLinks);
            }
        }
    }
    opposites
}

/// Pairs each link that has no opposite yet with the first free one back that has the same `likeness`.
fn pair_alike<K: Hash + Eq>(
    links: impl Iterator<Item = usize>,
    ends: &[[NodeId; 2]],
    likeness: impl Fn(usize) -> K,
    opposites: &mut [Option<usize>],
) {
    let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
    for index in links {
        if opposites[index].is_some() {
            continue;
        }
        let [from, to] = ends[index];
        match waiting.get_mut(&(to, from, likeness(index))).and_then(VecDeque::pop_front) {
            Some(other) => (opposites[index], opposites[other]) = (Some(other), Some(index)),
            None => waiting.entry((from, to, likeness(index))).or_default().push_back(index),
        }
    }
}

/// As [`pair_alike`], but each link gets the one back whose length is nearest to its own.
///
/// Both directions are sorted by length and matched in that order, which makes the differences least if
/// they are equally many. Otherwise a link of the larger side is passed over when the next one is nearer.
fn pair_nearest<K: Hash + Eq>(
    candidates: impl Iterator<Item = usize>,
    links: &[LinkDraft<'_>],
    ends: &[[NodeId; 2]],
    likeness: impl Fn(usize) -> K,
    opposites: &mut [Option<usize>],
) {
    let mut groups: HashMap<_, [Vec<usize>; 2]> = HashMap::new();
    for index in candidates.filter(|&index| opposites[index].is_none()) {
        let [from, to] = ends[index];
        groups.entry((from.min(to), from.max(to), likeness(index))).or_default()[usize::from(from > to)]
            .push(index);
    }
    let length = |index: usize| links[index].length_km.unwrap_or(0.0);
    for mut sides in groups.into_values() {
        for side in &mut sides {
            side.sort_by(|&one, &other| length(one).total_cmp(&length(other)));
        }
        sides.sort_by_key(Vec::len);
        let [fewer, more] = sides;
        let mut skipped = 0;
        for (position, &index) in fewer.iter().enumerate() {
            let gap = |skipped: usize| (length(more[position + skipped]) - length(index)).abs();
            let is_short = |skipped: usize| length(more[position + skipped]) < length(index);
            while skipped < more.len() - fewer.len() && is_short(skipped) && gap(skipped + 1) <= gap(skipped)
            {
                skipped += 1;
            }
            let other = more[position + skipped];
            (opposites[index], opposites[other]) = (Some(other), Some(index));
        }
    }
}
