//! One segment as one of GNPy's service requests.

use lightpath_model::{NodeId, Tuning};

use super::topology::Waypoint;
use crate::json_writer::{Fields, Number};

/// A segment that is lit, as GNPy is asked about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The position of its connection in the plan.
    pub connection: usize,
    /// The position of its backup in the connection, or `None` for the working path.
    pub backup: Option<usize>,
    /// Its position among the segments of its lightpath.
    pub segment: usize,
    /// Its first node and its last.
    pub ends: [NodeId; 2],
    /// Its slots and its mode.
    pub tuning: Tuning,
    /// Its length, if that is known.
    pub length_km: Option<f64>,
    pub(super) pins: PinnedPath,
}

/// The same in GNPy's terms.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PinnedPath {
    pub(super) transceivers: [String; 2],
    pub(super) waypoints: Vec<Waypoint>,
    pub(super) slot: FrequencySlot,
    pub(super) mode: Option<String>,
    /// The width of one carrier.
    pub(super) spacing_ghz: f64,
    pub(super) gbps: f64,
    pub(super) is_bidirectional: bool,
}

/// A frequency slot of ITU-T G.694.1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FrequencySlot {
    pub(super) n: i32,
    pub(super) m: u32,
}

impl Request {
    /// Its `request-id`, such as `7-working-0` or `7-backup0-1`. It holds no name, since GNPy joins the ids of
    /// like requests with a sign that a name may have.
    pub fn id(&self) -> String {
        let role = self.backup.map_or("working".to_owned(), |backup| format!("backup{backup}"));
        format!("{}-{role}-{}", self.connection, self.segment)
    }

    pub(super) fn write(&self, fields: &mut Fields<'_>, transceiver_type: &str) {
        let [source, destination] = &self.pins.transceivers;
        fields
            .put("request-id", self.id())
            .put("source", source)
            .put("destination", destination)
            .put("src-tp-id", source)
            .put("dst-tp-id", destination)
            .put("bidirectional", self.pins.is_bidirectional)
            .object("path-constraints", |fields| {
                fields.object("te-bandwidth", |fields| self.pins.write_signal(fields, transceiver_type));
            });
        if !self.pins.waypoints.is_empty() {
            fields.object("explicit-route-objects", |fields| self.pins.write_route(fields));
        }
    }
}

impl PinnedPath {
    fn write_signal(&self, fields: &mut Fields<'_>, transceiver_type: &str) {
        let without_giga = |value: f64| Number((value * 1e9).round());
        fields
            .put("technology", "flexi-grid")
            .put("trx_type", transceiver_type)
            .put("trx_mode", &self.mode)
            .objects("effective-freq-slot", [self.slot], |fields, slot| {
                fields.put("N", slot.n).put("M", slot.m);
            })
            .put("spacing", without_giga(self.spacing_ghz))
            .put("path_bandwidth", without_giga(self.gbps));
    }

    /// GNPy stops at a strict hop that it does not know, and passes over a loose one.
    fn write_route(&self, fields: &mut Fields<'_>) {
        let hops = self.waypoints.iter().flat_map(|names| {
            let hop_type = if names.len() == 1 { "STRICT" } else { "LOOSE" };
            names.iter().map(move |name| (name, hop_type))
        });
        fields.objects(
            "route-object-include-exclude",
            hops.enumerate(),
            |fields, (index, (name, hop_type))| {
                fields.put("explicit-route-usage", "route-include-ero").put("index", index).object(
                    "num-unnum-hop",
                    |fields| {
                        fields.put("node-id", name).put("link-tp-id", name).put("hop-type", hop_type);
                    },
                );
            },
        );
    }
}
