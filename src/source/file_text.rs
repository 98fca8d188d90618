//! The text of one file. That of a large source stays on disk, unless something wants all of it at once.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Deref;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::decode::{decode, is_plain};

/// A smaller file is read whole.
const LARGE_FILE: u64 = 1 << 20;
/// Enough to tell the encoding, and to hold the end of almost any line.
const SAMPLE: usize = 4096;

/// Decoded, with LF between lines.
pub(crate) struct FileText {
    whole: OnceLock<Vec<u8>>,
    /// The file, if it was left on disk.
    file: Option<Mutex<File>>,
    /// The most that the text can have.
    size: usize,
    failure: OnceLock<io::Error>,
}

impl From<Vec<u8>> for FileText {
    fn from(text: Vec<u8>) -> FileText {
        FileText { size: text.len(), whole: text.into(), file: None, failure: OnceLock::new() }
    }
}

impl FileText {
    /// Leaves `file` on disk, if it is large and starts as text that needs no decoding.
    pub(super) fn on_disk(file: File) -> Option<FileText> {
        let size = file
            .metadata()
            .ok()
            .filter(|it| it.is_file() && it.len() >= LARGE_FILE)?
            .len()
            .try_into()
            .ok()?;
        let text =
            FileText { whole: OnceLock::new(), file: Some(file.into()), size, failure: OnceLock::new() };
        let mut sample = Vec::new();
        text.read_from_disk(0, SAMPLE, &mut sample);
        (text.failure().is_none() && decode(sample.clone()).is_ok_and(|decoded| decoded == sample))
            .then_some(text)
    }

    /// Unlike `len`, this reads nothing. Decoding may yet make the text shorter.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Why a part of the file could not be read.
    pub(crate) fn failure(&self) -> Option<&io::Error> {
        self.failure.get()
    }

    /// Puts in `out` the whole lines from `offset` on that make about `wanted` bytes.
    pub(crate) fn read_lines(&self, offset: usize, wanted: usize, out: &mut Vec<u8>) {
        if self.whole.get().is_none() {
            self.read_from_disk(offset, wanted, out);
            let is_last = offset + out.len() == self.size;
            // All before this has been plain, so the offset holds in the decoded text too.
            if let Some(end) =
                if is_last { Some(out.len()) } else { memchr::memrchr(b'\n', out).map(|end| end + 1) }
                && is_plain(out)
            {
                return out.truncate(end);
            }
        }
        let rest = self.get(offset..).unwrap_or_default();
        let least = wanted.min(rest.len());
        rest[..memchr::memchr(b'\n', &rest[least..]).map_or(rest.len(), |more| least + more + 1)]
            .clone_into(out);
    }

    fn read_from_disk(&self, offset: usize, wanted: usize, out: &mut Vec<u8>) {
        let Some(file) = &self.file else { return };
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        out.resize(wanted.min(self.size.saturating_sub(offset)), 0);
        if let Err(error) = file.seek(SeekFrom::Start(offset as u64)).and_then(|_| file.read_exact(out)) {
            out.fill(b'\n');
            self.failure.get_or_init(|| error);
        }
    }
}

impl Deref for FileText {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.whole.get_or_init(|| {
            let mut bytes = Vec::new();
            self.read_from_disk(0, self.size, &mut bytes);
            decode(bytes).ok().filter(|text| text.len() <= self.size).unwrap_or_else(|| {
                self.failure.get_or_init(|| io::Error::other("it changed while it was being read"));
                vec![b'\n'; self.size]
            })
        })
    }
}
