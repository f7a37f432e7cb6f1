//! Whether a binary will start on Kaggle, whose C library may be older than the one it was built with.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use elf::endian::AnyEndian;
use elf::file::Class;
use elf::{ElfBytes, abi};

const HOW_TO_BUILD: &str = "\
    To build one, go to arcpress's source folder and run `scripts/build-static`; or, on macOS, Windows or ARM, \
    `docker run --rm --platform linux/amd64 -v .:/src -w /src rust:1 bash scripts/build-static`. \
    Then add `--binary target/x86_64-unknown-linux-gnu/release/arcpress`";

pub(super) fn read_ordinary_file(path: &Path) -> Result<Vec<u8>> {
    ensure!(!path.exists() || path.is_file(), "{} is not an ordinary file", path.display());
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

pub(super) fn read_static_binary(path: &Path) -> Result<Vec<u8>> {
    let binary = read_ordinary_file(path)?;
    check(&binary)
        .map_err(|fault| anyhow!("{} is not a static x86-64 Linux binary: {fault}. {HOW_TO_BUILD}", path.display()))?;
    Ok(binary)
}

pub(super) fn check(binary: &[u8]) -> Result<()> {
    const DAMAGED: &str = "it is cut short or damaged";
    ensure!(binary.starts_with(&abi::ELFMAGIC), "it is not in Linux's ELF format");
    let file = ElfBytes::<AnyEndian>::minimal_parse(binary).context(DAMAGED)?;
    let header = &file.ehdr;
    ensure!(header.class == Class::ELF64 && header.e_machine == abi::EM_X86_64, "it is for another processor");
    ensure!([abi::ELFOSABI_SYSV, abi::ELFOSABI_LINUX].contains(&header.osabi), "it is for another system");
    ensure!([abi::ET_EXEC, abi::ET_DYN].contains(&header.e_type) && header.e_entry != 0, "it is not a program");
    for segment in file.segments().context(DAMAGED)? {
        ensure!(segment.p_type != abi::PT_INTERP, "it is linked dynamically");
        file.segment_data(&segment).context(DAMAGED)?;
    }
    let mut dynamic = file.dynamic().context(DAMAGED)?.into_iter().flatten();
    ensure!(dynamic.all(|entry| entry.d_tag != abi::DT_NEEDED), "it needs a shared library");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An ELF header, one segment's header, and that segment: a single entry of a dynamic table.
    fn program(machine: u16, segment_type: u32, tag: i64) -> Vec<u8> {
        let mut bytes = vec![0; 64 + 56 + 16];
        let mut put = |offset: usize, field: &[u8]| bytes[offset..offset + field.len()].copy_from_slice(field);
        put(0, b"\x7fELF\x02\x01\x01");
        put(16, &abi::ET_DYN.to_le_bytes());
        put(18, &machine.to_le_bytes());
        put(24, &[1]); // the entry point
        put(32, &[64]); // where the segments' headers are
        put(54, &[56, 0, 1]); // their size and count
        put(64, &segment_type.to_le_bytes());
        put(72, &[120]); // where the segment is
        put(96, &[16]); // its size
        put(120, &tag.to_le_bytes());
        bytes
    }

    #[test]
    fn only_a_whole_static_x86_64_program_passes() {
        let fault = |binary: &[u8]| check(binary).unwrap_err().to_string();
        let good = program(abi::EM_X86_64, abi::PT_DYNAMIC, abi::DT_NULL);
        check(&good).unwrap();
        assert_eq!(fault(&good[..130]), "it is cut short or damaged");
        assert_eq!(fault(b"MZ, as on Windows"), "it is not in Linux's ELF format");
        assert_eq!(fault(&program(abi::EM_AARCH64, abi::PT_LOAD, abi::DT_NULL)), "it is for another processor");
        assert_eq!(fault(&program(abi::EM_X86_64, abi::PT_INTERP, abi::DT_NULL)), "it is linked dynamically");
        assert_eq!(fault(&program(abi::EM_X86_64, abi::PT_DYNAMIC, abi::DT_NEEDED)), "it needs a shared library");
    }
}
