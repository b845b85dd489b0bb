#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use lightpath::io::Format;

fuzz_target!(|bytes: &[u8]| -> Corpus { lightpath_fuzz::read(bytes, Format::Xls) });
