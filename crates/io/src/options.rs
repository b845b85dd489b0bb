use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::Encoding;
use lightpath_model::limits::MAX_WAVELENGTH_CAPACITY;

use crate::columns::Stated;
use crate::error::{Result, refusal};
use crate::text::plain;
use crate::{ColumnRole, Costs, Setting, Traffic};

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
    pub(crate) risks: Option<Source>,
    pub(crate) columns: Vec<(ColumnRole, String)>,
    pub(crate) risk_separators: Option<Vec<String>>,
    pub(crate) wavelengths: Option<usize>,
    pub(crate) wavelength_capacity: Option<u32>,
    pub(crate) strict: bool,
    encoding: Option<String>,
}

/// Where the demands come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Demands {
    #[default]
    Own,
    Other(Source),
    Generated(Traffic),
}

/// A second file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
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
        self.demands = Demands::Other(Source::File(path.into()));
        self
    }

    /// As [`with_demands_file`](Self::with_demands_file), for the contents of a file.
    #[must_use]
    pub fn with_demands_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.demands = Demands::Other(Source::Bytes(bytes.as_ref().into()));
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
        self.risks = Some(Source::File(path.into()));
        self
    }

    /// As [`with_risks_file`](Self::with_risks_file), for the contents of a file.
    #[must_use]
    pub fn with_risks_bytes(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.risks = Some(Source::Bytes(bytes.as_ref().into()));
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
        match self.line_rate {
            Some(rate) if !(rate > 0.0 && rate.is_finite()) => Err(refusal(
                Setting::LineRate,
                format!("the line rate is {rate}, but must be positive and finite"),
            )),
            _ => self.code_page().map(drop),
        }
    }
}
