//! Cuts the coded bytes of a pack into blocks. No byte is decoded before its checksum has been tested.
//!
//! Each checksum covers the header and all data so far, so it also shows a block that is missing or out of place.

use std::io::{self, Read, Write};

use crc32fast::Hasher;

use super::header::{Header, PackFault};

const LARGEST: usize = u16::MAX as usize;

pub(super) struct BlockWriter<'a> {
    sink: &'a mut dyn Write,
    checksum: Hasher,
    /// The bytes that are in no block yet.
    pub pending: Vec<u8>,
    written: u64,
}

impl<'a> BlockWriter<'a> {
    pub fn new(sink: &'a mut dyn Write, header: &Header) -> io::Result<Self> {
        let mut writer = Self { sink, checksum: Hasher::new(), pending: header.to_bytes(), written: 0 };
        writer.write_checked(writer.pending.len()).map(|()| writer)
    }

    pub fn write_full_blocks(&mut self) -> io::Result<()> {
        while self.pending.len() >= LARGEST {
            self.write_block()?;
        }
        Ok(())
    }

    /// Ends with an empty block, and returns the length of the pack.
    pub fn finish(mut self) -> io::Result<u64> {
        while !self.pending.is_empty() {
            self.write_block()?;
        }
        self.write_block().map(|()| self.written)
    }

    /// The length stands twice, so that damage to it is not taken for a cut.
    fn write_block(&mut self) -> io::Result<()> {
        let length = self.pending.len().min(LARGEST) as u16;
        self.sink.write_all([length, !length].map(u16::to_le_bytes).as_flattened())?;
        self.written += 4;
        self.write_checked(length.into())
    }

    fn write_checked(&mut self, length: usize) -> io::Result<()> {
        self.checksum.update(&self.pending[..length]);
        self.sink.write_all(self.pending.drain(..length).as_slice())?;
        self.written += length as u64 + 4;
        self.sink.write_all(&self.checksum.clone().finalize().to_le_bytes())
    }
}

pub(super) struct BlockReader<R> {
    stored: R,
    checksum: Hasher,
    block: Vec<u8>,
    position: usize,
    /// Of the next stored byte.
    offset: u64,
    /// After a failure, all bytes read as 0.
    pub failure: Option<io::Error>,
}

impl<R: Read> BlockReader<R> {
    /// `stored` stands just after the header.
    pub fn new(stored: R, header: &Header) -> Self {
        let mut checksum = Hasher::new();
        checksum.update(&header.to_bytes());
        Self { stored, checksum, block: Vec::new(), position: 0, offset: Header::LENGTH, failure: None }
    }

    #[inline]
    pub fn next_byte(&mut self) -> u8 {
        if self.position == self.block.len() {
            self.refill();
        }
        self.position += 1;
        self.block[self.position - 1]
    }

    #[cold]
    fn refill(&mut self) {
        if self.failure.is_none() {
            self.failure = self.read_block().err();
        }
        if self.failure.is_some() || self.block.is_empty() {
            self.failure.get_or_insert_with(|| PackFault::Malformed.into());
            (self.block, self.position) = (vec![0], 0);
        }
    }

    /// Makes sure that the data ends here, and the file with it.
    pub fn finish(&mut self) -> io::Result<()> {
        let is_used_up = self.position == self.block.len();
        self.read_block()?;
        if !is_used_up || !self.block.is_empty() {
            return Err(PackFault::Malformed.into());
        }
        match self.stored.read(&mut [0])? {
            0 => Ok(()),
            _ => Err(PackFault::Overlong(self.offset).into()),
        }
    }

    fn read_block(&mut self) -> io::Result<()> {
        let damage = PackFault::DamagedBlock(self.offset);
        self.read(4)?;
        let [length, complement] = [0, 2].map(|at| u16::from_le_bytes([self.block[at], self.block[at + 1]]));
        if length != !complement {
            return Err(damage.into());
        }
        self.read(usize::from(length) + 4)?;
        let stated = self.block.split_off(length.into());
        self.checksum.update(&self.block);
        if stated == self.checksum.clone().finalize().to_le_bytes() { Ok(()) } else { Err(damage.into()) }
    }

    fn read(&mut self, length: usize) -> io::Result<()> {
        self.block.clear();
        self.position = 0;
        self.offset += self.stored.by_ref().take(length as u64).read_to_end(&mut self.block)? as u64;
        if self.block.len() == length { Ok(()) } else { Err(PackFault::CutOff(self.offset).into()) }
    }
}
