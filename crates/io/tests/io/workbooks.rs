use std::io::{Cursor, Write};

use lightpath_io::*;
use lightpath_model::Position;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::*;

/// A sheet with the cells of some CSV. A cell that starts with `<` is the inside of its XML element.
fn sheet(csv: &str, merged: Option<&str>) -> String {
    let mut xml = "<worksheet><sheetData>".to_owned();
    for line in csv.lines() {
        let cell = |text: &str| match text {
            "" => "<c/>".to_owned(),
            _ if text.starts_with('<') => format!("<c s=\"1\">{text}</c>"),
            _ if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
            _ => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        };
        xml += &format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    }
    let merged = merged.map(|cells| format!("<mergeCells><mergeCell ref=\"{cells}\"/></mergeCells>"));
    format!("{xml}</sheetData>{}</worksheet>", merged.unwrap_or_default())
}

pub(crate) fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let relationship = |id: &str, kind, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!("<Relationship Id=\"{id}\" Type=\"{kind}\" Target=\"{target}\"/>")
    };
    let (mut entries, mut relationships) = (String::new(), String::new());
    for (index, (name, xml)) in sheets.iter().enumerate() {
        let state = if name.starts_with("Hidden") { "hidden" } else { "visible" };
        entries += &format!("<sheet name=\"{name}\" state=\"{state}\" r:id=\"s{index}\"/>");
        relationships += &relationship(&format!("s{index}"), "worksheet", &format!("worksheets/{index}.xml"));
        add(&format!("xl/worksheets/{index}.xml"), xml);
    }
    add(
        "_rels/.rels",
        &format!("<Relationships>{}</Relationships>", relationship("w", "officeDocument", "xl/workbook.xml")),
    );
    add("xl/workbook.xml", &format!("<workbook xmlns:r=\"r\"><sheets>{entries}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relationships}</Relationships>"));
    add(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
    );
    archive.finish().unwrap().into_inner()
}

pub(crate) fn of_tables(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook(&sheets.iter().map(|&(name, csv)| (name, sheet(csv, None))).collect::<Vec<_>>())
}

#[test]
fn a_workbook_gives_the_same_as_its_tables() {
    let (links, demands) = (file("links.csv"), file("demands.csv"));
    let expected = load_with(&links, &ReadOptions::new().with_demands_bytes(&demands)).into_instance();
    let titled = format!("Fibres\n\n{links}").replace('\n', "\n,");
    let book =
        of_tables(&[("Read me", "Made up"), ("Sheet2", &demands), ("Sheet3", &titled), ("Hidden", &links)]);
    let loaded = load(&book);
    assert_eq!((loaded.format(), loaded.instance()), (Format::Xlsx, &expected));
    assert!(
        warns(&loaded, WarningKind::Dropped, "Read me") && warns(&loaded, WarningKind::Dropped, "Hidden")
    );
    assert_eq!(load_with(&links, &ReadOptions::new().with_demands_bytes(book)).instance(), &expected);
}

#[test]
fn a_sheet_of_nodes_gives_positions() {
    let nodes = "id,name,latitude,longitude\n1,Oslo,59.911,10.752\n2,Voss,60.628,6.418\nTotal,,120.5,17.2";
    let instance = load(of_tables(&[("Sites", nodes), ("Links", "from,to\n1,Voss"), ("Traffic", ",2\n1,3")]))
        .into_instance();
    assert_eq!(
        (links(&instance), demands(&instance)),
        (vec!["Oslo Voss".to_owned()], vec!["Oslo Voss 3".to_owned()])
    );
    assert_eq!(instance.network().node_count(), 2);
    assert_eq!(instance.network().nodes()[1].position(), Some(Position::Globe { lon: 6.418, lat: 60.628 }));
}

#[test]
fn a_merged_cell_counts_for_each_of_its_rows() {
    let book = workbook(&[("Links", sheet("from,to,duct\nP,Q,rail\nQ,R\nR,P", Some("C2:C3")))]);
    assert_eq!(risks(load(book).instance()), [("rail", vec![0, 1])]);
}

