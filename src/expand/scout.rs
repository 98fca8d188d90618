//! Reading a large source with the help of a second core.
//!
//! A scout runs ahead through the file, splitting it into lines and tokenizing them, which is a third
//! of the work. It only advises: the reader still decides which line comes next, and a line that is
//! skipped, stored or rewritten makes no use of what the scout found.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use super::reader::{FileLine, Reader};
use super::{Assembler, Expander, Flow};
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
            thread::scope(|scope| {
                let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
                // If no thread can be had, no batch comes, and all is left for the plain way below.
                let _ = thread::Builder::new().spawn_scoped(scope, || scout(&file.text, sender));
                self.follow_scout(file, batches, &mut reader)
            })?;
        }
        self.read(&mut reader)
    }

    fn follow_scout(&mut self, file: &SourceFile, batches: Receiver<Batch>, reader: &mut Reader) -> Flow {
        let mut position = file.start;
        for batch in batches {
            for (line, preview) in batch.iter() {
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
fn scout(text: &[u8], sender: SyncSender<Batch>) {
    let mut offset = 0;
    while offset < text.len() {
        let mut batch = Batch::with_capacity(LINES_IN_BATCH);
        for _ in 0..LINES_IN_BATCH {
            let Some(rest @ [_, ..]) = text.get(offset..) else { break };
            let line = FileLine::first_of(rest);
            batch.push(&rest[..line.length()], line);
            offset += line.length() + 1;
        }
        if sender.send(batch).is_err() {
            return;
        }
    }
}
