//! From a user's file to UTF-8 text: the size limit, gzip and encodings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use super::headroom::{self, OutOfMemory};

/// The most that one file, folder or zip may hold once unpacked.
pub(super) const MAX_BYTES: u64 = 256 << 20;

pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";

/// What people take for a task file and is not one: where its mark is, the mark, and what to call it.
const FOREIGN: [(usize, &[u8], &str); 10] = [
    (0, b"PK\x03\x04", "a zip"),
    (0, GZIP_MARK, "gzip within gzip"),
    (0, b"BZh", "packed with bzip2"),
    (0, b"\xfd7zXZ", "packed with xz"),
    (0, b"\x28\xb5\x2f\xfd", "packed with zstd"),
    (0, b"7z\xbc\xaf", "a 7z archive"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
    (0, b"PAR1", "a Parquet table"),
    (0, b"\x93NUMPY", "a NumPy array"),
];

/// What a file holds, taken out of its gzip if it has one.
pub(super) struct Unpacked {
    pub bytes: Vec<u8>,
    /// Set if the gzip is broken, and the bytes are only what came before the break.
    pub damage: Option<anyhow::Error>,
}

impl Unpacked {
    pub fn of_file(path: &Path) -> Result<Unpacked> {
        let file = File::open(path)?;
        let (size, mut room) = (file.metadata()?.len(), MAX_BYTES);
        Unpacked::within(file, size, &mut room)
    }

    /// Reads everything, and takes its unpacked size from `room`. The `declared` size only serves to refuse early.
    pub fn within(reader: impl Read, declared: u64, room: &mut u64) -> Result<Unpacked> {
        let (mut bytes, mut damage) = (read_up_to(reader, declared, *room)?, None);
        if bytes.starts_with(GZIP_MARK) {
            let packed = std::mem::take(&mut bytes);
            damage = match read_to_end(MultiGzDecoder::new(&packed[..]).take(*room + 1), &mut bytes) {
                Err(error) if error.is::<OutOfMemory>() => return Err(error),
                result => result.err().map(|error| anyhow!("the gzip is cut short or damaged: {error}")),
            };
        }
        *room = room.checked_sub(bytes.len() as u64).with_context(too_large)?;
        Ok(Unpacked { bytes, damage })
    }

    pub fn whole(self) -> Result<Vec<u8>> {
        self.damage.map_or(Ok(self.bytes), Err)
    }
}

/// The bytes as they are on disk.
pub(super) fn read_as_stored(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    read_up_to(&file, file.metadata()?.len(), MAX_BYTES)
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    Unpacked::of_file(path)?.whole()
}

fn read_up_to(reader: impl Read, declared: u64, room: u64) -> Result<Vec<u8>> {
    ensure!(declared <= room, too_large());
    let mut bytes = Vec::new();
    // The spare byte shows the end of the file, with no need to grow.
    headroom::reserve(&mut bytes, declared as usize + 1)?;
    read_to_end(reader.take(room + 1), &mut bytes)?;
    ensure!(bytes.len() as u64 <= room, too_large());
    Ok(bytes)
}

/// As `Read::read_to_end`, which would grow the buffer unannounced.
fn read_to_end(mut reader: impl Read, bytes: &mut Vec<u8>) -> Result<()> {
    loop {
        headroom::reserve(bytes, 1)?;
        let spare = bytes.capacity() - bytes.len();
        if reader.by_ref().take(spare as u64).read_to_end(bytes)? < spare {
            return Ok(());
        }
    }
}

fn too_large() -> String {
    format!("the input is larger than the limit of {} MiB", MAX_BYTES >> 20)
}

pub(super) fn to_utf8(bytes: Vec<u8>) -> Result<Vec<u8>> {
    let is_marked = |at: usize, mark| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    if let Some((.., kind)) = FOREIGN.iter().find(|(at, mark, _)| is_marked(*at, mark)) {
        bail!("it is {kind}, and not JSON");
    }
    // JSON starts with an ASCII character, so a zero byte beside it shows UTF-16 that lacks its byte-order mark.
    let missing_mark: &[u8] = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => bail!("not text in UTF-8 or UTF-16"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0xef, 0xbb, 0xbf, ..] => &[],
        [_, 0, ..] => &[0xff, 0xfe],
        [0, _, ..] => &[0xfe, 0xff],
        _ => return Ok(bytes),
    };
    let mut text = Vec::new();
    read_to_end(without_encoding(missing_mark.chain(&bytes[..])), &mut text)?;
    Ok(text)
}

/// Turns text that has a byte-order mark into plain UTF-8, and leaves other text alone.
pub(crate) fn without_encoding(reader: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(reader)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_that_lies_about_its_size_is_stopped() {
        assert!(Unpacked::within(std::io::repeat(b' '), 5, &mut 100).is_err());
    }

    #[test]
    fn gzip_takes_its_unpacked_size_from_the_room() {
        let packed = || flate2::read::GzEncoder::new(&[b' '; 600][..], flate2::Compression::fast());
        let mut room = 1000;
        assert_eq!(Unpacked::within(packed(), 0, &mut room).unwrap().whole().unwrap().len(), 600);
        assert_eq!(room, 400);
        assert_eq!(Unpacked::within(packed(), 0, &mut room).err().unwrap().to_string(), too_large());
    }
}
