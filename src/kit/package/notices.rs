//! The notices of what is linked into the binary, with what the LGPL asks to be told.

use super::provenance::Provenance;

/// The name of the source's zip, and of the folder in it.
pub(super) const SOURCE: &str = "arcpress-source";

const NOTICES: &str = concat!(
    include_str!("../../../kaggle/notices/preamble.txt"),
    include_str!("../../../kaggle/notices/crates.txt"),
    include_str!("../../../kaggle/notices/Apache-2.0.txt"),
    "\n\n",
    include_str!("../../../kaggle/notices/LGPL-2.1.txt"),
);

pub(super) fn text(provenance: Option<&Provenance>) -> String {
    const UNKNOWN: &str = "not recorded in this binary; ask whoever built it";
    let source = provenance.map(|it| format!("{SOURCE}.zip, beside this file, from which {} was built", it.version));
    NOTICES
        .replace("{{libc}}", provenance.and_then(|it| it.libc).unwrap_or(UNKNOWN))
        .replace("{{source}}", source.as_deref().unwrap_or(UNKNOWN))
}

/// What the notices cannot tell of this binary.
pub(super) fn gap(provenance: Option<&Provenance>) -> Option<&'static str> {
    match provenance {
        None => Some("its source or a glibc version"),
        Some(Provenance { libc: None, .. }) => Some("a glibc version"),
        Some(_) => None,
    }
}
