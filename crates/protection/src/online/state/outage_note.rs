//! Failures in progress as a note of a plan, so that a controller can stop and resume in the middle of them.
//!
//! ```json
//! {"down": ["link:AB"], "switched": [[3, 0]], "awaiting_backup": [5]}
//! ```
//!
//! Connections go by their positions in the plan, each of `switched` with the position of its backup. One
//! that is cut and not listed there is lost.

use lightpath_model::{Failure, Meta};

use super::LiveState;
use super::connection::ConnectionState;
use super::ledger::Regenerators;

const DOWN: &str = "down";
const SWITCHED: &str = "switched";
const AWAITING_BACKUP: &str = "awaiting_backup";

impl LiveState {
    /// The note, if there is anything to say.
    pub(in crate::online) fn outage_note(&self) -> Option<Meta> {
        let number = |position: usize| Meta::Integer(position as i64);
        let (mut switched, mut awaiting) = (Vec::new(), Vec::new());
        for (position, connection) in self.registry.iter().enumerate() {
            if let Some(backup) = connection.backup_in_use() {
                switched.push(Meta::List(vec![number(position), number(backup)]));
            }
            if connection.awaits_backup {
                awaiting.push(number(position));
            }
        }
        let down: Vec<Meta> =
            self.failures.iter().map(|&failure| failure.name(&self.network).into()).collect();
        let has_news = !down.is_empty() || !awaiting.is_empty();
        has_news.then(|| {
            Meta::map([(DOWN, down.into()), (SWITCHED, switched.into()), (AWAITING_BACKUP, awaiting.into())])
        })
    }

    /// Brings a network that was just made from a plan into the state of its note, or says what is wrong.
    pub(in crate::online) fn resume_outage(&mut self, note: &Meta) -> Result<(), String> {
        let down = list(note, DOWN)?.iter().map(|entry| match entry {
            Meta::Text(name) => Failure::find(&self.network, name)
                .ok_or_else(|| format!("names the unknown failure \"{name}\"")),
            _ => Err(format!("has an entry of `{DOWN}` that is no name")),
        });
        self.leave_what_is_down(down.collect::<Result<_, _>>()?);

        let ids = self.registry.ids();
        for entry in list(note, SWITCHED)? {
            let pair = if let Meta::List(pair) = entry { &pair[..] } else { &[] };
            let [connection, backup] = pair else {
                return Err(format!("has an entry of `{SWITCHED}` that is no pair"));
            };
            let (at, backup) = (position(connection, ids.len())?, position(backup, usize::MAX)?);
            let lost =
                self.registry.get(ids[at]).filter(|lost| matches!(lost.state, ConnectionState::Lost(_)));
            let is_entitled = lost.is_some_and(|lost| self.entitlement(lost, Some(backup)) == Ok(backup));
            if !is_entitled || !self.switch(ids[at], backup, Regenerators::WholePool) {
                return Err(format!("puts connection {at} on backup {backup}, which it cannot be on"));
            }
        }
        for entry in list(note, AWAITING_BACKUP)? {
            if let Some(connection) = self.registry.get_mut(ids[position(entry, ids.len())?]) {
                connection.awaits_backup = true;
            }
        }
        Ok(())
    }
}

fn list<'a>(note: &'a Meta, key: &str) -> Result<&'a [Meta], String> {
    match note.get(key) {
        Some(Meta::List(entries)) => Ok(entries),
        _ => Err(format!("has no list `{key}`")),
    }
}

fn position(entry: &Meta, count: usize) -> Result<usize, String> {
    let number = if let Meta::Integer(number) = *entry { usize::try_from(number).ok() } else { None };
    number
        .filter(|&number| number < count)
        .ok_or_else(|| format!("has {entry:?}, which is no position in the plan"))
}
