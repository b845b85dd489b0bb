//! Values that are read one level at a time, so that each knows its place and a list is counted before
//! anything is built from it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::error::Error;
use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use super::layout::{Layout, Presence};
use crate::{Meta, ModelError, UnknownName};

type Cause = Box<dyn Error + Send + Sync>;
type Keyed<'a, S> = Vec<(&'a str, S)>;

/// A well-formed value in some syntax, not yet interpreted.
pub trait Source: Copy {
    type Error;

    fn is_null(self) -> bool;
    /// Whether it is a whole number that is written as one, which `1.0` is not.
    fn is_integer(self) -> bool;
    fn is_list(self) -> bool;
    fn as_flag(self) -> Option<bool>;
    fn as_number(self) -> Option<f64>;
    fn as_text<'a>(self) -> Option<Cow<'a, str>>
    where
        Self: 'a;
    fn as_meta(self) -> Result<Meta, Cause>;
    /// The items of a list, unless there are more than `limit`.
    fn as_items(self, limit: usize) -> Option<impl ExactSizeIterator<Item = Self> + Clone>;
    /// Its fields, if it is an object, with their keys as they are spelt.
    fn as_fields<'a>(self) -> Option<Result<Keyed<'a, Self>, Self::Error>>
    where
        Self: 'a;
    /// The name that a key spells.
    fn key_name(key: &str) -> Cow<'_, str> {
        key.into()
    }

    /// How a message quotes it.
    fn shown(self) -> String;
    /// An error at its place.
    fn refuse(self, message: String) -> Self::Error;
    /// What a constructor refused, at the place of the value at fault if that is known.
    fn refuse_for(culprit: Option<Self>, error: ModelError) -> Self::Error;
    fn with_fault(error: Self::Error, _: Fault) -> Self::Error {
        error
    }
    fn with_cause(error: Self::Error, _: Cause) -> Self::Error {
        error
    }
    /// Makes an error say that a well-formed plan breaks a rule.
    fn invalid(error: Self::Error) -> Self::Error {
        Self::with_fault(error, Fault::InvalidPlan)
    }
}

/// The errors that are more than a wrong field.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    UnknownFormat,
    Version,
    TooLarge,
    InvalidPlan,
}

/// A value, with what messages call it.
#[derive(Clone, Copy, Debug)]
pub struct Value<'a, S: 'a> {
    source: S,
    field: &'a str,
    owner: Owner<S>,
}

/// The object that holds a value.
#[derive(Clone, Copy, Debug)]
enum Owner<S> {
    File,
    Named(&'static str, S),
    Numbered(&'static str, usize),
}

/// A value that has fields, none of them twice.
#[derive(Debug)]
pub struct Object<'a, S> {
    value: Value<'a, S>,
    fields: Keyed<'a, S>,
}

impl<S> Deref for Value<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.source
    }
}

impl<S> Deref for Object<'_, S> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.value.source
    }
}

impl<'a, S: Source> Value<'a, S> {
    /// A whole file, which messages call `name`.
    pub fn file(source: S, name: &'a str) -> Self {
        Self { source, field: name, owner: Owner::File }
    }

    /// Makes messages call it by its position in a list of this `kind`.
    #[must_use]
    pub fn numbered(self, kind: &'static str, index: usize) -> Self {
        Self { owner: Owner::Numbered(kind, index), ..self }
    }

    /// An error that names the owner, the field and the place, and goes on with `problem`.
    pub fn error(self, problem: impl fmt::Display) -> S::Error {
        let owner = match self.owner {
            Owner::File => String::new(),
            Owner::Named(kind, id) => match id.as_text() {
                Some(name) => format!("{kind} \"{name}\": "),
                None => format!("{kind} {}: ", id.shown()),
            },
            Owner::Numbered(kind, index) => format!("{kind} {index}: "),
        };
        self.source.refuse(format!("{owner}`{}` {problem}", self.field))
    }

    pub fn must_be(self, wanted: impl fmt::Display) -> S::Error {
        self.error(format_args!("is {}, but must be {wanted}", self.source.shown()))
    }

    /// An error that goes on with `problem` and its cause.
    pub(super) fn error_from(self, problem: &str, cause: impl Into<Cause>) -> S::Error {
        let cause = cause.into();
        S::with_cause(self.error(format_args!("{problem} {cause}")), cause)
    }

