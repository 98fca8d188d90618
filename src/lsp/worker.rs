//! The thread that assembles, one module at a time.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::analysis::{Analysis, Job};
use super::documents::Overlay;

/// As much as the main thread of the command has.
const STACK: usize = 8 << 20;

pub(super) struct Worker {
    jobs: Sender<(Job, Overlay, Arc<AtomicBool>)>,
    running: Option<Running>,
}

struct Running {
    module: usize,
    since: Instant,
    cancel: Arc<AtomicBool>,
}

pub(super) struct Finished {
    analysis: Box<Analysis>,
    /// Tells which job it was.
    cancel: Arc<AtomicBool>,
}

impl Worker {
    pub(super) fn spawn(deliver: impl Fn(Finished) + Send + 'static) -> io::Result<Worker> {
        let (jobs, queue) = mpsc::channel::<(Job, Overlay, Arc<AtomicBool>)>();
        thread::Builder::new().stack_size(STACK).spawn(move || {
            for (job, files, cancel) in queue {
                if let Some(analysis) = job.run(files, &cancel) {
                    deliver(Finished { analysis: analysis.into(), cancel });
                }
            }
        })?;
        Ok(Worker { jobs, running: None })
    }

    /// How long the job at hand has taken, if there is one.
    pub(super) fn busy_for(&self) -> Option<Duration> {
        self.running.as_ref().map(|running| running.since.elapsed())
    }

    pub(super) fn start(&mut self, module: usize, job: Job, files: Overlay) {
        let cancel = Arc::new(AtomicBool::new(false));
        let sent = self.jobs.send((job, files, Arc::clone(&cancel)));
        self.running = sent.ok().map(|()| Running { module, since: Instant::now(), cancel });
    }

    pub(super) fn cancel(&mut self) {
        if let Some(running) = self.running.take() {
            running.cancel.store(true, Ordering::Relaxed);
        }
    }

    /// The module and its analysis, unless the job was cancelled too late to stop it.
    pub(super) fn accept(&mut self, finished: Finished) -> Option<(usize, Analysis)> {
        let running = self.running.take_if(|running| Arc::ptr_eq(&running.cancel, &finished.cancel))?;
        Some((running.module, *finished.analysis))
    }
}
