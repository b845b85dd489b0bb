//! The keywords that a live network, a simulation and an environment have in common.

use std::sync::Arc;

use lightpath::front_end::WithOptional;
use lightpath::grooming::Grooming;
use lightpath::online::{Choices, LiveOptions, MatrixOptions, Provisioning};
use lightpath::{Network, Protection};

use crate::error::{BindingError, Result};
use crate::job::Caller;
use crate::keywords::Keywords;
use crate::strategies::{Function, FunctionProvisioner};

/// The provisioner, and the policy in it. With `has_classes`, requests may need backups whatever the protection.
pub(crate) fn provisioning(
    network: &Network,
    protection: Protection,
    has_classes: bool,
    keywords: &Keywords<'_>,
    caller: Option<Caller>,
) -> Result<(Provisioning, Option<Function>)> {
    let grooming: Option<Grooming> = keywords.parse("grooming")?;
    let options = LiveOptions::new(protection).with_optional(grooming, LiveOptions::with_accounting);
    let shape = MatrixOptions::new()
        .with_optional(keywords.get("k1")?, MatrixOptions::with_k1)
        .with_optional(keywords.get("k2")?, MatrixOptions::with_k2)
        .with_optional(keywords.parse("route_order")?, MatrixOptions::with_route_order);
    let layered = Provisioning::new(network, options, shape, has_classes)?;
    let mut provisioning = match Function::of(keywords, "algorithm", caller.clone())? {
        Some(function) => {
            let choices = Choices::new(Arc::clone(&layered.matrix));
            layered.with_stateful_provisioner(FunctionProvisioner { function, choices })
        }
        None => layered.with_algorithm(keywords.parse("algorithm")?.unwrap_or_default()),
    };
    let policy = Function::of(keywords, "policy", caller)?;
    if let Some(policy) = policy.clone() {
        provisioning =
            provisioning.with_policy(policy).map_err(|error| BindingError::Unsupported(error.to_string()))?;
    }
    Ok((provisioning, policy))
}
