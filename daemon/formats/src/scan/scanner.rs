//! A buffer that slides over decoded bytes. The other files of this folder read tokens and steps from it.

use std::io;

use super::{lexer::Lexer, list::List};
use crate::{
    Census, Code, Error, Number, Problem, Problems, Span,
    bytes::Bytes,
    census::Fits,
    limits::{self, Limit},
    pack::PackFault,
};

/// The size of the buffer for a file. It fits the second-level cache.
pub(super) const CHUNK: usize = 1 << 17;
/// The farthest that the grammar looks ahead. A text in memory gets a buffer of twice this size.
pub(super) const LOOKAHEAD: usize = 1 << 11;

/// A position in a file, with the bytes ahead of it.
///
/// To the code that reads tokens, a failure looks like the end of the file, so that code needs no path for
/// errors of input. The failure is kept, and [`Scanner::finish`] or [`Scanner::close`] reports it.
pub(crate) struct Scanner<'a> {
    name: &'a str,
    /// The rest of the file; `None` once it has ended or failed.
    bytes: Option<Bytes<'a>>,
    pub(super) buffer: Vec<u8>,
    pub(super) position: usize,
    pub(super) end: usize,
    /// The offset of the buffer in the file.
    pub(super) base: u64,
    pub(super) newline: u8,
    failure: Option<Failure>,
    /// The first number with a `+`.
    pub(super) plus_sign: Option<Span>,
    fits: Option<&'a Fits>,
    pub(super) lexer: Lexer,
    /// The part of the buffer that the lexer has read; `None` once a refill has moved those bytes.
    pub(super) window: Option<Window>,
    /// How many more steps are left to the grammar before the fast path is tried again.
    pub(super) backoff: u32,
}

/// Where the lexer's window lies in the file.
#[derive(Default)]
pub(super) struct Window {
    pub(super) start: u64,
    /// The index of the first of the lexer's list ends that the scanner has not passed.
    pub(super) next_end: usize,
}

enum Failure {
    Fatal(Error),
    Decoding(Problem),
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(name: &'a str, bytes: Bytes<'a>, fits: Option<&'a Fits>) -> Self {
        let mut scanner = Self { fits, ..Self::with_capacity(name, bytes, CHUNK) };
        scanner.newline = newline_of(scanner.ahead(CHUNK / 2));
        scanner
    }

    /// Scans `text` from `offset` on.
    pub(crate) fn within(text: &'a [u8], offset: usize) -> Self {
        let scanner = Self::with_capacity("", Box::new(&text[offset..]), 2 * LOOKAHEAD);
        Self { base: offset as u64, newline: newline_of(text), ..scanner }
    }

