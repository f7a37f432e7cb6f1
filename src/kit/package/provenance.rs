//! What a binary was built from. The LGPL wants whoever gets it to be able to link it with another C library.
//!
//! `build.rs` puts the source into the binary, and it is read back from the bytes of the one that is shipped. So it is
//! that binary's own source, even with uncommitted changes, and even if another build does the packaging.

/// Fields that each end with a zero byte: a mark, the version, the C library, and then each file's name and text.
/// An empty name ends them.
static BUNDLE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/provenance"));

pub(super) struct Provenance<'a> {
    pub version: &'a str,
    /// The C library in its own words, unless the build could not tell.
    pub libc: Option<&'a str>,
    pub files: Vec<(&'a str, &'a str)>,
}

impl<'a> Provenance<'a> {
    /// None for a binary that carries none.
    pub fn of(binary: &'a [u8]) -> Option<Provenance<'a>> {
        // Taken from the bundle at run time, so that no second copy of the mark is in the binary.
        let mark = std::hint::black_box(BUNDLE).split_inclusive(|&byte| byte == 0).next()?;
        let start = binary.windows(mark.len()).position(|window| window == mark)? + mark.len();
        let mut fields = binary[start..].split(|&byte| byte == 0).map(|field| str::from_utf8(field).ok());
        let (version, libc) = (fields.next()??, fields.next()??);
        let mut files = Vec::new();
        while let Some(name) = fields.next()?.filter(|name| !name.is_empty()) {
            files.push((name, fields.next()??));
        }
        Some(Provenance { version, libc: Some(libc).filter(|libc| !libc.is_empty()), files })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_source_is_found_among_other_bytes_only_if_it_is_whole() {
        let binary = [b"\xff\0code", BUNDLE, b"more\0\xff"].concat();
        let provenance = Provenance::of(&binary).unwrap();
        assert_eq!(provenance.version, env!("ARCPRESS_VERSION"));
        assert!(provenance.files.contains(&("src/kit/package/provenance.rs", include_str!("provenance.rs"))));
        assert!(Provenance::of(&binary[..binary.len() / 2]).is_none() && Provenance::of(b"code").is_none());
    }
}
