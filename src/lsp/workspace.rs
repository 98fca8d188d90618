//! The open files, the modules around them, and which of those to assemble next.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use lsp_types::{Location, Uri};
use mar64::{Options, SourceRange};

use super::analysis::{Analysis, Job};
use super::documents::{Contents, Document, Overlay, Stamp};
use super::paths;
use super::project::{self, Project};

pub(super) struct Workspace {
    options: Options,
    folders: Vec<PathBuf>,
    /// By [identity](paths::identity), as are all paths here.
    pub(super) documents: HashMap<PathBuf, Document>,
    /// The document that was last opened or changed, whose module goes first.
    latest: PathBuf,
    pub(super) modules: Vec<Module>,
}

pub(super) struct Module {
    pub(super) job: Job,
    /// The folder of its project or workspace, if it has one.
    root: Option<PathBuf>,
    /// The text of its project file, and its place among the modules of that, if it is named there.
    settings: (String, Option<usize>),
    pub(super) analysis: Option<Analysis>,
    /// Whether that is of the files as they now are.
    pub(super) is_current: bool,
    /// Whether it is only a file that some other module reads.
    is_fragment: bool,
}

impl Module {
    fn is_listed(&self) -> bool {
        self.settings.1.is_some()
    }

    /// Modules that share this folder share their globals.
    fn home(&self) -> Option<&Path> {
        self.root.as_deref().or(self.job.sources[0].parent())
    }

    /// Whether `path` is an included file or a library of it.
    fn includes(&self, path: &Path) -> bool {
        !self.starts_with(path) && self.analysis.as_ref().is_some_and(|it| it.spelling(path).is_some())
    }

    fn starts_with(&self, path: &Path) -> bool {
        self.job.sources.iter().any(|source| source == path)
    }
}

