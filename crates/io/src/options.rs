use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::Encoding;
use lightpath_model::limits::MAX_WAVELENGTH_CAPACITY;
use lightpath_model::{Grid, Mode};

use crate::columns::Stated;
use crate::error::{Result, refusal};
use crate::optics::{OpticsOptions, RegeneratorSites};
use crate::spectrum::SlotAxis;
use crate::text::plain;
use crate::{ChannelNumbers, ColumnRole, Costs, ModeSet, Setting, Status, Traffic};

/// How a file becomes an instance. The default takes the file as it is.
///
/// ```
/// use lightpath_io::{Costs, ReadOptions, parse_instance};
///
/// let options = ReadOptions::new()
///     .with_demands_bytes("from;to;Gbit/s\nOslo;Bergen;1.250,5\n")
///     .with_line_rate(400.0)
///     .with_costs(Costs::Length);
/// let instance = parse_instance(b"From,To,Length (km)\nOslo,Bergen,463\n", &options)?.into_instance();
/// assert_eq!(instance.connection_count(), 4);
/// assert_eq!(instance.network().links()[0].cost(), 463.0);
/// # Ok::<(), lightpath_io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    pub(crate) demands: Demands,
    pub(crate) line_rate: Option<f64>,
    pub(crate) costs: Option<Costs>,
    pub(crate) node_failures: bool,
    pub(crate) bidirectional: bool,
    pub(crate) layer: Option<String>,
    pub(crate) one_way_links: Option<bool>,
    pub(crate) decimal_comma: Option<bool>,
    pub(crate) risks: Option<SecondFile>,
    pub(crate) circuits: Option<SecondFile>,
    pub(crate) columns: Vec<(ColumnRole, String)>,
    pub(crate) risk_separators: Option<Vec<String>>,
    pub(crate) wavelengths: Option<usize>,
    pub(crate) wavelength_capacity: Option<u32>,
    pub(crate) strict: bool,
    pub(crate) modes: Option<Modes>,
    pub(crate) optics: OpticsOptions,
    pub(crate) traffic_gbps: Vec<f64>,
    pub(crate) channel_numbers: Option<ChannelNumbers>,
    pub(crate) included_statuses: Vec<Status>,
    pub(crate) is_for_simulation: bool,
    pub(crate) max_hops: Option<usize>,
    pub(crate) max_km: Option<f64>,
    /// Set once the modes are read: some take several slots, or have their width in GHz.
    pub(crate) has_wide_modes: bool,
    encoding: Option<String>,
}

/// Where the modes come from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Modes {
    Given(Vec<Mode>),
    BuiltIn(ModeSet),
    Other(SecondFile),
}

/// Where the demands come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Demands {
    #[default]
    Own,
    Other(SecondFile),
    Generated(Traffic),
}

/// A second file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SecondFile {
    File(PathBuf),
    Bytes(Arc<[u8]>),
}

