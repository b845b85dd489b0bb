use std::fmt;

/// A file format that the library reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Format {
    /// Lightpath's own JSON.
    Lightpath,
    /// SNDlib's native text.
    SndlibNative,
    /// SNDlib's XML.
    SndlibXml,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    Graphml,
    /// NetworkX's node-link JSON.
    NodeLink,
    /// Net2Plan's `.n2p`.
    Net2Plan,
    /// GNPy's JSON: a topology or service requests.
    Gnpy,
    /// A table as text, with commas, semicolons, tabs or bars between its cells.
    Csv,
    /// An Excel workbook.
    Xlsx,
    /// An Excel workbook in the binary format of 2003 and before.
    Xls,
    /// An OpenDocument spreadsheet.
    Ods,
    /// A list or a matrix as text, with spaces between its cells.
    SpacedText,
    /// LEMON's graph format.
    Lgf,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Lightpath => "Lightpath JSON",
            Self::SndlibNative => "SNDlib native",
            Self::SndlibXml => "SNDlib XML",
            Self::Gml => "GML",
            Self::Graphml => "GraphML",
            Self::NodeLink => "node-link JSON",
            Self::Net2Plan => "Net2Plan",
            Self::Gnpy => "GNPy JSON",
            Self::Csv => "CSV",
            Self::Xlsx => "xlsx",
            Self::Xls => "xls",
            Self::Ods => "ods",
            Self::SpacedText => "spaced text",
            Self::Lgf => "LGF",
        })
    }
}
