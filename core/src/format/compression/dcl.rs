//! PKWARE's Data Compression Library ("implode"), as SCI1.1 uses it.

use std::sync::LazyLock;

use super::bits::Bits;
use super::output::Output;
use crate::error::{Result, ensure, error};

const END_LENGTH: usize = 519;

/// Code lengths, one hexadecimal digit for each symbol.
static LENGTHS: LazyLock<Code> = LazyLock::new(|| Code::new("3233444555566677"));
static DISTANCES: LazyLock<Code> = LazyLock::new(|| {
    Code::new(&["2445555", &"6".repeat(15), &"7".repeat(26), &"8".repeat(16)].concat())
});
static LITERALS: LazyLock<Code> = LazyLock::new(|| {
    let ascii = "BCCCCCCCC87CC7CC CCCCCCCCCCDCCCCC 4A8CACA877897678 76777787788CB79B \
                 C676657886B96766 7B66679899B8B9C8 C566656665B75655 6A55558788ABBCCC";
    Code::new(
        &[ascii, &"D".repeat(48), &"C".repeat(48), "DCDDDCDDDCDDDDCD DDCCCDDDDDDDDDDD"].concat(),
    )
});

/// A canonical prefix code with every bit inverted: the symbols of each length, in order.
struct Code([Vec<u8>; 14]);

impl Code {
    fn new(lengths: &str) -> Self {
        let mut code = Self(Default::default());
        for (symbol, length) in lengths.chars().filter_map(|digit| digit.to_digit(16)).enumerate() {
            code.0[length as usize].push(symbol as u8);
        }
        code
    }

    fn read(&self, bits: &mut Bits) -> Result<usize> {
        let mut index = 0;
        for symbols in &self.0[1..] {
            index = 2 * index + (bits.take(1)? ^ 1);
            match symbols.get(index) {
                Some(&symbol) => return Ok(symbol.into()),
                None => index -= symbols.len(),
            }
        }
        Err(error!(Malformed, "an imploded stream holds an invalid code"))
    }
}

pub(super) fn unpack(bits: &mut Bits, out: &mut Output) -> Result<()> {
    let mode = bits.take(8)?;
    let window_bits = bits.take(8)?;
    ensure!(
        mode < 2 && (4..=6).contains(&window_bits),
        "{mode:02X} {window_bits:02X} does not start an imploded stream"
    );
    while !out.is_full() {
        if bits.take(1)? == 0 {
            out.push(if mode == 0 { bits.take(8) } else { LITERALS.read(bits) }?);
            continue;
        }
        let length = match LENGTHS.read(bits)? {
            symbol @ ..8 => symbol + 2,
            symbol => 8 + (1 << (symbol - 7)) + bits.take(symbol - 7)?,
        };
        if length == END_LENGTH {
            break;
        }
        let low_bits = if length == 2 { 2 } else { window_bits };
        let distance = (DISTANCES.read(bits)? << low_bits) + bits.take(low_bits)? + 1;
        out.copy(distance, length)?;
    }
    Ok(())
}
