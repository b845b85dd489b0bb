//! A plan file. Fields that it does not have are ignored.
//!
//! Its version is not told by its rows: it also depends on their values and on the instance, so
//! [`Plan::format_version`] states the rule.

use super::data::{Data, Fields, unless};
use super::format::PLAN_FORMAT;
use super::lightpath::{LIGHTPATH, read_lightpath, write_lightpath};
use super::summary::SummaryRecord;
use super::table::record;
use super::value::{Object, Source, Value};
use crate::limits::MAX_CONNECTIONS;
use crate::{
    Backup, BlockReason, Blocked, Connection, DemandId, FailureId, Instance, Network, NodeId, Plan, Summary,
};

record! {
    pub struct PlanRecord leading [format, protection, summary, connections, blocked];
    fn write(plan: &'a Plan, instance: &'a Instance, version: u32);
    fn read(plan: Plan, value);

    format(Required, Text) = PLAN_FORMAT.name(version);
    protection(Required, Protection) = plan.protection().name();
    best_effort(Nullable, Flag) = unless(plan.is_best_effort(), false) => plan.with_best_effort(value.flag()?);
    summary(Required, Summary) = SummaryRecord::write_with_notes(plan.summary(), version);
    meta(Optional, Meta) = plan.meta() => plan.with_meta(value.meta()?);
    connections(Required, List(&Record(ConnectionRecord::LAYOUT))) =
        Data::list(plan.connections(), |served| ConnectionRecord::write(served, instance, instance.network()));
    blocked(Optional, List(&Record(BlockedRecord::LAYOUT))) =
        Data::list(plan.blocked(), |entry| BlockedRecord::write(entry, instance));
    steps(Optional, List(&Usize), since 3) = Data::filled_list(plan.steps(), |&step| step) => {
        let last = plan.connections().len().saturating_sub(1);
        let steps = value.list(MAX_CONNECTIONS)?.map(|step| step.integer(0, last).map_err(S::invalid));
        plan.with_steps(steps.collect::<Result<Vec<_>, _>>()?)
    };
}

impl Plan {
    /// The lowest version of the plan file that holds it.
    pub fn format_version(&self, instance: &Instance) -> u32 {
        if self.blocked().iter().any(|entry| entry.reason() == BlockReason::NoAllowedRoute) {
            return 3;
        }
        let is_new =
            |entry: &Blocked| matches!(entry.reason(), BlockReason::OutOfReach | BlockReason::NoRegenerator);
        let needs_two =
            self.connections().iter().flat_map(Connection::lightpaths).any(|path| !path.is_plain())
                || self.blocked().iter().any(is_new)
                || instance.demands().iter().any(|demand| demand.protection().is_some());
        1 + u32::from(needs_two)
    }
}

/// The file of a plan, of the lowest version that holds it.
pub fn write_plan<'a>(plan: &'a Plan, instance: &'a Instance) -> Fields<'a> {
    PlanRecord::write(plan, instance, plan.format_version(instance))
}

/// The plan of a file, with its summary counted. The one that it claims is [`read_plan_summary`].
pub fn read_plan<S: Source>(file: &Object<'_, S>, instance: &Instance) -> Result<Plan, S::Error> {
    let entries = file.items("blocked", MAX_CONNECTIONS)?.enumerate();
    let blocked =
        entries.map(|(index, entry)| read_blocked(entry.numbered("blocked entry", index), instance));
    read_plan_with(file, instance, blocked.collect::<Result<_, _>>()?)
}

/// As [`read_plan`], without the blocked entries.
pub fn read_kept_plan<S: Source>(file: &Object<'_, S>, instance: &Instance) -> Result<Plan, S::Error> {
    read_plan_with(file, instance, Vec::new())
}

/// The summary of a file that states this `version` and holds this plan.
pub fn read_plan_summary<S: Source>(
    file: &Object<'_, S>,
    version: u32,
    plan: &Plan,
    instance: &Instance,
) -> Result<Summary, S::Error> {
    let version = version.max(plan.format_version(instance));
    file.need("summary").and_then(|value| SummaryRecord::read_with_notes(value, version)).map_err(S::invalid)
}

