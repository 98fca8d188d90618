//! Macro libraries: text files of definitions, each read only when a program needs it.
//!
//! The supplied library is the `.mar` files in `supplied/`, which `build.rs` embeds and indexes.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::arguments::Arguments;
use super::macros::Macro;
use super::reader::{Reader, Role};
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::{Message, Suggester, messages};
use crate::names::{LONGEST_NAME, Name, is_name};
use crate::source::text::{displayed, trim};
use crate::source::{FileType, Frame, FrameKind, Line, Site, SourceFile, Span};
use crate::syntax::{Keyword, OperandSyntax, TextDirective};

include!(concat!(env!("OUT_DIR"), "/supplied.rs"));

/// The supplied macros that DEC's library lacks.
const ADDED_MACROS: [&str; 2] = ["$C_IMPORT", "$C_EXPORT"];

#[derive(Default)]
pub(super) struct Libraries {
    /// Those that the options name. They are searched before the ones that `.LIBRARY` does.
    given: Vec<Library>,
    named: Vec<Library>,
    /// The files of the supplied library that are in use, by number.
    supplied: HashMap<usize, Arc<SourceFile>>,
    /// What a supplied macro has to say if the module ends now, as when a routine is still open.
    error_at_end: Option<(Site, Message)>,
    suggestions: Suggester,
}

struct Library {
    file: Arc<SourceFile>,
    /// Where each definition starts. This is made when the library is first searched.
    members: Option<HashMap<Name, usize>>,
}

/// Where a definition is.
struct Member {
    file: Arc<SourceFile>,
    offset: usize,
    is_supplied: bool,
}

impl Libraries {
    pub(super) fn add_given(&mut self, file: Arc<SourceFile>) {
        self.given.push(Library { file, members: None });
    }

    #[inline]
    pub(super) fn has_users(&self) -> bool {
        !self.given.is_empty() || !self.named.is_empty()
    }

