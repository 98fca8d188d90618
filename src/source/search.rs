//! Finding a file from a name that may have been written for VMS.
//!
//! `SRC$DIR:[.INC]Defs.MAR;3` is tried as it stands; then under the folder that its logical name
//! gives; then along the search path, with its directory and without, in any letter case.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{FileType, Files, OpenError, SourceFile, Sources};

pub(crate) struct Search<'a> {
    sources: &'a Sources,
    files: &'a dyn Files,
    /// The file that asks. `X.MAR` is no stand-in for its own library `X.MLB`.
    requester: Option<&'a Path>,
    /// Why the first file that exists could not be used.
    failure: Option<OpenError>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(sources: &'a Sources, files: &'a dyn Files, requester: Option<&'a Path>) -> Search<'a> {
        Search { sources, files, requester, failure: None }
    }

    /// The folder that `name` stands for: a Unix path, a logical name or a VMS directory.
    pub(crate) fn folder(&self, name: &str) -> PathBuf {
        if let Some(folder) = self.logical_name(name.trim_end_matches(':')) {
            return folder;
        }
        let Some(parts) = Specification::parse(name).filter(|parts| parts.file.is_empty()) else {
            return name.into();
        };
        let root = parts.device.and_then(|device| self.logical_name(device)).unwrap_or_default();
        self.descend(&root, &parts.directory)
    }

    pub(crate) fn find(
        mut self,
        name: &Path,
        folders: &[PathBuf],
        kind: FileType,
    ) -> Result<Arc<SourceFile>, OpenError> {
        let found =
            self.as_written(name, folders, kind).or_else(|| self.as_on_vms(name.to_str()?, folders, kind));
        // A plain word is less likely to be a logical name than the name of a file, so this comes last.
        let found = found.or_else(|| self.open(&self.logical_name(name.to_str()?)?, kind));
        found.ok_or(self.failure.unwrap_or(OpenError::NotFound))
    }

    fn as_written(&mut self, name: &Path, folders: &[PathBuf], kind: FileType) -> Option<Arc<SourceFile>> {
        let names = with_types(name, kind);
        let mut paths = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        paths.find_map(|path| self.open(&path, kind))
    }

    fn as_on_vms(&mut self, name: &str, folders: &[PathBuf], kind: FileType) -> Option<Arc<SourceFile>> {
        let parts = Specification::parse(name)?;
        if let Some(file) =
            self.logical_name(name).filter(|_| name.contains('$')).and_then(|path| self.open(&path, kind))
        {
            return Some(file);
        }
        let device = parts.device.and_then(|device| self.logical_name(device));
        let roots = || device.iter().chain(folders);
        let mut places: Vec<PathBuf> = roots().map(|root| self.descend(root, &parts.directory)).collect();
        if !parts.directory.is_empty() && !name.contains('/') {
            places.extend(roots().cloned());
        }
        let names = with_types(Path::new(parts.file), kind);
        places.iter().find_map(|place| {
            let folder = self.sources.folder(self.files, place);
            names.iter().find_map(|name| self.open(&place.join(folder.in_any_case(name.as_os_str())), kind))
        })
    }

    fn open(&mut self, path: &Path, kind: FileType) -> Option<Arc<SourceFile>> {
        let is_requester = kind == FileType::Library && self.requester == Some(path);
        if is_requester || matches!(self.failure, Some(OpenError::TooLarge(_))) {
            return None;
        }
        match self.sources.open(self.files, path, kind) {
            Ok(file) => return Some(file),
            Err(OpenError::NotFound) => {}
            Err(failure) => self.failure = self.failure.take().or(Some(failure)),
        }
        None
    }

    fn logical_name(&self, name: &str) -> Option<PathBuf> {
        let spellings = [name.to_owned(), name.to_ascii_uppercase(), name.to_ascii_lowercase()];
        spellings.iter().find_map(|name| self.files.logical_name(name)).map(PathBuf::from)
    }

    fn descend(&self, root: &Path, directory: &[&str]) -> PathBuf {
        let mut folder = root.to_owned();
        for &step in directory {
            let entries = self.sources.folder(self.files, &folder);
            folder.push(entries.in_any_case(OsStr::new(if step == "-" { ".." } else { step })));
        }
        folder
    }
}

fn with_types(name: &Path, kind: FileType) -> Vec<PathBuf> {
    let types: &[&str] = match (kind, name.extension()) {
        (FileType::Main | FileType::Included, None) => &["m64", "mar", "M64", "MAR"],
        (FileType::Library, None) => &["mlb", "max", "mar", "m64"],
        (FileType::Library, Some(written)) if written.eq_ignore_ascii_case("mlb") => &["max", "mar", "m64"],
        _ => &[],
    };
    std::iter::once(name.to_owned())
        .chain(types.iter().map(|file_type| name.with_extension(file_type)))
        .collect()
}

/// `device:[directory]file;version`, or a Unix path.
struct Specification<'a> {
    device: Option<&'a str>,
    directory: Vec<&'a str>,
    file: &'a str,
}

impl<'a> Specification<'a> {
    fn parse(name: &'a str) -> Option<Specification<'a>> {
        const DEEPEST: usize = 64;
        // `C:\dir` has no device.
        if cfg!(windows) && (name.contains('\\') || Path::new(name).is_absolute()) {
            return None;
        }
        let name = name.rsplit_once(';').map_or(name, |(name, _version)| name);
        let (device, rest) =
            name.rsplit_once(':').map_or((None, name), |(device, rest)| (Some(device), rest));
        let (directory, file): (Vec<&str>, _) = match rest.strip_prefix(['[', '<']) {
            Some(rest) => {
                let (steps, file) = rest.rsplit_once([']', '>'])?;
                (steps.split(['.', '[', ']']).filter(|step| !matches!(*step, "" | "000000")).collect(), file)
            }
            None => match rest.rsplit_once('/') {
                Some((steps, file)) => {
                    (steps.split('/').map(|step| if step.is_empty() { "/" } else { step }).collect(), file)
                }
                None => (Vec::new(), rest),
            },
        };
        let is_version =
            |(name, version): &(&str, &str)| name.contains('.') && version.parse::<u16>().is_ok();
        let file = file.rsplit_once('.').filter(is_version).map_or(file, |(name, _)| name);
        (directory.len() <= DEEPEST).then_some(Specification { device, directory, file })
    }
}
