//! Unpacked data, which stops growing at its stated size.

use crate::error::{Result, ensure, error};
use crate::limits;

pub struct Output {
    pub data: Vec<u8>,
    pub size: usize,
}

impl Output {
    pub fn new(size: usize) -> Result<Self> {
        limits::check(size, limits::RESOURCE_BYTES, "unpacked bytes")?;
        Ok(Self { data: Vec::new(), size })
    }

    pub fn is_full(&self) -> bool {
        self.data.len() >= self.size
    }

    pub fn push(&mut self, byte: usize) {
        if !self.is_full() {
            self.data.push(byte as u8);
        }
    }

    /// Goes byte by byte, since a copy may overlap what it produces.
    pub fn copy(&mut self, distance: usize, length: usize) -> Result<()> {
        let start = self.data.len().checked_sub(distance).filter(|_| distance > 0);
        let start = start.ok_or_else(|| {
            error!(
                Malformed,
                "a copy at unpacked byte {} reaches before the start",
                self.data.len()
            )
        })?;
        for at in start..start + length.min(self.size - self.data.len()) {
            self.data.push(self.data[at]);
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        ensure!(self.is_full(), "it unpacks to {} bytes instead of {}", self.data.len(), self.size);
        Ok(self.data)
    }
}
