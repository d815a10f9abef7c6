//! Encodes numbers as text or binary.

use std::io::{self, Write};

const BLOCK: usize = 1 << 16;

pub(super) struct Emitter<'a> {
    sink: &'a mut dyn Write,
    is_binary: bool,
    block: Vec<u8>,
    written: u64,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(sink: &'a mut dyn Write, is_binary: bool) -> Self {
        Self { sink, is_binary, block: Vec::with_capacity(2 * BLOCK), written: 0 }
    }

    /// Writes whichever of the two forms applies.
    #[inline]
    pub(super) fn keyword(&mut self, text: &str, binary: &[u8]) {
        self.block.extend_from_slice(if self.is_binary { binary } else { text.as_bytes() });
    }

    /// In text, a space follows.
    #[inline]
    pub(super) fn number(&mut self, number: i64) {
        if self.is_binary {
            let mut code = number.unsigned_abs() << 1 | u64::from(number < 0);
            while code >= 0x80 {
                self.block.push(code as u8 | 0x80);
                code >>= 7;
            }
            self.block.push(code as u8);
        } else {
            self.block.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            self.block.push(b' ');
        }
    }

    #[inline]
    pub(super) fn numbers(&mut self, numbers: impl Iterator<Item = i64>) {
        numbers.for_each(|number| self.number(number));
    }

    /// Writes the last 0 of a line.
    #[inline]
    pub(super) fn close(&mut self) -> io::Result<()> {
        self.keyword("0\n", &[0]);
        if self.block.len() >= BLOCK { self.drain() } else { Ok(()) }
    }

    fn drain(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.block)?;
        self.written += self.block.len() as u64;
        self.block.clear();
        Ok(())
    }

    /// Returns the number of bytes written.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.drain()?;
        Ok(self.written)
    }
}
