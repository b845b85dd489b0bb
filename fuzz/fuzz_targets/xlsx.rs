#![no_main]

use std::io::{Cursor, Write};

use libfuzzer_sys::{Corpus, fuzz_target};
use lightpath::io::Format;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

// A changed archive nearly always fails its checksum. So any other input is the parts of one, each after
// a line `--- NAME`, and is packed here.
fuzz_target!(|bytes: &[u8]| -> Corpus {
    if bytes.starts_with(b"PK") {
        return lightpath_fuzz::read(bytes, Format::Xlsx);
    }
    pack(bytes).map_or(Corpus::Reject, |archive| lightpath_fuzz::read(&archive, Format::Xlsx))
});

fn pack(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for part in str::from_utf8(bytes).ok()?.split("--- ").skip(1) {
        let (name, contents) = part.split_once('\n')?;
        archive.start_file(name, stored).ok()?;
        archive.write_all(contents.as_bytes()).ok()?;
    }
    Some(archive.finish().ok()?.into_inner())
}
