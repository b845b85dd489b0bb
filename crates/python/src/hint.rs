//! The keyword of `read` that settles a reader's warning or error.

use std::fmt::Display;

use lightpath::io::Setting;

/// A message, and the keyword that settles its matter.
pub(crate) fn with_keyword(message: impl Display, setting: Option<Setting>) -> String {
    match setting.and_then(keyword_of) {
        Some(keyword) => format!("{message}; see `{keyword}=`"),
        None => message.to_string(),
    }
}

pub(crate) fn keyword_of(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::DemandsFile => "demands",
        Setting::Traffic => "traffic",
        Setting::LineRate => "line_rate",
        Setting::Costs => "costs",
        Setting::Layer => "layer",
        Setting::OneWayLinks => "one_way_links",
        Setting::DecimalComma => "decimal_comma",
        Setting::ChannelNumbers => "channel_numbers",
        Setting::IncludedStatuses => "include_status",
        Setting::Encoding => "encoding",
        Setting::Columns => "columns",
        Setting::RiskSeparators => "risk_separators",
        Setting::RisksFile => "risks",
        Setting::Wavelengths => "wavelengths",
        Setting::WavelengthCapacity => "wavelength_capacity",
        Setting::Bidirectional => "bidirectional",
        Setting::Modes => "modes",
        Setting::Grid => "grid",
        Setting::GuardSlots => "guard_slots",
        Setting::Reach => "reach_km",
        Setting::Regenerators => "regenerators",
        Setting::RegeneratorCost => "regenerator_cost",
        Setting::TrafficGbps => "traffic_gbps",
        Setting::Repair => "repair",
        _ => return None,
    })
}
