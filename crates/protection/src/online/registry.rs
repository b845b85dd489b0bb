//! The live connections, by id and by name.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use lightpath_model::Protection;

use super::connection::{ConnectionId, ConnectionState, LiveConnection};
use super::request::Request;
use crate::placing::Placement;

/// Tells the ids of one live network from those of another.
static OWNERS: AtomicU32 = AtomicU32::new(0);

#[derive(Debug)]
pub(super) struct Registry {
    pub(super) next_serial: u64,
    owner: u32,
    /// An entry outlives its connection, so that the next one is written in place.
    entries: Vec<LiveConnection>,
    vacant: Vec<u32>,
    names: HashMap<Arc<str>, BTreeSet<ConnectionId>>,
}

impl Registry {
    pub(super) fn new() -> Self {
        let owner = OWNERS.fetch_add(1, Ordering::Relaxed);
        Self { next_serial: 1, owner, entries: Vec::new(), vacant: Vec::new(), names: HashMap::new() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entries.len() - self.vacant.len()
    }

    #[inline]
    pub(super) fn get(&self, id: ConnectionId) -> Option<&LiveConnection> {
        self.entries.get(id.slot as usize).filter(|entry| entry.is_live && entry.id == id)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: ConnectionId) -> Option<&mut LiveConnection> {
        self.entries.get_mut(id.slot as usize).filter(|entry| entry.is_live && entry.id == id)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &LiveConnection> + Clone {
        self.entries.iter().filter(|entry| entry.is_live)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut LiveConnection> {
        self.entries.iter_mut().filter(|entry| entry.is_live)
    }

    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = &LiveConnection> + use<'_> {
        self.names.get(name).into_iter().flatten().filter_map(|&id| self.get(id))
    }

    /// Gives a request an id and an entry. The caller fills in its lightpaths and figures.
    #[inline(always)]
    pub(super) fn add(&mut self, request: &Request, protection: Protection) -> &mut LiveConnection {
        let slot = self.vacant.pop().unwrap_or_else(|| self.grow(request));
        let id = ConnectionId { serial: self.next_serial, owner: self.owner, slot };
        self.next_serial += 1;
        if let Some(name) = &request.name {
            self.names.entry(name.clone()).or_default().insert(id);
        }
        let entry = &mut self.entries[slot as usize];
        (entry.id, entry.is_live, entry.request) = (id, true, request.clone());
        (entry.protection, entry.state, entry.awaits_backup) = (protection, ConnectionState::Working, false);
        entry
    }

    /// Forgets a live connection.
    #[inline]
    pub(super) fn remove(&mut self, id: ConnectionId) {
        let entry = &mut self.entries[id.slot as usize];
        if let Some(name) = &entry.request.name
            && self.names.get_mut(name).is_some_and(|ids| ids.remove(&id) && ids.is_empty())
        {
            self.names.remove(name);
        }
        (entry.is_live, entry.planned) = (false, None);
        self.vacant.push(id.slot);
    }

    #[cold]
    fn grow(&mut self, request: &Request) -> u32 {
        let slot = self.entries.len() as u32;
        self.entries.push(LiveConnection {
            id: ConnectionId { serial: 0, owner: self.owner, slot },
            is_live: false,
            request: request.clone(),
            protection: Protection::None,
            placement: Placement::default(),
            planned: None,
            shared_hops: 0,
            failure_probability: None,
            state: ConnectionState::Working,
            backup_in_use: 0,
            awaits_backup: false,
        });
        self.vacant.reserve(self.entries.capacity());
        slot
    }
}

/// A copy knows the ids that were given out so far, and no later one of the original.
impl Clone for Registry {
    fn clone(&self) -> Self {
        let (entries, vacant, names) = (self.entries.clone(), self.vacant.clone(), self.names.clone());
        Self { next_serial: self.next_serial, entries, vacant, names, ..Self::new() }
    }
}
