use super::archive::Archive;
use super::book::SheetCollector;
use super::{ods, xls, xlsx};
use crate::Format;
use crate::error::Result;
use crate::table::sheet::Sheet;
use crate::warning::Warnings;
use crate::xml::{self, Element};

/// The format and the sheets of a file, if it is a workbook.
pub(crate) fn workbook(bytes: &[u8], warnings: &mut Warnings) -> Result<Option<(Format, Vec<Sheet>)>> {
    let mut book = SheetCollector::new(warnings);
    let format = match bytes {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            xls::read(bytes, &mut book)?;
            Format::Xls
        }
        [b'P', b'K', 3, 4, ..] => match Archive::open(bytes)?.text_of("content.xml")? {
            Some(content) => {
                ods::read(Element::root(&content, &xml::parse(&content)?), &mut book)?;
                Format::Ods
            }
            None => {
                xlsx::read(bytes, &mut book)?;
                Format::Xlsx
            }
        },
        _ => return Ok(None),
    };
    Ok(Some((format, book.into_sheets())))
}

/// The sheets of an OpenDocument spreadsheet that is saved as one XML file.
pub(crate) fn flat_ods(root: Element<'_, '_>, warnings: &mut Warnings) -> Result<Vec<Sheet>> {
    let mut book = SheetCollector::new(warnings);
    ods::read(root, &mut book)?;
    Ok(book.into_sheets())
}
