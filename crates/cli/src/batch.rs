//! Files that are written together or not at all.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use crate::exit::Result;
use crate::output;

/// Writes each file in turn. If one fails, those before it are put back as they were.
pub(crate) fn write(mut files: Vec<(&Path, impl AsRef<[u8]>)>) -> Result<()> {
    // What goes to a stream cannot be taken back, so it goes last.
    let is_stream = |path: &Path| output::is_stdout(path) || path.exists() && !path.is_file();
    files.sort_by_key(|(path, _)| is_stream(path));
    let Some(((last, text), others)) = files.split_last() else { return Ok(()) };
    let mut written = Vec::new();
    let outcome = others.iter().try_for_each(|(path, text)| {
        let earlier = (!is_stream(path)).then(|| fs::read(path));
        output::write(path, text).map(|()| written.extend(earlier.map(|earlier| (path, earlier))))
    });
    outcome.and_then(|()| output::write(last, text)).inspect_err(|_| {
        for (path, earlier) in written {
            match earlier {
                Ok(bytes) => drop(output::write(path, bytes)),
                Err(error) if error.kind() == ErrorKind::NotFound => drop(fs::remove_file(path)),
                Err(_) => {}
            }
        }
    })
}
