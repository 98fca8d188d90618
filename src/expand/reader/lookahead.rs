//! Reading a large source in batches, which a second core prepares if there is one.
//!
//! Splitting a file into lines and tokenizing them is a third of the work, and needs nothing but the text.
//! Knowing which names are coming also lets them be fetched from memory many at a time.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::batch::Batch;
use crate::names::{NameHasher, Names};
use crate::source::SourceFile;

/// Waking a thread takes as long as assembling a few hundred lines. Alone, a batch should stay in the cache.
const SHARED_BATCH_SIZE: usize = 128 << 10;
const OWN_BATCH_SIZE: usize = 16 << 10;
const BATCHES_AHEAD: usize = 4;

pub(super) struct Lookahead<'r> {
    supply: Supply,
    current: Rc<Batch>,
    next_line: usize,
    names: &'r Names,
}

enum Supply {
    Own(Tokenizer),
    /// Batches go back when they are used up, so that their memory serves again.
    Thread {
        filled: Receiver<Batch>,
        used: Sender<Batch>,
    },
}

struct Tokenizer {
    file: Arc<SourceFile>,
    offset: usize,
    hasher: NameHasher,
    batch_size: usize,
}

impl Tokenizer {
    fn fill(&mut self, mut batch: Batch) -> Option<Batch> {
        let rest = self.file.text.get(self.offset..).filter(|rest| !rest.is_empty())?;
        let least = self.batch_size.min(rest.len());
        let length = memchr::memchr(b'\n', &rest[least..]).map_or(rest.len(), |more| least + more + 1);
        rest[..length].clone_into(&mut batch.text);
        batch.position = self.file.start.advanced(self.offset);
        self.offset += length;
        batch.tokenize(&self.hasher);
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
            .name("tokenizer".into())
            .spawn(work)
            .ok()
            .map(|_| Supply::Thread { filled, used })
    }
}

impl<'r> Lookahead<'r> {
    pub(super) fn new(file: &Arc<SourceFile>, names: &'r Names) -> Lookahead<'r> {
        Lookahead::with_thread(
            file,
            names,
            thread::available_parallelism().is_ok_and(|cores| cores.get() > 1),
        )
    }

    fn with_thread(file: &Arc<SourceFile>, names: &'r Names, wants_thread: bool) -> Lookahead<'r> {
        let tokenizer =
            |batch_size| Tokenizer { file: Arc::clone(file), offset: 0, hasher: names.hasher(), batch_size };
        let thread = wants_thread.then(|| tokenizer(SHARED_BATCH_SIZE).spawn()).flatten();
        let supply = thread.unwrap_or_else(|| Supply::Own(tokenizer(OWN_BATCH_SIZE)));
        Lookahead { supply, current: Rc::default(), next_line: 0, names }
    }

    /// The index of the next line, in the batch that this leaves in `holder`.
    #[inline(always)]
    pub(super) fn next(&mut self, holder: &mut Option<Rc<Batch>>) -> Option<usize> {
        if self.next_line == self.current.len() {
            *holder = None;
            self.next_batch()?;
        }
        if !holder.as_ref().is_some_and(|held| Rc::ptr_eq(held, &self.current)) {
            *holder = Some(Rc::clone(&self.current));
        }
        if let Some(hashes) = self.current.hashes_from(self.next_line) {
            self.names.prefetch(hashes);
        }
        self.next_line += 1;
        Some(self.next_line - 1)
    }

    #[cold]
    fn next_batch(&mut self) -> Option<()> {
        self.next_line = 0;
        let spare = Rc::into_inner(std::mem::take(&mut self.current)).unwrap_or_default();
        self.current = Rc::new(match &mut self.supply {
            Supply::Own(tokenizer) => tokenizer.fill(spare)?,
            Supply::Thread { filled, used } => {
                // The thread is gone once it has reached the end.
                let _ = used.send(spare);
                filled.recv().ok()?
            }
        });
        Some(())
    }
}
