use std::error::Error;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use lightpath_model::ModelError;

use crate::limits::MAX_NESTING;
use crate::place::{Place, Spot};
use crate::{ColumnRole, Setting};

pub(crate) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// Why a file was refused. Its message names the file, the line, the field and the value, as far as
/// they are known, and includes the message of its [source](Error::source).
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    place: Place,
    setting: Option<Setting>,
    source: Option<Box<dyn Error + Send + Sync>>,
}

/// The sorts of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file cannot be opened or read. The source is an [`io::Error`].
    Io,
    /// The file is empty, or in no format that the library reads.
    UnknownFormat,
    /// The file is in another version of Lightpath's format.
    Version,
    /// The file breaks the grammar of its format, or is cut off.
    Syntax,
    /// The file is past a limit of size or nesting.
    TooLarge,
    /// A field is unknown, missing, repeated or of the wrong type, or names something that is not there.
    Content,
    /// The file can be read in more than one way.
    Ambiguous,
    /// The file describes something that is no instance. The source is a [`ModelError`].
    Model,
    /// The file is a well-formed plan that breaks a rule of validity.
    InvalidPlan,
    /// The [options](crate::ReadOptions) are out of range, or do not fit the file.
    Options,
    /// The file has a warning, and the options are [strict](crate::ReadOptions::with_strict).
    Strict,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, message: impl fmt::Display) -> Self {
        let (message, place) = (message.to_string(), Place::default());
        Self(Box::new(Details { kind, message, place, setting: None, source: None }))
    }

    pub(crate) fn from_source(kind: ReadErrorKind, source: impl Error + Send + Sync + 'static) -> Self {
        Self::new(kind, &source).caused_by(source)
    }

    pub(crate) fn too_many(what: impl fmt::Display, limit: usize) -> Self {
        Self::new(ReadErrorKind::TooLarge, format_args!("too many {what}: the limit is {limit}"))
    }

    /// A column or an attribute may hold `what`, which a plan must not lose. One of the `roles` would say so.
    pub(crate) fn doubtful(heading: &str, what: &str, roles: &[ColumnRole]) -> Self {
        let heading = &heading[..heading.floor_char_boundary(120)];
        let choices: Vec<_> = roles.iter().map(|role| format!("{role}=\"{heading}\"")).collect();
        let choices = if choices.is_empty() {
            String::new()
        } else {
            format!("read it with {}, or ", choices.join(" or "))
        };
        let message =
            format_args!("`{heading}` may hold {what}; {choices}leave it out with ignore=\"{heading}\"");
        Self::new(ReadErrorKind::Ambiguous, message).settled_by(Setting::Columns)
    }

    /// An error with the message, the place and the setting of a warning.
    pub(crate) fn strict(message: String, place: Place, setting: Option<Setting>) -> Self {
        Self(Box::new(Details { kind: ReadErrorKind::Strict, message, place, setting, source: None }))
    }

    pub(crate) fn caused_by(mut self, source: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        self.0.source = Some(source.into());
        self
    }

    pub(crate) fn at(mut self, spot: Spot<'_>) -> Self {
        self.0.place = spot.place();
        self
    }

    pub(crate) fn with_kind(mut self, kind: ReadErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.place.path.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn settled_by(mut self, setting: Setting) -> Self {
        self.0.setting = Some(setting);
        self
    }

    /// As [`settled_by`](Self::settled_by), unless it has its option already.
    pub(crate) fn or_settled_by(mut self, setting: Setting) -> Self {
        self.0.setting.get_or_insert(setting);
        self
    }

    /// Adds that the code page was a guess, which may be the real cause.
    pub(crate) fn after_guessed_encoding(mut self) -> Self {
        if !self.0.message.is_ascii() && self.0.setting.is_none() {
            self.0.message += " (the text is not UTF-8, and is read as Windows-1252)";
            self.0.setting = Some(Setting::Encoding);
        }
        self
    }

    /// The option that gets past it, if there is one.
    pub fn setting(&self) -> Option<Setting> {
        self.0.setting
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The file, if it was read by its path.
    pub fn path(&self) -> Option<&Path> {
        self.0.place.path.as_deref()
    }

    /// The line, or the row of a sheet, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.line
    }

    /// Whether the file is a readable plan that is invalid for its instance in a way that a
    /// [`Plan`](lightpath_model::Plan) cannot hold, such as by an unknown link or a broken route.
    pub fn is_invalid_plan(&self) -> bool {
        self.kind() == ReadErrorKind::InvalidPlan
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0.place, self.0.message)
    }
}

impl Error for ReadError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

/// The errors about a place.
impl Spot<'_> {
    pub(crate) fn error(self, message: impl fmt::Display) -> ReadError {
        ReadError::new(ReadErrorKind::Content, message).at(self)
    }

    pub(crate) fn syntax(self, message: impl fmt::Display) -> ReadError {
        ReadError::new(ReadErrorKind::Syntax, message).at(self)
    }

    pub(crate) fn ambiguous(self, message: impl fmt::Display) -> ReadError {
        ReadError::new(ReadErrorKind::Ambiguous, message).at(self)
    }

    pub(crate) fn too_deep(self) -> ReadError {
        ReadError::too_many("levels of nesting", MAX_NESTING).at(self)
    }

    /// Adds what stands here to a list, unless that has reached its limit.
    pub(crate) fn push<T>(
        self,
        list: &mut Vec<T>,
        item: T,
        what: &str,
        limit: usize,
    ) -> Result<(), ReadError> {
        if list.len() >= limit {
            return Err(ReadError::too_many(what, limit).at(self));
        }
        list.push(item);
        Ok(())
    }
}

pub(crate) fn refusal(setting: Setting, message: impl fmt::Display) -> ReadError {
    ReadError::new(ReadErrorKind::Options, message).settled_by(setting)
}

pub(crate) fn model_error(error: ModelError) -> ReadError {
    ReadError::from_source(ReadErrorKind::Model, error)
}

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {source}", path.display())]
#[non_exhaustive]
pub struct WriteError {
    /// The file.
    pub path: PathBuf,
    /// What the operating system said.
    pub source: io::Error,
}
