//! Free-form data in any format.
//!
//! [`Meta`] reads itself by asking the format what comes next, which binary formats cannot say. There it
//! travels as a flat list of tokens.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Meta;

/// As deep as JSON readers go. It keeps the input from overflowing the stack.
const DEEPEST: usize = 128;

pub(super) struct PortableMeta(pub(super) Meta);

/// A value. Those inside a list or a map follow it.
#[derive(Serialize, Deserialize)]
enum Token {
    Null,
    Bool(bool),
    Integer(i64),
    Number(f64),
    Text(String),
    List { length: usize },
    Map { keys: Vec<String> },
}

impl Serialize for PortableMeta {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            self.0.serialize(serializer)
        } else {
            tokens(&self.0).serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for PortableMeta {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return Meta::deserialize(deserializer).map(Self);
        }
        let mut tokens = Vec::deserialize(deserializer)?.into_iter();
        let meta = value(&mut tokens, DEEPEST).filter(|_| tokens.next().is_none());
        meta.map(Self).ok_or_else(|| D::Error::custom("`meta` is malformed, or nests too deep"))
    }
}

fn tokens(meta: &Meta) -> Vec<Token> {
    let (mut tokens, mut pending) = (Vec::new(), vec![meta]);
    while let Some(meta) = pending.pop() {
        tokens.push(match meta {
            Meta::Null => Token::Null,
            &Meta::Bool(flag) => Token::Bool(flag),
            &Meta::Integer(number) => Token::Integer(number),
            &Meta::Number(number) => Token::Number(number),
            Meta::Text(text) => Token::Text(text.clone()),
            Meta::List(items) => {
                pending.extend(items.iter().rev());
                Token::List { length: items.len() }
            }
            Meta::Map(entries) => {
                pending.extend(entries.values().rev());
                Token::Map { keys: entries.keys().cloned().collect() }
            }
        });
    }
    tokens
}

fn value(tokens: &mut impl Iterator<Item = Token>, depth_left: usize) -> Option<Meta> {
    let inner_depth = depth_left.checked_sub(1)?;
    Some(match tokens.next()? {
        Token::Null => Meta::Null,
        Token::Bool(flag) => Meta::Bool(flag),
        Token::Integer(number) => Meta::Integer(number),
        Token::Number(number) => Meta::Number(number),
        Token::Text(text) => Meta::Text(text),
        Token::List { length } => {
            Meta::List((0..length).map(|_| value(tokens, inner_depth)).collect::<Option<_>>()?)
        }
        Token::Map { keys } => {
            let entries = keys.into_iter().map(|key| Some((key, value(tokens, inner_depth)?)));
            Meta::Map(entries.collect::<Option<BTreeMap<_, _>>>()?)
        }
    })
}
