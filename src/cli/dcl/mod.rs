//! DEC's command line: `MACRO/LIST A+LIB/LIBRARY,B/NOOBJECT`, as Unix options.
//!
//! `+` joins files into a module, as a blank does, and `,` starts another. A qualifier ahead of
//! the first file covers every module; a later one covers the module that it stands in.

mod output_name;
mod qualifiers;
mod scan;
mod syntax;
mod table;

use std::ffi::{OsStr, OsString};

use bstr::ByteSlice;

use qualifiers::Setting;
use scan::Token;
pub(super) use table::summary;

/// One module's share of the command line.
pub(super) struct Module {
    pub(super) options: Vec<OsString>,
    pub(super) files: Vec<OsString>,
}

/// The words of a command that are not Unix options, as read so far.
#[derive(Default)]
pub(super) struct Operands {
    on_verb: Vec<Setting>,
    finished: Vec<Group>,
    current: Group,
    /// Whether `/LIBRARY` here would have a file to mark.
    after_file: bool,
}

/// What stands between commas.
#[derive(Default)]
struct Group {
    settings: Vec<Setting>,
    sources: Vec<OsString>,
    libraries: Vec<OsString>,
}

impl Operands {
    /// Takes a file's name as it is.
    pub(super) fn push_file(&mut self, file: OsString) {
        self.current.sources.push(file);
        self.after_file = true;
    }

    /// Takes a word that may hold several files and qualifiers.
    pub(super) fn push_word(&mut self, word: &OsStr) -> Result<(), String> {
        for token in scan::tokens(word.as_encoded_bytes()) {
            match token {
                Token::File(name) => self.push_file(name.to_os_str_lossy().into_owned()),
                Token::Qualifier(text) => self.push_setting(Setting::parse(text)?)?,
                Token::Plus => self.after_file = false,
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
            self.current
                .libraries
                .push(file.ok_or("/LIBRARY follows the name of a file, as in A+LIB/LIBRARY")?);
            self.after_file = false;
        } else if self.finished.is_empty()
            && self.current.sources.is_empty()
            && self.current.libraries.is_empty()
        {
            self.on_verb.push(setting);
        } else {
            self.current.settings.push(setting);
        }
        Ok(())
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
        let mut options = qualifiers::options(on_verb.iter().chain(&self.settings));
        options.extend(self.libraries.iter().map(|library| qualifiers::joined("--library", library)));
        Module { options, files: self.sources }
    }
}
