//! Cuts a cell of spectrum into numbers, words and dashes.

use super::scale::{Frequency, Scale};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    /// In small letters.
    Word(String),
    /// It makes a range, or a number negative.
    Dash,
    /// A comma, a semicolon or another sign between the items of a list.
    Break,
}

/// `None` if the text has a sign or a number that means nothing here.
pub(super) fn tokens(text: &str, scale: Option<Scale>, decimal_mark: Option<char>) -> Option<Vec<Token>> {
    let text = text.to_lowercase().replace("...", "-").replace("..", "-").replace("->", "-");
    let (mut tokens, mut rest) = (Vec::new(), &*text);
    while let Some(letter) = rest.chars().next() {
        let mut length = letter.len_utf8();
        match letter {
            '0'..='9' => {
                let run = leading(rest, |letter| letter.is_ascii_digit() || ".,".contains(letter));
                let run = with_exponent(rest, run.trim_end_matches(['.', ',']));
                tokens.extend(numbers(run, scale, decimal_mark)?.into_iter().map(Token::Number));
                length = run.len();
            }
            '-' | '\u{2010}'..='\u{2014}' | '\u{2212}' | '~' | '～' | '…' | '→' => {
                tokens.push(Token::Dash)
            }
            _ if ",;|/+&\n，；、".contains(letter) => tokens.push(Token::Break),
            _ if letter.is_whitespace() || "()[]{}'\"=:#@._".contains(letter) => {}
            _ if letter.is_alphabetic() => {
                let word = leading(rest, char::is_alphabetic);
                tokens.push(match word {
                    "to" | "thru" | "through" | "bis" | "à" | "a" | "al" | "tot" => Token::Dash,
                    "and" | "und" | "et" | "y" | "e" | "en" => Token::Break,
                    _ => Token::Word(word.to_owned()),
                });
                length = word.len();
            }
            _ => return None,
        }
        rest = &rest[length..];
    }
    Some(tokens)
}

fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|letter| !belongs(letter)).unwrap_or(text.len())]
}

/// The `digits` that `text` starts with, and any exponent behind them, as in `1.931e+14`.
fn with_exponent<'t>(text: &'t str, digits: &'t str) -> &'t str {
    let rest = &text[digits.len()..];
    let Some(power) = rest.strip_prefix("e+").or(rest.strip_prefix('e')) else { return digits };
    match leading(power, |letter| letter.is_ascii_digit()).len() {
        0 => digits,
        length => &text[..text.len() - power.len() + length],
    }
}

/// `193,15` is one number, and `21,22` two.
fn numbers(run: &str, scale: Option<Scale>, decimal_mark: Option<char>) -> Option<Vec<f64>> {
    let parse = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    let is_light = |number: &f64| Frequency::of_physical(*number).is_some();
    let one = match run.split([',', '.']).collect::<Vec<_>>()[..] {
        ["1", hundreds, fraction] if run.contains('.') => {
            parse(&format!("1{hundreds}.{fraction}")).filter(is_light)
        }
        [whole, fraction] if run.contains(',') => parse(&format!("{whole}.{fraction}")).filter(|number| {
            // A list would rise.
            let is_no_list = fraction.starts_with('0') || parse(fraction) < parse(whole);
            match scale {
                Some(Scale::Physical | Scale::Hertz) => {
                    !parse(fraction).is_some_and(|next| is_light(&next)) || decimal_mark == Some(',')
                }
                Some(Scale::FlexN | Scale::FlexPair) => false,
                _ if is_light(number) => is_no_list && decimal_mark != Some('.'),
                Some(Scale::Itu) => fraction == "5" && is_no_list && decimal_mark != Some('.'),
                _ => false,
            }
        }),
        _ => None,
    };
    one.map_or_else(|| run.split(',').map(parse).collect(), |number| Some(vec![number]))
}
