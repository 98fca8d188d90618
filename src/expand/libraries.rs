//! Macro libraries, and the order in which they are searched. A definition is read only when a program needs it.
//!
//! The supplied definitions are the `.mar` files in `supplied/`, which `build.rs` embeds and indexes.

use std::cell::OnceCell;
use std::sync::Arc;

use foldhash::HashMap;

use super::class::LineClass;
use super::files::Finder;
use crate::calling;
use crate::diagnostics::{Code, Outcome, messages};
use crate::names::{LONGEST_NAME, Name, is_name};
use crate::session::Session;
use crate::source::mlb::MemberId;
use crate::source::text::abridged;
use crate::source::{Binary, Position, SourceFile, Span};
use crate::syntax::scanner::Mode;
use crate::syntax::{Arguments, TextDirective, Vocabulary};

include!(concat!(env!("OUT_DIR"), "/supplied.rs"));

/// The name and the `.MACRO` line of each supplied definition macro, but for their helpers.
pub(crate) fn supplied_macros() -> impl Iterator<Item = (&'static str, &'static str)> {
    let public = MEMBERS.iter().filter(|(name, ..)| !name.starts_with("MACRO64$DEFINE"));
    public.map(|&(name, file, offset)| (name, FILES[file].1[offset..].lines().next().unwrap_or_default()))
}

pub(super) struct Libraries<'a> {
    session: &'a Session<'a>,
    vocabulary: &'a Vocabulary,
    finder: Finder<'a>,
    /// Those that the options name. They are searched before the ones that `.LIBRARY` does.
    given: Vec<Library>,
    named: Vec<Library>,
    /// `STARLET.MLB`, which is looked for when it is first needed.
    system: OnceCell<Option<Library>>,
    /// The texts of the members that have been read, and of the supplied files, by number.
    members_read: HashMap<(Position, MemberId), Arc<SourceFile>>,
    supplied_read: HashMap<usize, Arc<SourceFile>>,
}

struct Library {
    file: Arc<SourceFile>,
    /// Where each definition of a text library starts. This is made when the library is first searched.
    offsets: OnceCell<HashMap<Name, usize>>,
}

/// Where a definition is.
enum Place {
    Text(Arc<SourceFile>, usize),
    Binary(Arc<SourceFile>, MemberId),
    Calling(calling::Macro),
    Supplied(usize, usize),
}

/// A definition, ready to be read.
pub(super) enum Member {
    Text { file: Arc<SourceFile>, offset: usize, is_supplied: bool },
    Calling(calling::Macro),
}

impl Library {
    fn new(file: Arc<SourceFile>) -> Library {
        Library { file, offsets: OnceCell::new() }
    }
}

