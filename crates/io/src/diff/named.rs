//! A plan by names.

use std::collections::BTreeSet;
use std::fmt;

use lightpath_model::{Connection, FailureId, Instance, Lightpath, Network, Plan, Protection};

use crate::ReadError;
use crate::link_marks::{LinkMark, recognise};
use crate::warning::Warnings;

/// A plan that names its demands, links, modes and failures as its file does. It needs no instance, so plans
/// from before and after a network has changed can be [compared](crate::PlanDiff).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NamedPlan {
    /// That of the plan as a whole.
    pub protection: Protection,
    /// The served connections.
    pub connections: Vec<NamedConnection>,
    /// The number of blocked ones.
    pub blocked: u64,
    /// What its summary says that it costs.
    pub cost: f64,
    /// As [`Plan::steps`].
    pub steps: Vec<usize>,
    pub(crate) marks: Vec<LinkMark>,
}

/// A served connection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NamedConnection {
    /// Its demand.
    pub demand: String,
    /// Its working path.
    pub working: NamedLightpath,
    /// Its backups.
    pub backups: Vec<NamedLightpath>,
    /// The failures that drop it.
    pub unprotected: BTreeSet<String>,
}

/// A working path or a backup.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NamedLightpath {
    /// Its segments, with a regenerator between each two.
    pub segments: Vec<NamedSegment>,
    /// The failures that a backup is limited to.
    pub only_for: Option<BTreeSet<String>>,
}

/// A part of a lightpath between two transponders or regenerators.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NamedSegment {
    /// Its links, in the order of travel.
    pub links: Vec<String>,
    /// Its wavelength, or its first slot.
    pub wavelength: usize,
    /// Its width.
    pub slots: usize,
    /// Its mode.
    pub mode: Option<String>,
}

impl NamedPlan {
    /// A plan by the names of its instance.
    pub fn new(instance: &Instance, plan: &Plan) -> Self {
        Self {
            protection: plan.protection(),
            connections: plan
                .connections()
                .iter()
                .map(|served| NamedConnection::new(instance, served))
                .collect(),
            blocked: plan.blocked().iter().map(|entry| u64::from(entry.count())).sum(),
            cost: plan.summary().cost,
            steps: plan.steps().to_vec(),
            marks: LinkMark::of_plan(instance.network(), plan),
        }
    }

    /// The same plan, with the names that a later one has for its links. They differ if links without ids have changed
    /// their order in between.
    ///
    /// # Errors
    /// If such links have changed so that they cannot be told apart.
    pub fn with_link_names_of(mut self, later: &Self) -> Result<Self, ReadError> {
        let renaming = recognise(&self.marks, &later.marks, &mut Warnings::default())?;
        let taken: BTreeSet<&str> = later.marks.iter().map(LinkMark::name).collect();
        let renamed = |name: &str| match renaming.get(name) {
            Some(Some(new)) => new.clone(),
            Some(None) if taken.contains(name) => format!("{name} (given up)"),
            _ => name.to_owned(),
        };
        let rename_failures = |failures: &mut BTreeSet<String>| {
            let rename = |name: &String| {
                name.strip_prefix("link:").map_or(name.clone(), |link| format!("link:{}", renamed(link)))
            };
            *failures = failures.iter().map(rename).collect();
        };
        for connection in &mut self.connections {
            rename_failures(&mut connection.unprotected);
            for path in std::iter::once(&mut connection.working).chain(&mut connection.backups) {
                path.only_for.iter_mut().for_each(rename_failures);
                path.segments
                    .iter_mut()
                    .flat_map(|segment| &mut segment.links)
                    .for_each(|link| *link = renamed(link));
            }
        }
        self.marks.clone_from(&later.marks);
        Ok(self)
    }
}

impl NamedConnection {
    pub(crate) fn new(instance: &Instance, connection: &Connection) -> Self {
        let network = instance.network();
        let names = |failures: &[FailureId]| failures.iter().map(|&id| network.failure_name(id)).collect();
        let backups = connection.backups().iter().map(|backup| NamedLightpath {
            segments: segments(network, backup.lightpath()),
            only_for: backup.only_for().map(names),
        });
        Self {
            demand: instance.demand_name(connection.demand()).to_owned(),
            working: NamedLightpath { segments: segments(network, connection.working()), only_for: None },
            backups: backups.collect(),
            unprotected: names(connection.unprotected()),
        }
    }

    /// The working path, then the backups.
    pub fn lightpaths(&self) -> impl Iterator<Item = &NamedLightpath> {
        std::iter::once(&self.working).chain(&self.backups)
    }
}

fn segments(network: &Network, path: &Lightpath) -> Vec<NamedSegment> {
    let named = path.segments().map(|segment| NamedSegment {
        links: segment.links().map(|link| network.link_name(link).to_owned()).collect(),
        wavelength: segment.tuning().wavelength().index(),
        slots: segment.tuning().slots(),
        mode: segment.tuning().mode().map(|mode| network.mode_name(mode).to_owned()),
    });
    named.collect()
}

impl NamedLightpath {
    /// Its links, from end to end.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        self.segments.iter().flat_map(|segment| &segment.links).map(String::as_str)
    }
}

/// Such as `AB > BC on slots 0-5 (400G), then CD on slots 8-13 (400G)`.
impl fmt::Display for NamedLightpath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, NamedSegment { links, wavelength, slots, mode }) in self.segments.iter().enumerate() {
            write!(f, "{}{} on ", if position == 0 { "" } else { ", then " }, links.join(" > "))?;
            match slots {
                0 | 1 => write!(f, "wavelength {wavelength}")?,
                _ => write!(f, "slots {wavelength}-{}", wavelength.saturating_add(slots - 1))?,
            }
            if let Some(mode) = mode {
                write!(f, " ({mode})")?;
            }
        }
        match &self.only_for {
            Some(failures) => write!(f, ", only for {}", Vec::from_iter(failures.iter().cloned()).join(", ")),
            None => Ok(()),
        }
    }
}