    /// In the order of search.
    fn iter(&self) -> impl Iterator<Item = &Library> {
        self.given.iter().rev().chain(self.named.iter().rev())
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// `.LIBRARY`.
    pub(super) fn add_library(&mut self, line: &Line, at: usize) -> Flow {
        let file = self.open_named(line, at, FileType::Library)?;
        let named = &mut self.libraries.named;
        let earlier = named
            .iter()
            .position(|library| library.file.start == file.start)
            .map(|index| named.remove(index));
        named.push(earlier.unwrap_or(Library { file, members: None }));
        Ok(())
    }

    /// `.$AT_END`, with the text of an error or with none.
    pub(super) fn set_error_at_end(&mut self, line: &Line, at: usize) -> Flow {
        let tree = self.parser.parse(self.session, line, line.rest(at).into(), OperandSyntax::List)?;
        let text = tree.operands().first().and_then(|operand| tree.text(operand));
        self.libraries.error_at_end = text.map(|text| {
            (Site::of_user(line), messages::supplied_macro_error(Span::STATEMENT, displayed(text)))
        });
        Ok(())
    }

    pub(super) fn report_error_at_end(&mut self) {
        if let Some((site, message)) = self.libraries.error_at_end.take() {
            self.session.report_at(site, message);
        }
    }

    /// One operand of `.MCALL`.
    pub(super) fn require_macro(&mut self, line: &Line, name: Name, span: Span) -> Flow {
        if self.macros.has(name) || self.load_macro(line, name)?.is_some() {
            return Ok(());
        }
        let suggestion = self.libraries.suggestions.closest(line.slice(span), self.library_names());
        Err(messages::not_in_library(span, line.quote(span)).suggesting(suggestion).into())
    }

    /// Defines the macro `name` from the first library that has it.
    pub(super) fn load_macro(&mut self, line: &Line, name: Name) -> Flow<Option<Rc<Macro>>> {
        let Some(member) = self.find_member(name) else { return Ok(None) };
        let frame = Frame::new(FrameKind::Library, line, member.is_supplied);
        let (mut reader, mut buffer) =
            (Reader::of_file(&member.file, member.offset, Some(&frame)), Vec::new());
        let Some(first) = reader.next(&mut buffer) else { return Ok(None) };
        let operator = self.role_of(first.text).operator().unwrap_or_default();
        if !trim(&first.text[..operator.start()]).is_empty() {
            let heading = Line::new(first.text, first.position, line.statement, Some(&frame));
            self.session.report(&heading, messages::label_in_library(Span::new(0, operator.start())));
            return Err(Message::FOLLOW_ON.into());
        }
        self.physical_line(&first, None, &mut reader)?;
        if !member.is_supplied {
            return self.macros.get(name).map(Some).ok_or(Stop::Error(Message::FOLLOW_ON));
        }
        // With names kept as they are, a supplied macro also answers to its name in small letters.
        let definition = self
            .session
            .names
            .find_keyword(&self.session.spelling(name))
            .and_then(|capitals| self.macros.get(capitals));
        definition.iter().for_each(|definition| self.macros.insert(name, Rc::clone(definition)));
        Ok(definition)
    }

    /// Under `--strict`, warns of a call of a supplied macro that is mar64's own.
    pub(super) fn note_added_macro(&self, line: &Line, operator: Span) {
        if let Some(name) =
            ADDED_MACROS.iter().find(|name| line.slice(operator).eq_ignore_ascii_case(name.as_bytes()))
        {
            self.session.note_extension(line, operator, &format!("`{name}`"));
        }
    }

    /// Whether `name` means a library's macro, although it is also `keyword`.
    pub(super) fn library_displaces(&mut self, line: &Line, name: Name, keyword: Keyword) -> bool {
        keyword.yields_to_libraries() && !line.is_supplied() && self.is_library_member(name)
    }

    pub(super) fn is_library_member(&mut self, name: Name) -> bool {
        self.find_member(name).is_some()
    }

    fn find_member(&mut self, name: Name) -> Option<Member> {
        self.index_libraries();
        let in_users = self.libraries.iter().find_map(|library| {
            let offset = *library.members.as_ref()?.get(&name)?;
            Some(Member { file: Arc::clone(&library.file), offset, is_supplied: false })
        });
        in_users.or_else(|| self.supplied_member(name))
    }

    fn supplied_member(&mut self, name: Name) -> Option<Member> {
        let spelling = self.session.spelling(name);
        let capitals = spelling.to_ascii_uppercase();
        if *spelling != capitals && *spelling != spelling.to_ascii_lowercase() {
            return None;
        }
        let (_, number, offset) =
            MEMBERS[MEMBERS.binary_search_by_key(&&capitals[..], |(name, ..)| name.as_bytes()).ok()?];
        let file = self.libraries.supplied.entry(number).or_insert_with(|| {
            let (name, text) = FILES[number];
            self.session.sources.add_own(format!("<supplied>/{name}").into(), text.into())
        });
        Some(Member { file: Arc::clone(file), offset, is_supplied: true })
    }

    fn index_libraries(&mut self) {
        let mut libraries = std::mem::take(&mut self.libraries);
        for library in libraries.given.iter_mut().chain(&mut libraries.named) {
            library.members.get_or_insert_with(|| self.index(&library.file));
        }
        self.libraries = libraries;
    }

    /// Finds the definitions in a library. Whatever lies between them is ignored.
    fn index(&self, file: &SourceFile) -> HashMap<Name, usize> {
        let (mut members, mut depth, mut offset) = (HashMap::default(), 0usize, 0);
        for (_, text) in file.lines_from(file.start) {
            match self.role_of(text) {
                Role::Directive(TextDirective::Macro, operator) => {
                    let name =
                        Arguments::new(text, operator.end()).take().map(|name| &text[name.span().range()]);
                    if let (0, Ok(name)) = (depth, name)
                        && is_name(name)
                        && name.len() <= LONGEST_NAME
                    {
                        members.insert(self.session.names.intern(name), offset);
                    }
                    depth += 1;
                }
                Role::Directive(TextDirective::EndMacro, _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            offset += text.len() + 1;
        }
        members
    }

    fn library_names(&self) -> impl Iterator<Item = String> {
        let users = self
            .libraries
            .iter()
            .flat_map(|library| library.members.iter().flat_map(|members| members.keys()));
        let supplied =
            MEMBERS.iter().map(|&(name, ..)| name.to_owned()).filter(|name| !name.starts_with("$."));
        supplied.chain(users.map(|&name| self.session.spelling(name).to_string()))
    }

    #[cold]
    pub(super) fn unknown_operator(&self, line: &Line, operator: Span) -> Stop {
        let names = &self.session.names;
        let defined = self.macros.names().filter(|&name| !names.is_inner(name));
        let macros = defined.map(|name| names.spelling(name).to_string()).chain(self.library_names());
        let suggester = &self.libraries.suggestions;
        super::unknown_operator::explain(names, self.vocabulary, suggester, macros, line, operator).into()
    }
}