    pub fn text(self) -> Result<Cow<'a, str>, S::Error> {
        self.source.as_text().ok_or_else(|| self.must_be("text in quotes"))
    }

    /// The choice that it names, such as a protection.
    pub fn word<T: FromStr<Err = UnknownName>>(self) -> Result<T, S::Error> {
        self.text()?.parse().map_err(|error| self.error_from("has an", error))
    }

    /// The id of the `kind` of object that it names.
    pub(super) fn id<T>(self, kind: &str, find: impl FnOnce(&str) -> Option<T>) -> Result<T, S::Error> {
        let name = self.text()?;
        find(&name).ok_or_else(|| self.error(format_args!("names the unknown {kind} \"{name}\"")))
    }

    pub fn number(self) -> Result<f64, S::Error> {
        self.source.as_number().filter(|number| number.is_finite()).ok_or_else(|| self.must_be("a number"))
    }

    pub(super) fn whole(self, least: usize, most: usize) -> Result<usize, S::Error> {
        let fits = |number: &f64| number.fract() == 0.0 && (least as f64..=most as f64).contains(number);
        let whole = self.source.as_number().filter(fits).map(|number| number as usize);
        whole.ok_or_else(|| self.must_be(format_args!("a whole number from {least} to {most}")))
    }

    /// A whole number of a plan, which must be written as one: `1.0` is no wavelength.
    pub fn integer(self, least: usize, most: usize) -> Result<usize, S::Error> {
        let number = self.whole(least, most).map_err(S::invalid)?;
        match self.source.is_integer() {
            true => Ok(number),
            false => Err(S::invalid(self.must_be("a whole number without a point or an exponent"))),
        }
    }

    pub fn flag(self) -> Result<bool, S::Error> {
        self.source.as_flag().ok_or_else(|| self.must_be("true or false"))
    }

    pub fn meta(self) -> Result<Meta, S::Error> {
        let problem = "holds a number out of range or a broken escape";
        self.source.as_meta().map_err(|cause| S::with_cause(self.error(problem), cause))
    }

    pub fn list(self, limit: usize) -> Result<impl ExactSizeIterator<Item = Self> + Clone, S::Error> {
        if !self.source.is_list() {
            return Err(self.must_be("a list"));
        }
        let Some(items) = self.source.as_items(limit) else {
            let message = format!("too many entries in `{}`: the limit is {limit}", self.field);
            return Err(S::with_fault(self.source.refuse(message), Fault::TooLarge));
        };
        Ok(items.map(move |source| Self { source, ..self }))
    }

    pub(super) fn pair(self) -> Result<[Self; 2], S::Error> {
        let items: Vec<Self> = self.list(2).into_iter().flatten().collect();
        items.try_into().map_err(|_| self.must_be("a list of two"))
    }

    pub fn object(self) -> Result<Object<'a, S>, S::Error> {
        let fields = self.source.as_fields().ok_or_else(|| self.must_be("an object"))??;
        let object = Object { value: self, fields };
        object.repeated_field().map_or(Ok(object), |value| Err(value.error("is given twice")))
    }

    /// The record at this position in a list of an instance. Messages call it by its `id`.
    pub(super) fn item(self, kind: &'static str, index: usize) -> Result<Object<'a, S>, S::Error> {
        Ok(self.numbered(kind, index).object()?.named_by(kind, "id"))
    }
}

impl<'a, S: Source> Object<'a, S> {
    /// Makes messages call it by its `key` field, if it has one.
    #[must_use]
    pub fn named_by(mut self, kind: &'static str, key: &str) -> Self {
        if let Some(name) = self.get(key) {
            self.value.owner = Owner::Named(kind, name.source);
        }
        self
    }

    pub fn fields(&self) -> impl Iterator<Item = (Cow<'a, str>, Value<'a, S>)> {
        self.fields.iter().map(|&(field, source)| (S::key_name(field), Value { source, field, ..self.value }))
    }

    pub(super) fn only(&self, keep: impl Fn(&str) -> bool) -> Self {
        let fields = self.fields.iter().copied().filter(|(key, _)| keep(&S::key_name(key)));
        Self { value: self.value, fields: fields.collect() }
    }

    pub fn get(&self, key: &str) -> Option<Value<'a, S>> {
        let &(field, source) = self.fields.iter().find(|(field, _)| S::key_name(field) == key)?;
        Some(Value { source, field, ..self.value })
    }

    /// A field for which `null` means the same as absence.
    pub fn filled(&self, key: &str) -> Option<Value<'a, S>> {
        self.get(key).filter(|value| !value.is_null())
    }

    pub fn need(&self, key: &'a str) -> Result<Value<'a, S>, S::Error> {
        self.get(key).ok_or_else(|| Value { field: key, ..self.value }.error("is missing"))
    }

    pub(super) fn field(&self, key: &'a str, presence: Presence) -> Result<Option<Value<'a, S>>, S::Error> {
        match presence {
            Presence::Required => self.need(key).map(Some),
            Presence::Optional => Ok(self.get(key)),
            Presence::Nullable => Ok(self.filled(key)),
        }
    }

    /// The items of a list that may be absent.
    pub fn items(
        &self,
        key: &str,
        limit: usize,
    ) -> Result<impl Iterator<Item = Value<'a, S>> + use<'a, S>, S::Error> {
        Ok(self.get(key).map(|value| value.list(limit)).transpose()?.into_iter().flatten())
    }

    pub fn meta(&self) -> Result<Meta, S::Error> {
        self.get("meta").map_or(Ok(Meta::Null), Value::meta)
    }

    /// The value at the end of a path through nested objects.
    pub fn find(&self, path: &[&str]) -> Option<Value<'a, S>> {
        let (first, rest) = path.split_first()?;
        rest.iter().try_fold(self.filled(first)?, |value, key| value.object().ok()?.filled(key))
    }

    /// Refuses any field but those of a layout, and `meta`, which every object of an instance may have.
    pub(super) fn allow(&self, layout: &Layout) -> Result<(), S::Error> {
        let known = || layout.keys.iter().copied().filter(|&key| key != "meta").chain(["meta"]);
        let Some((_, value)) = self.fields().find(|(name, _)| !known().any(|key| key == name)) else {
            return Ok(());
        };
        let known = Vec::from_iter(known()).join(", ");
        Err(value.error(format_args!("is an unknown field; expected one of: {known}")))
    }

    fn repeated_field(&self) -> Option<Value<'a, S>> {
        const FEW: usize = 8;
        let repeated = if self.fields.len() <= FEW {
            let earlier = |index, name: &str| self.fields().take(index).any(|(other, _)| other == name);
            self.fields().enumerate().find(|(index, (name, _))| earlier(*index, name)).map(|(_, field)| field)
        } else {
            let mut seen = HashSet::new();
            self.fields().find(|(name, _)| !seen.insert(name.clone()))
        };
        repeated.map(|(_, value)| value)
    }
}
