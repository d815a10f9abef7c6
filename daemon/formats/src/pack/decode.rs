//! Reads a pack as the binary DRAT or DSR proof that it stands for.

use std::{
    collections::VecDeque,
    io::{self, Read},
};

use resolint_plugin_api::Lit;

use super::{
    blocks::BlockReader,
    header::{Header, PackFault},
    model::{IMMORTAL, Model, Position, Record, lifetime},
    range_coder::{Coder, RangeDecoder},
};
use crate::{limits, witness};

/// Holds the model, the lemmas that it has yet to delete, and one block.
pub(crate) struct Decoder<R> {
    /// Until the first read.
    stored: Option<R>,
    /// From then to the end or the first failure.
    state: Option<State<R>>,
    text: Vec<u8>,
    position: usize,
}

impl<R: Read> Decoder<R> {
    pub fn new(stored: R) -> Self {
        Self { stored: Some(stored), state: None, text: Vec::new(), position: 0 }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(mut stored) = self.stored.take() {
            let header = Header::read(&mut stored)?;
            self.state = Some(State::new(BlockReader::new(stored, &header), &header));
        }
        if self.position == self.text.len()
            && let Some(mut state) = self.state.take()
        {
            self.text.clear();
            self.position = 0;
            let goes_on = state.fill(&mut self.text, buffer.len()).inspect_err(|_| self.text.clear())?;
            self.state = goes_on.then_some(state);
        }
        let count = (&self.text[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

/// A lemma whose children are being read.
struct Open {
    position: Position,
    /// Where its own literals end in `line`, and where its children begin in `children`.
    line_end: usize,
    first_child: usize,
}

struct State<R> {
    coder: RangeDecoder<R>,
    model: Model,
    has_witnesses: bool,
    /// From a root down.
    path: Vec<Open>,
    /// The literals of the lemmas on the path, as DRAT writes them.
    line: Vec<u8>,
    /// For each finished child of a lemma on the path, the bytes that it adds and a 0.
    children: Vec<u8>,
    roots: u64,
    /// That of the root on the path.
    class: usize,
    /// For each class of lifetime, when each lemma goes, and their literals, each list with its 0.
    mortals: [(VecDeque<u64>, VecDeque<u8>); IMMORTAL],
    literals: Vec<u32>,
}

impl<R: Read> State<R> {
    fn new(blocks: BlockReader<R>, header: &Header) -> Self {
        Self {
            coder: RangeDecoder::new(blocks),
            model: Model::new(header.levels),
            has_witnesses: header.has_witnesses,
            path: Vec::new(),
            line: Vec::new(),
            children: Vec::new(),
            roots: 0,
            class: IMMORTAL,
            mortals: Default::default(),
            literals: Vec::new(),
        }
    }

    /// Appends about `wanted` bytes. Returns false after the empty clause.
    fn fill(&mut self, text: &mut Vec<u8>, wanted: usize) -> io::Result<bool> {
        while text.len() < wanted {
            let outcome =
                if self.path.is_empty() { self.record(text) } else { self.child(text).map(|()| true) };
            // A cut or a wrong checksum is the cause of whatever was decoded after it.
            if !self.coder.blocks.failure.take().map_or(outcome, Err)? {
                self.coder.blocks.finish()?;
                text.extend(b"a\0");
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn record(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let Self { model, coder, literals, .. } = self;
        let record = model.record(coder, Record::End);
        if record == Record::End {
            return Ok(false);
        }
        model.set(coder, literals, &[]);
        if coder.has_failed() {
            return Ok(true);
        }
        if record != Record::Deletion {
            self.class = model.lifetime_class(coder, literals.len(), 0);
        }
        if record == Record::RatLemma {
            let pivot = model.pivot(coder, literals.len(), 0);
            literals[..=pivot].rotate_right(1);
        }
        self.line.clear();
        self.extend_line(self.literals.len())?;
        match record {
            Record::Deletion => write_step(text, b'd', &self.line, &[]),
            Record::RatLemma => {
                let lemma_end = self.line.len();
                if self.has_witnesses {
                    let (pivot, mappings) =
                        (Lit::from_code(self.literals[0]), self.model.witness(&mut self.coder, &[]));
                    self.literals =
                        witness::written(&[pivot], &mappings).iter().map(|literal| literal.code()).collect();
                    self.extend_line(self.literals.len())?;
                }
                write_step(text, b'a', &self.line, &[]);
                self.line.truncate(lemma_end);
                self.close_root(text);
            }
            _ => self.open(Position::of_root(self.literals.len())),
        }
        Ok(true)
    }

    fn extend_line(&mut self, length: usize) -> io::Result<()> {
        if length as u64 > limits::STEP_LENGTH || self.literals.iter().any(|&code| code < 2) {
            return Err(PackFault::Malformed.into());
        }
        for mut code in self.literals.iter().copied() {
            while code >= 0x80 {
                self.line.push(code as u8 | 0x80);
                code >>= 7;
            }
            self.line.push(code as u8);
        }
        Ok(())
    }

    fn open(&mut self, position: Position) {
        self.path.push(Open { position, line_end: self.line.len(), first_child: self.children.len() });
    }

    /// Opens the next child of the deepest lemma, or else writes that lemma.
    fn child(&mut self, text: &mut Vec<u8>) -> io::Result<()> {
        let deepest = self.path.len() - 1;
        let Open { position, first_child, .. } = &mut self.path[deepest];
        if self.model.has_child(&mut self.coder, position, false) {
            self.literals.clear();
            let position = self.model.child(&mut self.coder, position, &mut self.literals, &[]);
            return self.extend_line(position.length).map(|()| self.open(position));
        }
        write_step(text, b'a', &self.line, &[]);
        for added in self.children[*first_child..].split_inclusive(|&byte| byte == 0) {
            write_step(text, b'd', &self.line, &added[..added.len() - 1]);
        }
        self.children.truncate(*first_child);
        self.path.pop();
        match self.path.last() {
            Some(parent) => self.children.extend(self.line.drain(parent.line_end..).chain([0])),
            None => self.close_root(text),
        }
        Ok(())
    }

    /// Deletes the lemmas whose lifetime ends with this root.
    fn close_root(&mut self, text: &mut Vec<u8>) {
        if let Some((ends, lines)) = self.mortals.get_mut(self.class) {
            ends.push_back(self.roots + lifetime(self.class));
            lines.extend(self.line.iter().chain(&[0]));
        }
        self.roots += 1;
        for (ends, lines) in &mut self.mortals {
            if ends.front() == Some(&self.roots) {
                ends.pop_front();
                let length = lines.iter().take_while(|&&byte| byte != 0).count();
                text.push(b'd');
                text.extend(lines.drain(..=length));
            }
        }
    }
}

fn write_step(text: &mut Vec<u8>, letter: u8, literals: &[u8], added: &[u8]) {
    text.push(letter);
    text.extend_from_slice(literals);
    text.extend_from_slice(added);
    text.push(0);
}
