//! What a report or a workbook says beside the plan.

use lightpath_model::{Availability, FailureAnalysis, FailureDefaults, TimesError};

use crate::{Loaded, NamedPlan};

/// What the readers of a [report](crate::plan_to_html_with) or a [workbook](crate::plan_to_xlsx) should know
/// beside the plan: the warnings and assumptions of its input, and the failure times that stand in for
/// missing ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Handover {
    warnings: Vec<String>,
    assumptions: Vec<String>,
    defaults: FailureDefaults,
    pub(crate) earlier: Option<NamedPlan>,
}

impl Handover {
    /// No notes, and the usual defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the warnings and assumptions of an input, and that its traffic is generated if it is.
    #[must_use]
    pub fn with_input(mut self, input: &Loaded) -> Self {
        self.warnings.extend(input.warnings().iter().map(ToString::to_string));
        self.assumptions
            .extend(input.generated_traffic().map(|traffic| format!("generated traffic: {traffic}")));
        self.assumptions.extend(input.assumptions().iter().map(ToString::to_string));
        self
    }

    /// Adds a warning of your own.
    #[must_use]
    pub fn with_warning(mut self, warning: impl Into<String>) -> Self {
        self.warnings.push(warning.into());
        self
    }

    /// Adds an assumption of your own.
    #[must_use]
    pub fn with_assumption(mut self, assumption: impl Into<String>) -> Self {
        self.assumptions.push(assumption.into());
        self
    }

    /// Sets the defaults with which availability is worked out.
    #[must_use]
    pub fn with_failure_defaults(self, defaults: FailureDefaults) -> Self {
        Self { defaults, ..self }
    }

    /// Gives a plan's workbook the [work orders](crate::PlanDiff::work_orders) that lead to it from this one.
    #[must_use]
    pub fn with_work_orders_from(self, earlier: NamedPlan) -> Self {
        Self { earlier: Some(earlier), ..self }
    }

    pub(crate) fn findings(&self, analysis: &FailureAnalysis<'_>) -> Findings {
        let availability = analysis.availability(self.defaults);
        let mut assumptions = self.assumptions.clone();
        assumptions.extend(availability.iter().flat_map(|availability| availability.times().assumptions()));
        Findings { availability, warnings: self.warnings.clone(), assumptions }
    }
}

/// A plan's availability, or why it has none, with all that was assumed on the way.
pub(crate) struct Findings {
    pub(crate) availability: Result<Availability, TimesError>,
    pub(crate) warnings: Vec<String>,
    pub(crate) assumptions: Vec<String>,
}