impl Workspace {
    pub(super) fn new(mut options: Options, folders: Vec<PathBuf>) -> Workspace {
        // A rename is checked by comparing bytes, which `%TIME()` must not change.
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64);
        options.clock.get_or_insert(now);
        Workspace { options, folders, documents: HashMap::new(), latest: PathBuf::new(), modules: Vec::new() }
    }

    /// Notes that the buffer of `path` has been opened, changed or closed.
    pub(super) fn touch(&mut self, path: &Path) {
        path.clone_into(&mut self.latest);
        // A file that was sought in vain is found under its name in any letter case.
        let is_it = |sought: &PathBuf| sought.as_os_str().eq_ignore_ascii_case(path);
        for module in &mut self.modules {
            module.is_current &= module.analysis.as_ref().is_some_and(|it| !it.stamps.keys().any(is_it));
        }
    }

    /// Notes what has changed on the disk, among the files that have been read.
    pub(super) fn check_disk(&mut self) {
        let mut now: HashMap<&Path, Stamp> = HashMap::new();
        for Module { analysis, is_current, .. } in &mut self.modules {
            let mut stamps = analysis.iter().flat_map(|analysis| &analysis.stamps);
            *is_current &= stamps.all(|(path, &stamp)| {
                stamp == Stamp::Buffer || stamp == *now.entry(path).or_insert_with(|| Stamp::on_disk(path))
            });
        }
    }

    /// Reads the project files of the open documents, and finds their modules anew. The result is what is
    /// wrong with those files.
    pub(super) fn find_modules(&mut self) -> BTreeSet<String> {
        let root_of = |path: &PathBuf| {
            let project =
                path.ancestors().skip(1).find(|it| it.is_absolute() && it.join(project::FILE_NAME).is_file());
            project
                .or_else(|| self.folders.iter().map(PathBuf::as_path).find(|it| path.starts_with(it)))
                .map(Path::to_owned)
        };
        let mut documents: Vec<_> = self.documents.keys().map(|path| (root_of(path), path.clone())).collect();
        documents.sort();
        let old = self.modules.drain(..).map(|it| ((it.job.sources.clone(), it.settings.clone()), it));
        let (mut old, mut faults): (HashMap<_, _>, _) = (old.collect(), BTreeSet::new());
        for alike in documents.chunk_by(|a, b| a.0 == b.0) {
            let root = &alike[0].0;
            let file = root.as_ref().map(|root| root.join(project::FILE_NAME)).unwrap_or_default();
            let text = fs::read_to_string(&file).unwrap_or_default();
            let project = Project::parse(file.parent().unwrap_or(&file), &text, &self.options)
                .unwrap_or_else(|fault| {
                    faults.insert(format!("{}: {fault}", file.display()));
                    Project { options: self.options.clone(), modules: Vec::new() }
                });
            let named = project.modules.iter().flat_map(|job| &job.sources);
            for missing in named.filter(|path| !path.exists() && !self.documents.contains_key(*path)) {
                faults.insert(format!("{}: cannot find {}", file.display(), missing.display()));
            }
            let found = root
                .iter()
                .filter(|_| project.modules.is_empty())
                .flat_map(|root| project::sources_under(root));
            let alone: BTreeSet<PathBuf> = found.chain(alike.iter().map(|(_, path)| path.clone())).collect();
            let alone = alone
                .into_iter()
                .map(|path| (Job { sources: vec![path], options: project.options.clone() }, None));
            for (job, place) in project.modules.iter().cloned().zip((0..).map(Some)).chain(alone) {
                let settings = (text.clone(), place);
                let same = old.remove(&(job.sources.clone(), settings.clone())).filter(|it| it.root == *root);
                let (root, analysis) = (root.clone(), None);
                let new = Module { job, root, settings, analysis, is_current: false, is_fragment: false };
                self.modules.push(same.unwrap_or(new));
            }
        }
        self.find_fragments();
        faults
    }

    /// The module that a document is judged in. Until each that the project names has been assembled, one of
    /// those stands in, since it may include the document.
    pub(super) fn owner(&self, path: &Path) -> Option<usize> {
        let own = self.modules.iter().position(|module| module.starts_with(path))?;
        if self.modules[own].is_listed() {
            return Some(own);
        }
        let kin =
            || self.modules.iter().enumerate().filter(|(_, module)| module.root == self.modules[own].root);
        let is_open = |module: &Module| module.job.sources.iter().any(|it| self.documents.contains_key(it));
        let includers = kin().filter(|(_, module)| module.includes(path));
        let includer = includers.min_by_key(|(_, module)| (module.is_fragment, !is_open(module)));
        let unknown = || kin().find(|(_, module)| module.is_listed() && module.analysis.is_none());
        Some(includer.or_else(unknown).map_or(own, |(index, _)| index))
    }

    /// Whether a module that has never been assembled is likely to include this one's file.
    pub(super) fn may_be_fragment(&self, module: usize) -> bool {
        let own = &self.modules[module];
        let is_open = |other: &Module| self.documents.contains_key(&other.job.sources[0]);
        let mut unknown =
            self.modules.iter().filter(|it| it.analysis.is_none() && !it.is_fragment && it.root == own.root);
        !own.is_listed() && unknown.any(|other| is_open(other) || !project::is_source(&own.job.sources[0]))
    }

    /// Takes in a new analysis, and says whether it is the module's first.
    pub(super) fn update(&mut self, module: usize, analysis: Analysis) -> bool {
        let module = &mut self.modules[module];
        let earlier = module.analysis.replace(analysis);
        module.is_current = true;
        self.find_fragments();
        earlier.is_none()
    }

    fn find_fragments(&mut self) {
        let mut read = HashSet::new();
        for module in &self.modules {
            read.extend(module.job.sources.iter().filter(|_| module.is_listed()));
            read.extend(
                module.analysis.iter().flat_map(Analysis::files).filter(|it| !module.starts_with(it)),
            );
        }
        let verdicts: Vec<_> =
            self.modules.iter().map(|it| !it.is_listed() && read.contains(&it.job.sources[0])).collect();
        self.modules.iter_mut().zip(verdicts).for_each(|(module, verdict)| module.is_fragment = verdict);
    }

    /// The modules that share globals with `module`, itself first, each with its analysis.
    pub(super) fn kin(&self, module: usize) -> impl Iterator<Item = &Analysis> {
        let own = &self.modules[module];
        let is_kin = move |other: &&Module| {
            !std::ptr::eq(own, *other) && own.home() == other.home() && !other.is_fragment
        };
        [own].into_iter().chain(self.modules.iter().filter(is_kin)).filter_map(|it| it.analysis.as_ref())
    }

    /// The module to assemble next. One that no open file is in is brought up to date only if `all` must be.
    pub(super) fn next_job(&self, all: bool) -> Option<usize> {
        let owners = [&self.latest]
            .into_iter()
            .chain(self.documents.keys())
            .filter(|it| self.documents.contains_key(*it));
        let is_needed = |&index: &usize| {
            let module = &self.modules[index];
            !module.is_current && (all || module.analysis.is_none()) && !module.is_fragment
        };
        let urgent =
            owners.filter_map(|path| self.owner(path)).find(|&owner| !self.modules[owner].is_current);
        urgent.or_else(|| (0..self.modules.len()).find(is_needed))
    }

    pub(super) fn overlay(&self) -> Overlay {
        let buffers =
            self.documents.iter().map(|(path, it)| (path.clone(), Contents::Buffer(it.text.clone())));
        Overlay { contents: buffers.collect(), stamps: Default::default() }
    }

    /// An open file keeps the URI that the editor knows it by.
    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| paths::to_uri(path))
    }

    pub(super) fn location(&self, analysis: &Analysis, range: &SourceRange) -> Option<Location> {
        Some(Location::new(self.uri(analysis.identity(&range.path)?)?, paths::range(range)))
    }
}
