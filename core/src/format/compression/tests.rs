use super::*;

fn unpacked(method: Method, packed: &[u8], size: usize) -> Vec<u8> {
    method.unpack(packed, size).unwrap().0
}

/// Packs a string of ones and zeros, ignoring spaces.
fn pack(bits: &str, high_first: bool) -> Vec<u8> {
    let bits: Vec<u8> = bits.bytes().filter(|&bit| bit != b' ').map(|bit| bit - b'0').collect();
    let byte = |bits: &[u8]| {
        bits.iter().enumerate().map(|(i, bit)| bit << if high_first { 7 - i } else { i }).sum()
    };
    bits.chunks(8).map(byte).collect()
}

#[test]
fn published_vectors_unpack() {
    assert_eq!(unpacked(Method::Dcl, b"\x00\x04\x82\x24\x25\x8F\x80\x7F", 13), b"AIAIAIAIAIAIA");
    assert_eq!(unpacked(Method::Lzw(Lzw::Agi), b"\x00\x83\x08\x11\x48\x30\x20", 7), b"ABABABA");
}

#[test]
fn dcl_reads_coded_literals() {
    // A space has the one 4-bit code; 'E' is the first of 5 bits.
    let packed = [&[1, 4][..], &pack("0 1111 0 11101", false)].concat();
    assert_eq!(unpacked(Method::Dcl, &packed, 2), b" E");
}

#[test]
fn lzw_widths_grow_where_each_variant_says() {
    for (variant, last_of_each_width) in [
        (Lzw::Sci0, [255, 767, 1791]),
        (Lzw::Sci1, [254, 766, 1790]),
        (Lzw::Agi, [255, 767, usize::MAX]),
    ] {
        let data: Vec<u8> = (0..5000).map(|i| (i * 7) as u8).collect();
        let code = |(i, byte): (usize, &u8)| {
            let width = 9 + last_of_each_width.iter().filter(|&&last| i >= last).count();
            let bits = format!("{byte:0width$b}");
            if variant == Lzw::Sci1 { bits } else { bits.chars().rev().collect() }
        };
        let packed =
            pack(&data.iter().enumerate().map(code).collect::<String>(), variant == Lzw::Sci1);
        assert_eq!(unpacked(Method::Lzw(variant), &packed, data.len()), data, "{variant:?}");
    }
}

#[test]
fn huffman_tells_a_leaf_from_an_escaped_end_symbol() {
    let packed =
        [&[2, b'a', 0, 0x10, b'a', 0][..], &pack("0 1 01100010 0 1 01100001", true)].concat();
    assert_eq!(unpacked(Method::Huffman, &packed, 3), b"aba");
    assert!(Method::Huffman.unpack(&packed, 4).is_err());
}

#[test]
fn lzs_copies_overlap_and_long_lengths_add_up() {
    let packed = pack("0 01100001 0 01100010 11 0000010 01 10 00000000001 1111 1111 0010", true);
    assert_eq!(unpacked(Method::Lzs, &packed, 30), [&b"ababa"[..], &[b'a'; 25]].concat());
}

#[test]
fn macintosh_commands_unpack() {
    assert_eq!(
        unpack_mac(b"\xC0abcd\x03\x09e\x80\x01\x00\xD1z\xFF\0\0\0\x0E").unwrap(),
        b"abcdebcdeeeeez"
    );
    assert_eq!(unpack_mac(b"plain\0\0\0\0").unwrap(), b"plain");
}

#[test]
fn bad_streams_are_errors() {
    assert!(Method::Lzs.unpack(&pack("11 0000101 00", true), 2).is_err());
    assert!(Method::Lzw(Lzw::Sci0).unpack(&[0xFF, 0xFF], 2).is_err());
    assert_eq!(Method::Lzs.unpack(&[], 1 << 30).unwrap_err().kind(), crate::ErrorKind::TooLarge);
}
