//! The Python package's wheel, checked for what a notebook on Kaggle needs of it.

use std::io::{Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use zip::ZipArchive;

use super::linkage;
use crate::kit::bytes::MAX_BYTES;

const HOW_TO_BUILD: &str = "To build one, run `pip wheel .` in arcpress's source folder, on x86-64 Linux";

pub(super) struct Wheel {
    /// pip reads the version and the platform from it.
    pub name: String,
    pub content: Vec<u8>,
    pub binary: Vec<u8>,
}

impl Wheel {
    pub fn read(path: &Path) -> Result<Wheel> {
        let content = linkage::read_ordinary_file(path)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let binary = binary_in(&name, &content).map_err(|fault| {
            anyhow!("{} is not a wheel of arcpress for Kaggle: {fault:#}. {HOW_TO_BUILD}", path.display())
        })?;
        Ok(Wheel { name, content, binary })
    }
}

fn binary_in(name: &str, content: &[u8]) -> Result<Vec<u8>> {
    let version = version_in(name).context("pip needs its own name, as in arcpress-1.0.0-py3-none-linux_x86_64.whl")?;
    let mut archive = ZipArchive::new(Cursor::new(content)).context("it is cut short or damaged")?;
    let place = format!("arcpress-{version}.data/scripts/arcpress");
    let member = archive.by_name(&place).ok().with_context(|| format!("it has no {place}"))?;
    let mut binary = Vec::new();
    member.take(MAX_BYTES).read_to_end(&mut binary).context("it is damaged")?;
    linkage::check(&binary).context("its binary is not a static x86-64 Linux one")?;
    Ok(binary)
}

fn version_in(name: &str) -> Option<&str> {
    let (version, platform) = name.strip_prefix("arcpress-")?.split_once("-py3-none-")?;
    (platform.contains("linux") && platform.ends_with("_x86_64.whl")).then_some(version)
}
