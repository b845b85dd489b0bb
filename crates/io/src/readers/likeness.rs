//! What a file that cannot be read is most likely meant to be.

/// The format of a file that is not text.
pub(super) fn of_bytes(bytes: &[u8]) -> Option<&'static str> {
    let starts: [(&[u8], _); 11] = [
        (b"%PDF", "a PDF document"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a picture"),
        (b"\x93NUMPY", "a NumPy array; write it with `numpy.savetxt`"),
        (b"\x89HDF", "an HDF5 file"),
        (b"MATLAB 5", "a MATLAB file; write its matrix with `writematrix`"),
        (b"\x80\x04\x95", "a Python pickle; write its graph with `networkx.write_graphml`"),
        (b"\x80\x05\x95", "a Python pickle; write its graph with `networkx.write_graphml`"),
        (b"PAR1\x15", "a Parquet table; save it as CSV"),
        (b"SQLite format", "an SQLite database or a GeoPackage; save its tables as CSV"),
        (b"version https://git-lfs", "a pointer of Git LFS; fetch the file itself with `git lfs pull`"),
    ];
    starts.into_iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, format)| format)
}

/// The format of a text that is none of ours and no table, by its lines.
pub(super) fn of_text(text: &str) -> Option<&'static str> {
    let start = text[..text.floor_char_boundary(1 << 16)].to_lowercase();
    let lines = || start.lines().map(str::trim);
    let starts = |words: &[&str]| lines().any(|line| words.iter().any(|words| line.starts_with(words)));
    let has = |wanted: &[&str]| lines().any(|line| wanted.contains(&line));
    let is_dot = starts(&["graph", "digraph", "strict "]) && start.contains('{');
    let formats = [
        (has(&["{"]) && start.contains("\":"), "JSON, but with other lines before its `{`"),
        (is_dot, "Graphviz DOT; convert it with `gv2gml`"),
        (starts(&["*vertices"]), "a Pajek network; save it as GML or GraphML"),
        (
            starts(&["p edge ", "p sp ", "p min ", "p max "]),
            "a DIMACS graph; keep each edge's nodes and length",
        ),
        (starts(&["topology: ("]), "a BRITE topology; keep each edge's nodes and length"),
        (
            starts(&["param ", "param:", "set "]) && start.contains(":="),
            "AMPL data; save its links as a table",
        ),
        (has(&["submodules:"]), "an OMNeT++ network; save its links as a table"),
        (has(&["nodes:", "links:", "edges:"]) && starts(&["- "]), "YAML; save it as node-link JSON"),
        (starts(&["node [", "edge ["]), "GML, but with a broken start or without its `graph [`"),
        (has(&["nodes (", "links ("]), "SNDlib's text, but does not start with `META (` or `NODES (`"),
        (starts(&["@nodes", "@arcs", "@edges"]), "LEMON's format, but does not start with `@nodes`"),
    ];
    formats.into_iter().find(|&(is_it, _)| is_it).map(|(_, format)| format)
}

/// The format of an XML file with this root element.
pub(super) fn of_xml(root: &str) -> String {
    match root {
        "gexf" => "GEXF; export it from Gephi as GraphML".to_owned(),
        "kml" => "KML; save its lines as a table with `from` and `to`".to_owned(),
        "html" | "HTML" => "a web page; download the raw file".to_owned(),
        "Workbook" => "an Excel 2003 XML sheet; save it as xlsx".to_owned(),
        other => format!("XML with the root element `{other}`"),
    }
}

/// The format of a JSON object with these keys.
pub(super) fn of_json(keys: &[String]) -> String {
    let has = |key: &str| keys.iter().any(|own| own == key);
    if has("features") {
        "GeoJSON; save its lines as a table with `from` and `to`".to_owned()
    } else if has("links") || has("edges") {
        "node-link JSON without its `nodes`".to_owned()
    } else if has("Edfa") || has("Transceiver") {
        "GNPy's library of equipment; give its topology".to_owned()
    } else if has("routes") {
        "a file of routes, as Flex Net Sim has; give the file with the `nodes` and `links`".to_owned()
    } else {
        "JSON with no `format`, no `nodes` and no `elements`".to_owned()
    }
}
