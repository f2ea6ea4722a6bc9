//! The noise generator, which runs in half-samples.

#[derive(Clone, Copy)]
pub struct Noise {
    /// In place of the last channel's last operator.
    pub is_heard: bool,
    rate: u8,
    counter: u8,
    register: u16,
    /// The bit that was last shifted out.
    carry: u16,
    /// The register as it was half a sample ago.
    before: u16,
}

impl Default for Noise {
    fn default() -> Self {
        Self { is_heard: false, rate: 0, counter: 2, register: 0, carry: 0, before: 0 }
    }
}

impl Noise {
    pub fn write(&mut self, value: u8) {
        self.is_heard = value & 0x80 != 0;
        self.rate = value & 31;
    }

    fn shift(&mut self) {
        let is_empty = self.register == 0 && self.carry == 0;
        let top = (self.register >> 2 ^ self.carry) & 1 | u16::from(is_empty);
        self.carry = self.register & 1;
        self.register = self.register >> 1 | top << 15;
    }

    pub fn half_step(&mut self) {
        self.before = self.register;
        if self.counter == 31 - self.rate {
            self.counter = 0;
            for _ in 0..16 {
                self.shift();
            }
        } else {
            self.counter = (self.counter + 1) % 32;
        }
    }

    pub fn step(&mut self) {
        self.half_step();
        self.half_step();
    }

    /// What the LFO's noise wave takes for its position.
    pub fn nine_bits(&self) -> u16 {
        (self.register << 3 | self.before >> 13) % 512
    }

    /// Its level is linear in the attenuation.
    pub fn output(&self, attenuation: u16) -> i32 {
        let level = 8 * ((1023 - i32::from(attenuation)) >> 2);
        match self.register >> 11 & 1 {
            1 => level,
            _ if attenuation >= 1022 => -8,
            _ => -level - 1,
        }
    }
}
