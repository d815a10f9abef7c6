//! A file of arrays in the temporary folder. It has no name, so it goes with the process, however that ends.

use std::{
    fs::File,
    io::{self, ErrorKind},
    marker::PhantomData,
    ops::Range,
};

use bytemuck::Pod;
use resolint_plugin_api::{Rows, RowsView};
use resolint_system::files::{read_at, write_all_at};

use crate::Error;

#[derive(Debug)]
pub struct Scratch {
    file: File,
    length: u64,
}

/// Where an array lies in a [`Scratch`].
#[derive(Clone, Copy, Debug)]
pub struct Extent<T> {
    offset: u64,
    count: usize,
    item: PhantomData<T>,
}

impl<T> Extent<T> {
    pub(super) fn part(&self, items: Range<usize>) -> Self {
        assert!(items.end <= self.count, "a part lies within its array");
        Self {
            offset: self.offset + (items.start * size_of::<T>()) as u64,
            count: items.len(),
            item: PhantomData,
        }
    }
}

/// Where [`Rows`] lie in a [`Scratch`].
#[derive(Clone, Copy, Debug)]
pub(super) struct RowsExtent<T> {
    pub(super) items: Extent<T>,
    starts: Extent<u64>,
}

fn failure(cause: io::Error) -> Error {
    Error::Scratch { folder: tempfile::env::temp_dir(), cause }
}

impl Scratch {
    pub fn new() -> Result<Self, Error> {
        Ok(Self { file: tempfile::tempfile().map_err(failure)?, length: 0 })
    }

    /// After a failure, nothing more may be appended.
    pub fn append<T: Pod>(&mut self, items: &[T]) -> Result<Extent<T>, Error> {
        let extent = Extent { offset: self.length, count: items.len(), item: PhantomData };
        write_all_at(&self.file, self.length, bytemuck::cast_slice(items)).map_err(failure)?;
        self.length += size_of_val(items) as u64;
        Ok(extent)
    }

    pub(super) fn append_rows<T: Pod>(&mut self, rows: RowsView<'_, T>) -> Result<RowsExtent<T>, Error> {
        Ok(RowsExtent { items: self.append(rows.items())?, starts: self.append(rows.starts())? })
    }

    pub fn read<T: Pod>(&self, extent: Extent<T>) -> Result<Vec<T>, Error> {
        let mut items = bytemuck::zeroed_vec(extent.count);
        let (bytes, mut filled): (&mut [u8], _) = (bytemuck::cast_slice_mut(&mut items), 0);
        while filled < bytes.len() {
            match read_at(&self.file, extent.offset + filled as u64, &mut bytes[filled..]) {
                Ok(0) => return Err(failure(ErrorKind::UnexpectedEof.into())),
                Ok(count) => filled += count,
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(failure(cause)),
            }
        }
        Ok(items)
    }

    pub(super) fn read_rows<T: Pod>(&self, extent: RowsExtent<T>) -> Result<Rows<T>, Error> {
        Rows::from_parts(self.read(extent.items)?, self.read(extent.starts)?)
            .ok_or_else(|| failure(ErrorKind::InvalidData.into()))
    }
}
