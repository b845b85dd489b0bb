//! Names the links of a list, and makes one link of the rows of one fibre.
//!
//! A fibre may have a row for each of its ducts. Kept apart, the rows would be parallel links that seem to
//! protect each other.

use std::collections::{HashMap, HashSet};

use super::column::Column;
use super::entry::Entry;
use super::list::{Dialect, List};
use crate::columns::{Meaning, Sense};
use crate::draft::{Direction, Draft, LinkDraft};
use crate::error::Result;
use crate::text::{folded, plain};
use crate::units::to_millimetres;
use crate::warning::Warnings;
use crate::{ColumnRole, ReadError, WarningKind};

/// A name, and the two nodes in either order.
type FibreKey = (String, [String; 2]);

pub(super) struct Fibres<'l, 's> {
    /// Ids that are unique in the file, but for the rows of one link.
    id: Option<&'l Column<'s>>,
    /// A fibre's name, which may be unique only between its two nodes.
    fibre: Option<&'l Column<'s>>,
    fibre_names_links: bool,
    /// By any of these a list of risks may call a link.
    naming: Vec<&'l Column<'s>>,
    /// Positions among the draft's links.
    by_id: HashMap<String, usize>,
    by_fibre: HashMap<FibreKey, usize>,
    /// Of each link that has several rows.
    lengths: HashMap<usize, Lengths>,
}

pub(super) fn fibre_key(name: &str, link: &LinkDraft<'_>) -> FibreKey {
    let mut ends = link.ends.clone();
    ends.sort();
    (folded(name), ends)
}

impl<'l, 's> Fibres<'l, 's> {
    pub(super) fn new(
        list: &'l List<'s>,
        entries: &[Entry<'_>],
        links: &[LinkDraft<'_>],
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (mut worded, usual): (Vec<_>, Vec<_>) =
            list.all(ColumnRole::Id).partition(|column| column.is_worded());
        let id = match list.dialect {
            Dialect::Attributes => {
                usual.into_iter().chain(list.all(ColumnRole::Name)).find(|column| column.is_stated())
            }
            _ if usual.is_empty() => list.column(ColumnRole::Name)?,
            _ => list.only(usual.into_iter(), ColumnRole::Id)?,
        };
        // "Fibre ID" comes before "Span ID", and before a bare "Fibre".
        worded.sort_by_key(|column| {
            (!is_plainly_an_id(column), !column.heading.has(Sense::Link), column.heading.has_word("span"))
        });
        let mut fibre = worded.first().copied();
        let repeats = fibre.map(|column| Repeats::of(column, entries, links)).unwrap_or_default();
        if let Some(column) = fibre.take_if(|column| !is_plainly_an_id(column) && !repeats.suit_names(column))
        {
            warnings.unused(&column.name);
        }
        let fibre_names_links = fibre.is_some_and(|column| {
            !repeats.across_pairs && (is_plainly_an_id(column) || repeats.within_a_pair)
        });
        if id.is_none() && fibre.is_none() && links.iter().all(|link| link.name.is_none()) {
            check_other_names(list, entries, links)?;
        }
        Ok(Self {
            id,
            fibre,
            fibre_names_links,
            naming: list.all(ColumnRole::Id).chain(list.all(ColumnRole::Name)).collect(),
            by_id: HashMap::new(),
            by_fibre: HashMap::new(),
            lengths: HashMap::new(),
        })
    }

    pub(super) fn add<'a>(
        &mut self,
        entry: &Entry<'_>,
        mut link: LinkDraft<'a>,
        draft: &mut Draft<'a>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let id = entry.text(self.id)?;
        let fibre = self.fibre.and_then(|column| entry.filled(column)).map(|cell| &*cell.text);
        let own_name = link.name.take();
        link.aliases.extend(self.naming.iter().filter_map(|column| Some(entry.filled(column)?.text.clone())));
        link.aliases.extend(own_name.clone());
        link.name = id
            .map(str::to_owned)
            .or(own_name)
            .or(fibre.filter(|_| self.fibre_names_links).map(str::to_owned));

        let next = draft.links.len();
        let same_fibre = fibre.map(|name| *self.by_fibre.entry(fibre_key(name, &link)).or_insert(next));
        let same_fibre = same_fibre.filter(|&position| position != next);
        let same_id = id.map(|id| *self.by_id.entry(id.to_owned()).or_insert(same_fibre.unwrap_or(next)));
        match (same_fibre, same_id.filter(|&position| position != next)) {
            (Some(position), _) => self.join(position, link, fibre.unwrap_or_default(), draft, warnings),
            (None, Some(position)) => {
                let (earlier, name) = (&draft.links[position], id.unwrap_or_default());
                let is_reversed = earlier.ends.iter().rev().eq(&link.ends);
                let adds_risks =
                    earlier.ends == link.ends && !link.risks.is_empty() && link.risks != earlier.risks;
                if !is_reversed && !adds_risks {
                    return Err(link.spot.error(format_args!("link \"{name}\" is a duplicate")));
                }
                if let Some(fibre) = fibre {
                    self.by_fibre.insert(fibre_key(fibre, &link), position);
                }
                self.join(position, link, name, draft, warnings)
            }
            (None, None) => draft.add_link(link),
        }
    }

    fn join<'a>(
        &mut self,
        position: usize,
        row: LinkDraft<'a>,
        name: &str,
        draft: &mut Draft<'a>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let link = &mut draft.links[position];
        let is_reversed = link.ends != row.ends;
        if is_reversed {
            link.direction = Direction::TwoWay;
        }
        warnings.add(
            WarningKind::Assumed,
            row.spot,
            format_args!("the rows of link \"{name}\" are read as one link"),
        );
        for (own, again) in [(&mut link.cost, row.cost), (&mut link.failure_weight, row.failure_weight)] {
            if own.zip(again).is_some_and(|(own, again)| own != again) {
                let message =
                    format_args!("link \"{name}\" is a duplicate, with another cost or failure weight");
                return Err(row.spot.error(message));
            }
            *own = own.or(again);
        }
        let (own_km_hours, its_km_hours) = (link.km_hours_to_failure(), row.km_hours_to_failure());
        link.times = link.times.worse(row.times);
        let lengths = self.lengths.entry(position).or_insert_with(|| Lengths::of(link.length_km));
        if let Some(km) = row.length_km {
            let earlier = link.length_km.replace(lengths.add(km, is_reversed));
            if earlier.is_some_and(|earlier| earlier != km) {
                let message = format_args!(
                    "the rows of link \"{name}\" differ in length; those of one direction are added up, \
                     and the longer direction counts"
                );
                warnings.add(WarningKind::Assumed, row.spot, message);
            }
        }
        if let (Some(km_hours), Some(km)) =
            (own_km_hours.into_iter().chain(its_km_hours).reduce(f64::min), link.length_km)
        {
            link.times.mttf_hours = Some(km_hours / km);
        }
        link.absorb(row);
        Ok(())
    }
}

