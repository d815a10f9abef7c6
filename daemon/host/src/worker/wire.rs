//! Numbers, text and arrays as bytes. Both ends are one program, so arrays go as they lie in memory.

use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Write};

use bytemuck::Pod;
use resolint_plugin_api::{Rows, RowsView};

pub fn malformed() -> io::Error {
    ErrorKind::InvalidData.into()
}

pub struct Encoder<W: Write>(BufWriter<W>);

impl<W: Write> Encoder<W> {
    pub fn new(output: W) -> Self {
        Self(BufWriter::new(output))
    }

    pub fn numbers(&mut self, numbers: &[u64]) -> io::Result<()> {
        numbers.iter().try_for_each(|number| self.0.write_all(&number.to_ne_bytes()))
    }

    pub fn array<T: Pod>(&mut self, items: &[T]) -> io::Result<()> {
        self.numbers(&[items.len() as u64])?;
        self.0.write_all(bytemuck::cast_slice(items))
    }

    pub fn texts(&mut self, texts: &[&str]) -> io::Result<()> {
        texts.iter().try_for_each(|text| self.array(text.as_bytes()))
    }

    pub fn rows<T: Pod>(&mut self, rows: RowsView<'_, T>) -> io::Result<()> {
        self.array(rows.items())?;
        self.array(rows.starts())
    }

    pub fn list<T>(&mut self, items: &[T], put: impl Fn(&mut Self, &T) -> io::Result<()>) -> io::Result<()> {
        self.numbers(&[items.len() as u64])?;
        items.iter().try_for_each(|item| put(self, item))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Reads messages from a peer that may be broken. Each length is charged to the message's allowance of bytes
/// before anything is allocated, and a message that claims more is malformed.
pub struct Decoder<R> {
    input: BufReader<R>,
    message_limit: u64,
    allowance: u64,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R, message_limit: u64) -> Self {
        Self { input: BufReader::new(input), message_limit, allowance: message_limit }
    }

    /// Starts a message.
    pub fn tag(&mut self) -> io::Result<u64> {
        self.allowance = self.message_limit;
        self.number()
    }

    fn charge(&mut self, count: u64, size: usize) -> io::Result<usize> {
        let left = count.checked_mul(size as u64).and_then(|bytes| self.allowance.checked_sub(bytes));
        self.allowance = left.ok_or_else(malformed)?;
        count.try_into().map_err(|_| malformed())
    }

    pub fn number(&mut self) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.input.read_exact(&mut bytes)?;
        Ok(u64::from_ne_bytes(bytes))
    }

    pub fn flag(&mut self) -> io::Result<bool> {
        Ok(self.number()? != 0)
    }

    /// A value that the ABI writes as a 32-bit number.
    pub fn constant<T>(&mut self, from_abi: impl FnOnce(u32) -> Option<T>) -> io::Result<T> {
        self.number()?.try_into().ok().and_then(from_abi).ok_or_else(malformed)
    }

    pub fn array<T: Pod>(&mut self) -> io::Result<Vec<T>> {
        let count = self.number()?;
        let count = self.charge(count, size_of::<T>())?;
        // Unlike `vec!`, this reports a failed allocation and touches no page, so only the bytes that
        // arrive cost memory.
        let mut items = bytemuck::try_zeroed_vec(count).map_err(|()| ErrorKind::OutOfMemory)?;
        let bytes = bytemuck::cast_slice_mut::<T, u8>(&mut items);
        resolint_system::memory::prefer_huge_pages(bytes);
        self.input.read_exact(bytes)?;
        Ok(items)
    }

    pub fn text(&mut self) -> io::Result<String> {
        String::from_utf8(self.array()?).map_err(|_| malformed())
    }

    pub fn rows<T: Pod>(&mut self) -> io::Result<Rows<T>> {
        Rows::from_parts(self.array()?, self.array()?).ok_or_else(malformed)
    }

    pub fn list<T>(&mut self, take: impl Fn(&mut Self) -> io::Result<T>) -> io::Result<Vec<T>> {
        let count = self.number()?;
        (0..self.charge(count, size_of::<T>())?).map(|_| take(self)).collect()
    }
}