fn read_plan_with<S: Source>(
    file: &Object<'_, S>,
    instance: &Instance,
    blocked: Vec<Blocked>,
) -> Result<Plan, S::Error> {
    let entries = file.need("connections")?.list(MAX_CONNECTIONS)?.enumerate();
    let protection = file.need("protection")?.word().map_err(S::invalid)?;
    let served = entries.map(|(index, entry)| read_connection(entry.numbered("connection", index), instance));
    PlanRecord::read(file, Plan::new(instance, protection, served.collect::<Result<_, _>>()?, blocked))
}

record! {
    struct ConnectionRecord;
    fn write(connection: &'a Connection, instance: &'a Instance, network: &'a Network);
    fn read(connection: Connection, value, network: &Network, from: NodeId);

    demand(Required, Text) = instance.demand_name(connection.demand());
    working(Required, LIGHTPATH) = write_lightpath(connection.working(), network);
    backups(Optional, List(&LIGHTPATH)) =
        Data::list(connection.backups(), |backup| write_backup(backup, network)) => {
            for backup in value.list(MAX_CONNECTIONS)? {
                connection = connection.with_backup(read_backup(&backup.object()?, network, from)?);
            }
            connection
        };
    unprotected(Optional, List(&Text)) =
        Data::filled_list(connection.unprotected(), |&failure| network.failure_name(failure))
        => connection.with_unprotected(read_failures(value, network)?);
    meta(Optional, Meta) = connection.meta() => connection.with_meta(value.meta()?);
}

fn read_connection<S: Source>(value: Value<'_, S>, instance: &Instance) -> Result<Connection, S::Error> {
    let object = value.object()?;
    let (demand, network) = (read_demand_id(&object, instance)?, instance.network());
    let from = instance.demands()[demand.index()].from();
    let working = read_lightpath(&object.need("working")?.object()?, network, from)?;
    ConnectionRecord::read(&object, Connection::new(demand, working), network, from)
}

fn write_backup<'a>(backup: &'a Backup, network: &'a Network) -> Fields<'a> {
    let mut fields = write_lightpath(backup.lightpath(), network);
    if let Some(failures) = backup.only_for() {
        fields.put("only_for", Data::list(failures, |&failure| network.failure_name(failure)));
    }
    fields
}

fn read_backup<S: Source>(
    object: &Object<'_, S>,
    network: &Network,
    from: NodeId,
) -> Result<Backup, S::Error> {
    let backup = Backup::new(read_lightpath(object, network, from)?);
    Ok(match object.get("only_for") {
        Some(failures) => backup.with_only_for(read_failures(failures, network)?),
        None => backup,
    })
}

fn read_failures<S: Source>(list: Value<'_, S>, network: &Network) -> Result<Vec<FailureId>, S::Error> {
    let failures = list.list(MAX_CONNECTIONS)?;
    failures.map(|value| value.id("failure", |name| network.find_failure(name)).map_err(S::invalid)).collect()
}

record! {
    struct BlockedRecord;
    fn write(entry: &'a Blocked, instance: &'a Instance);
    fn read(entry: Blocked, value);

    demand(Required, Text) = instance.demand_name(entry.demand());
    count(Required, U32) = entry.count();
    reason(Required, BlockReason) = entry.reason().name();
    detail(Nullable, Text) = entry.detail() => entry.with_detail(value.as_text().unwrap_or_default());
}

fn read_blocked<S: Source>(value: Value<'_, S>, instance: &Instance) -> Result<Blocked, S::Error> {
    let object = value.object()?;
    let count = object.need("count")?.integer(1, MAX_CONNECTIONS)?;
    let reason = object.need("reason")?.word().map_err(S::invalid)?;
    BlockedRecord::read(&object, Blocked::new(read_demand_id(&object, instance)?, count as u32, reason))
}

fn read_demand_id<S: Source>(object: &Object<'_, S>, instance: &Instance) -> Result<DemandId, S::Error> {
    object.need("demand")?.id("demand", |name| instance.find_demand(name)).map_err(S::invalid)
}
