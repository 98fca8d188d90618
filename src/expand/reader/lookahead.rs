//! Reading a large source in batches, which a second core prepares if there is one.
//!
//! Splitting a file into lines and finding their patterns is a quarter of the work, and needs nothing but the text.
//! Knowing which names are coming also lets them be fetched from memory many at a time.

use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use super::Physical;
use super::batch::Batch;
use super::forecast::Forecast;
use crate::names::Names;
use crate::source::{Patterns, SourceFile};

/// Alone, a batch should stay in the cache.
const OWN_BATCH_SIZE: usize = 16 << 10;
/// Waking a thread takes as long as assembling a few hundred lines, so its batches grow to this size.
const SHARED_BATCH_SIZE: usize = 512 << 10;
const BATCHES_AHEAD: usize = 2;

pub(super) struct Lookahead<'r> {
    supply: Supply,
    current: Rc<Batch>,
    next_line: usize,
    run_end: usize,
    names: &'r Names,
}

enum Supply {
    Own(Box<Splitter>),
    /// Batches go back when they are used up, so that their memory serves again.
    Thread {
        filled: Receiver<Batch>,
        used: Sender<Batch>,
    },
}

struct Splitter {
    file: Arc<SourceFile>,
    offset: usize,
    patterns: Arc<Mutex<Patterns>>,
    forecast: Forecast,
    largest_batch: usize,
}

impl Splitter {
    fn fill(&mut self, mut batch: Batch) -> Option<Batch> {
        let size = (self.offset / 2).clamp(OWN_BATCH_SIZE, self.largest_batch);
        self.file.text.read_lines(self.offset, size, &mut batch.text);
        if batch.text.is_empty() {
            return None;
        }
        batch.position = self.file.start.advanced(self.offset);
        self.offset += batch.text.len();
        let mut patterns = self.patterns.lock().unwrap_or_else(PoisonError::into_inner);
        batch.split(&mut patterns, &mut self.forecast);
        Some(batch)
    }

    /// Moves to a thread of its own, which ends when the file does or nobody listens.
    fn spawn(mut self) -> Option<Supply> {
        let ((sender, filled), (used, receiver)) = (mpsc::sync_channel(BATCHES_AHEAD), mpsc::channel());
        let work = move || {
            while let Some(batch) = self.fill(receiver.try_recv().unwrap_or_default())
                && sender.send(batch).is_ok()
            {}
        };
        thread::Builder::new()
            .name("splitter".into())
            .spawn(work)
            .ok()
            .map(|_| Supply::Thread { filled, used })
    }
}

impl<'r> Lookahead<'r> {
    pub(super) fn new(
        file: &Arc<SourceFile>,
        names: &'r Names,
        patterns: &Arc<Mutex<Patterns>>,
    ) -> Lookahead<'r> {
        Lookahead::with_thread(
            file,
            names,
            patterns,
            thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
        )
    }

    fn with_thread(
        file: &Arc<SourceFile>,
        names: &'r Names,
        patterns: &Arc<Mutex<Patterns>>,
        wants_thread: bool,
    ) -> Lookahead<'r> {
        let splitter = |largest_batch| Splitter {
            file: Arc::clone(file),
            offset: 0,
            patterns: Arc::clone(patterns),
            forecast: Forecast::new(names.hasher()),
            largest_batch,
        };
        let thread = wants_thread.then(|| splitter(SHARED_BATCH_SIZE).spawn()).flatten();
        let supply = thread.unwrap_or_else(|| Supply::Own(Box::new(splitter(OWN_BATCH_SIZE))));
        Lookahead { supply, current: Rc::default(), next_line: 0, run_end: 0, names }
    }

    /// The next line, whose batch this leaves in `holder`.
    #[inline]
    pub(super) fn next<'t>(&mut self, holder: &'t mut Option<Rc<Batch>>) -> Option<Physical<'t>> {
        let is_held = holder.as_ref().is_some_and(|held| Rc::ptr_eq(held, &self.current));
        if self.next_line == self.run_end || !is_held {
            self.hand_over(holder)?;
        }
        self.next_line += 1;
        Some(holder.as_ref()?.line(self.next_line - 1))
    }

    /// Moves on to the next run of lines, if this one has ended, and puts its batch in `holder`.
    #[cold]
    fn hand_over(&mut self, holder: &mut Option<Rc<Batch>>) -> Option<()> {
        *holder = None;
        if self.next_line == self.current.len() {
            self.next_batch()?;
        }
        if self.next_line == self.run_end {
            let (end, hashes) = self.current.run_from(self.next_line);
            self.names.prefetch(hashes);
            self.run_end = end;
        }
        *holder = Some(Rc::clone(&self.current));
        Some(())
    }

    fn next_batch(&mut self) -> Option<()> {
        (self.next_line, self.run_end) = (0, 0);
        let spare = Rc::into_inner(std::mem::take(&mut self.current)).unwrap_or_default();
        self.current = Rc::new(match &mut self.supply {
            Supply::Own(splitter) => splitter.fill(spare)?,
            Supply::Thread { filled, used } => {
                // The thread is gone once it has reached the end.
                let _ = used.send(spare);
                filled.recv().ok()?
            }
        });
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;
    use crate::names::NameCase;
    use crate::source::{Disk, FileType, Sources};

    #[test]
    fn a_file_gives_its_own_lines_with_the_thread_and_without() {
        // Far into the file come a line that is longer than a batch, and line ends that need decoding.
        let mut lines: Vec<String> =
            (0..150_000).map(|number| format!("L{number}: .LONG {number}")).collect();
        lines[70_000] = "x".repeat(3 * SHARED_BATCH_SIZE);
        for ending in ["\n", "\r\n"] {
            let mut stored = tempfile::NamedTempFile::new().unwrap();
            write!(stored, "{}\n{}", lines[..60_000].join("\n"), lines[60_000..].join(ending)).unwrap();
            for wants_thread in [false, true] {
                let [patterns, _] = Patterns::pair().map(|patterns| Arc::new(Mutex::new(patterns)));
                let names = Names::new(NameCase::Upper);
                let file = Sources::new(u64::MAX).open(&Disk, stored.path(), FileType::Main).ok().unwrap();
                let (mut lookahead, mut holder) =
                    (Lookahead::with_thread(&file, &names, &patterns, wants_thread), None);
                assert_eq!(matches!(lookahead.supply, Supply::Thread { .. }), wants_thread);
                let mut offset = 0;
                for expected in &lines {
                    let Physical { text, position, .. } = lookahead.next(&mut holder).unwrap();
                    assert!(
                        text.text() == expected.as_bytes() && position == file.start.advanced(offset),
                        "at {offset}"
                    );
                    offset += expected.len() + 1;
                }
                assert!(lookahead.next(&mut holder).is_none());
            }
        }
    }
}
