//! A worker's connection is the pipes of its standard input and output. Standard error takes what it prints.
//!
//! Nothing can wait for such a pipe with a timeout. So a thread serves each of the two, and the daemon waits for the thread.

use std::{
    fs::File,
    io::{self, Cursor, ErrorKind, PipeReader, PipeWriter, Read, Write},
    os::windows::io::{AsHandle, AsRawHandle, IntoRawHandle},
    process::Command,
    ptr::null_mut,
    sync::mpsc::{self, Receiver, Sender, SyncSender, TryRecvError},
    thread,
    time::Duration,
};

use windows_sys::Win32::System::{
    Console::{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle},
    Pipes::PeekNamedPipe,
};

use super::result::checked;
use crate::os::shared::Readiness;

const CHUNK_BYTES: usize = 1 << 18;
/// In each direction, at most this many chunks are on their way.
const CHUNKS: usize = 4;

pub struct Connection {
    requests: Sender<Vec<u8>>,
    /// Has a message for each chunk of the requests that has been written.
    receipts: Receiver<()>,
    unwritten_chunks: usize,
    replies: Receiver<Vec<u8>>,
    reply: Cursor<Vec<u8>>,
    output: PipeReader,
}

impl Connection {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        let ((their_input, input), (answers, their_answers)) = (io::pipe()?, io::pipe()?);
        let (output, their_output) = io::pipe()?;
        command.stdin(their_input).stdout(their_answers).stderr(their_output);
        let ((requests, chunks), (receipt, receipts)) = (mpsc::channel(), mpsc::channel());
        let (reply, replies) = mpsc::sync_channel(CHUNKS);
        thread::Builder::new().spawn(move || write_chunks(input, chunks, &receipt))?;
        thread::Builder::new().spawn(move || read_chunks(answers, &reply))?;
        Ok(Self { requests, receipts, unwritten_chunks: 0, replies, reply: Cursor::default(), output })
    }

    fn is_reply_read(&self) -> bool {
        self.reply.position() == self.reply.get_ref().len() as u64
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_reply_read() {
            match self.replies.try_recv() {
                Ok(chunk) => self.reply = Cursor::new(chunk),
                Err(TryRecvError::Empty) => return Err(ErrorKind::WouldBlock.into()),
                Err(TryRecvError::Disconnected) => return Ok(0),
            }
        }
        self.reply.read(buffer)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unwritten_chunks -= self.receipts.try_iter().count();
        // An empty chunk writes nothing, but shows whether the thread still runs.
        let count = if self.unwritten_chunks < CHUNKS { bytes.len().min(CHUNK_BYTES) } else { 0 };
        self.requests.send(bytes[..count].to_vec()).map_err(|_| ErrorKind::BrokenPipe)?;
        self.unwritten_chunks += usize::from(count > 0);
        if count > 0 || bytes.is_empty() { Ok(count) } else { Err(ErrorKind::WouldBlock.into()) }
    }

    pub fn read_printed(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (pipe, mut waiting) = (self.output.as_raw_handle(), 0);
        // SAFETY: the handle is open, and only the count is asked for.
        checked(unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut waiting, null_mut()) })?;
        if waiting > 0 { self.output.read(buffer) } else { Err(ErrorKind::WouldBlock.into()) }
    }

    pub fn wait(&mut self, readiness: Readiness, timeout: Duration) -> bool {
        match readiness {
            Readiness::Readable if self.is_reply_read() => {
                self.reply = Cursor::new(self.replies.recv_timeout(timeout).unwrap_or_default());
            }
            Readiness::Readable => {}
            Readiness::Writable => {
                self.unwritten_chunks -= usize::from(self.receipts.recv_timeout(timeout).is_ok())
            }
        }
        true
    }
}

fn write_chunks(mut pipe: PipeWriter, chunks: Receiver<Vec<u8>>, receipts: &Sender<()>) -> Option<()> {
    let mut chunks = chunks.into_iter().filter(|chunk| !chunk.is_empty());
    chunks.try_for_each(|chunk| pipe.write_all(&chunk).ok().and_then(|()| receipts.send(()).ok()))
}

fn read_chunks(mut pipe: PipeReader, chunks: &SyncSender<Vec<u8>>) -> Option<()> {
    let mut buffer = vec![0; CHUNK_BYTES];
    loop {
        let count = pipe.read(&mut buffer).ok().filter(|&count| count > 0)?;
        chunks.send(buffer[..count].to_vec()).ok()?;
    }
}

pub fn take() -> io::Result<(File, File)> {
    let requests = File::from(io::stdin().as_handle().try_clone_to_owned()?);
    let replies = File::from(io::stdout().as_handle().try_clone_to_owned()?);
    // SAFETY: the handle is open, and nothing is asked for. The call fails for all but pipes.
    checked(unsafe {
        PeekNamedPipe(requests.as_raw_handle(), null_mut(), 0, null_mut(), null_mut(), null_mut())
    })?;
    let nothing = File::open("NUL")?.into_raw_handle();
    // SAFETY: each standard stream stays open, as another file. The C library that is loaded already has its own table
    // of them, and one that comes with a plugin will ask the system.
    unsafe {
        libc::dup2(libc::open_osfhandle(nothing as libc::intptr_t, libc::O_RDONLY), 0);
        libc::dup2(2, 1);
        checked(SetStdHandle(STD_INPUT_HANDLE, nothing))?;
        checked(SetStdHandle(STD_OUTPUT_HANDLE, io::stderr().as_raw_handle()))?;
    }
    Ok((requests, replies))
}
