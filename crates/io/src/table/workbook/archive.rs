//! The zip archive around an xlsx or ods workbook.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::book::broken;
use crate::ReadError;
use crate::error::Result;
use crate::limits::MAX_UNPACKED_BYTES;

/// An archive that is known to unpack within the limit.
pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    /// The sizes that an archive states may be false, so it is unpacked into nothing first.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let too_large = || ReadError::too_many("bytes in the unpacked workbook", MAX_UNPACKED_BYTES);
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
        let mut room = MAX_UNPACKED_BYTES as u64;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(broken)?;
            if part.size() > room {
                return Err(too_large());
            }
            let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(broken)?;
            room = room.checked_sub(size).ok_or_else(too_large)?;
        }
        Ok(Self(archive))
    }

    pub(super) fn text_of(&mut self, name: &str) -> Result<Option<String>> {
        let Some(index) = self.0.index_for_name(name) else { return Ok(None) };
        io::read_to_string(self.0.by_index(index).map_err(broken)?).map(Some).map_err(broken)
    }
}
