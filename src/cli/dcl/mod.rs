//! DEC's command line: `MACRO/LIST A+LIB/LIBRARY,B/NOOBJECT`, as Unix options.
//!
//! `+` joins files into a module, and `,` starts another. A blank is a `+`, or in a link a `,`. A
//! qualifier ahead of the first file covers every module; a later one covers the module that it stands in.

mod output_name;
mod qualifiers;
mod scan;
mod syntax;
mod table;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use bstr::ByteSlice;

pub(super) use output_name::with_defaults;
use qualifiers::Setting;
use scan::Token;
pub(super) use table::summary;

/// One module's share of the command line.
pub(super) struct Module {
    pub(super) options: Vec<OsString>,
    pub(super) files: Vec<OsString>,
    /// The paths among the options that still lack [defaults](with_defaults).
    pub(super) specifications: Vec<PathBuf>,
}

/// The words of a command that are not Unix options, as read so far.
#[derive(Default)]
pub(super) struct Operands {
    on_verb: Vec<Setting>,
    finished: Vec<Group>,
    current: Group,
    /// Whether `/LIBRARY` here would have a file to mark.
    after_file: bool,
    after_plus: bool,
    blank_separates: bool,
}

/// What stands between commas.
#[derive(Default)]
struct Group {
    settings: Vec<Setting>,
    sources: Vec<OsString>,
    libraries: Vec<OsString>,
    /// Whether only a blank parts it from the group before.
    follows_blank: bool,
}

impl Operands {
    pub(super) fn new(blank_separates: bool) -> Self {
        Operands { blank_separates, ..Operands::default() }
    }

    /// Takes a file's name as it is.
    pub(super) fn push_file(&mut self, file: OsString) {
        if self.blank_separates && !self.after_plus && !self.current.sources.is_empty() {
            self.finished.push(std::mem::take(&mut self.current));
            self.current.follows_blank = true;
        }
        self.current.sources.push(file);
        (self.after_file, self.after_plus) = (true, false);
    }

    /// Takes words as the shell has split them, which it also does around a qualifier's `=`.
    pub(super) fn push_words(&mut self, words: &[&OsStr]) -> Result<(), String> {
        let mut words = words.iter().map(|word| word.as_encoded_bytes()).peekable();
        while let Some(word) = words.next() {
            let mut word = word.to_vec();
            // The last word is no value if it is the only one that could be a file.
            let spared = usize::from(!self.has_file() && word.starts_with(b"/"));
            while words.len() > spared
                && let Some(more) = words.next_if(|next| scan::continues(&word, next))
            {
                word.extend(more);
            }
            self.push_word(&word)?;
        }
        Ok(())
    }

    /// Takes a word that may hold several files and qualifiers.
    fn push_word(&mut self, word: &[u8]) -> Result<(), String> {
        for token in scan::tokens(word) {
            match token {
                Token::File(name) => self.push_file(name.to_os_str_lossy().into_owned()),
                Token::Qualifier(text) => self.push_setting(Setting::parse(text)?)?,
                Token::Plus => (self.after_file, self.after_plus) = (false, true),
                Token::Comma => {
                    self.finished.push(std::mem::take(&mut self.current));
                    self.after_file = false;
                }
            }
        }
        Ok(())
    }

    fn push_setting(&mut self, setting: Setting) -> Result<(), String> {
        if setting.marks_library() {
            let file = self.current.sources.pop().filter(|_| self.after_file);
            // A library is no module: it serves the one before it.
            if self.current.follows_blank && self.current.sources.is_empty() {
                let settings = std::mem::take(&mut self.current.settings);
                self.current = self.finished.pop().unwrap_or_default();
                self.current.settings.extend(settings);
            }
            self.current
                .libraries
                .push(file.ok_or("/LIBRARY follows the name of a file, as in A+LIB/LIBRARY")?);
            self.after_file = false;
        } else if !self.has_file() {
            self.on_verb.push(setting);
        } else {
            self.current.settings.push(setting);
        }
        Ok(())
    }

    fn has_file(&self) -> bool {
        !(self.finished.is_empty() && self.current.sources.is_empty() && self.current.libraries.is_empty())
    }

    /// The modules, in order. With no file at all there is one, empty.
    pub(super) fn into_modules(mut self) -> Result<Vec<Module>, String> {
        self.finished.push(self.current);
        if self.finished.len() > 1 && self.finished.iter().any(|group| group.sources.is_empty()) {
            return Err("a comma separates modules, and each needs a source; join a library with +".into());
        }
        Ok(self.finished.into_iter().map(|group| group.into_module(&self.on_verb)).collect())
    }
}

impl Group {
    fn into_module(self, on_verb: &[Setting]) -> Module {
        let settings = || on_verb.iter().chain(&self.settings);
        let specifications = settings().filter_map(|setting| setting.specification.clone()).collect();
        let mut options = qualifiers::options(settings());
        options.extend(self.libraries.iter().map(|library| qualifiers::joined("--library", library)));
        Module { options, files: self.sources, specifications }
    }
}
