//! Makes the download smaller than a host's gzip can.

use anyhow::Result;
use lzma_rust2::{LzmaOptions, LzmaWriter};
use std::collections::BTreeSet;
use std::io::Write;

/// An empty WebAssembly module whose custom section `lzma` holds `wasm` as a `.lzma` file, which
/// `www/unpack.js` reads. That is a fifth smaller than gzip, and needs nothing of the host.
pub fn compress(wasm: &[u8]) -> Result<Vec<u8>> {
    // The unpacker assumes these three settings. They suit data that has no alignment.
    let options = LzmaOptions { lc: 4, lp: 0, pb: 0, nice_len: 273, ..LzmaOptions::with_preset(6) };
    let name = b"\x04lzma".to_vec();
    let mut writer = LzmaWriter::new_use_header(name, &options, Some(wasm.len() as u64))?;
    writer.write_all(wasm)?;
    let section = writer.finish()?;

    let mut module = b"\0asm\x01\0\0\0\0".to_vec();
    // The section's length, in five groups of seven bits.
    module.extend((0..5).map(|i| (section.len() >> (7 * i)) as u8 & 0x7f | u8::from(i < 4) << 7));
    module.extend(section);
    Ok(module)
}

/// wasm-bindgen ends each import's name with 16 random hex digits, which do not compress. This
/// zeroes all but three of them in both files, wherever the name stays unique.
pub fn blank_import_hashes(wasm: &mut [u8], script: &mut String) {
    const BLANK: &str = "0000000000000";
    let words = script.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let is_hash = |text: &str| text.len() == 16 && text.bytes().all(|b| b.is_ascii_hexdigit());
    let names: BTreeSet<String> = words
        .filter(|word| word.starts_with("__wbg_"))
        .filter(|word| word.rsplit('_').next().is_some_and(is_hash))
        .map(String::from)
        .collect();
    for name in names {
        let blanked = [&name[..name.len() - BLANK.len()], BLANK].concat();
        let place = wasm.windows(name.len()).position(|window| window == name.as_bytes());
        if let Some(place) = place.filter(|_| !script.contains(&blanked)) {
            wasm[place..][..name.len()].copy_from_slice(blanked.as_bytes());
            *script = script.replace(&name, &blanked);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_files_get_the_same_names_and_no_two_merge() {
        let names = "__wbg_get_abc1111111111111 __wbg_get_abc2222222222222 __wbg_init";
        let (mut wasm, mut script) = (names.as_bytes().to_vec(), names.to_owned());
        blank_import_hashes(&mut wasm, &mut script);
        assert_eq!(script, "__wbg_get_abc0000000000000 __wbg_get_abc2222222222222 __wbg_init");
        assert_eq!(wasm, script.as_bytes());
    }
}