impl<'a> Libraries<'a> {
    pub(super) fn new(
        session: &'a Session<'a>,
        vocabulary: &'a Vocabulary,
        finder: Finder<'a>,
    ) -> Libraries<'a> {
        let (given, named, system, members_read, supplied_read) = Default::default();
        Libraries { session, vocabulary, finder, given, named, system, members_read, supplied_read }
    }

    /// Adds a library that the options name. The error is a warning that it holds no macro.
    pub(super) fn add_given(&mut self, file: Arc<SourceFile>) -> Outcome<()> {
        self.given.push(Library::new(file));
        self.check_has_macros(&self.given[self.given.len() - 1])
    }

    /// The same for `.LIBRARY`. One that is named again moves to the front.
    pub(super) fn add_named(&mut self, file: Arc<SourceFile>) -> Outcome<()> {
        let earlier = self.named.iter().position(|library| library.file.start == file.start);
        let library = earlier.map_or_else(|| Library::new(file), |index| self.named.remove(index));
        self.named.push(library);
        self.check_has_macros(&self.named[self.named.len() - 1])
    }

    fn check_has_macros(&self, library: &Library) -> Outcome<()> {
        let is_empty = library.file.binary.is_none() && self.offsets(library).is_empty();
        if is_empty {
            Err(messages::library_without_macros(Span::STATEMENT, library.file.name()))
        } else {
            Ok(())
        }
    }

    pub(super) fn has(&self, word: &[u8]) -> bool {
        self.find(word).is_some()
    }

    /// The first definition of the macro that is named at `span`.
    pub(super) fn member(&mut self, word: &[u8], span: Span) -> Outcome<Option<Member>> {
        let sources = &self.session.sources;
        let (file, offset, is_supplied) = match self.find(word) {
            None => return Ok(None),
            Some(Place::Calling(which)) => return Ok(Some(Member::Calling(which))),
            Some(Place::Text(file, offset)) => (file, offset, false),
            Some(Place::Binary(library, id)) => (self.binary_member(&library, id, word, span)?, 0, false),
            Some(Place::Supplied(number, offset)) => {
                let (name, text) = FILES[number];
                let read = || sources.add_own(format!("<supplied>/{name}").into(), text.into());
                (Arc::clone(self.supplied_read.entry(number).or_insert_with(read)), offset, true)
            }
        };
        Ok(Some(Member::Text { file, offset, is_supplied }))
    }

    /// The text of a member, as a file whose name tells both the library and the macro.
    fn binary_member(
        &mut self,
        library: &SourceFile,
        id: MemberId,
        word: &[u8],
        span: Span,
    ) -> Outcome<Arc<SourceFile>> {
        if let Some(file) = self.members_read.get(&(library.start, id)) {
            return Ok(Arc::clone(file));
        }
        let name = abridged(&word.to_ascii_uppercase());
        let damaged = |reason: &dyn std::fmt::Display| {
            messages::library_member_damaged(span, library.name(), &name, reason)
        };
        let Some(Binary::Library(members)) = &library.binary else {
            unreachable!("only a binary library has members")
        };
        let (text, mut path) =
            (members.text(id).map_err(|error| damaged(&error))?, library.path.clone().into_os_string());
        path.push(format!("({name})"));
        let file = self
            .session
            .sources
            .add(path.into(), text)
            .map_err(|error| self.finder.explain(error, &library.path, span, Code::BADLIB))?;
        if !self
            .index(&file)
            .iter()
            .any(|(&defined, &at)| at == 0 && self.session.spelling(defined).eq_ignore_ascii_case(word))
        {
            return Err(damaged(&"its text does not define it"));
        }
        self.members_read.insert((library.start, id), Arc::clone(&file));
        Ok(file)
    }

    fn own(&self) -> impl Iterator<Item = &Library> {
        self.given.iter().rev().chain(self.named.iter().rev())
    }

    fn system(&self) -> Option<&Library> {
        self.system.get_or_init(|| self.finder.system_library().map(Library::new)).as_ref()
    }

    fn find(&self, word: &[u8]) -> Option<Place> {
        // With names kept as they are, mar64's own macros answer to upper case and to lower case.
        let upper_case = word.to_ascii_uppercase();
        let is_one_case =
            !self.session.names.keep_case() || word == upper_case || word == word.to_ascii_lowercase();
        let upper_case = Some(&upper_case[..]).filter(|_| is_one_case);
        let supplied = || {
            let index = MEMBERS.binary_search_by_key(&upper_case?, |(name, ..)| name.as_bytes()).ok()?;
            Some(Place::Supplied(MEMBERS[index].1, MEMBERS[index].2))
        };
        (self.own().find_map(|library| self.find_in(library, word)))
            .or_else(|| calling::Macro::named(upper_case?).map(Place::Calling))
            .or_else(|| self.find_in(self.system()?, word))
            .or_else(supplied)
    }

    fn find_in(&self, library: &Library, word: &[u8]) -> Option<Place> {
        let file = || Arc::clone(&library.file);
        if let Some(Binary::Library(members)) = &library.file.binary {
            return members.find(word).map(|id| Place::Binary(file(), id));
        }
        let offset = self.offsets(library).get(&self.session.names.find(word)?)?;
        Some(Place::Text(file(), *offset))
    }

    fn offsets<'l>(&self, library: &'l Library) -> &'l HashMap<Name, usize> {
        library.offsets.get_or_init(|| self.index(&library.file))
    }

    /// Finds the definitions in a text. Whatever lies between them is ignored.
    fn index(&self, file: &SourceFile) -> HashMap<Name, usize> {
        let (names, mut offsets, mut depth) = (&self.session.names, HashMap::default(), 0usize);
        for (position, text) in file.lines_from(file.start) {
            match LineClass::of(text, names, self.vocabulary, |_| false) {
                LineClass::Directive(TextDirective::Macro, operator) => {
                    let name = Arguments::new(text, operator.end(), Mode::Items)
                        .take()
                        .map(|name| &text[name.span().range()]);
                    if let (0, Ok(name)) = (depth, name)
                        && is_name(name)
                        && name.len() <= LONGEST_NAME
                    {
                        offsets.insert(names.intern(name), position.offset_from(file.start));
                    }
                    depth += 1;
                }
                LineClass::Directive(TextDirective::EndMacro, _) => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        offsets
    }

    /// The names of all the macros, for suggestions.
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        let supplied = supplied_macros().map(|(name, _)| name);
        let own = calling::MACROS.iter().map(|row| row.0).chain(supplied).map(str::to_owned);
        own.chain(self.own().chain(self.system()).flat_map(|library| self.names_in(library)))
    }

    fn names_in(&self, library: &Library) -> Vec<String> {
        match &library.file.binary {
            Some(Binary::Library(members)) => members.names().map(abridged).collect(),
            _ => self.offsets(library).keys().map(|&name| self.session.spelling(name).to_string()).collect(),
        }
    }
}
