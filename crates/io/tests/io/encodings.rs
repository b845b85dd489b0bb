use lightpath_io::*;

use crate::*;

const FILES: [&str; 13] = [
    "format-1/instance.json",
    "ring.txt",
    "ring.xml",
    "zoo.gml",
    "zoo.graphml",
    "node-link.json",
    "layers.n2p",
    "links.csv",
    "regions.lgf",
    "counted.txt",
    "min-rwa.txt",
    "distances.txt",
    "networkx.txt",
];

#[test]
fn every_way_of_saving_gives_the_same_instance() {
    for text in FILES.map(file) {
        let marked = format!("\u{FEFF}{text}");
        let ways: [Vec<u8>; 9] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
            text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n  \n{text}\n\u{1A}").into(),
        ];
        for bytes in ways {
            assert_eq!(load(bytes).instance(), load(&text).instance());
        }
    }
}

#[test]
fn a_code_page_is_named_declared_or_warned_of() {
    let csv = b"from,to\n\xA3\xF3d\x9F,Krak\xF3w";
    let guessed = load(csv);
    let warning = &guessed.warnings()[0];
    assert_eq!(
        (warning.kind(), warning.line(), warning.setting()),
        (WarningKind::Encoding, Some(2), Some(Setting::Encoding))
    );
    assert_eq!(
        nodes(load_with(csv, &ReadOptions::new().with_encoding("windows-1250")).instance()),
        ["Łódź", "Kraków"]
    );
    let declared = load(b"<?xml version='1.0' encoding='windows-1250'?><graphml><graph><node id='\xA3\xF3d\x9F'/></graph></graphml>");
    assert_eq!((nodes(declared.instance()), declared.warnings()), (vec!["Łódź"], &[][..]));
    assert_eq!(refusal_with(csv, &ReadOptions::new().with_encoding("morse")).kind(), ReadErrorKind::Options);
}

#[test]
fn damaged_text_is_refused() {
    assert_says(&refusal(b"from,to\nBod\xC3\xB8,Oslo\nOslo,Troms\xF8"), 3, "0xF8");
    assert_says(&refusal(b"from,to\nA\0,B"), 2, "zero byte");
    assert_eq!(refusal(b"\xFF\xFEf\0r\0o").kind(), ReadErrorKind::Syntax);
    assert!(refusal(b"\xD0\xCF\x11\xE0\xA1\xB1").to_string().contains("save it as xlsx"));
    assert!(refusal(" \n").to_string().contains("empty"));
}

#[test]
fn lines_are_counted_with_any_line_end() {
    for end in ["\r\n", "\r"] {
        assert_says(&refusal(edited("zoo.gml", "id 3", "id 2").replace('\n', end)), 7, "duplicate");
    }
}
