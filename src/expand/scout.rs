//! Reading a large source with the help of a second core.
//!
//! A scout runs ahead through the file, splitting it into lines and tokenizing them, which is a third
//! of the work. It only advises: the reader still decides which line comes next, and a line that is
//! skipped, stored or rewritten makes no use of what the scout found.
//!
//! Knowing which names are coming also lets their symbols be fetched from memory many at a time.

use std::sync::mpsc::{self, Receiver, SyncSender};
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

type Batch = Previews<FileLine>;

impl<A: Assembler> Expander<'_, A> {
    /// Assembles one of the module's sources.
    pub(super) fn read_source(&mut self, file: &SourceFile) -> Flow {
        let mut reader = Reader::of_file(file, 0, None);
        if file.text.len() >= SMALLEST_FILE
            && thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
        {
            let hasher = self.session.names.hasher();
            thread::scope(|scope| {
                let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
                // If no thread can be had, no batch comes, and all is left for the plain way below.
                let _ = thread::Builder::new().spawn_scoped(scope, || scout(&file.text, &hasher, sender));
                self.follow_scout(file, batches, &mut reader)
            })?;
        }
        self.read(&mut reader)
    }

    fn follow_scout(&mut self, file: &SourceFile, batches: Receiver<Batch>, reader: &mut Reader) -> Flow {
        let mut position = file.start;
        for batch in batches {
            for (index, (line, preview)) in batch.iter().enumerate() {
                if let Some(hashes) = batch.mentions_from(index) {
                    self.assembler.warm(&self.session.names.warm(hashes));
                }
                if let Some(physical) = reader.take_if_next(position, line) {
                    self.physical_line(&physical, preview.as_ref(), reader)?;
                }
                position = position.advanced(line.length() + 1);
            }
        }
        Ok(())
    }
}

/// Sends previews of all the lines of `text`, or until nobody listens.
fn scout(mut text: &[u8], hasher: &NameHasher, sender: SyncSender<Batch>) {
    while !text.is_empty() {
        let mut batch = Batch::with_capacity(LINES_IN_BATCH);
        for _ in 0..LINES_IN_BATCH {
            let line = FileLine::first_of(text);
            batch.push(&text[..line.length()], line, hasher);
            text = text.get(line.length() + 1..).unwrap_or_default();
            if text.is_empty() {
                break;
            }
        }
        if sender.send(batch).is_err() {
            return;
        }
    }
}
