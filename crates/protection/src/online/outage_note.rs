//! Failures in progress as a note of a plan, so that a controller can stop and resume in the middle of them.
//!
//! ```json
//! {"down": ["link:AB"], "switched": [[3, 0]], "awaiting_backup": [5]}
//! ```
//!
//! Connections go by their positions in the plan, each of `switched` with the position of its backup. One
//! that is cut and not listed there is lost.

use lightpath_model::{Failure, Meta};

use super::connection::{ConnectionState, LiveConnection};
use super::live::LiveNetwork;
use super::outage::{Outage, SpareUse};

const DOWN: &str = "down";
const SWITCHED: &str = "switched";
const AWAITING_BACKUP: &str = "awaiting_backup";

impl LiveNetwork {
    /// The note, if there is anything to say.
    pub(super) fn outage_note(&self) -> Option<Meta> {
        let number = |position: usize| Meta::Integer(position as i64);
        let (mut switched, mut awaiting) = (Vec::new(), Vec::new());
        for (position, connection) in self.connections().enumerate() {
            if connection.state == ConnectionState::Switched {
                switched.push(Meta::List(vec![number(position), number(connection.backup_in_use)]));
            }
            if connection.awaits_backup {
                awaiting.push(number(position));
            }
        }
        let down: Vec<Meta> =
            self.down().iter().map(|&failure| failure.name(self.network()).into()).collect();
        let has_news = !down.is_empty() || !awaiting.is_empty();
        has_news.then(|| {
            Meta::map([(DOWN, down.into()), (SWITCHED, switched.into()), (AWAITING_BACKUP, awaiting.into())])
        })
    }

    /// Brings a network that was just made from a plan into the state of its note, or says what is wrong.
    pub(super) fn resume_outage(&mut self, note: &Meta) -> Result<(), String> {
        let network = self.network().clone();
        let down = list(note, DOWN)?.iter().map(|entry| match entry {
            Meta::Text(name) => {
                Failure::find(&network, name).ok_or_else(|| format!("names the unknown failure \"{name}\""))
            }
            _ => Err(format!("has an entry of `{DOWN}` that is no name")),
        });
        self.outage = Outage::new(&network, down.collect::<Result<_, _>>()?);
        self.leave_what_is_down();

        let mut spare = SpareUse::new(&network, self.books.actual(), self.registry.iter());
        let mut connections: Vec<&mut LiveConnection> = self.registry.iter_mut().collect();
        for entry in list(note, SWITCHED)? {
            let pair = if let Meta::List(pair) = entry { &pair[..] } else { &[] };
            let [connection, backup] = pair else {
                return Err(format!("has an entry of `{SWITCHED}` that is no pair"));
            };
            let (at, backup) = (position(connection, connections.len())?, position(backup, usize::MAX)?);
            let connection = &mut *connections[at];
            let is_entitled = matches!(connection.state, ConnectionState::Lost(_))
                && self
                    .outage
                    .entitlements(&network, connection)
                    .is_ok_and(|backups| backups.contains(&backup));
            if !is_entitled || !spare.switch(connection, backup) {
                return Err(format!("puts connection {at} on backup {backup}, which it cannot be on"));
            }
        }
        for entry in list(note, AWAITING_BACKUP)? {
            let at = position(entry, connections.len())?;
            connections[at].awaits_backup = true;
        }
        self.close_channels();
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
