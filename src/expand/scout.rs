//! Reading a large source with the help of a second core.
//!
//! A scout runs ahead through the file, splitting it into lines and tokenizing them, which is a third
//! of the work. It only advises: the reader still decides which line comes next, and a line that is
//! skipped, stored or rewritten makes no use of what the scout found. Nor does the reader ever wait.
//! On a busy machine it goes on alone, and the scout jumps ahead of it again.
//!
//! Knowing which names are coming also lets their symbols be fetched from memory many at a time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::thread;

use super::reader::{FileLine, Reader};
use super::{Assembler, Expander, Flow};
use crate::names::NameHasher;
use crate::source::SourceFile;
use crate::syntax::Previews;

/// Below this, starting a thread costs about what it saves.
const SMALLEST_FILE: usize = 256 << 10;
/// Waking a thread takes as long as assembling a few hundred lines.
const LINES_IN_BATCH: usize = 8192;
const BATCHES_AHEAD: usize = 4;
/// How many bytes the reader goes alone before it looks for a batch again.
const STRIDE: usize = 4 << 10;
/// How far ahead of the reader a scout that has been overtaken starts again.
const LEAD: usize = 128 << 10;

struct Batch {
    offset: usize,
    lines: Previews<FileLine>,
}

impl<A: Assembler> Expander<'_, A> {
    /// Assembles one of the module's sources.
    pub(super) fn read_source(&mut self, file: &SourceFile) -> Flow {
        let mut reader = Reader::of_file(file, 0, None);
        if file.text.len() >= SMALLEST_FILE
            && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
        {
            let (hasher, reached) = (self.session.names.hasher(), AtomicUsize::new(0));
            thread::scope(|scope| {
                let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
                // If no thread can be had, no batch comes, and all is left for the plain way below.
                let _ = thread::Builder::new()
                    .spawn_scoped(scope, || scout(&file.text, &hasher, &reached, sender));
                self.follow_scout(file, batches, &reached, &mut reader)
            })?;
        }
        self.read(&mut reader)
    }

    fn follow_scout(
        &mut self,
        file: &SourceFile,
        batches: Receiver<Batch>,
        reached: &AtomicUsize,
        reader: &mut Reader,
    ) -> Flow {
        let offset = |reader: &Reader| file.text.len() - reader.bytes_left();
        while reader.bytes_left() > 0 {
            reached.store(offset(reader), Ordering::Relaxed);
            let batch = match batches.try_recv() {
                Err(TryRecvError::Disconnected) => break,
                batch => batch.ok(),
            };
            let goal = batch.as_ref().map_or(offset(reader) + STRIDE, |batch| batch.offset);
            while offset(reader) < goal
                && let Some(physical) = reader.next(&mut Vec::new()).as_ref()
            {
                self.physical_line(physical, None, reader)?;
            }
            batch.map_or(Ok(()), |batch| self.read_batch(file, &batch, reader))?;
        }
        Ok(())
    }

    fn read_batch(&mut self, file: &SourceFile, batch: &Batch, reader: &mut Reader) -> Flow {
        let mut position = file.start.advanced(batch.offset);
        for (index, (line, preview)) in batch.lines.iter().enumerate() {
            if let Some(hashes) = batch.lines.mentions_from(index) {
                self.assembler.warm(&self.session.names.warm(hashes));
            }
            if let Some(physical) = reader.take_if_next(position, line) {
                self.physical_line(&physical, preview.as_ref(), reader)?;
            }
            position = position.advanced(line.length() + 1);
        }
        Ok(())
    }
}

/// Sends previews of the lines of `text` that lie ahead of the offset `reached`, until nobody listens.
fn scout(text: &[u8], hasher: &NameHasher, reached: &AtomicUsize, sender: SyncSender<Batch>) {
    let mut offset = 0;
    loop {
        let lead = reached.load(Ordering::Relaxed) + LEAD;
        if offset < lead && lead < text.len() {
            offset = lead + FileLine::first_of(&text[lead..]).length() + 1;
        }
        let mut batch = Batch { offset, lines: Previews::with_capacity(LINES_IN_BATCH) };
        for _ in 0..LINES_IN_BATCH {
            let Some(rest @ [_, ..]) = text.get(offset..) else { break };
            let line = FileLine::first_of(rest);
            batch.lines.push(&rest[..line.length()], line, hasher);
            offset += line.length() + 1;
        }
        if sender.send(batch).is_err() || offset >= text.len() {
            return;
        }
    }
}