#[test]
fn a_doubtful_workbook_is_refused_with_its_sheet_and_row() {
    assert_says(
        &refusal(of_tables(&[("Links", "from,to,duct\nP,Q,<v>45000</v>")])),
        2,
        "sheet \"Links\", row 2: `duct` holds a date",
    );
    assert_says(
        &refusal(of_tables(&[("Links", "from,to,km\n\nP,Q,<f>1+1</f>")])),
        3,
        "a formula without its result",
    );
    assert_says(
        &refusal(of_tables(&[("Links", "here,there\nP,Q"), ("Demands", "from,to\nP,Q")])),
        1,
        "needs a header",
    );
    let twice = of_tables(&[("2030", "from,to\nP,Q"), ("2040", "from,to\nP,R")]);
    assert_eq!(refusal(&twice).kind(), ReadErrorKind::Ambiguous);
    assert_eq!(refusal(&twice[..twice.len() / 2]).kind(), ReadErrorKind::Syntax);
}

#[test]
fn old_excel_and_opendocument_files_read_like_xlsx() {
    let table = "\n\n,from,to,km,cost,duct\n,Bad Tölz,Ulm,140.5,140.5,rail\n,Ulm,Hof,255";
    let expected = load(workbook(&[("Links", sheet(table, Some("F4:F5")))])).into_instance();
    assert_eq!(risks(&expected), [("rail", vec![0, 1])]);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", SimpleFileOptions::default()).unwrap();
    archive.write_all(file("ducts.fods").replace("o:document", "o:document-content").as_bytes()).unwrap();
    let files = [
        (include_bytes!("../files/ducts.xls").to_vec(), Format::Xls),
        (file("ducts.fods").into(), Format::Ods),
        (archive.finish().unwrap().into_inner(), Format::Ods),
    ];
    for (bytes, format) in files {
        let loaded = load(&bytes);
        assert_eq!((loaded.format(), loaded.instance()), (format, &expected));
        assert!(warns(&loaded, WarningKind::Dropped, "hidden sheet \"Old links\""));
        assert!(parse(&bytes[..bytes.len() / 3]).is_err());
    }
}

#[test]
fn a_doubtful_opendocument_sheet_is_refused() {
    let date = edited("ducts.fods", r#""float" o:value="255""#, r#""date" o:date-value="2030-05-25""#);
    assert_says(&refusal(date), 5, "`km` holds a date");
    let endless = edited("ducts.fods", r#"repeated="2"><x:p>"#, r#"repeated="99999999999"><x:p>"#);
    assert_eq!(refusal(endless).kind(), ReadErrorKind::TooLarge);
}

#[test]
fn an_xls_record_that_is_cut_short_is_an_error() {
    let mut bytes = include_bytes!("../files/ducts.xls").to_vec();
    let merged_cells = bytes.windows(4).position(|header| header == [0xE5, 0, 10, 0]).unwrap();
    for length in [0, 1] {
        bytes[merged_cells + 2] = length;
        assert_eq!(refusal(&bytes).kind(), ReadErrorKind::Syntax);
    }
}

#[test]
fn a_flat_spreadsheet_has_durations_and_charts() {
    let cell = |text: &str| format!("<table-cell><p>{text}</p></table-cell>");
    let row = |texts: &[&str], more: &str| {
        format!("<table-row>{}{more}</table-row>", texts.iter().map(|text| cell(text)).collect::<String>())
    };
    let chart =
        format!("<frame><object><chart><table>{}</table></chart></object></frame>", row(&["X", "Y"], ""));
    let repair = format!("<table-cell value-type='time' time-value='PT36H30M00S'>{chart}</table-cell>");
    let (header, link) = (row(&["from", "to", "MTTR"], ""), row(&["P", "Q"], &repair));
    let sheet = format!("<shapes>{chart}</shapes><table-header-rows>{header}</table-header-rows>{link}");
    let loaded = load(format!(
        "<document><body><spreadsheet><table name='Links'>{sheet}</table></spreadsheet></body></document>"
    ));
    assert_eq!(links(loaded.instance()), ["P Q"]);
    assert_eq!(loaded.instance().network().links()[0].mttr_hours(), Some(36.5));
}
