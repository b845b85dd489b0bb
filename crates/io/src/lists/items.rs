//! The parts of a list that no one would doubt: those between brackets, quotes, commas and semicolons.

use crate::units::is_blank;

const FIRM_SEPARATORS: [char; 8] = [';', '|', ',', '\n', '\t', '；', '，', '、'];
const BRACKETS: [[char; 2]; 3] = [['[', ']'], ['{', '}'], ['(', ')']];
const QUOTES: [[char; 2]; 4] = [['"', '"'], ['\'', '\''], ['“', '”'], ['‘', '’']];
/// Brackets further inside one another are part of a name.
const DEEPEST: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Item<'t> {
    pub(crate) text: &'t str,
    /// It stands in quotes, so it is one name whatever it holds.
    pub(crate) is_quoted: bool,
}

/// The items of `D1; D2`, `['D1', 'D2']` or `{1, 2}`, without those that say "nothing".
pub(crate) fn items(list: &str) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    add_items(inside_brackets(list).unwrap_or(list), 0, &mut items);
    items
}

fn add_items<'t>(list: &'t str, depth: usize, items: &mut Vec<Item<'t>>) {
    for mut part in top_level_parts(list, |letter| FIRM_SEPARATORS.contains(&letter)) {
        // As in "D1, D2, and D3".
        part = ["and ", "& "].iter().find_map(|word| part.strip_prefix(word)).unwrap_or(part).trim_start();
        // Quoted names may follow each other with a space alone, as NumPy writes them.
        while let Some((quoted, rest)) = leading_quote(part) {
            items.extend((!is_blank(quoted)).then_some(Item { text: quoted, is_quoted: true }));
            part = rest.trim_start_matches(|letter: char| letter.is_whitespace() || "/+&>".contains(letter));
        }
        match inside_brackets(part).filter(|_| depth < DEEPEST) {
            Some(inside) => add_items(inside, depth + 1, items),
            None if is_blank(part) => {}
            None if part.starts_with('[') && part.ends_with(']') && depth < DEEPEST => {
                for inside in part.split(['[', ']']) {
                    add_items(inside.trim_matches(|letter: char| " /+&>".contains(letter)), depth + 1, items);
                }
            }
            None => items.push(Item { text: part, is_quoted: false }),
        }
    }
}

/// The text in the quotes that `text` starts with, and what follows them.
fn leading_quote(text: &str) -> Option<(&str, &str)> {
    // Python 2 writes `u'D1'`.
    let text = text.strip_prefix('u').filter(|rest| rest.starts_with('\'')).unwrap_or(text);
    let (quoted, rest) =
        QUOTES.iter().find_map(|&[open, close]| text.strip_prefix(open)?.split_once(close))?;
    (!rest.starts_with(char::is_alphanumeric)).then_some((quoted.trim(), rest))
}

/// What the brackets around all of `text` hold. A program may have put its word for a list before them.
fn inside_brackets(text: &str) -> Option<&str> {
    let wrappers = ["set", "frozenset", "list", "array", "np.array", "c", "np.int64", "np.int32", "np.str_"];
    let text = match text.split_once('(') {
        Some((word, _)) if wrappers.contains(&word) => &text[word.len()..],
        _ => text,
    };
    let inside = BRACKETS
        .iter()
        .chain(&[['<', '>']])
        .find_map(|&[open, close]| text.strip_prefix(open)?.strip_suffix(close))?;
    is_balanced(inside).then_some(inside)
}

fn depth_change(letter: char) -> isize {
    let is_at = |side: usize| BRACKETS.iter().any(|pair| pair[side] == letter);
    isize::from(is_at(0)) - isize::from(is_at(1))
}

fn is_balanced(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|letter| {
        depth += depth_change(letter);
        depth >= 0
    }) && depth == 0
}

/// The trimmed parts between the separators that stand outside brackets and quotes.
pub(crate) fn top_level_parts(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let heeds_brackets = is_balanced(text);
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    let (mut quoted_until, mut may_open_quote) = (0, true);
    for (offset, letter) in text.char_indices() {
        if offset < quoted_until {
            continue;
        }
        // Looking no further than a name can be long keeps this linear.
        let ahead = &text[offset..text.floor_char_boundary(offset + 300)];
        if let Some((_, rest)) = leading_quote(ahead).filter(|_| may_open_quote) {
            quoted_until = offset + ahead.len() - rest.len();
        } else if depth == 0 && is_separator(letter) {
            parts.push(text[start..offset].trim());
            start = offset + letter.len_utf8();
        } else if heeds_brackets {
            depth += depth_change(letter);
        }
        may_open_quote = !letter.is_alphanumeric();
    }
    parts.push(text[start..].trim());
    parts
}
