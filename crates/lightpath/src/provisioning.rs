use std::sync::Arc;

use lightpath_model::{Network, Protection};
use lightpath_protection::online::{Anneal, LiveOptions, StartError, StatefulProvisioner};
use lightpath_routing::{PathMatrix, RoutingError};
use lightpath_wavelength::WavelengthPolicy;

use crate::matrix::MatrixOptions;
use crate::online_algorithm::OnlineAlgorithm;

/// A provisioner, set up as the command and the Python package do it. Clones share the matrix of routes.
///
/// ```
/// use lightpath::online::{self, LiveOptions, MatrixOptions, OnlineAlgorithm, Provisioning};
///
/// let (instance, shape) = (lightpath::samples::nsfnet(), MatrixOptions::new().with_k1(3));
/// let layered = Provisioning::new(instance.network(), LiveOptions::default(), shape, false)?;
/// let first_fit = layered.with_algorithm(OnlineAlgorithm::FirstFit);
/// assert_eq!(first_fit.label, "first-fit, DPM 3 x 10");
/// assert!(online::start(instance.network(), &first_fit.options)?.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Provisioning {
    /// The options of a live network or a simulation.
    pub options: LiveOptions,
    /// The routes within which all built-in provisioners but `layered` choose.
    pub matrix: Arc<PathMatrix>,
    /// The provisioner and its parameters in words. Studies merge only under the same label.
    pub label: String,
    shape: MatrixOptions,
    takes_policy: bool,
}

impl Provisioning {
    /// `layered`, in place of the options' provisioner. The matrix lists backups if the options protect, or if
    /// `has_classes` says that requests may ask for a protection of their own.
    ///
    /// # Errors
    /// As [`MatrixOptions::matrix`].
    pub fn new(
        network: &Network,
        options: LiveOptions,
        shape: MatrixOptions,
        has_classes: bool,
    ) -> Result<Self, RoutingError> {
        let shape = shape.with_backups(has_classes || options.protection() != Some(Protection::None));
        let matrix = Arc::new(shape.matrix(network)?);
        Ok(Self { options, matrix, label: String::new(), shape, takes_policy: true }
            .with_algorithm(OnlineAlgorithm::Layered))
    }

    /// Takes a built-in provisioner.
    #[must_use]
    pub fn with_algorithm(self, algorithm: OnlineAlgorithm) -> Self {
        use OnlineAlgorithm::{FirstFit, Layered, LowestSlot};
        let options = self.options.with_provisioner(algorithm.provisioner(Arc::clone(&self.matrix)));
        let label =
            if algorithm == Layered { algorithm.to_string() } else { format!("{algorithm}, {}", self.shape) };
        Self { options, label, takes_policy: matches!(algorithm, Layered | FirstFit | LowestSlot), ..self }
    }

    /// Takes `anneal`, with a schedule of its own.
    ///
    /// # Errors
    /// As [`Anneal::with_schedule`].
    pub fn with_annealing(self, repeats: u32, start: f64, end: f64, factor: f64) -> Result<Self, StartError> {
        let anneal = Anneal::new(Arc::clone(&self.matrix)).with_schedule(repeats, start, end, factor)?;
        let label = format!("anneal, {}, schedule {repeats},{start},{end},{factor}", self.shape);
        Ok(Self { options: self.options.with_provisioner(anneal), label, takes_policy: false, ..self })
    }

    /// Takes a provisioner of your own that chooses within the matrix.
    #[must_use]
    pub fn with_stateful_provisioner(self, provisioner: impl StatefulProvisioner + 'static) -> Self {
        let label = format!("{}, {}", provisioner.name(), self.shape);
        Self {
            options: self.options.with_stateful_provisioner(provisioner),
            label,
            takes_policy: false,
            ..self
        }
    }

    /// Lets a policy choose the wavelengths of working paths. Call it last.
    ///
    /// # Errors
    /// If the provisioner would not ask it.
    pub fn with_policy(self, policy: impl WavelengthPolicy + 'static) -> Result<Self, StartError> {
        if !self.takes_policy {
            let (option, allowed) = ("the algorithm for a policy", "`layered`, `first-fit` or `lowest-slot`");
            return Err(StartError::InvalidOption {
                option,
                value: format!("`{}`", self.options.provisioner().name()),
                allowed,
            });
        }
        let label = format!("{}, {}", self.label, policy.name());
        Ok(Self { options: self.options.with_policy(policy), label, ..self })
    }
}
