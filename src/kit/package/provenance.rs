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
    /// None for a binary that carries none, as a lab build does.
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
        (!files.is_empty()).then(|| Provenance { version, libc: Some(libc).filter(|libc| !libc.is_empty()), files })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_source_is_found_among_other_bytes_only_if_it_is_whole() {
        let mark = BUNDLE.split_inclusive(|&byte| byte == 0).next().unwrap();
        let binary = [b"\xff\0code", mark, b"1.0\0\0a.rs\0text\0\0", b"more\0\xff"].concat();
        let Provenance { version, libc, files } = Provenance::of(&binary).unwrap();
        assert_eq!((version, libc, files), ("1.0", None, vec![("a.rs", "text")]));
        assert!(Provenance::of(&binary[..binary.len() - 10]).is_none() && Provenance::of(b"code").is_none());
    }

    #[test]
    fn every_build_but_the_labs_carries_its_source() {
        let own = ("src/kit/package/provenance.rs", include_str!("provenance.rs"));
        assert_eq!(Provenance::of(BUNDLE).is_some_and(|it| it.files.contains(&own)), !cfg!(feature = "lab"));
    }
}
