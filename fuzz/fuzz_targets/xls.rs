#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use lightpath::io::Format;

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // The fuzzer's hook would abort at a panic of `calamine` that the reader turns into an error. One that
    // gets out still ends the run.
    drop(std::panic::take_hook());
    lightpath_fuzz::read(bytes, Format::Xls)
});
