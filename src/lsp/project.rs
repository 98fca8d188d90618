//! `mar64.toml`: which files form a module, and the options that they are assembled with.

use std::fs;
use std::path::{Path, PathBuf};

use mar64::{Code, NameCase, Options};
use serde::Deserialize;

use super::analysis::Job;
use super::paths;

pub(super) const FILE_NAME: &str = "mar64.toml";

/// How many of a folder's entries, at any depth, are looked at in the search for sources.
const MOST_ENTRIES: usize = 20_000;
const MOST_SOURCES: usize = 1000;

/// The top of the file, or one `[[module]]`, which adds to that.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Settings {
    include: Vec<PathBuf>,
    libraries: Vec<PathBuf>,
    defines: Vec<String>,
    warnings: Vec<String>,
    names: Option<Names>,
    align_data: Option<bool>,
    strict: Option<bool>,
    files: Vec<PathBuf>,
    module: Vec<Settings>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Names {
    Upper,
    Lower,
    AsIs,
}

pub(super) struct Project {
    /// For a file that is in none of the modules.
    pub(super) options: Options,
    pub(super) modules: Vec<Job>,
}

impl Project {
    /// The project of `folder`, whose file holds `text`.
    pub(super) fn parse(folder: &Path, text: &str, base: &Options) -> Result<Project, String> {
        let settings: Settings = toml::from_str(text).map_err(|error| error.to_string())?;
        if !settings.files.is_empty() {
            return Err("`files` belongs under `[[module]]`".into());
        }
        let options = settings.added_to(base, folder)?;
        let job = |module: &Settings| {
            if module.files.is_empty() || !module.module.is_empty() {
                return Err("a `[[module]]` needs `files`, and holds no other module".to_owned());
            }
            let sources: Vec<_> =
                module.files.iter().map(|file| paths::identity(&folder.join(file))).collect();
            Ok(Job { sources, options: module.added_to(&options, folder)? })
        };
        Ok(Project { modules: settings.module.iter().map(job).collect::<Result<_, _>>()?, options })
    }
}

impl Settings {
    fn added_to(&self, base: &Options, folder: &Path) -> Result<Options, String> {
        let mut options = base.clone();
        options.include_folders.extend(self.include.iter().map(|path| folder.join(path)));
        // One that is not beside the project file is left to the assembler's search.
        let found = |path: &PathBuf| Some(folder.join(path)).filter(|it| it.exists()).unwrap_or(path.clone());
        options.libraries.extend(self.libraries.iter().map(found));
        let assignment = |text: &String| if text.contains('=') { text.clone() } else { format!("{text}=1") };
        options.definitions.extend(self.defines.iter().map(|text| assignment(text).into_bytes()));
        options.align_data = self.align_data.unwrap_or(options.align_data);
        options.strict = self.strict.unwrap_or(options.strict);
        options.names = match self.names {
            Some(Names::Upper) => NameCase::Upper,
            Some(Names::Lower) => NameCase::Lower,
            Some(Names::AsIs) => NameCase::AsIs,
            None => options.names,
        };
        for word in &self.warnings {
            let (warnings, name) = (&mut options.warnings, word.strip_prefix("no-").unwrap_or(word));
            let codes: Vec<Code> = match Code::find(name) {
                Some(code) => vec![code],
                None if name == "all" => {
                    Code::all().iter().copied().filter(|code| code.is_off_by_default()).collect()
                }
                None => return Err(format!("`{name}` in `warnings` is not the code of a message")),
            };
            warnings.hidden.retain(|code| !codes.contains(code));
            if name == word { &mut warnings.requested } else { &mut warnings.hidden }.extend(codes);
        }
        Ok(options)
    }
}

pub(super) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mar") || it.eq_ignore_ascii_case("m64"))
}

/// The `.mar` and `.m64` files under `folder`, nearest first, without those of hidden folders and of other
/// projects.
pub(super) fn sources_under(folder: &Path) -> Vec<PathBuf> {
    let (mut folders, mut sources, mut budget) = (vec![folder.to_owned()], Vec::new(), MOST_ENTRIES);
    let mut next = 0;
    while let Some(folder) = folders.get(next).filter(|_| budget > 0) {
        let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().take(budget).collect();
        entries.sort_by_key(fs::DirEntry::file_name);
        (budget, next) = (budget - entries.len(), next + 1);
        for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            let path = entry.path();
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                folders.extend((!path.join(FILE_NAME).exists()).then_some(path));
            } else if is_source(&path) && sources.len() < MOST_SOURCES {
                sources.push(paths::identity(&path));
            }
        }
    }
    sources
}
