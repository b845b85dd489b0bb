/// One of the [`ReadOptions`](crate::ReadOptions), as an error or a warning points to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// [`ReadOptions::with_demands_file`](crate::ReadOptions::with_demands_file).
    DemandsFile,
    /// [`ReadOptions::with_traffic`](crate::ReadOptions::with_traffic).
    Traffic,
    /// [`ReadOptions::with_line_rate`](crate::ReadOptions::with_line_rate).
    LineRate,
    /// [`ReadOptions::with_costs`](crate::ReadOptions::with_costs).
    Costs,
    /// [`ReadOptions::with_layer`](crate::ReadOptions::with_layer).
    Layer,
    /// [`ReadOptions::with_one_way_links`](crate::ReadOptions::with_one_way_links).
    OneWayLinks,
    /// [`ReadOptions::with_decimal_comma`](crate::ReadOptions::with_decimal_comma).
    DecimalComma,
    /// [`ReadOptions::with_encoding`](crate::ReadOptions::with_encoding).
    Encoding,
    /// [`ReadOptions::with_column`](crate::ReadOptions::with_column).
    Columns,
    /// [`ReadOptions::with_risk_separators`](crate::ReadOptions::with_risk_separators).
    RiskSeparators,
    /// [`ReadOptions::with_risks_file`](crate::ReadOptions::with_risks_file).
    RisksFile,
    /// [`ReadOptions::with_wavelengths`](crate::ReadOptions::with_wavelengths).
    Wavelengths,
    /// [`ReadOptions::with_wavelength_capacity`](crate::ReadOptions::with_wavelength_capacity).
    WavelengthCapacity,
    /// [`ReadOptions::with_bidirectional`](crate::ReadOptions::with_bidirectional).
    Bidirectional,
    /// [`ReadOptions::with_modes`](crate::ReadOptions::with_modes).
    Modes,
    /// [`ReadOptions::with_grid`](crate::ReadOptions::with_grid).
    Grid,
    /// [`ReadOptions::with_guard_slots`](crate::ReadOptions::with_guard_slots).
    GuardSlots,
    /// [`ReadOptions::with_reach_km`](crate::ReadOptions::with_reach_km).
    Reach,
    /// [`ReadOptions::with_regenerators_at`](crate::ReadOptions::with_regenerators_at).
    Regenerators,
    /// [`ReadOptions::with_regenerator_cost`](crate::ReadOptions::with_regenerator_cost).
    RegeneratorCost,
    /// [`ReadOptions::with_traffic_gbps`](crate::ReadOptions::with_traffic_gbps).
    TrafficGbps,
    /// [`ReadOptions::with_channel_numbers`](crate::ReadOptions::with_channel_numbers).
    ChannelNumbers,
    /// [`ReadOptions::with_included_statuses`](crate::ReadOptions::with_included_statuses).
    IncludedStatuses,
    /// [`ReadOptions::with_circuits_file`](crate::ReadOptions::with_circuits_file).
    Circuits,
    /// No option of the reader, but a repair of the circuits: [`InService::to_repair`](crate::InService::to_repair).
    Repair,
}
