//! Text as people's editors save it.

use std::path::PathBuf;

/// It is Latin-1, but for these.
fn windows_1252(byte: u8) -> char {
    const FROM_80H: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    let own = byte.checked_sub(0x80).and_then(|index| FROM_80H.chars().nth(index.into()));
    own.unwrap_or(byte.into())
}

/// UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken as Windows-1252. Line ends
/// become `\n`. This is for Halfdome's own front ends, and is not stable.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf_16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf_16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf_16(rest, u16::from_be_bytes),
        [1..128, 0, ..] => utf_16(bytes, u16::from_le_bytes),
        [0, 1..128, ..] => utf_16(bytes, u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => text.trim_start_matches('\u{FEFF}').to_owned(),
            Err(_) => bytes.iter().copied().map(windows_1252).collect(),
        },
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A path as people paste it: in quotes, from their home folder, or as a `file:` address. This
/// is for Halfdome's own front ends, and is not stable.
pub fn pasted_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'', '“', '”']);
    if let Some(address) = text.strip_prefix("file://") {
        let mut pieces = address.split('%');
        let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
        for piece in pieces {
            let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            bytes.extend(byte.map_or([&b"%"[..], piece.as_bytes()].concat(), |byte| {
                [&[byte], &piece.as_bytes()[2..]].concat()
            }));
        }
        let path = String::from_utf8_lossy(&bytes);
        return path
            .strip_prefix('/')
            .filter(|rest| rest.get(1..2) == Some(":"))
            .unwrap_or(&path)
            .into();
    }
    let from_home = text.strip_prefix("~/").zip(std::env::home_dir());
    from_home.map_or(text.into(), |(rest, home)| home.join(rest))
}

#[cfg(test)]
#[test]
fn every_usual_encoding_gives_the_same_text() {
    let forms: [&[u8]; 6] = [
        b"a\xC3\xA9\n",
        b"\xEF\xBB\xBFa\xC3\xA9\r\n",
        b"a\xE9\r",
        b"\xFF\xFEa\0\xE9\0\r\0\n\0",
        b"\xFE\xFF\0a\0\xE9\0\n",
        b"a\0\xE9\0\n\0",
    ];
    for bytes in forms {
        assert_eq!(decode_text(bytes), "aé\n");
    }
}

#[cfg(test)]
#[test]
fn pasted_paths_lose_their_wrapping() {
    assert_eq!(pasted_path(" \"/games/King's Quest\"\n"), PathBuf::from("/games/King's Quest"));
    assert_eq!(pasted_path("file:///games/Caf%C3%A9%20100%"), PathBuf::from("/games/Café 100%"));
    assert_eq!(pasted_path("file:///C:/Sierra"), PathBuf::from("C:/Sierra"));
}
