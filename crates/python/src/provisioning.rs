//! The keywords that a live network, a simulation and an environment have in common.

use std::sync::Arc;

use lightpath::grooming::Grooming;
use lightpath::online::{Choices, LiveOptions, MatrixOptions, OnlineAlgorithm};
use lightpath::routing::PathMatrix;
use lightpath::{Network, Protection};

use crate::error::{BindingError, Result};
use crate::job::Caller;
use crate::keywords::Keywords;
use crate::strategies::{Function, FunctionProvisioner};

pub(crate) struct Provisioning {
    pub(crate) options: LiveOptions,
    pub(crate) matrix: Arc<PathMatrix>,
    /// The provisioner in words, as the command line has it.
    pub(crate) label: String,
    pub(crate) policy: Option<Function>,
    /// Whether Python is called, which one thread does best, and in a fixed order.
    pub(crate) calls_python: bool,
}

impl Provisioning {
    /// With `has_classes`, requests may need backups whatever the protection.
    pub(crate) fn new(
        network: &Network,
        protection: Protection,
        has_classes: bool,
        keywords: &Keywords<'_>,
        caller: Option<Caller>,
    ) -> Result<Self> {
        let shape = matrix_options(keywords)?.with_backups(has_classes || protection != Protection::None);
        let (matrix, options) = (Arc::new(shape.matrix(network)?), LiveOptions::new(protection));
        let options =
            keywords.parse::<Grooming>("grooming")?.into_iter().fold(options, LiveOptions::with_accounting);
        let (function, policy) =
            (Function::of(keywords, "algorithm", caller.clone())?, Function::of(keywords, "policy", caller)?);
        let calls_python = function.is_some() || policy.is_some();

        let (mut options, mut label, takes_policy) = if let Some(function) = function {
            let label = format!("{}, {shape}", function.name);
            let provisioner = FunctionProvisioner { function, choices: Choices::new(Arc::clone(&matrix)) };
            (options.with_stateful_provisioner(provisioner), label, false)
        } else {
            match keywords.parse("algorithm")?.unwrap_or_default() {
                algorithm @ OnlineAlgorithm::Layered => (options, algorithm.to_string(), true),
                algorithm => (
                    options.with_provisioner(algorithm.provisioner(Arc::clone(&matrix))),
                    format!("{algorithm}, {shape}"),
                    matches!(algorithm, OnlineAlgorithm::FirstFit | OnlineAlgorithm::LowestSlot),
                ),
            }
        };
        if let Some(policy) = &policy {
            if !takes_policy {
                let message = "only `layered`, `first-fit` and `lowest-slot` take a policy";
                return Err(BindingError::Unsupported(message.to_owned()).into());
            }
            (options, label) = (options.with_policy(policy.clone()), format!("{label}, {}", policy.name));
        }
        Ok(Self { options, matrix, label, policy, calls_python })
    }
}

fn matrix_options(keywords: &Keywords<'_>) -> Result<MatrixOptions> {
    let options = keywords.apply("k1", MatrixOptions::new(), MatrixOptions::with_k1)?;
    let options = keywords.apply("k2", options, MatrixOptions::with_k2)?;
    Ok(keywords.parse("route_order")?.into_iter().fold(options, MatrixOptions::with_route_order))
}
