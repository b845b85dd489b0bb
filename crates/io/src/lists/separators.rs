//! Tells a list such as `D1/D2` from a name such as `North/1`, with the whole column as evidence.
//!
//! A list that is taken for a name loses a risk: the links in `D1/D2` and in `D1` would seem to have
//! nothing in common. So each soft separator is tried in turn, on every name that holds it:
//!
//! - It is a **list** if its parts are alike and look like ids, or if a part is a name by itself elsewhere.
//! - It is a **name** if it reads as one (`North/1`, `Mill Lane`, a pair of nodes), or if no part of it
//!   occurs anywhere else. Then both readings let the same links fail together.
//! - Otherwise it is **unclear**. It follows the rest of the column if that proves the separator, and
//!   else it stops the reading.
//!
//! So does a name that still holds another risk's name at the end, as `D1*D2` and `D1 (also D2)` do.

use std::collections::{HashMap, HashSet};

use super::items::{Item, items};
use crate::text::folded;
use crate::units::is_blank;

/// The loosest first, so that `North/1 + South/2` parts at the plus.
pub(crate) const SOFT_SEPARATORS: [&str; 21] = [
    " and ", " und ", " et ", " y ", " e ", " en ", "&", "+", "<->", "<>", "=>", "->", "→", ">", " / ", "/",
    "\\", " - ", " ", ":", "-",
];

/// The separators beside the firm ones.
#[derive(Clone, Copy)]
pub(crate) enum Separators<'o> {
    Stated(&'o [String]),
    /// Those that the column shows. The function tells the names of nodes.
    Inferred(&'o dyn Fn(&str) -> bool),
}

/// A name that may be a list.
pub(crate) struct Unclear<'t> {
    /// The position of its cell.
    pub(crate) cell: usize,
    pub(crate) text: &'t str,
    /// `None` for some sign that is not known as a separator.
    pub(crate) separator: Option<&'static str>,
}

/// The names in each cell of a column.
pub(crate) fn split_column<'t>(
    cells: &[&'t str],
    separators: Separators<'_>,
) -> Result<Vec<Vec<&'t str>>, Unclear<'t>> {
    let mut lists: Vec<Vec<Item<'t>>> = cells.iter().map(|cell| items(cell)).collect();
    match separators {
        Separators::Stated(stated) => {
            for separator in stated.iter().filter(|separator| !separator.is_empty()) {
                split_where(&mut lists, separator, |_| true);
            }
        }
        Separators::Inferred(is_node) => {
            let has_signs = |item: &Item<'_>| !item.text.chars().all(char::is_alphanumeric);
            if !lists.iter().flatten().any(has_signs) {
                return Ok(texts(lists));
            }
            for separator in SOFT_SEPARATORS {
                let chosen = Evidence::new(&lists, separator, is_node).lists(&lists)?;
                if !chosen.is_empty() {
                    split_where(&mut lists, separator, |text| chosen.contains(text));
                }
            }
            check_for_hidden_names(&lists, is_node)?;
        }
    }
    Ok(texts(lists))
}

fn texts<'t>(lists: Vec<Vec<Item<'t>>>) -> Vec<Vec<&'t str>> {
    lists.into_iter().map(|list| list.into_iter().map(|item| item.text).collect()).collect()
}

/// The parts of `text` between the separators, without those that say "nothing".
pub(crate) fn parts_between<'t>(text: &'t str, separator: &str) -> Vec<&'t str> {
    // "AND" is "and", but the "E" of "Duct E North" is no Italian "e".
    let small = if separator == " and " { text.to_ascii_lowercase() } else { text.to_owned() };
    let (mut parts, mut start) = (Vec::new(), 0);
    for (offset, _) in small.match_indices(separator) {
        parts.push(text[start..offset].trim());
        start = offset + separator.len();
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !is_blank(part));
    parts
}

