//! The second stage of a long reading. With the `rayon` feature it has a thread of its own.

use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

/// How far the first stage may run ahead.
const WAITING_BATCHES: usize = 4;

pub(crate) trait Job: Send + 'static {
    type Batch: Send;
    type Output;

    fn take(&mut self, batch: Self::Batch);
    fn finish(&mut self) -> Self::Output;
}

/// Gives a job its batches in order. One that has only a last batch never costs a thread.
pub(crate) struct Worker<J: Job> {
    job: Arc<Mutex<J>>,
    thread: Option<(SyncSender<J::Batch>, JoinHandle<()>)>,
    has_started: bool,
}

fn lock<J>(job: &Mutex<J>) -> MutexGuard<'_, J> {
    job.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<J: Job> Worker<J> {
    pub(crate) fn new(job: J) -> Self {
        Self { job: Arc::new(Mutex::new(job)), thread: None, has_started: false }
    }

    pub(crate) fn give(&mut self, batch: J::Batch) {
        if cfg!(feature = "rayon") && !std::mem::replace(&mut self.has_started, true) {
            self.thread = self.spawn();
        }
        match &self.thread {
            // Only a thread that has panicked refuses, and `finish` passes that on.
            Some((batches, _)) => _ = batches.send(batch),
            None => lock(&self.job).take(batch),
        }
    }

    /// `None` with one core, or where the system has no thread to give.
    fn spawn(&self) -> Option<(SyncSender<J::Batch>, JoinHandle<()>)> {
        thread::available_parallelism().ok().filter(|cores| cores.get() > 1)?;
        let ((sender, batches), job) = (sync_channel(WAITING_BATCHES), self.job.clone());
        let work = move || batches.iter().for_each(|batch| lock(&job).take(batch));
        Some((sender, thread::Builder::new().spawn(work).ok()?))
    }

    pub(crate) fn finish(mut self, last_batch: J::Batch) -> J::Output {
        if let Err(panic) = self.join() {
            std::panic::resume_unwind(panic);
        }
        let mut job = lock(&self.job);
        job.take(last_batch);
        job.finish()
    }

    fn join(&mut self) -> thread::Result<()> {
        let Some((sender, thread)) = self.thread.take() else { return Ok(()) };
        drop(sender);
        thread.join()
    }
}

/// No thread outlives the call that needed it, so a process may fork afterwards.
impl<J: Job> Drop for Worker<J> {
    fn drop(&mut self) {
        _ = self.join();
    }
}
