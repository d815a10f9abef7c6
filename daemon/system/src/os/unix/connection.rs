//! A worker's connection is a socket, which it inherits as standard input. A second socket takes what it prints.

use std::{
    fs::File,
    io::{self, Read, Write},
    os::{
        fd::{AsFd, AsRawFd, OwnedFd},
        unix::net::UnixStream,
    },
    process::Command,
    time::Duration,
};

use crate::os::shared::Readiness;

pub struct Connection {
    socket: UnixStream,
    /// Until the worker closes it.
    output: Option<UnixStream>,
}

impl Connection {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        let ((socket, their_socket), (output, their_output)) = (UnixStream::pair()?, UnixStream::pair()?);
        socket.set_nonblocking(true)?;
        output.set_nonblocking(true)?;
        command.stdin(OwnedFd::from(their_socket));
        command.stdout(OwnedFd::from(their_output.try_clone()?)).stderr(OwnedFd::from(their_output));
        Ok(Self { socket, output: Some(output) })
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.socket.read(buffer)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.socket.write(bytes)
    }

    pub fn read_printed(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.output.as_mut().map_or(Ok(0), |output| output.read(buffer))?;
        self.output.take_if(|_| count == 0);
        Ok(count)
    }

    pub fn wait(&mut self, readiness: Readiness, timeout: Duration) -> bool {
        let events = match readiness {
            Readiness::Readable => libc::POLLIN,
            Readiness::Writable => libc::POLLOUT,
        };
        // A negative descriptor is passed over.
        let output = self.output.as_ref().map_or(-1, AsRawFd::as_raw_fd);
        let mut polled = [(self.socket.as_raw_fd(), events), (output, libc::POLLIN)]
            .map(|(fd, events)| libc::pollfd { fd, events, revents: 0 });
        // SAFETY: the array has two entries. A failure leaves them unready.
        unsafe { libc::poll(polled.as_mut_ptr(), 2, timeout.as_millis() as _) };
        polled[1].revents != 0
    }
}

pub fn take() -> io::Result<(File, File)> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.local_addr()?;
    let (socket, nothing) = (File::from(OwnedFd::from(socket)), File::open("/dev/null")?);
    // SAFETY: standard input stays open, as another file.
    match unsafe { libc::dup2(nothing.as_raw_fd(), libc::STDIN_FILENO) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok((socket.try_clone()?, socket)),
    }
}
