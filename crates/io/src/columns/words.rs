//! Cuts a heading into words.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary::{UNSPACED, sense_of};

/// No heading is longer. What follows is not looked at.
const LONGEST_HEADING: usize = 120;

pub(super) struct Word {
    /// In small letters, without accents.
    pub(super) text: String,
    pub(super) is_bracketed: bool,
    /// No space or sign stands before it, as for the "G" of "100G".
    pub(super) is_attached: bool,
}

impl Word {
    pub(super) fn number(&self) -> Option<f64> {
        self.text.starts_with(|letter: char| letter.is_ascii_digit()).then(|| self.text.parse().ok())?
    }
}

/// "sharedDuct_ID (no.)" is "shared", "duct", "id" and "no". So is "sharedductid no".
pub(super) fn words(heading: &str) -> Vec<Word> {
    let letters: Vec<char> = without_accents(heading).take(LONGEST_HEADING).collect();
    let mut words: Vec<Word> = Vec::new();
    let (mut depth, mut is_in_word) = (0usize, false);
    for (index, &letter) in letters.iter().enumerate() {
        let is_digit_at = |index: usize| letters.get(index).is_some_and(char::is_ascii_digit);
        let is_decimal_point =
            letter == '.' && is_in_word && is_digit_at(index - 1) && is_digit_at(index + 1);
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if !letter.is_alphanumeric() && !is_decimal_point {
            is_in_word = false;
            continue;
        }
        match words.last_mut() {
            Some(word) if is_in_word && !starts_word(&letters, index) => {
                word.text.extend(letter.to_lowercase())
            }
            _ => words.push(Word {
                text: letter.to_lowercase().collect(),
                is_bracketed: depth > 0,
                is_attached: is_in_word,
            }),
        }
        is_in_word = true;
    }
    words.into_iter().flat_map(split_compound).collect()
}

pub(crate) fn without_accents(text: &str) -> impl Iterator<Item = char> {
    // The marks of Japanese letters tell them apart, so only those of alphabets go.
    let is_accent = |letter: char| is_combining_mark(letter) && letter < '\u{3000}';
    let letters = text.nfkd().filter(move |&letter| !is_accent(letter)).nfc();
    letters.map(|letter| match letter {
        'ł' => 'l',
        'ø' => 'o',
        other => other,
    })
}

/// Whether a word starts at `index`, though a letter or a digit stands before it.
fn starts_word(letters: &[char], index: usize) -> bool {
    let [before, here] = [letters[index - 1], letters[index]];
    let is_numeric = |letter: char| letter.is_ascii_digit() || letter == '.';
    is_numeric(before) != is_numeric(here)
        || (before.is_lowercase() && here.is_uppercase())
        || (before.is_ascii() != here.is_ascii() && before.max(here) >= '\u{3000}')
}

/// The known words that an unknown one is made of, or else the word itself. All of it must be known, so
/// that "product" holds no duct and "applicable" no cable.
fn split_compound(word: Word) -> Vec<Word> {
    let parts = match word.text.chars().any(|letter| letter >= '\u{3000}') {
        true => UNSPACED.iter().copied().filter(|known| word.text.contains(known)).collect(),
        false => known_parts(&word.text, 4).unwrap_or_default(),
    };
    if parts.is_empty() {
        return vec![word];
    }
    parts.into_iter().map(|part| Word { text: part.to_owned(), ..word }).collect()
}

fn known_parts(text: &str, most_parts: usize) -> Option<Vec<&str>> {
    if sense_of(text).is_some() {
        return Some(vec![text]);
    }
    if most_parts == 1 {
        return None;
    }
    let cuts = text.char_indices().map(|(offset, _)| offset).rev();
    cuts.filter(|&offset| offset >= 2 && text.len() - offset >= 2).find_map(|offset| {
        let (head, tail) = text.split_at(offset);
        sense_of(head)?;
        Some([vec![head], known_parts(tail, most_parts - 1)?].concat())
    })
}