fn split_where(lists: &mut [Vec<Item<'_>>], separator: &str, is_list: impl Fn(&str) -> bool) {
    for list in lists {
        for item in std::mem::take(list) {
            if item.is_quoted || !is_list(item.text) {
                list.push(item);
            } else {
                list.extend(parts_between(item.text, separator).into_iter().flat_map(items));
            }
        }
    }
}

fn check_for_hidden_names<'t>(
    lists: &[Vec<Item<'t>>],
    is_node: &dyn Fn(&str) -> bool,
) -> Result<(), Unclear<'t>> {
    const LONGEST: usize = 12;
    let names: HashSet<String> = lists.iter().flatten().map(|item| folded(item.text)).collect();
    let is_code = |part: &&str| matches!(PartPattern::of(part), PartPattern::Code(stem) if !stem.is_empty());
    let has_other_lists = lists.iter().any(|list| list.len() > 1);
    for (cell, list) in lists.iter().enumerate() {
        for &Item { text, .. } in list.iter().filter(|item| !item.is_quoted) {
            let is_other =
                |part: &str| !is_node(part) && names.contains(&folded(part)) && folded(part) != folded(text);
            let codes: Vec<&str> =
                text.split(|letter: char| !letter.is_alphanumeric()).filter(is_code).take(LONGEST).collect();
            // "D1-north" and "D1.2" are usual ways to name something else than "D1".
            let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "-_./".contains(letter));
            if (codes.len() > 1 || !is_plain) && codes.iter().any(|code| is_other(code)) {
                return Err(Unclear { cell, text, separator: None });
            }
            let words: Vec<&str> = text.split_whitespace().take(LONGEST).collect();
            let mut halves =
                (2..words.len().saturating_sub(1)).flat_map(|cut| <[_; 2]>::from(words.split_at(cut)));
            if !has_other_lists && halves.any(|half| is_other(&half.concat())) {
                return Err(Unclear { cell, text, separator: Some(" ") });
            }
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum ListVerdict {
    List,
    Name,
    /// Either reading gives the same failures.
    Harmless,
    Unclear,
}

/// What a part looks like.
#[derive(PartialEq, Eq, Hash)]
enum PartPattern {
    Number,
    Letter,
    /// Letters and digits, with the letters that it starts with.
    Code(String),
    Word,
}

impl PartPattern {
    fn of(part: &str) -> Self {
        if part.chars().all(|letter| letter.is_ascii_digit() || letter == '.') {
            Self::Number
        } else if part.contains(|letter: char| letter.is_ascii_digit()) {
            Self::Code(part.chars().take_while(|letter| letter.is_alphabetic()).collect())
        } else if part.len() == 1 {
            Self::Letter
        } else {
            Self::Word
        }
    }
}

/// What a column says about one separator. All names are folded.
struct Evidence<'o> {
    separator: &'static str,
    is_node: &'o dyn Fn(&str) -> bool,
    /// The names that do not hold the separator.
    alone: HashSet<String>,
    /// The shapes of those that are codes.
    stems: HashSet<PartPattern>,
    /// Of each part, in the different names that hold it.
    positions: HashMap<String, Positions>,
    /// Some cell is a list already, so the writer has another way to make one.
    has_other_lists: bool,
}

struct Positions {
    count: usize,
    first: usize,
    last: usize,
}

impl<'o> Evidence<'o> {
    fn new(lists: &[Vec<Item<'_>>], separator: &'static str, is_node: &'o dyn Fn(&str) -> bool) -> Self {
        let (mut alone, mut positions) = (HashSet::new(), HashMap::new());
        let mut seen = HashSet::new();
        let is_anywhere =
            lists.iter().flatten().any(|item| item.text.to_ascii_lowercase().contains(separator));
        for item in lists.iter().flatten().filter(|_| is_anywhere) {
            let parts = parts_between(item.text, separator);
            if item.is_quoted || parts.len() < 2 {
                alone.insert(folded(item.text));
            } else if seen.insert(folded(item.text)) {
                for (position, part) in parts.into_iter().enumerate() {
                    let only = Positions { count: 0, first: position, last: position };
                    let found = positions.entry(folded(part)).or_insert(only);
                    *found = Positions {
                        count: found.count + 1,
                        first: found.first.min(position),
                        last: found.last.max(position),
                    };
                }
            }
        }
        let stems = alone
            .iter()
            .map(|name| PartPattern::of(name))
            .filter(|shape| matches!(shape, PartPattern::Code(_)))
            .collect();
        Self {
            separator,
            is_node,
            alone,
            stems,
            positions,
            has_other_lists: lists.iter().any(|list| list.len() > 1),
        }
    }

    /// The items that are lists.
    fn lists<'t>(&self, lists: &[Vec<Item<'t>>]) -> Result<HashSet<&'t str>, Unclear<'t>> {
        let mut verdicts = Vec::new();
        for (cell, list) in lists.iter().enumerate().filter(|_| !self.positions.is_empty()) {
            for item in list.iter().filter(|item| !item.is_quoted) {
                let parts = parts_between(item.text, self.separator);
                if parts.len() > 1 {
                    verdicts.push((cell, item.text, self.verdict(&parts)));
                }
            }
        }
        // A space between two ids proves nothing about a space between two words.
        let is_proven =
            self.separator != " " && verdicts.iter().any(|&(.., verdict)| verdict == ListVerdict::List);
        let mut chosen = HashSet::new();
        for (cell, text, verdict) in verdicts {
            match verdict {
                ListVerdict::List => chosen.extend([text]),
                ListVerdict::Harmless | ListVerdict::Unclear if is_proven => chosen.extend([text]),
                ListVerdict::Unclear => return Err(Unclear { cell, text, separator: Some(self.separator) }),
                ListVerdict::Harmless | ListVerdict::Name => {}
            }
        }
        Ok(chosen)
    }

    fn verdict(&self, written: &[&str]) -> ListVerdict {
        let parts: Vec<String> = written.iter().map(|part| folded(part)).collect();
        let shapes: Vec<PartPattern> = parts.iter().map(|part| PartPattern::of(part)).collect();
        let alone = parts.iter().filter(|&part| self.alone.contains(part)).count();
        let is_shared =
            parts.iter().any(|part| self.positions.get(part).is_some_and(|found| found.count > 1));
        let are_alike = shapes.iter().all(|shape| *shape == shapes[0] && *shape != PartPattern::Word);
        let are_codes = shapes.iter().all(|shape| matches!(shape, PartPattern::Code(_)));
        let is_numbered = shapes[0] != shapes[1]
            && shapes[1..].iter().all(|shape| matches!(shape, PartPattern::Number | PartPattern::Letter));
        let joins_nodes =
            alone == 0 && shapes[0] != PartPattern::Number && written.iter().all(|part| (self.is_node)(part));
        let unless_harmless =
            if alone > 0 || is_shared { ListVerdict::Unclear } else { ListVerdict::Harmless };
        match self.separator {
            // These stand in names far more often than between them. But `D1-D3` may be a range.
            ":" | "-" | " - "
                if !joins_nodes
                    && (alone == parts.len() || (are_alike && self.stems.contains(&shapes[0]))) =>
            {
                ListVerdict::Unclear
            }
            ":" | "-" | " - " => ListVerdict::Name,
            _ if joins_nodes => ListVerdict::Name,
            _ if is_numbered => self.of_numbered(&parts, &shapes[0]),
            // The first part of a name of several levels is never the second of another.
            "/" | "\\" if parts.iter().any(|part| self.moves(part)) => ListVerdict::List,
            " " if are_codes && parts.iter().any(|part| self.moves(part)) => ListVerdict::List,
            " " if are_alike || (are_codes && alone > 0) => ListVerdict::List,
            " " if are_codes => unless_harmless,
            " " => self.of_words(written, &parts, alone),
            _ if alone > 0 => ListVerdict::List,
            // `2031/4` and `R1/S2` may each be one name.
            "/" | "\\" if are_alike && are_codes => ListVerdict::List,
            "/" | "\\" => unless_harmless,
            _ if are_alike || are_codes => ListVerdict::List,
            _ => unless_harmless,
        }
    }

    /// Whether the part stands at different positions in different names.
    fn moves(&self, part: &str) -> bool {
        self.positions.get(part).is_some_and(|found| found.first < found.last)
    }

    /// `North/1` and `Duct 7` are names, but `D1/2` and `Duct 1 & 2` may be short for two.
    fn of_numbered(&self, parts: &[String], head: &PartPattern) -> ListVerdict {
        let is_known = |name: &String| self.alone.contains(name) || self.positions.contains_key(name);
        let stem = parts[0].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let is_short_for_two = matches!(head, PartPattern::Code(_))
            && parts[1..].iter().any(|tail| {
                let long = format!("{stem}{tail}");
                self.alone.contains(&long) || (self.separator != "/" && is_known(&long))
            });
        let is_head_alone = self.alone.contains(&parts[0]);
        let is_tail_alone = parts[1..].iter().any(|tail| self.alone.contains(tail));
        let is_unclear = match self.separator {
            // "Coast" and "Coast 2" are two ducts, but "Duct 1 2" is a list.
            " " => (is_head_alone && is_tail_alone) || parts.len() > 2 && *head != PartPattern::Word,
            "/" | "\\" => is_head_alone || is_short_for_two,
            _ => {
                is_head_alone
                    || is_tail_alone
                    || is_short_for_two
                    || self.positions.get(&parts[0]).is_some_and(|found| found.count > 1)
            }
        };
        if is_unclear { ListVerdict::Unclear } else { ListVerdict::Name }
    }

    /// Words with spaces between them are a name, unless the column uses them as names of their own.
    fn of_words(&self, written: &[&str], parts: &[String], alone: usize) -> ListVerdict {
        let has_code_alone =
            parts.iter().any(|part| self.alone.contains(part) && PartPattern::of(part) != PartPattern::Word);
        let repeats_itself = parts.len() >= 4 && parts[0] == parts[2];

        let is_small = written.iter().all(|part| !part.contains(char::is_uppercase));
        if has_code_alone && alone < parts.len() || repeats_itself {
            ListVerdict::Unclear
        } else if alone == parts.len() {
            if self.has_other_lists { ListVerdict::Unclear } else { ListVerdict::List }
        } else if !self.has_other_lists
            && (alone > 0 || (is_small && parts.iter().any(|part| self.moves(part))))
        {
            ListVerdict::Unclear
        } else {
            ListVerdict::Name
        }
    }
}
