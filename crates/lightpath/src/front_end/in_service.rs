//! From circuits that were read to an audit, or to the options of a plan.

use lightpath_io::{InService, ReadError, ReadOptions};
use lightpath_model::{Audit, Connection, Instance, Protection, audit};
use lightpath_protection::PlanOptions;

/// The audit of circuits under a protection, or else their file's, with what it assumes.
pub fn audit_in_service(
    instance: &Instance,
    in_service: &InService,
    protection: Option<Protection>,
) -> (Audit, Vec<(String, AuditSetting)>) {
    let circuits = in_service.circuits();
    let found = match protection {
        Some(protection) => audit(instance, &circuits.clone().with_protection(protection)),
        None => audit(instance, circuits),
    };
    let is_open = |connection: &Connection| {
        instance.demand(connection.demand()).is_some_and(|demand| demand.protection().is_none())
    };
    let mut assumptions = Vec::new();
    if protection.or(in_service.protection()).is_none() && circuits.plan().connections().iter().any(is_open) {
        let assumed = match circuits.plan().protection() {
            Protection::None => "no circuit has a backup, and none is meant to",
            _ => "backups of no stated kind are shared",
        };
        assumptions.push((assumed.to_owned(), AuditSetting::Protection));
    }
    if in_service.assumes_gbps() {
        let gbps = ReadOptions::DEFAULT_LINE_RATE;
        assumptions
            .push((format!("a circuit of no stated bit rate carries {gbps} Gbit/s"), AuditSetting::LineRate));
    }
    (found, assumptions)
}

/// What replaces an assumption of an audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AuditSetting {
    /// The protection.
    Protection,
    /// The line rate.
    LineRate,
}

/// The options with the circuits kept or to be repaired, under a protection or else their file's.
///
/// # Errors
/// As `InService::to_keep` and `InService::to_repair`.
pub fn keeping(
    options: PlanOptions,
    instance: &Instance,
    in_service: &InService,
    protection: Option<Protection>,
    repairs: bool,
) -> Result<PlanOptions, ReadError> {
    let protection = protection.or(in_service.protection()).unwrap_or_default();
    let kept = if repairs { in_service.to_repair()? } else { in_service.to_keep(instance, protection)? };
    Ok(options.with_protection(protection).with_kept(kept))
}
