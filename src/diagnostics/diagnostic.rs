//! A finished message.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::excerpt::Excerpt;
use super::{Code, Severity};
use crate::source::text::printable;

pub(crate) use super::excerpt::find_word;

/// An error, a warning or a piece of information, with all that is needed to show it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(super) code: Code,
    pub(super) severity: Severity,
    pub(super) message: String,
    pub(super) statement: u32,
    /// The line as it was written.
    pub(super) written: Option<Excerpt>,
    /// The line as it was assembled, if that differs.
    pub(super) expanded: Option<Excerpt>,
    /// The calls and includes on the way to it, innermost first, and other lines that bear on it.
    pub(super) notes: Vec<Excerpt>,
    /// The user's call, if the line is a macro's.
    pub(super) call: Option<Call>,
    pub(super) help: Vec<String>,
    pub(super) fixes: Vec<Fix>,
}

/// The outermost call on the way to a line of a macro, which the message leads with.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub(super) excerpt: Excerpt,
    /// Its index among the notes, unless it is in the part of a long chain that they leave out.
    pub(super) note: Option<usize>,
    /// What to say of the macro's line.
    pub(super) inside: String,
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, made printable.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// A stretch of one line of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SourceRange {
    /// The path that the file was read by.
    pub path: Arc<Path>,
    /// Counted from 1.
    pub line: u32,
    /// Offsets from the start of the line, in characters.
    pub characters: Range<u32>,
    /// The same in UTF-16 code units, as many editors count.
    pub utf16: Range<u32>,
}

impl SourceRange {
    /// The `bytes` of `text`, which is UTF-8 or else Latin-1.
    pub(crate) fn new(path: Arc<Path>, line: u32, text: &[u8], bytes: Range<usize>) -> SourceRange {
        let unicode = if text.is_ascii() { None } else { std::str::from_utf8(text).ok() };
        let count = |width: fn(char) -> usize| {
            let before = |end: usize| match unicode {
                Some(text) => text.char_indices().take_while(|it| it.0 < end).map(|it| width(it.1)).sum(),
                None => end.min(text.len()),
            };
            before(bytes.start) as u32..before(bytes.end) as u32
        };
        SourceRange { path, line, characters: count(|_| 1), utf16: count(char::len_utf16) }
    }
}

/// Another line that bears on a [`Diagnostic`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Note<'a> {
    /// What the line has to do with it.
    pub message: &'a str,
    /// The part of the line that is meant.
    pub range: &'a SourceRange,
}

/// An edit that is likely to put right what a [`Diagnostic`] reports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What to replace.
    pub range: SourceRange,
    /// What to put in its place.
    pub text: String,
}

impl Diagnostic {
    /// An error about a file that the caller could not read or write, to show with the others.
    pub fn file_error(message: String) -> Diagnostic {
        Diagnostic {
            code: Code::BADSYSCALL,
            severity: Severity::Error,
            message: message.chars().map(printable).collect(),
            statement: 0,
            written: None,
            expanded: None,
            notes: Vec::new(),
            call: None,
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// What kind of message this is.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The severity that it is reported with, which [`Warnings::as_errors`](super::Warnings) can raise.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// One line that says what is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the text at fault was written. For a macro of the user's, that is in its definition.
    pub fn location(&self) -> Option<&Location> {
        self.written.as_ref().map(|excerpt| &excerpt.location)
    }

    /// What to point the user at: the text at fault or, if a macro made that, the outermost call.
    pub fn range(&self) -> Option<&SourceRange> {
        self.lead().map(|excerpt| &excerpt.range)
    }

    /// A few words on the text at fault, such as the range that it must lie in.
    pub fn label(&self) -> Option<&str> {
        let excerpt = self.expanded.as_ref().or(self.written.as_ref())?;
        Some(excerpt.label.as_str()).filter(|label| !label.is_empty())
    }

    /// The statement as it was assembled. A very long one is cut down to the part at fault.
    pub fn assembled_text(&self) -> Option<&str> {
        self.expanded.as_ref().or(self.written.as_ref()).map(|excerpt| excerpt.text.as_str())
    }

    /// The lines other than that of [`range`](Diagnostic::range): the macro's own, the calls and includes on
    /// the way to it, innermost first, and any others that bear on it.
    pub fn notes(&self) -> impl Iterator<Item = Note<'_>> {
        self.labelled_notes().map(|(excerpt, message)| Note { message, range: &excerpt.range })
    }

    /// Advice, a sentence at a time.
    pub fn help(&self) -> &[String] {
        &self.help
    }

    /// Edits to choose one from, the most likely first.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    pub(super) fn lead(&self) -> Option<&Excerpt> {
        self.call.as_ref().map(|call| &call.excerpt).or(self.written.as_ref())
    }

    pub(super) fn labelled_notes(&self) -> impl Iterator<Item = (&Excerpt, &str)> {
        let inside = self.written.as_ref().zip(self.call.as_ref().map(|call| call.inside.as_str()));
        inside.into_iter().chain(self.notes_but_call().map(|note| (note, note.label.as_str())))
    }

    pub(super) fn notes_but_call(&self) -> impl Iterator<Item = &Excerpt> {
        let call = self.call.as_ref().and_then(|call| call.note);
        self.notes.iter().enumerate().filter(move |&(index, _)| Some(index) != call).map(|(_, note)| note)
    }

    /// Adds `other`, which may be of another assembly, as a note.
    pub(crate) fn with_note_at(mut self, other: Diagnostic) -> Diagnostic {
        match other.lead().cloned() {
            Some(excerpt) => self.notes.push(Excerpt { label: other.message, ..excerpt }),
            None => self.help.push(other.message),
        }
        self
    }

    /// The number of its statement, or 0 if it has none.
    pub(crate) fn statement(&self) -> u32 {
        self.statement
    }
}
