//! Keeps segments until the backward pass wants them: in few bytes, and in a scratch file once memory is used up.

use resolint_formats::{Error, Extent, Role, Scratch, UnelaboratedProof};
use resolint_plugin_api::{ClauseIndex, Lit, Mapping, Rows, RowsView};

pub(super) struct Segment {
    pub first_row: usize,
    pub checkpoint: Checkpoint,
    pub rows: UnelaboratedProof,
}

/// The clauses that are live at the start of a segment. One that is live twice stands in it twice.
pub(super) struct Checkpoint {
    pub clauses: Rows<Lit>,
    /// The index that each has among the formula's clauses and all rows.
    pub names: Vec<u32>,
}

const ROLES: [Role; 4] = [Role::Input, Role::Lemma, Role::ImplicitLemma, Role::Deletion];

enum Stored {
    Memory(Vec<u8>),
    Scratch(Extent<u8>),
}

/// A stack of segments.
pub(super) struct Store {
    segments: Vec<(usize, Stored)>,
    memory_left: u64,
    scratch: Option<Scratch>,
}

impl Store {
    pub fn new(memory: u64) -> Self {
        Self { segments: Vec::new(), memory_left: memory, scratch: None }
    }

    pub fn push(&mut self, Segment { first_row, checkpoint, rows }: Segment) -> Result<(), Error> {
        let mut bytes = Vec::new();
        write_rows(&mut bytes, checkpoint.clauses.view());
        write(&mut bytes, checkpoint.names.iter().copied());
        write(&mut bytes, rows.roles.iter().map(|&role| role as u32));
        write_rows(&mut bytes, rows.clauses.view());
        write(&mut bytes, rows.first_equals.iter().map(|clause| clause.index() as u32));
        write(&mut bytes, rows.witnesses.iter().map(|(row, _)| row as u32));
        let pairs =
            |witness: &[Mapping]| Vec::from_iter(witness.iter().flat_map(|own| [own.literal, own.image]));
        write_rows(
            &mut bytes,
            Rows::from_iter(rows.witnesses.iter().map(|(_, witness)| pairs(witness))).view(),
        );
        let stored = if let Some(left) = self.memory_left.checked_sub(bytes.len() as u64) {
            bytes.shrink_to_fit();
            self.memory_left = left;
            Stored::Memory(bytes)
        } else {
            let scratch = self.scratch.take().map_or_else(Scratch::new, Ok)?;
            Stored::Scratch(self.scratch.insert(scratch).append(&bytes)?)
        };
        self.segments.push((first_row, stored));
        Ok(())
    }

    pub fn pop(&mut self) -> Result<Option<Segment>, Error> {
        let (first_row, bytes) = match (self.segments.pop(), &self.scratch) {
            (Some((first_row, Stored::Memory(bytes))), _) => (first_row, bytes),
            (Some((first_row, Stored::Scratch(extent))), Some(scratch)) => (first_row, scratch.read(extent)?),
            _ => return Ok(None),
        };
        let bytes = &mut &bytes[..];
        let checkpoint = Checkpoint { clauses: read_rows(bytes), names: read(bytes) };
        let rows = UnelaboratedProof {
            roles: read(bytes).iter().map(|&role| ROLES[role as usize]).collect(),
            clauses: read_rows(bytes),
            first_equals: read(bytes).into_iter().map(|index| ClauseIndex::new(index as usize)).collect(),
            witnesses: {
                let (rows, pairs) = (read(bytes), read_rows(bytes));
                let mapping = |&[literal, image]: &[Lit; 2]| Mapping { literal, image };
                let witnesses =
                    pairs.iter().map(|pairs| Vec::from_iter(pairs.as_chunks().0.iter().map(mapping)));
                rows.into_iter().map(|row| row as usize).zip(witnesses).collect()
            },
            ..UnelaboratedProof::default()
        };
        Ok(Some(Segment { first_row, checkpoint, rows }))
    }
}

/// Writes their count and how many bytes the largest has, and then the lowest byte of each, the next of each, and so on.
/// That is as short as a variable length for each, and many times quicker.
fn write(bytes: &mut Vec<u8>, numbers: impl ExactSizeIterator<Item = u32> + Clone) {
    let width = 4 - numbers.clone().fold(0, |all, number| all | number).leading_zeros() / 8;
    bytes.extend((numbers.len() << 3 | width as usize).to_ne_bytes());
    (0..width).for_each(|byte| bytes.extend(numbers.clone().map(|number| (number >> (8 * byte)) as u8)));
}

fn read(bytes: &mut &[u8]) -> Vec<u32> {
    let (header, rest) = bytes.split_first_chunk().expect("the segment is as it was written");
    let (count, width) = (usize::from_ne_bytes(*header) >> 3, usize::from_ne_bytes(*header) & 7);
    let mut numbers = vec![0; count];
    for byte in 0..width {
        let parts = numbers.iter_mut().zip(&rest[byte * count..]);
        parts.for_each(|(number, &part)| *number |= u32::from(part) << (8 * byte));
    }
    *bytes = &rest[width * count..];
    numbers
}

fn write_rows(bytes: &mut Vec<u8>, rows: RowsView<'_, Lit>) {
    write(bytes, rows.iter().map(|row| row.len() as u32));
    write(bytes, rows.items().iter().map(|literal| literal.code()));
}

fn read_rows(bytes: &mut &[u8]) -> Rows<Lit> {
    let mut end = 0;
    let ends = read(bytes).into_iter().map(|length| {
        end += u64::from(length);
        end
    });
    let starts = [0].into_iter().chain(ends).collect();
    Rows::from_parts(read(bytes).into_iter().map(Lit::from_code).collect(), starts)
        .expect("the segment is as it was written")
}