impl ReadOptions {
    /// The Gbit/s that one connection carries, unless [another line rate](Self::with_line_rate) is set.
    pub const DEFAULT_LINE_RATE: f64 = 100.0;

    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the demands from a second file in any [`Format`](crate::Format) that has them, in place of
    /// any others. It calls the nodes by their names.
    #[must_use]
    pub fn with_demands_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.demands = Demands::Other(SecondFile::File(path.into()));
        self
    }

    /// As [`with_demands_file`](Self::with_demands_file), for the contents of a file.
    #[must_use]
    pub fn with_demands_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.demands = Demands::Other(SecondFile::Bytes(bytes.as_ref().into()));
        self
    }

    /// Generates the demands, in place of any others.
    #[must_use]
    pub fn with_traffic(mut self, traffic: Traffic) -> Self {
        self.demands = Demands::Generated(traffic);
        self
    }

    /// Sets the Gbit/s that one connection carries. Each demand is rounded up to whole connections.
    ///
    /// Traffic without a unit is divided by it too. Without this option such traffic counts connections,
    /// unless no plan could then carry it.
    ///
    /// In a network with modes it is the most that one connection carries, by default 400 Gbit/s or the
    /// fastest mode if that is more. Traffic is then not rounded: it becomes as many connections of this rate
    /// as it fills, and one for the rest.
    #[must_use]
    pub fn with_line_rate(mut self, gbps: f64) -> Self {
        self.line_rate = Some(gbps);
        self
    }

    /// Replaces the costs of the links.
    #[must_use]
    pub fn with_costs(mut self, costs: Costs) -> Self {
        self.costs = Some(costs);
        self
    }

    /// With `true`, lets nodes fail whatever the file says.
    #[must_use]
    pub fn with_node_failures(mut self, node_failures: bool) -> Self {
        self.node_failures = node_failures;
        self
    }

    /// With `true`, makes each connection also run backwards whatever the file says.
    #[must_use]
    pub fn with_bidirectional(mut self, bidirectional: bool) -> Self {
        self.bidirectional = bidirectional;
        self
    }

    /// Chooses the layer of a Net2Plan file by its name or id. The default is the WDM layer.
    #[must_use]
    pub fn with_layer(mut self, layer: impl Into<String>) -> Self {
        self.layer = Some(layer.into());
        self
    }

    /// Says whether each link of a table or an SNDlib file is one fibre, to be paired with its opposite,
    /// or a fibre pair. The default is to pair them only if every one has an opposite.
    #[must_use]
    pub fn with_one_way_links(mut self, one_way: bool) -> Self {
        self.one_way_links = Some(one_way);
        self
    }

    /// Says whether a table writes one and a half as `1,5` or as `1.5`. The default is to tell from its
    /// numbers, and to refuse a table that leaves `1,234` open.
    #[must_use]
    pub fn with_decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.decimal_comma = Some(decimal_comma);
        self
    }

    /// Says what bare numbers of spectrum in a table mean, unless their heading says ITU or names a unit. The
    /// default is to count from 0, and to refuse those under `Channel` that also are ITU channels of the grid.
    #[must_use]
    pub fn with_channel_numbers(mut self, numbers: ChannelNumbers) -> Self {
        self.channel_numbers = Some(numbers);
        self
    }

    /// Takes in the links and sites that a table gives one of these statuses, beside those in service. Of the
    /// demands, only the decommissioned ones are otherwise left out.
    ///
    /// ```
    /// use lightpath_io::{ReadOptions, Status, parse_instance};
    ///
    /// let file = b"from,to,Status\nOslo,Voss,Active\nOslo,Bergen,Under construction";
    /// let links = |options| parse_instance(file, &options).map(|loaded| loaded.instance().network().link_count());
    /// assert_eq!(links(ReadOptions::new())?, 1);
    /// assert_eq!(links(ReadOptions::new().with_included_statuses([Status::Planned]))?, 2);
    /// # Ok::<(), lightpath_io::ReadError>(())
    /// ```
    #[must_use]
    pub fn with_included_statuses(mut self, statuses: impl IntoIterator<Item = Status>) -> Self {
        self.included_statuses = statuses.into_iter().collect();
        self
    }

    /// With `true`, reads the traffic for a simulation. A column of Erlangs, shares or probabilities then gives
    /// the [weights](crate::Loaded::traffic_weights) of the demands, where for a plan it stops the reading.
    #[must_use]
    pub fn with_simulated_traffic(mut self, is_simulated: bool) -> Self {
        self.is_for_simulation = is_simulated;
        self
    }

    /// Names the code page of text that is not Unicode, such as `windows-1250` or `shift_jis`. The
    /// default is `windows-1252`, with a warning.
    #[must_use]
    pub fn with_encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Adds the risks in a second file, which lists each with its links: a table with columns such as `duct`
    /// and `fibres`, or JSON with `risks`. It calls a link by its id, or by its two nodes.
    #[must_use]
    pub fn with_risks_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.risks = Some(SecondFile::File(path.into()));
        self
    }

    /// As [`with_risks_file`](Self::with_risks_file), for the contents of a file.
    #[must_use]
    pub fn with_risks_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.risks = Some(SecondFile::Bytes(bytes.as_ref().into()));
        self
    }

    /// Reads the circuits that are in service too, as [`read_circuits`](crate::read_circuits) does.
    #[must_use]
    pub fn with_circuits_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.circuits = Some(SecondFile::File(path.into()));
        self
    }

    /// As [`with_circuits_file`](Self::with_circuits_file), for the contents of a file.
    #[must_use]
    pub fn with_circuits_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.circuits = Some(SecondFile::Bytes(bytes.as_ref().into()));
        self
    }

    /// Says what the column or the attribute with this heading holds, in each file that has it. Case, spaces
    /// and signs do not count. A heading that no file has is an error.
    ///
    /// The columns of a list without a header are `1`, `2` and so on, and the cells of a matrix are
    /// `matrix`. [`ColumnRole::Ignore`] also takes the name of a sheet.
    ///
    /// ```
    /// use lightpath_io::{ColumnRole, ReadOptions, Setting, parse_instance};
    ///
    /// let file = b"from,to,Bridge\nOslo,Voss,Hardanger\nOslo,Bergen,Hardanger";
    /// let error = parse_instance(file, &ReadOptions::new()).unwrap_err();
    /// assert_eq!(error.setting(), Some(Setting::Columns));
    /// let options = ReadOptions::new().with_column(ColumnRole::Risks, "bridge");
    /// assert_eq!(parse_instance(file, &options)?.instance().network().risks()[0].links().len(), 2);
    /// # Ok::<(), lightpath_io::ReadError>(())
    /// ```
    #[must_use]
    pub fn with_column(mut self, role: ColumnRole, heading: impl Into<String>) -> Self {
        self.columns.push((role, heading.into()));
        self
    }

    /// Says what stands between the risks in one cell, such as `"/"` or `" "`, beside commas, semicolons and
    /// bars. With none, a `D1/D2` is one risk. The default is to tell from the whole column, and to refuse
    /// one that leaves it open.
    #[must_use]
    pub fn with_risk_separators(mut self, separators: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.risk_separators = Some(separators.into_iter().map(Into::into).collect());
        self
    }

    /// Sets the wavelengths of a fibre, in place of the file's count. Where a table or a graph gives its
    /// links different counts, this stands for the largest, and the other links keep theirs.
    #[must_use]
    pub fn with_wavelengths(mut self, count: usize) -> Self {
        self.wavelengths = Some(count);
        self
    }

    /// Divides a wavelength into this many units, each the [line rate](Self::with_line_rate) over `units`.
    /// Traffic below the line rate then takes only the units that it needs, and is groomed.
    #[must_use]
    pub fn with_wavelength_capacity(mut self, units: u32) -> Self {
        self.wavelength_capacity = Some(units);
        self
    }

    /// Gives the network these transponder modes, in place of its own. Traffic in Gbit/s then becomes each
    /// demand's bit rate, split at the [line rate](Self::with_line_rate).
    ///
    /// ```
    /// use lightpath_io::{ReadOptions, parse_instance};
    /// use lightpath_model::Mode;
    ///
    /// let options = ReadOptions::new()
    ///     .with_modes([Mode::new("400G", 400.0).with_slots(6)])
    ///     .with_demands_bytes("from,to,Gbit/s\nOslo,Bergen,900");
    /// let instance = parse_instance(b"from,to\nOslo,Bergen", &options)?.into_instance();
    /// let sizes: Vec<_> = instance.demands().iter().map(|demand| (demand.count(), demand.gbps())).collect();
    /// assert_eq!(sizes, [(2, Some(400.0)), (1, Some(100.0))]);
    /// # Ok::<(), lightpath_io::ReadError>(())
    /// ```
    #[must_use]
    pub fn with_modes(mut self, modes: impl IntoIterator<Item = Mode>) -> Self {
        self.modes = Some(Modes::Given(modes.into_iter().collect()));
        self
    }

    /// As [`with_modes`](Self::with_modes), for a built-in set. Its widths are fitted to the network's grid.
    #[must_use]
    pub fn with_mode_set(mut self, set: ModeSet) -> Self {
        self.modes = Some(Modes::BuiltIn(set));
        self
    }

    /// As [`with_modes`](Self::with_modes), for those in a second file: a table of names, Gbit/s, widths in GHz
    /// or slots, and reaches; or JSON with the `modes` of an instance file.
    #[must_use]
    pub fn with_modes_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.modes = Some(Modes::Other(SecondFile::File(path.into())));
        self
    }

    /// As [`with_modes_file`](Self::with_modes_file), for the contents of a file.
    #[must_use]
    pub fn with_modes_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.modes = Some(Modes::Other(SecondFile::Bytes(bytes.as_ref().into())));
        self
    }

    /// Sets the frequencies of the slots. Widths that are given in GHz are counted in these slots.
    #[must_use]
    pub fn with_grid(mut self, grid: Grid) -> Self {
        self.optics.grid = Some(grid);
        self
    }

    /// Sets the slots that are added to the width of every segment.
    #[must_use]
    pub fn with_guard_slots(mut self, slots: usize) -> Self {
        self.optics.guard_slots = Some(slots);
        self
    }

    /// Sets the length that no segment may exceed. Every link then needs a length.
    #[must_use]
    pub fn with_reach_km(mut self, reach_km: f64) -> Self {
        self.optics.reach_km = Some(reach_km);
        self
    }

    /// Limits the links of every lightpath. A demand's own `max_hops` counts where it is lower.
    #[must_use]
    pub fn with_max_hops(self, hops: usize) -> Self {
        Self { max_hops: Some(hops), ..self }
    }

    /// Limits the length of every whole lightpath, in the same way. Of several such limits the lowest counts.
    #[must_use]
    pub fn with_max_km(self, km: f64) -> Self {
        Self { max_km: self.max_km.filter(|&earlier| earlier < km || earlier.is_nan()).or(Some(km)), ..self }
    }

    /// The same, by the milliseconds that light takes one way.
    #[must_use]
    pub fn with_max_latency_ms(self, ms: f64) -> Self {
        self.with_max_km(ms / lightpath_model::Rules::MS_PER_KM)
    }

    /// Lets any number of regenerators stand at every node.
    #[must_use]
    pub fn with_regenerators_everywhere(mut self) -> Self {
        self.optics.sites = Some(RegeneratorSites::All);
        self
    }

    /// Lets any number of regenerators stand at the nodes with these names, and none elsewhere. An entry that is
    /// no node's name may list several, with commas between them.
    #[must_use]
    pub fn with_regenerators_at(mut self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.optics.sites = Some(RegeneratorSites::Named(nodes.into_iter().map(Into::into).collect()));
        self
    }

    /// Sets the cost of each regenerator, in the units of link costs.
    #[must_use]
    pub fn with_regenerator_cost(mut self, cost: f64) -> Self {
        self.optics.regenerator_cost = Some(cost);
        self
    }

    /// Draws the bit rate of each [generated](Self::with_traffic) connection from these, with equal chances.
    /// The network needs modes. Without this option each has the [line rate](Self::with_line_rate).
    #[must_use]
    pub fn with_traffic_gbps(mut self, rates: impl IntoIterator<Item = f64>) -> Self {
        self.traffic_gbps = rates.into_iter().collect();
        self
    }

    /// With `true`, the first [`Warning`](crate::Warning) is an error.
    #[must_use]
    pub fn with_strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// The roles that a heading is given.
    pub(crate) fn stated<'o>(&'o self, heading: &'o str) -> impl Iterator<Item = Stated> {
        let is_it = move |given: &str| {
            given.trim() == heading || (!plain(given).is_empty() && plain(given) == plain(heading))
        };
        let found = self.columns.iter().enumerate().filter(move |(_, (_, given))| is_it(given));
        found.map(|(position, &(role, _))| Stated { position, role })
    }

    pub(crate) fn leaves_out(&self, status: Status) -> bool {
        status != Status::InService && !self.included_statuses.contains(&status)
    }

    /// Where the slots lie of a network whose file has no grid.
    pub(crate) fn slot_axis(&self) -> SlotAxis {
        SlotAxis { grid: self.optics.grid, wavelengths: self.wavelengths, has_modes: self.has_wide_modes }
    }

    pub(crate) fn code_page(&self) -> Result<Option<&'static Encoding>> {
        let find = |label: &String| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                refusal(
                    Setting::Encoding,
                    format!("unknown encoding \"{label}\"; try one like \"windows-1250\""),
                )
            })
        };
        self.encoding.as_ref().map(find).transpose()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(units) =
            self.wavelength_capacity.filter(|units| !(1..=MAX_WAVELENGTH_CAPACITY).contains(units))
        {
            let message =
                format!("a wavelength has {units} units, but must have from 1 to {MAX_WAVELENGTH_CAPACITY}");
            return Err(refusal(Setting::WavelengthCapacity, message));
        }
        if let Some(gbps) = self.traffic_gbps.iter().find(|gbps| !(**gbps > 0.0 && gbps.is_finite())) {
            let message = format!("a bit rate is {gbps}, but must be positive and finite");
            return Err(refusal(Setting::TrafficGbps, message));
        }
        if !self.traffic_gbps.is_empty() && !matches!(self.demands, Demands::Generated(_)) {
            return Err(refusal(Setting::Traffic, "bit rates can be drawn only for generated traffic"));
        }
        match self.line_rate {
            Some(rate) if !(rate > 0.0 && rate.is_finite()) => Err(refusal(
                Setting::LineRate,
                format!("the line rate is {rate}, but must be positive and finite"),
            )),
            _ => self.code_page().map(drop),
        }
    }
}
