//! Bytes to text, in whichever encoding they were saved.

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// Anything else is taken for a Windows code page. They all agree on digits, separators, the
/// no-break space and the dashes, so a wrong guess can garble a heading but never a number.
pub fn decode_text(bytes: &[u8]) -> String {
    // Text of this kind is mostly ASCII, so wide encodings show by where their zero bytes fall.
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| {
        let count = sample.iter().skip(offset).step_by(4).filter(|byte| **byte == 0).count();
        12 * count > sample.len()
    };
    let (width, big_endian) = match (bytes, [0, 1, 2, 3].map(zeros)) {
        ([0xff, 0xfe, 0, 0, ..], _) | (_, [false, true, true, true]) => (4, false),
        ([0, 0, 0xfe, 0xff, ..], _) | (_, [true, true, true, false]) => (4, true),
        ([0xff, 0xfe, ..], _) | (_, [false, true, false, true]) => (2, false),
        ([0xfe, 0xff, ..], _) | (_, [true, false, true, false]) => (2, true),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            let legacy = |byte: &u8| match *byte {
                0x96 | 0x97 => '-',
                0x80..=0x9f => char::REPLACEMENT_CHARACTER,
                byte => char::from(byte),
            };
            return str::from_utf8(bytes)
                .map_or_else(|_| bytes.iter().map(legacy).collect(), String::from);
        }
    };
    let code = |unit: &[u8]| {
        let byte =
            |place: usize| u32::from(unit[if big_endian { place } else { width - 1 - place }]);
        (0..width).fold(0, |code, place| code << 8 | byte(place))
    };
    let codes = bytes.chunks_exact(width).map(code).skip_while(|code| *code == 0xfeff);
    if width == 2 {
        return String::from_utf16_lossy(&codes.map(|code| code as u16).collect::<Vec<_>>());
    }
    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
