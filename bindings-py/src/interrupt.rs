//! Long work without the interpreter's lock, which Ctrl-C can still end.

use std::cell::{Cell, RefCell};
use std::io::{self, Read, Seek, SeekFrom};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::Fallible;

/// Taking the lock may mean waiting for another thread, so it is not done more often.
const CHECK_EVERY: Duration = Duration::from_millis(50);

pub struct Signals {
    last_check: Cell<Instant>,
    raised: RefCell<Option<PyErr>>,
}

pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Signals) -> temetrics::Result<T> + Send,
) -> Fallible<T> {
    py.detach(|| {
        let signals = Signals { last_check: Cell::new(Instant::now()), raised: RefCell::new(None) };
        let result = work(&signals);
        match signals.raised.into_inner() {
            Some(error) => Err(error.into()),
            None => Ok(result?),
        }
    })
}

impl Signals {
    /// Runs Python code. What it raises ends the work, and is raised again from there.
    pub fn call(&self, code: impl FnOnce(Python<'_>) -> PyResult<()>) -> temetrics::Result<()> {
        self.last_check.set(Instant::now());
        Python::attach(|py| py.check_signals().and_then(|()| code(py))).map_err(|error| {
            self.raised.replace(Some(error));
            temetrics::Error::usage("interrupted", "interrupted")
        })
    }

    pub fn check(&self) -> temetrics::Result<()> {
        if self.last_check.get().elapsed() < CHECK_EVERY { Ok(()) } else { self.call(|_| Ok(())) }
    }

    pub fn watch<R>(&self, inner: R) -> Watched<'_, R> {
        Watched { inner, signals: self }
    }
}

pub struct Watched<'a, R> {
    inner: R,
    signals: &'a Signals,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.signals.check().map_err(io::Error::other)?;
        match self.inner.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                Err(self.signals.call(|_| Ok(())).map_or_else(io::Error::other, |()| error))
            }
            result => result,
        }
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
