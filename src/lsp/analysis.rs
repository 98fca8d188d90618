//! One assembly of one module, kept for the questions that will be asked of it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use mar64::index::{Index, Symbol};
use mar64::{Assembly, Options, Source};

use super::documents::{Overlay, Stamp};
use super::paths;

/// What to assemble.
#[derive(Clone)]
pub(super) struct Job {
    pub(super) sources: Vec<PathBuf>,
    pub(super) options: Options,
}

pub(super) struct Analysis {
    pub(super) job: Job,
    pub(super) assembly: Assembly,
    /// In order of name.
    pub(super) symbols: Vec<Symbol>,
    pub(super) stamps: HashMap<PathBuf, Stamp>,
    /// The [identity](paths::identity) of each file, by the path that it was read by, and the reverse.
    identities: HashMap<PathBuf, PathBuf>,
    spellings: HashMap<PathBuf, PathBuf>,
}

impl Job {
    /// There is no result if `cancel` is set on the way.
    pub(super) fn run(self, files: Overlay, cancel: &Arc<AtomicBool>) -> Option<Analysis> {
        let mut options = self.options.clone();
        (options.index, options.cancel) = (true, Some(Arc::clone(cancel)));
        let assembly = mar64::assemble(self.sources.iter().map(Source::file), &options, &files);
        if cancel.load(Ordering::Relaxed) {
            return None;
        }
        let mut symbols: Vec<Symbol> = assembly.index().symbols().collect();
        symbols.sort_unstable_by(|a, b| (&a.name, a.id).cmp(&(&b.name, b.id)));
        let pairs: Vec<_> =
            assembly.files_read().iter().map(|path| (path.clone(), paths::identity(path))).collect();
        Some(Analysis {
            job: self,
            symbols,
            stamps: files.stamps.into_inner(),
            spellings: pairs.iter().rev().map(|(path, identity)| (identity.clone(), path.clone())).collect(),
            identities: pairs.into_iter().collect(),
            assembly,
        })
    }
}

impl Analysis {
    pub(super) fn index(&self) -> Index<'_> {
        self.assembly.index()
    }

    /// The file that the library calls `path`, unless that is no file, as the command line is not.
    pub(super) fn identity(&self, path: &Path) -> Option<&Path> {
        self.identities.get(path).map(PathBuf::as_path)
    }

    /// What the library calls a file, if the module reads it.
    pub(super) fn spelling(&self, identity: &Path) -> Option<&Path> {
        self.spellings.get(identity).map(PathBuf::as_path)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.spellings.keys()
    }
}
