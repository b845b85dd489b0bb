//! Standard output, standard error and files. A closed pipe is no error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::exit::{CommandError, Result};

pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(CommandError::usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// A line on standard error.
pub(crate) fn note(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Prints for a person: on standard error if a file has taken standard output.
pub(crate) fn summary(text: impl Display, is_stdout_taken: bool) -> Result<()> {
    if is_stdout_taken {
        note(text.to_string().trim_end());
        return Ok(());
    }
    print(text.to_string())
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Writes a file atomically, or standard output for `-`.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    if is_stdout(path) { print(bytes) } else { Ok(lightpath::io::write_atomically(path, bytes)?) }
}

/// A warning, if CSV is to be written under the name of a workbook.
pub(crate) fn misnamed_csv(path: Option<&Path>) -> Option<String> {
    let extension = path?.extension()?.to_str()?.to_lowercase();
    let is_workbook = ["xlsx", "xlsm", "xlsb", "xls", "ods"].contains(&&*extension);
    let name = path?.display();
    is_workbook
        .then(|| format!("{name} will hold CSV, which a spreadsheet refuses as .{extension}; name it .csv, or see --xlsx of `plan`"))
}

/// Refuses a path that cannot be written, before a long run and not after it.
fn check_destination(path: &Path) -> Result<()> {
    let folder = folder_of(path);
    match () {
        () if is_stdout(path) => Ok(()),
        () if path.is_dir() => {
            Err(CommandError::usage(format!("cannot write {}: it is a folder", path.display())))
        }
        () if !folder.is_dir() => Err(CommandError::usage(format!(
            "cannot write {}: there is no folder {}",
            path.display(),
            folder.display()
        ))),
        () => Ok(()),
    }
}

/// Checks each path, and that no output would overwrite an input or another output.
pub(crate) fn check_destinations<'a>(
    paths: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let inputs: Vec<_> = inputs.into_iter().filter(|input| input.is_file()).map(identity).collect();
    let mut seen = Vec::new();
    for path in paths.into_iter().filter(|&path| path != Path::new("/dev/null")) {
        check_destination(path)?;
        let file = identity(path);
        if inputs.contains(&file) {
            return Err(CommandError::usage(format!("cannot write {}: it is an input", path.display())));
        }
        if seen.contains(&file) {
            return Err(CommandError::usage(format!("two outputs cannot both go to {}", path.display())));
        }
        seen.push(file);
    }
    Ok(())
}

/// The same for all spellings of a path, whether its file exists or not.
fn identity(path: &Path) -> PathBuf {
    let to_be = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(to_be).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