/// The lengths on the rows of one link, for each direction.
struct Lengths([Option<Stretch>; 2]);

#[derive(Clone, Copy)]
struct Stretch {
    first: f64,
    sum: f64,
    /// Equal lengths repeat that of the whole link. Different ones are those of its sections.
    is_repeated: bool,
}

impl Lengths {
    fn of(first: Option<f64>) -> Self {
        Self([first.map(|km| Stretch { first: km, sum: km, is_repeated: true }), None])
    }

    /// Returns the length of the link so far.
    fn add(&mut self, km: f64, is_reversed: bool) -> f64 {
        let stretch = self.0[usize::from(is_reversed)].get_or_insert(Stretch {
            first: km,
            sum: 0.0,
            is_repeated: true,
        });
        stretch.sum = to_millimetres(stretch.sum + km);
        stretch.is_repeated &= km == stretch.first;
        let totals = self.0.iter().flatten().map(|own| if own.is_repeated { own.first } else { own.sum });
        totals.fold(km, f64::max)
    }
}

/// Otherwise the column may hold the type of fibre, a label or a length.
fn is_plainly_an_id(column: &Column<'_>) -> bool {
    let heading = &column.heading;
    let is_of_a_fibre = heading.has_any(&[Sense::Identifier, Sense::Number])
        && heading.has_only(&[Sense::Link, Sense::Identifier, Sense::Number])
        && !heading.has_any_word(&["label", "tag", "code"]);
    is_of_a_fibre || heading.names_a_lease()
}

/// How the values of a column come again.
#[derive(Default)]
struct Repeats {
    /// Between other nodes.
    across_pairs: bool,
    /// Between the same two nodes, on a row with other risks.
    within_a_pair: bool,
}

impl Repeats {
    fn of(column: &Column<'_>, entries: &[Entry<'_>], links: &[LinkDraft<'_>]) -> Self {
        let (mut repeats, mut first_rows) = (Self::default(), HashMap::new());
        for (entry, link) in entries.iter().zip(links) {
            if let Some(cell) = entry.filled(column) {
                let first: &LinkDraft<'_> = first_rows.entry(fibre_key(&cell.text, link)).or_insert(link);
                repeats.within_a_pair |= first.risks != link.risks;
            }
        }
        let names: HashSet<&String> = first_rows.keys().map(|(name, _)| name).collect();
        repeats.across_pairs = names.len() < first_rows.len();
        repeats
    }

    /// Whether they are those of a fibre's name, with a row for each of its ducts.
    fn suit_names(&self, column: &Column<'_>) -> bool {
        let types = ["smf", "ssmf", "leaf", "nzdsf", "dsf", "g65"];
        let has_types =
            column.samples.iter().any(|cell| types.iter().any(|kind| plain(&cell.text).starts_with(kind)));
        self.within_a_pair && !self.across_pairs && !has_types
    }
}

/// A "Circuit ID" on several rows may name one fibre in several ducts, or something that several fibres
/// carry.
fn check_other_names(list: &List<'_>, entries: &[Entry<'_>], links: &[LinkDraft<'_>]) -> Result<()> {
    const LOOKED_AT: usize = 20;
    let may_name = |column: &&Column<'_>| {
        let is_unread = column.meaning == Meaning::Other && column.preset.is_none();
        is_unread
            && column.heading.has_any(&[Sense::Identifier, Sense::Number])
            && !column.heading.describes()
    };
    let mut columns = list.columns.iter().filter(may_name).take(LOOKED_AT);
    match columns.find(|column| Repeats::of(column, entries, links).suit_names(column)) {
        Some(column) => {
            let what = "the name of one fibre on the rows of its ducts";
            Err(ReadError::doubtful(&column.name, what, &[ColumnRole::Id]).at(list.spot))
        }
        None => Ok(()),
    }
}
