//! The places in the spectrum that a cell names, before any grid is known.

use super::scale::{Frequency, M_STEP_GHZ, NANOMETRES, Scale};
use super::tokens::{Token, tokens};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mention {
    /// The first and the last of some wavelengths or slots, counted from 0.
    Numbers([usize; 2]),
    /// The centres of the first and the last of some channels, and the width of each if it is stated.
    Channels { centres: [Frequency; 2], width_ghz: Option<f64> },
    /// All that lies between two frequencies.
    Between([Frequency; 2]),
}

/// A number with the word before it and the unit behind it, as in `C21` and `193.1 THz`.
#[derive(Clone, Copy)]
pub(super) struct Term<'t> {
    prefix: Option<&'t str>,
    value: f64,
    unit: Option<&'t str>,
}

/// A term, or the two ends of a range.
pub(super) type Item<'t> = (Term<'t>, Option<Term<'t>>);

const UNITS: [&str; 5] = ["thz", "ghz", "mhz", "hz", "nm"];
/// Before a number these say no more than a heading does.
const LABELS: [&str; 14] = [
    "ch", "chan", "channel", "channels", "kanal", "canal", "slot", "slots", "λ", "lambda", "wl", "no", "nr",
    "f",
];

impl Term<'_> {
    /// Its number, unless a word tells what that is.
    pub(super) fn bare(self) -> Option<f64> {
        (self.prefix.is_none() && self.unit.is_none()).then_some(self.value)
    }

    fn width_ghz(self) -> Option<f64> {
        let ghz = match (self.prefix, self.unit) {
            (Some("m"), None) if self.value.fract() == 0.0 => self.value * M_STEP_GHZ,
            (None, Some("ghz")) if self.value < 10_000.0 => self.value,
            _ => return None,
        };
        (ghz > 0.0).then_some(ghz)
    }

    fn place(self, scale: Scale) -> Option<Place> {
        // A width of 1500 GHz is no wave of 1500 nm.
        let is_in_hertz = self.unit.map_or(scale == Scale::Hertz, |unit| unit != "nm");
        let light = || {
            Frequency::of_physical(self.value)
                .filter(|_| !(is_in_hertz && NANOMETRES.contains(&self.value)))
                .map(Place::Light)
        };
        let channel = |letter| Frequency::of_itu(letter, self.value).map(Place::Channel);
        match (self.prefix, self.unit, scale) {
            (None, Some(_), _) => light(),
            (Some(_), Some(_), _) => None,
            (Some("n"), ..) | (None, _, Scale::FlexN | Scale::FlexPair) => {
                Frequency::of_n(self.value).map(Place::Channel)
            }
            (Some(letter), ..) => channel(letter),
            (None, _, Scale::Physical | Scale::Hertz) => light(),
            (None, _, Scale::Itu) => light().or_else(|| channel("itu")),
            (None, _, Scale::Counted { first }) => {
                let number = self.value - f64::from(first);
                (number >= 0.0 && number.fract() == 0.0).then_some(Place::Number(number as usize))
            }
        }
    }
}

enum Place {
    Number(usize),
    Channel(Frequency),
    Light(Frequency),
}

pub(super) fn items(mut tokens: &[Token], scale: Option<Scale>) -> Option<Vec<Item<'_>>> {
    let is_signed = matches!(scale, Some(Scale::FlexN | Scale::FlexPair));
    let mut items = Vec::new();
    while let Some((token, rest)) = tokens.split_first() {
        if *token == Token::Break {
            tokens = rest;
            continue;
        }
        let (mut first, mut last) = (term(&mut tokens, is_signed)?, None);
        if let [Token::Dash, rest @ ..] = tokens {
            tokens = rest;
            // In `C21-24` and `191.3-192 THz` one word serves both ends.
            let other = term(&mut tokens, is_signed)?;
            first.unit = first.unit.or(other.unit);
            last = Some(Term {
                prefix: other.prefix.or(first.prefix),
                unit: other.unit.or(first.unit),
                ..other
            });
        }
        items.push((first, last));
    }
    Some(items)
}

/// Takes one term off the front.
fn term<'t>(tokens: &mut &'t [Token], is_signed: bool) -> Option<Term<'t>> {
    let (mut prefix, mut has_word, mut sign) = (None, false, 1.0);
    while let [Token::Word(word), rest @ ..] = *tokens {
        prefix = if LABELS.contains(&&**word) { prefix } else { Some(&**word) };
        (*tokens, has_word) = (rest, true);
    }
    if let [Token::Dash, rest @ ..] = *tokens {
        match prefix {
            Some("n") => sign = -1.0,
            None if is_signed => sign = -1.0,
            // As in `CH-21`.
            _ if has_word => {}
            _ => return None,
        }
        *tokens = rest;
    }
    let (value, unit, rest) = match *tokens {
        [Token::Number(value), Token::Word(unit), rest @ ..] if UNITS.contains(&&**unit) => {
            (value, Some(&**unit), rest)
        }
        [Token::Number(value), rest @ ..] => (value, None, rest),
        _ => return None,
    };
    *tokens = rest;
    Some(Term { prefix, value: sign * value, unit })
}

pub(super) fn mentions(items: &[Item<'_>], scale: Scale) -> Option<Vec<Mention>> {
    let mut mentions = Vec::new();
    for &(first, last) in items {
        if let (Some(Mention::Channels { width_ghz: open @ None, .. }), None) = (mentions.last_mut(), last) {
            let is_m = scale == Scale::FlexPair && first.bare().is_some();
            *open =
                if is_m { Some(Term { prefix: Some("m"), ..first }.width_ghz()?) } else { first.width_ghz() };
            if open.is_some() {
                continue;
            }
        }
        let rising = |a: Frequency, b: Frequency| if a.ghz <= b.ghz { [a, b] } else { [b, a] };
        mentions.push(match (first.place(scale)?, last.unwrap_or(first).place(scale)?) {
            (Place::Number(a), Place::Number(b)) if a <= b => Mention::Numbers([a, b]),
            (Place::Light(a), Place::Light(b)) if a != b => Mention::Between(rising(a, b)),
            (Place::Light(a), Place::Light(b)) | (Place::Channel(a), Place::Channel(b)) => {
                Mention::Channels { centres: rising(a, b), width_ghz: None }
            }
            _ => return None,
        });
    }
    Some(mentions)
}

/// What a cell names by itself, with no heading to give its numbers a scale.
fn plain_mentions(cell: &str) -> Vec<Mention> {
    let scale = Scale::Physical;
    let read = || {
        mentions(
            &items(&tokens(&cell[..cell.floor_char_boundary(200)], Some(scale), None)?, Some(scale))?,
            scale,
        )
    };
    read().unwrap_or_default()
}

/// Whether a cell lists channels such as `C21`, or frequencies such as `193.1`.
pub(crate) fn names_spectrum(cell: &str) -> bool {
    // A whole number may be a count.
    !plain_mentions(cell).is_empty() && cell.parse::<u16>().is_err()
}

/// Whether a cell lists ranges such as `191.3-196.1`.
pub(crate) fn is_range_of_light(cell: &str) -> bool {
    let mentions = plain_mentions(cell);
    !mentions.is_empty() && mentions.iter().all(|mention| matches!(mention, Mention::Between(_)))
}
