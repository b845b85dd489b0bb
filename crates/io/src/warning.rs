use std::collections::BTreeSet;
use std::fmt;
use std::panic::Location;
use std::path::Path;

use crate::columns::Stated;
use crate::place::{Place, Spot};
use crate::{ReadError, Setting};

/// Something that a reader dropped or assumed. Like cases make one warning, which describes the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
    place: Place,
    count: usize,
    setting: Option<Setting>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// The text is not Unicode, and a code page is assumed.
    Encoding,
    /// A link or a demand from a node to itself is left out.
    SelfLoop,
    /// Links between the same two nodes are kept apart.
    ParallelLinks,
    /// One-way links are paired, or given a fibre back.
    OneWayLinks,
    /// A name is changed because it is repeated, or is nearly the same as another.
    Name,
    /// A node has no position.
    MissingPosition,
    /// Traffic is turned into connections.
    TrafficConverted,
    /// The file's traffic has no unit and is past the limits, so the instance has no demands.
    TrafficLeftOut,
    /// Nodes can fail, because the file asks for something that needs it.
    NodeFailures,
    /// Something else in the file is left out or not used.
    Dropped,
    /// Something else that the file does not say is assumed.
    Assumed,
}

impl Warning {
    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The file, if it was read by its path.
    pub fn path(&self) -> Option<&Path> {
        self.place.path.as_deref()
    }

    /// The line of the first case, or its row in a sheet, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.line
    }

    /// The number of cases.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The option that decides the matter, if there is one.
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    pub(crate) fn settled_by(&mut self, setting: Setting) {
        self.setting = Some(setting);
    }

    /// The warning as an error. There are `others` behind it.
    pub(crate) fn to_error(&self, others: usize) -> ReadError {
        let others = if others == 0 { String::new() } else { format!(", as are {others} more") };
        let message = format!("{} (in a strict reading this warning is an error{others})", self.message);
        ReadError::strict(message, self.place.clone(), self.setting)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.place, self.message)?;
        if self.count > 1 { write!(f, " (and {} more like it)", self.count - 1) } else { Ok(()) }
    }
}

/// The warnings about one file.
#[derive(Default)]
pub(crate) struct Warnings {
    by_origin: Vec<(&'static Location<'static>, Warning)>,
    unused: BTreeSet<String>,
    /// The positions of the options' columns that were found in this file.
    applied: BTreeSet<usize>,
}

impl Warnings {
    /// Adds a warning, or counts one more case of that which the same line of code gave before.
    #[track_caller]
    pub(crate) fn add(
        &mut self,
        kind: WarningKind,
        spot: Spot<'_>,
        message: impl fmt::Display,
    ) -> &mut Warning {
        let origin = Location::caller();
        let index = self.by_origin.iter().position(|&(earlier, _)| earlier == origin).unwrap_or_else(|| {
            let warning =
                Warning { kind, message: message.to_string(), place: spot.place(), count: 0, setting: None };
            self.by_origin.push((origin, warning));
            self.by_origin.len() - 1
        });
        let warning = &mut self.by_origin[index].1;
        warning.count += 1;
        warning
    }

    /// Adds a warning about the file as a whole, however often it is noticed.
    #[track_caller]
    pub(crate) fn once(
        &mut self,
        kind: WarningKind,
        spot: Spot<'_>,
        message: impl fmt::Display,
    ) -> &mut Warning {
        let warning = self.add(kind, spot, message);
        warning.count = 1;
        warning
    }

    pub(crate) fn unknown_unit(&mut self, unit: &str, spot: Spot<'_>) {
        let message = format_args!(
            "the unit \"{unit}\" is not known as a bit rate, so the traffic counts as having none"
        );
        self.once(WarningKind::Assumed, spot, message).settled_by(Setting::LineRate);
    }

    pub(crate) fn note_applied(&mut self, stated: Stated) {
        self.applied.insert(stated.position);
    }

    pub(crate) fn has_applied(&self, position: usize) -> bool {
        self.applied.contains(&position)
    }

    pub(crate) fn has(&self, kind: WarningKind) -> bool {
        self.by_origin.iter().any(|(_, warning)| warning.kind == kind)
    }

    /// Notes an attribute or a column that has no place in an instance.
    pub(crate) fn unused(&mut self, name: &str) {
        const MOST_LISTED: usize = 40;
        if self.unused.len() < MOST_LISTED && !self.unused.contains(name) {
            self.unused.insert(name.to_owned());
        }
    }

    pub(crate) fn finish(mut self, path: Option<&Path>) -> impl Iterator<Item = Warning> {
        let unused: Vec<String> = self.unused.iter().map(|name| format!("`{name}`")).collect();
        if !unused.is_empty() {
            let message = format!("not used: {}", unused.join(", "));
            self.add(WarningKind::Dropped, Spot::Unknown, message).settled_by(Setting::Columns);
        }
        self.by_origin.into_iter().map(move |(_, mut warning)| {
            warning.place.path = path.map(Path::to_owned);
            warning
        })
    }
}
