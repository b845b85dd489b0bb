//! The live connections, by id and by name.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use lightpath_model::Protection;

use super::connection::{ConnectionId, ConnectionState, ID_PREFIX, LiveConnection, PlacementFigures};
use crate::online::request::Request;
use crate::placing::Placement;

/// Tells the ids of one live network from those of another.
static OWNERS: AtomicU32 = AtomicU32::new(0);

#[derive(Debug)]
pub(in crate::online) struct Registry {
    next_serial: u64,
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
    pub(in crate::online) fn len(&self) -> usize {
        self.entries.len() - self.vacant.len()
    }

    #[inline]
    pub(in crate::online) fn get(&self, id: ConnectionId) -> Option<&LiveConnection> {
        self.entries.get(id.entry_index as usize).filter(|entry| entry.is_live && entry.id == id)
    }

    /// The connection of an id that is known to be live.
    #[inline]
    pub(in crate::online) fn entry(&self, id: ConnectionId) -> &LiveConnection {
        &self.entries[id.entry_index as usize]
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: ConnectionId) -> Option<&mut LiveConnection> {
        self.entries.get_mut(id.entry_index as usize).filter(|entry| entry.is_live && entry.id == id)
    }

    pub(in crate::online) fn iter(&self) -> impl Iterator<Item = &LiveConnection> + Clone {
        self.entries.iter().filter(|entry| entry.is_live)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut LiveConnection> {
        self.entries.iter_mut().filter(|entry| entry.is_live)
    }

    pub(in crate::online) fn named(&self, name: &str) -> impl Iterator<Item = &LiveConnection> + use<'_> {
        self.names.get(name).into_iter().flatten().filter_map(|&id| self.get(id))
    }

    pub(super) fn ids(&self) -> Vec<ConnectionId> {
        self.iter().map(LiveConnection::id).collect()
    }

    /// Makes sure that no new id reads like one of these names.
    pub(super) fn skip_ids<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        let serials = names.filter_map(|name| name.strip_prefix(ID_PREFIX)?.parse::<u64>().ok());
        self.next_serial += serials.filter(|&serial| serial < u64::MAX / 2).max().unwrap_or(0);
    }

    /// Gives a request an id and an entry. The caller fills in its lightpaths.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        request: &Request,
        protection: Protection,
        figures: PlacementFigures,
    ) -> &mut LiveConnection {
        let entry_index = self.vacant.pop().unwrap_or_else(|| self.grow(request));
        let id = ConnectionId { serial: self.next_serial, owner: self.owner, entry_index };
        self.next_serial += 1;
        if let Some(name) = &request.name {
            self.names.entry(name.clone()).or_default().insert(id);
        }
        let entry = &mut self.entries[entry_index as usize];
        (entry.id, entry.is_live, entry.request) = (id, true, request.clone());
        (entry.protection, entry.state, entry.awaits_backup) = (protection, ConnectionState::Working, false);
        entry.figures = figures;
        entry
    }

    /// Forgets a live connection.
    #[inline]
    pub(super) fn remove(&mut self, id: ConnectionId) {
        let entry = &mut self.entries[id.entry_index as usize];
        if let Some(name) = &entry.request.name
            && self.names.get_mut(name).is_some_and(|ids| ids.remove(&id) && ids.is_empty())
        {
            self.names.remove(name);
        }
        (entry.is_live, entry.planned) = (false, None);
        self.vacant.push(id.entry_index);
    }

    #[cold]
    fn grow(&mut self, request: &Request) -> u32 {
        let entry_index = self.entries.len() as u32;
        self.entries.push(LiveConnection {
            id: ConnectionId { serial: 0, owner: self.owner, entry_index },
            is_live: false,
            request: request.clone(),
            protection: Protection::None,
            placement: Placement::default(),
            planned: None,
            figures: PlacementFigures::default(),
            state: ConnectionState::Working,
            backup_in_use: 0,
            awaits_backup: false,
        });
        self.vacant.reserve(self.entries.capacity());
        entry_index
    }
}

/// A copy knows the ids that were given out so far, and no later one of the original.
impl Clone for Registry {
    fn clone(&self) -> Self {
        let (entries, vacant, names) = (self.entries.clone(), self.vacant.clone(), self.names.clone());
        Self { next_serial: self.next_serial, entries, vacant, names, ..Self::new() }
    }
}
