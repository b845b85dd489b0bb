use lightpath_io::limits::*;
use lightpath_io::*;
use lightpath_model::limits::{MAX_LINKS, MAX_MODES, MAX_NODES};

use crate::workbooks::workbook;
use crate::*;

#[track_caller]
fn assert_too_large(bytes: impl AsRef<[u8]>, words: &str) {
    let error = refusal(bytes);
    assert!(error.kind() == ReadErrorKind::TooLarge && error.to_string().contains(words), "{error}");
}

#[test]
fn a_million_nested_brackets_are_refused() {
    let cases = [
        ("", "["),
        (r#"{"format": "lightpath-instance/1", "meta": "#, r#"{"a":"#),
        ("graph [ ", "a [ "),
        ("<graphml>", "<a>"),
    ];
    for (start, level) in cases {
        assert_too_large(start.to_owned() + &level.repeat(1_000_000), "nesting");
    }
}

#[test]
fn brackets_in_text_are_no_nesting() {
    let name = format!(r#"\\\"{}"#, "[".repeat(2 * MAX_NESTING));
    assert!(
        load(edited("format-1/instance.json", "every field", &name))
            .instance()
            .name()
            .unwrap()
            .starts_with("\\\"[")
    );
}

#[test]
fn too_many_nodes_are_refused_in_every_format() {
    let many = |line: fn(usize) -> String| (0..=MAX_NODES).map(line).collect::<String>();
    let objects = many(|index| format!(r#"{{"id":"{index}"}},"#));
    let files = [
        format!(r#"{{"format": "lightpath-instance/1", "links": [], "nodes": [{objects}{{}}]}}"#),
        format!(r#"{{"edges": [], "nodes": [{objects}{{}}]}}"#),
        format!("graph [ {} ]", many(|index| format!("node [ id {index} ]"))),
        format!("<graphml><graph>{}</graph></graphml>", many(|index| format!("<node id='{index}'/>"))),
        format!("NODES (\n{})", many(|index| format!("n{index}\n"))),
        format!("from,to\n{}", many(|index| format!("hub,n{index}\n"))),
    ];
    for text in files {
        assert_too_large(text, "nodes");
    }
}

#[test]
fn a_table_larger_than_a_sheet_is_refused() {
    assert_too_large(format!("from,to\n{}", ",".repeat(MAX_COLUMNS)), "columns");
    assert_too_large(format!("from,to\n{}", "P,Q\n".repeat(MAX_ROWS)), "rows");
}

#[test]
fn xml_that_would_be_slow_to_parse_is_refused() {
    let attributes: String = (0..=MAX_ATTRIBUTES).map(|index| format!(" a{index}=''")).collect();
    assert_too_large(format!("<graphml{attributes}/>"), "attributes");
    assert_says(&refusal("<!DOCTYPE graphml [\n<!ENTITY a 'aa'>]><graphml>&a;</graphml>"), 2, "entities");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused_whatever_size_it_states() {
    let size = MAX_UNPACKED_BYTES + 1;
    let mut book = workbook(&[("Links", " ".repeat(size))]);
    assert_too_large(&book, "unpacked");
    let stated = (size as u32).to_le_bytes();
    let places: Vec<_> = (0..book.len()).filter(|&offset| book[offset..].starts_with(&stated)).collect();
    assert!(!places.is_empty());
    places.into_iter().for_each(|offset| book[offset..offset + 4].copy_from_slice(&100u32.to_le_bytes()));
    assert!(matches!(refusal(&book).kind(), ReadErrorKind::TooLarge | ReadErrorKind::Syntax));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES as u64 + 1).unwrap();
    assert_eq!(read_instance(file.path(), &ReadOptions::new()).unwrap_err().kind(), ReadErrorKind::TooLarge);
}

#[test]
#[ignore = "slow"]
fn slow_a_list_with_too_many_links_is_refused_before_its_end() {
    let rows = |separator| {
        (0..MAX_LINKS + 5000)
            .map(|n| format!("{}{separator}{}\n", n / 500, 1000 + n % 500))
            .collect::<String>()
    };
    for text in [format!("from,to\n{}", rows(',')), rows(' ')] {
        let error = refusal(text);
        assert!(
            error.to_string().contains("too many links") && error.line().unwrap() < MAX_LINKS + 1000,
            "{error}"
        );
    }
}

#[test]
fn a_list_with_too_many_modes_is_refused_before_its_end() {
    let read = |count, tail: &str| {
        let rows: String = (0..count).map(|n| format!("m{n},100,4\n# a remark\n,,\n")).collect();
        let options = ReadOptions::new().with_modes_bytes(format!("mode,Gbit/s,slots\n{rows}{tail}"));
        parse_instance(b"from,to\nP,Q", &options)
    };
    assert_eq!(read(MAX_MODES, "").unwrap().instance().network().modes().len(), MAX_MODES);
    // The open quote would be the error of a reader that got so far.
    for error in [read(MAX_MODES + 1, ""), read(10 * MAX_MODES, "\"open")].map(Result::unwrap_err) {
        assert!(error.to_string().contains("too many modes"), "{error}");
    }
}

#[test]
#[ignore = "slow"]
fn slow_rows_that_make_one_link_count_once_against_the_limit() {
    let rows: String = (0..MAX_LINKS + 5000).map(|n| format!("F{},P,Q,D{}\n", n / 100, n % 100)).collect();
    assert_eq!(load(format!("fibre id,from,to,duct\n{rows}")).instance().network().link_count(), 2050);
}

#[test]
fn ranges_cannot_close_wavelengths_without_end() {
    assert_too_large(format!("from,to,unavailable\n{}", "P,Q,0-4095\n".repeat(2000)), "unavailable");
}