    fn with_capacity(name: &'a str, bytes: Bytes<'a>, capacity: usize) -> Self {
        let (bytes, buffer) = (Some(bytes), vec![0; capacity]);
        Self {
            name,
            bytes,
            buffer,
            position: 0,
            end: 0,
            base: 0,
            newline: b'\n',
            failure: None,
            plus_sign: None,
            fits: None,
            lexer: Lexer::default(),
            window: None,
            backoff: 0,
        }
    }

    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.base + self.position as u64
    }

    /// The byte that ends lines.
    pub(crate) fn newline(&self) -> u8 {
        self.newline
    }

    /// The bytes in the buffer: at least `wanted`, unless the file ends sooner.
    #[inline]
    pub(crate) fn ahead(&mut self, wanted: usize) -> &[u8] {
        if self.end - self.position < wanted {
            self.refill(wanted);
        }
        &self.buffer[self.position..self.end]
    }

    #[inline]
    pub(crate) fn peek(&mut self) -> Option<u8> {
        self.ahead(1).first().copied()
    }

    /// Passes bytes that [`Self::ahead`] has shown.
    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        self.position += count;
    }

    /// Moves to `offset` or the end of the file, and shows `visit` the bytes on the way.
    pub(crate) fn pass_to(&mut self, offset: u64, mut visit: impl FnMut(&[u8])) {
        while self.offset() < offset && self.peek().is_some() {
            let count = (offset - self.offset()).min((self.end - self.position) as u64) as usize;
            visit(&self.buffer[self.position..][..count]);
            self.advance(count);
        }
    }

    #[cold]
    fn refill(&mut self, wanted: usize) {
        if self.bytes.is_none() {
            return;
        }
        self.window = None;
        self.buffer.copy_within(self.position..self.end, 0);
        self.base += self.position as u64;
        self.end -= self.position;
        self.position = 0;
        while let Some(bytes) = self.bytes.as_mut().filter(|_| self.end < wanted) {
            match bytes.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.bytes = None,
                Ok(count) => self.end += count,
                Err(cause) => {
                    self.bytes = None;
                    self.failure = Some(classify(self.name, cause, self.base + self.end as u64));
                }
            }
        }
        if self.base > limits::DECODED_BYTES {
            self.exceed(Limit::DecodedBytes, Span::at(self.base));
        }
    }

    /// Appends a number, and enforces the limit on the length of a step. The fast path needs no such check,
    /// since its steps fit into a window.
    #[inline]
    pub(super) fn push(&mut self, list: &mut List, number: Number) {
        list.push(number);
        if list.len() as u64 > limits::STEP_LENGTH {
            self.exceed(Limit::StepLength, number.span);
        }
    }

    /// Notes an error, and gives up on a file that has too many.
    pub(crate) fn report(&mut self, problem: Problem, problems: &mut Problems) {
        problems.push(problem);
        if problems.has_too_many_errors() {
            self.abandon();
        }
    }

    /// Reads no further.
    pub(crate) fn abandon(&mut self) {
        (self.bytes, self.window) = (None, None);
        self.end = self.position;
    }

    #[cold]
    pub(crate) fn exceed(&mut self, limit: Limit, span: Span) {
        self.abandon();
        if !matches!(self.failure, Some(Failure::Fatal(_))) {
            self.failure =
                Some(Failure::Fatal(Error::Limit { name: self.name.to_owned(), span, line: None, limit }));
        }
    }

    /// Stops the reading if what has been read so far is beyond a limit.
    #[inline]
    pub(crate) fn check_limits(&mut self, census: Census) {
        if census.steps > limits::CLAUSES {
            self.exceed(Limit::Clauses, Span::at(self.offset()));
        } else if self.fits.is_some_and(|fits| !fits(census)) {
            self.exceed(Limit::Memory, Span::at(self.offset()));
        }
    }

    /// Ends the first pass over a file, and adds any damage to `problems`. It reads on to the end, since that
    /// is where a compressed file has its checksum.
    pub(crate) fn finish(&mut self, problems: &mut Problems) -> Result<(), Error> {
        self.pass_to(u64::MAX, |_| {});
        if let Some(span) = self.plus_sign {
            let message =
                "a number has a `+` sign; here and below it is read as positive, but most tools refuse it";
            problems.push(Problem::new(Code::PlusSign, span, message));
        }
        if let Some(problem) = self.close()? {
            problems.push_cause_of_end(problem);
        }
        Ok(())
    }

    /// Ends a pass without reading further. A read error or a limit comes back as an error, and damaged data
    /// as a problem.
    pub(crate) fn close(&mut self) -> Result<Option<Problem>, Error> {
        match self.failure.take() {
            Some(Failure::Fatal(error)) => Err(error),
            Some(Failure::Decoding(problem)) => Ok(Some(problem)),
            None => Ok(None),
        }
    }
}

/// Sorts a failure: our own errors, which the readers wrap, are fatal, and any other is a decoder's complaint
/// about the data.
fn classify(name: &str, cause: io::Error, offset: u64) -> Failure {
    if let Some(&fault) = cause.get_ref().and_then(|cause| cause.downcast_ref::<PackFault>()) {
        let (code, message) = match (fault, fault.to_string()) {
            (PackFault::LaterVersion(_), message) => {
                return Failure::Fatal(Error::LaterVersion { name: name.to_owned(), message });
            }
            (PackFault::CutOff(_), message) => (Code::EndsEarly, message),
            (_, message) => (Code::DamagedFile, message),
        };
        return Failure::Decoding(Problem::new(code, Span::at(offset), message));
    }
    let (code, message) = match cause.downcast() {
        Ok(error) => return Failure::Fatal(error),
        Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            (Code::EndsEarly, "the file ends early: its compressed or encoded data is cut off".to_owned())
        }
        Err(cause) if cause.kind() == io::ErrorKind::Unsupported => {
            (Code::UnsupportedFormat, cause.to_string())
        }
        Err(cause) => (Code::DamagedFile, format!("the compressed data is damaged: {cause}")),
    };
    Failure::Decoding(Problem::new(code, Span::at(offset), message))
}

/// The byte that ends lines: a carriage return only if the start of the text has no line feed. In any other
/// file it must not end a comment, or we would read a clause that other tools do not see.
fn newline_of(text: &[u8]) -> u8 {
    let head = &text[..text.len().min(CHUNK / 2)];
    if memchr::memchr(b'\n', head).is_none() && memchr::memchr(b'\r', head).is_some() { b'\r' } else { b'\n' }
}
