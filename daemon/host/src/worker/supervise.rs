//! Reads from and writes to a worker without ever waiting on it past its limits.

use std::{
    io::{self, ErrorKind, Read, Write},
    time::{Duration, Instant},
};

use resolint_system::worker::{Connection, Readiness};

use super::{messages::STOP, process::Process, protocol::TICK};

/// At most this much of the time between two checks counts against the plugin. A longer gap means that the
/// daemon was suspended or busy.
const LONGEST_COUNTED_GAP: Duration = Duration::from_millis(500);

#[derive(Clone, Copy)]
pub struct Timeouts {
    /// After this long the pass is asked to stop.
    pub time_limit: Duration,
    /// This long after being asked to stop, the worker is killed.
    pub grace: Duration,
}

/// A worker's connection, which checks the timeouts while it waits and asks the pass to stop when that is due.
/// Once the grace is over, it fails with [`ErrorKind::TimedOut`] and the end of a sentence about the plugin.
pub struct Supervised<'a> {
    process: &'a mut Process,
    should_stop: &'a dyn Fn() -> bool,
    timeouts: Timeouts,
    last_check: Instant,
    elapsed: Duration,
    asked_to_stop_at: Option<Duration>,
}

impl<'a> Supervised<'a> {
    pub fn new(process: &'a mut Process, timeouts: Timeouts, should_stop: &'a dyn Fn() -> bool) -> Self {
        let (last_check, elapsed) = (Instant::now(), Duration::ZERO);
        Self { process, should_stop, timeouts, last_check, elapsed, asked_to_stop_at: None }
    }

    pub fn ran_out_of_time(&self) -> bool {
        self.asked_to_stop_at.is_some_and(|asked| asked >= self.timeouts.time_limit)
    }

    fn check_timeouts(&mut self, readiness: Readiness) -> io::Result<()> {
        let gap = self.last_check.elapsed();
        if gap < TICK {
            return Ok(());
        }
        self.last_check += gap;
        self.elapsed += gap.min(LONGEST_COUNTED_GAP);
        let Timeouts { time_limit, grace } = self.timeouts;
        let is_late = self.elapsed >= time_limit;
        let overdue = |cause| Err(io::Error::new(ErrorKind::TimedOut, cause));
        match (self.asked_to_stop_at, readiness) {
            // A request to stop cannot go in the middle of a job that is being sent.
            (_, Readiness::Writable) if self.elapsed > time_limit.saturating_add(grace) => {
                overdue("did not take its job".to_owned())
            }
            (None, Readiness::Readable) if is_late || (self.should_stop)() => {
                self.asked_to_stop_at = Some(self.elapsed);
                // If this fails, the worker is dead or will be once the grace is over.
                let _ = self.process.connection.write(&STOP);
                Ok(())
            }
            (Some(asked), _) if self.elapsed > asked + grace => overdue(if self.ran_out_of_time() {
                format!("ran past its time limit of {} s and was killed", time_limit.as_secs_f64())
            } else {
                "did not stop when asked and was killed".to_owned()
            }),
            _ => Ok(()),
        }
    }

    fn transfer(
        &mut self,
        readiness: Readiness,
        mut attempt: impl FnMut(&mut Connection) -> io::Result<usize>,
    ) -> io::Result<usize> {
        // A process that the plugin started may hold the connection open after the worker's death.
        let mut has_ended = false;
        loop {
            self.check_timeouts(readiness)?;
            match attempt(&mut self.process.connection) {
                Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
                Err(_) if has_ended => return Err(ErrorKind::BrokenPipe.into()),
                Err(_) => self.process.wait(readiness),
                Ok(count) => return Ok(count),
            }
            has_ended = self.last_check.elapsed() >= TICK && self.process.has_ended();
        }
    }
}

impl Read for Supervised<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.transfer(Readiness::Readable, |connection| connection.read(buffer))
    }
}

impl Write for Supervised<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(Readiness::Writable, |connection| connection.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
