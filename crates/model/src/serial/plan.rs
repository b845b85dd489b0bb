//! A plan, in the shape of a plan file. As there, fields that the format does not have are ignored.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::lightpath::LightpathRecord;
use super::meta::PortableMeta;
use super::record::{RecordError, check_format, look_up, record, unless, unless_empty};
use crate::{
    Backup, BlockReason, Blocked, Connection, Demand, DemandId, FailureId, Instance, Network, Plan,
    Protection, Summary,
};

const FORMAT: &str = "lightpath-plan";

/// An instance together with its plan, which means nothing without it. It needs the feature `serde`.
///
/// It is serialised as the fields `instance` and `plan`, each in the shape of its file. A plan that refers to
/// something that the instance lacks, or has a broken route, is refused both ways. It may be invalid
/// otherwise: pass it to [`verify`](crate::verify).
///
/// ```
/// use lightpath_model::{Instance, Network, Plan, PlannedInstance, Protection};
///
/// let instance = Instance::new(Network::builder().build()?, [])?;
/// let plan = Plan::new(&instance, Protection::Shared, vec![], vec![]);
/// let sent = PlannedInstance { instance, plan };
/// assert_eq!(serde_json::from_str::<PlannedInstance>(&serde_json::to_string(&sent)?)?, sent);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct PlannedInstance {
    /// What was planned.
    pub instance: Instance,
    /// A plan with that instance's ids.
    pub plan: Plan,
}

/// `I` is an instance, or a reference to one.
#[derive(Serialize, Deserialize)]
#[serde(rename = "PlannedInstance", deny_unknown_fields)]
struct Both<I> {
    instance: I,
    plan: PlanRecord,
}

impl Serialize for PlannedInstance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let plan = PlanRecord::of(&self.plan, &self.instance).map_err(ser::Error::custom)?;
        Both { instance: &self.instance, plan }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PlannedInstance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Both { instance, plan } = Both::deserialize(deserializer)?;
        let plan = plan.into_plan(&instance).map_err(de::Error::custom)?;
        Ok(Self { instance, plan })
    }
}

record! {
    struct PlanRecord {
        required {
            format: String,
            protection: Protection,
            summary: Summary,
            connections: Vec<ConnectionRecord>,
        }
        optional {
            blocked: Vec<BlockedRecord>,
            best_effort: bool,
            meta: PortableMeta,
        }
    }
}

impl PlanRecord {
    fn of(plan: &Plan, instance: &Instance) -> Result<Self, RecordError> {
        Ok(Self {
            format: format!("{FORMAT}/{}", plan.format_version(instance)),
            protection: plan.protection(),
            summary: plan.summary().clone(),
            connections: each("connection", plan.connections(), |item| ConnectionRecord::of(item, instance))?,
            blocked: Some(each("blocked entry", plan.blocked(), |item| BlockedRecord::of(item, instance))?),
            best_effort: unless(plan.is_best_effort(), false),
            meta: PortableMeta::of(plan.meta()),
        })
    }

    fn into_plan(self, instance: &Instance) -> Result<Plan, RecordError> {
        check_format(&self.format, FORMAT)?;
        let connections = each("connection", self.connections, |item| item.into_connection(instance))?;
        let blocked =
            each("blocked entry", self.blocked.unwrap_or_default(), |item| item.into_blocked(instance))?;
        let mut plan = Plan::new(instance, self.protection, connections, blocked)
            .with_best_effort(self.best_effort.unwrap_or(false))
            .with_meta(PortableMeta::or_null(self.meta));
        *plan.summary_mut() = self.summary;
        Ok(plan)
    }
}

record! {
    struct ConnectionRecord {
        required {
            demand: String,
            working: LightpathRecord,
        }
        optional {
            backups: Vec<LightpathRecord>,
            unprotected: Vec<String>,
            meta: PortableMeta,
        }
    }
}

impl ConnectionRecord {
    fn of(connection: &Connection, instance: &Instance) -> Result<Self, RecordError> {
        let (network, demand) = (instance.network(), known_demand(connection.demand(), instance)?);
        let mut backups = Vec::new();
        for backup in connection.backups() {
            let only_for = backup.only_for().map(|failures| failure_names(failures, network)).transpose()?;
            backups.push(LightpathRecord {
                only_for,
                ..LightpathRecord::of(backup.lightpath(), network, demand)?
            });
        }
        Ok(Self {
            demand: demand.name().to_owned(),
            working: LightpathRecord::of(connection.working(), network, demand)?,
            backups: Some(backups),
            unprotected: unless_empty(failure_names(connection.unprotected(), network)?),
            meta: PortableMeta::of(connection.meta()),
        })
    }

    fn into_connection(self, instance: &Instance) -> Result<Connection, RecordError> {
        let id = look_up("demand", &self.demand, instance.find_demand(&self.demand))?;
        let (network, from) = (instance.network(), known_demand(id, instance)?.from());
        let mut connection = Connection::new(id, self.working.into_lightpath(network, from)?)
            .with_unprotected(failure_ids(&self.unprotected.unwrap_or_default(), network)?)
            .with_meta(PortableMeta::or_null(self.meta));
        for mut record in self.backups.unwrap_or_default() {
            let only_for = record.only_for.take();
            let mut backup = Backup::new(record.into_lightpath(network, from)?);
            if let Some(failures) = &only_for {
                backup = backup.with_only_for(failure_ids(failures, network)?);
            }
            connection = connection.with_backup(backup);
        }
        Ok(connection)
    }
}

record! {
    struct BlockedRecord {
        required {
            demand: String,
            count: u32,
            reason: BlockReason,
        }
        optional {
            detail: String,
        }
    }
}

impl BlockedRecord {
    fn of(entry: &Blocked, instance: &Instance) -> Result<Self, RecordError> {
        let demand = known_demand(entry.demand(), instance)?.name().to_owned();
        Ok(Self {
            demand,
            count: entry.count(),
            reason: entry.reason(),
            detail: Some(entry.detail().to_owned()),
        })
    }

    fn into_blocked(self, instance: &Instance) -> Result<Blocked, RecordError> {
        let demand = look_up("demand", &self.demand, instance.find_demand(&self.demand))?;
        Ok(Blocked::new(demand, self.count, self.reason).with_detail(self.detail.unwrap_or_default()))
    }
}

/// Converts each item, and names the position of one that fails.
fn each<A, B>(
    kind: &str,
    items: impl IntoIterator<Item = A>,
    convert: impl Fn(A) -> Result<B, RecordError>,
) -> Result<Vec<B>, RecordError> {
    let items = items.into_iter().enumerate();
    items.map(|(position, item)| convert(item).map_err(|error| error.at(kind, position))).collect()
}

fn known_demand(id: DemandId, instance: &Instance) -> Result<&Demand, RecordError> {
    instance.demand(id).ok_or(RecordError::Foreign("demand"))
}

fn failure_names(failures: &[FailureId], network: &Network) -> Result<Vec<String>, RecordError> {
    let name = |&id: &FailureId| network.failure(id).map(|_| network.failure_name(id));
    failures.iter().map(name).collect::<Option<_>>().ok_or(RecordError::Foreign("failure"))
}

fn failure_ids(names: &[String], network: &Network) -> Result<Vec<FailureId>, RecordError> {
    names.iter().map(|name| look_up("failure", name, network.find_failure(name))).collect()
}
