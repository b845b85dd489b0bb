//! The input flags that set a rule for every demand.

use lightpath::front_end::WithOptional;
use lightpath::io::ReadOptions;

const HEADING: &str = "Rules for every demand";

#[derive(Debug, clap::Args)]
pub(crate) struct RuleArgs {
    /// The most links of a working path or a backup
    #[arg(long, value_name = "N", help_heading = HEADING)]
    max_hops: Option<usize>,
    /// The greatest length of each, through any regenerators
    #[arg(long, value_name = "KM", allow_negative_numbers = true, help_heading = HEADING)]
    max_km: Option<f64>,
    /// The same as the time that light takes one way, at 4.9 µs for a kilometre
    #[arg(long, value_name = "MS", allow_negative_numbers = true, conflicts_with = "max_km", help_heading = HEADING)]
    max_latency: Option<f64>,
}

impl RuleArgs {
    pub(crate) fn has_any(&self) -> bool {
        self.max_hops.is_some() || self.max_km.is_some() || self.max_latency.is_some()
    }

    pub(crate) fn add_to(&self, options: ReadOptions) -> ReadOptions {
        options
            .with_optional(self.max_hops, ReadOptions::with_max_hops)
            .with_optional(self.max_km, ReadOptions::with_max_km)
            .with_optional(self.max_latency, ReadOptions::with_max_latency_ms)
    }
}
