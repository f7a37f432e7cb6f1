//! The JSON documents in a zip, and what to say of members that cannot be read.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use zip::read::{Config, ZipFileEntry};
use zip::unstable::read::ZipIterable;
use zip::{SUPPORTED_COMPRESSION_METHODS, ZipReadOptions};

use super::document::{Container, Document, MAX_FILES, Visitor, is_json, is_litter};
use crate::kit::bytes::{MAX_BYTES, Unpacked};

pub(super) fn walk(path: &Path, bytes: &[u8], visitor: &mut dyn Visitor) -> Result<()> {
    let damaged = || format!("{}: the zip is cut short or damaged", path.display());
    // `ZipArchive` would silently keep one of two members that have the same name.
    let mut archive = ZipIterable::try_new(Cursor::new(bytes), Config::default()).with_context(damaged)?;
    ensure!(archive.len() <= MAX_FILES, "{}: more than the limit of {MAX_FILES} files", path.display());
    let (mut room, mut checksums) = (MAX_BYTES, BTreeMap::new());
    for member in archive.files().with_context(damaged)? {
        let member = member.with_context(damaged)?;
        // Some Windows tools write backslashes.
        let name = member.name().with_context(damaged)?.replace('\\', "/");
        let place = format!("{}: {name}", path.display());
        if name.ends_with('/') || name.split('/').any(is_litter) {
            continue;
        } else if !is_json(name.as_ref()) {
            member.is_symlink().then(|| visitor.note(format!("{place} is passed over: it is a link")));
        } else if let Some(first) = checksums.insert(name.clone(), member.crc32()) {
            ensure!(first == member.crc32(), "{place}: the zip has two different files of this name; make it anew");
            visitor.note(format!("{place}: the zip has this file twice"));
        } else {
            let content = unpack(member, bytes, &mut room).context(place.clone())?;
            visitor
                .visit(Document { place, file: path.into(), name: name.into(), container: Container::Zip }, content)?;
        }
    }
    Ok(())
}

fn unpack(member: ZipFileEntry, zip: &[u8], room: &mut u64) -> Result<Unpacked> {
    const ADVICE: &str = "unpack the zip, and name the folder";
    let (method, size) = (member.compression(), member.size());
    ensure!(!member.is_symlink(), "it is a link, and links in a zip are not followed; {ADVICE}");
    ensure!(!member.encrypted(), "it is encrypted; {ADVICE}");
    ensure!(
        SUPPORTED_COMPRESSION_METHODS.contains(&method),
        "its compression is {method}, and only Deflate is supported; {ADVICE}"
    );
    Unpacked::within(member.with_reader(&mut Cursor::new(zip), ZipReadOptions::new())?, size, room)
}
