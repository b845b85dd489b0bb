//! The only code that touches the file system.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::Result;
use crate::{ReadError, ReadErrorKind, WriteError};

/// Hands a file of at most `limit` bytes to `parse`, and names the file in any error.
pub(crate) fn parse_file<T>(path: &Path, limit: usize, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    read_bytes(path, limit).and_then(|bytes| parse(&bytes)).map_err(|error| error.in_file(path))
}

pub(crate) fn check_size(bytes: u64, limit: usize) -> Result<()> {
    if bytes > limit as u64 { Err(ReadError::too_many("bytes in the file", limit)) } else { Ok(()) }
}

fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let failed = |error| ReadError::from_source(ReadErrorKind::Io, error);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    check_size(size, limit)?;
    // A pipe states no size, so the limit also bounds the reading.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len() as u64, limit)?;
    Ok(bytes)
}

/// Writes a file whole or not at all, by renaming a finished copy over it.
///
/// An earlier file keeps its permissions, and a symbolic link keeps pointing at it. A device or a pipe,
/// such as `/dev/null` or `/dev/stdout`, is written directly.
///
/// # Errors
/// If the file or its folder cannot be written. An earlier file is then as it was.
///
/// ```
/// let path = std::env::temp_dir().join(format!("lightpath-example-{}.json", std::process::id()));
/// lightpath_io::write_atomically(&path, "{}")?;
/// assert_eq!(std::fs::read(&path)?, b"{}");
/// # std::fs::remove_file(path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_atomically(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
    let path = path.as_ref();
    write(path, bytes.as_ref()).map_err(|source| WriteError { path: path.to_owned(), source })
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Opening refuses a folder or a read-only file, which a rename would not.
    let earlier = match OpenOptions::new().append(true).open(path) {
        Ok(file) => Some(file),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let metadata = earlier.as_ref().map(File::metadata).transpose()?;
    let is_device = metadata.as_ref().is_some_and(|metadata| !metadata.is_file());
    let Some(target) = link_target(path).filter(|_| !is_device) else {
        return earlier.ok_or(ErrorKind::NotFound)?.write_all(bytes);
    };
    drop(earlier);
    let (mut file, temporary) = create_beside(&target)?;
    metadata
        .map_or(Ok(()), |metadata| file.set_permissions(metadata.permissions()))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_data())
        .and_then(|()| fs::rename(&temporary, &target))
        .inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// Where a chain of symbolic links ends, or `None` if it leads to an open descriptor, whose file must
/// not be replaced.
fn link_target(path: &Path) -> Option<PathBuf> {
    const LONGEST_CHAIN: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..LONGEST_CHAIN {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(next) => path = path.parent()?.join(next),
            Err(_) => return Some(path),
        }
    }
    None
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    loop {
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".lightpath-{}-{number}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok((created?, path)),
        }
    }
}
