//! The cells of a CSV file.

/// A sum without the noise in its last digits.
pub(super) fn sum(value: f64) -> String {
    format!("{value:.12e}").parse().unwrap_or(value).to_string()
}

/// Text that no spreadsheet takes for a formula, or for several cells.
pub(super) fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let guard = if is_formula { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
