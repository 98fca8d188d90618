//! Which stretches of a row are links, and where they lead.
//!
//! A use leads to the definition in force there, and a definition to the entry that lists the uses.

use std::fmt;
use std::ops::Range;

use foldhash::HashMap;

use super::anchors::Anchors;
use crate::index::{self, Access, Kind, Word, Words};
use crate::journal::{Reference, Role};
use crate::names::{Name, word_length};
use crate::output::Report;
use crate::output::listing::tables::is_listed;
use crate::output::xref::{Class, CrossReference, Group, Subject};
use crate::source::Position;
use crate::syntax::scanner::{BuiltIn, Scanner, UnitKind, code_end};

/// A stretch of a row that is more than plain text.
pub(super) type Piece = (Range<usize>, Markup);

#[derive(Clone, Copy)]
pub(super) enum Markup {
    Comment,
    Link(Link),
}

/// It displays as the attributes of an anchor.
#[derive(Clone, Copy)]
pub(super) struct Link {
    class: Class,
    /// The statement to go to, if not to the entry.
    statement: Option<u32>,
    entry: Option<usize>,
    defines: bool,
}

impl fmt::Display for Link {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = self.entry.unwrap_or_default();
        match (self.statement, self.class) {
            // The script finds any other entry by the link's text.
            (Some(statement), Class::Register) => write!(formatter, "href=#s{statement} data-entry=r{entry}"),
            (Some(statement), _) => write!(formatter, "href=#s{statement}"),
            (None, class) => write!(formatter, "href=#{}{entry}", entry_prefix(class)),
        }?;
        formatter.write_str(match (self.class, self.defines) {
            (Class::Macro, true) => r#" class="m d""#,
            (Class::Macro, false) => " class=m",
            (_, true) => " class=d",
            (_, false) => "",
        })
    }
}

/// What an entry's id starts with. The style sheet tells a link to a register by it.
pub(super) fn entry_prefix(class: Class) -> char {
    if class == Class::Register { 'r' } else { 'e' }
}

pub(super) struct Links<'a> {
    report: &'a Report<'a>,
    xref: &'a CrossReference<'a>,
    anchors: &'a Anchors<'a>,
    words: Words,
    /// Those whose name is in their statement's text, in order of statement and start.
    references: Vec<&'a Reference>,
    /// The statements that define each temporary label, and each name of a register.
    definitions: HashMap<Name, Vec<u32>>,
    /// The register that each name last stood for.
    registers: HashMap<Name, Subject>,
}

impl<'a> Links<'a> {
    pub(super) fn new(report: &'a Report, xref: &'a CrossReference, anchors: &'a Anchors) -> Links<'a> {
        let mut references: Vec<&Reference> =
            report.journal.references.iter().filter(|it| it.start != Reference::NOWHERE).collect();
        references.sort_by_key(|reference| (reference.statement, reference.start));
        references.dedup_by_key(|reference| (reference.statement, reference.start, reference.name));
        let mut definitions: HashMap<Name, Vec<u32>> = HashMap::default();
        let mut registers = HashMap::default();
        for reference in &report.journal.references {
            if let register @ Subject::Register(_) = Subject::of(reference) {
                registers.insert(reference.name, register);
            }
            if matches!(
                (reference.role, reference.is_temporary),
                (Role::RegisterDefined(_), _) | (Role::Defined, true)
            ) {
                definitions.entry(reference.name).or_default().push(reference.statement);
            }
        }
        Links {
            report,
            xref,
            anchors,
            words: Words::new(report.index_input()),
            references,
            definitions,
            registers,
        }
    }

    /// The pieces of a line of a file, which may never have been assembled as it stands.
    pub(super) fn written(&self, start: Position, length: usize, statement: u32) -> Vec<Piece> {
        let piece = |word: &Word| {
            let markup = if word.kind == Kind::Comment {
                Markup::Comment
            } else {
                Markup::Link(self.word(word, statement)?)
            };
            Some((word.position.offset_from(start)..word.end().offset_from(start), markup))
        };
        self.words.within(start..start.advanced(length)).iter().filter_map(piece).collect()
    }

    fn word(&self, word: &Word, statement: u32) -> Option<Link> {
        match word.subject? {
            index::Subject::Symbol(name) if word.kind == Kind::Register => {
                self.link(*self.registers.get(&name)?, name, statement)
            }
            index::Subject::Symbol(name) => self.link(Subject::Symbol(name), name, statement),
            index::Subject::Macro(name) => self.link(Subject::Macro(name), name, statement),
            index::Subject::Temporary(_) => {
                self.unlisted(self.words.defining_statement(word)?, word.access == Access::Definition)
            }
            index::Subject::Formal(_) | index::Subject::Psect(_) => None,
        }
    }

    /// The pieces of the text that `statement` was assembled from.
    pub(super) fn assembled(&self, text: &[u8], statement: u32) -> Vec<Piece> {
        let first = self.references.partition_point(|reference| reference.statement < statement);
        let references = self.references[first..].iter().take_while(|it| it.statement == statement);
        let links = references.filter_map(|reference| {
            let start = usize::from(reference.start);
            let word = start..start + word_length(text.get(start..)?);
            // An equate may have moved the name since the text was kept.
            let link = match reference.is_temporary {
                true if text[word.clone()].ends_with(b"$") => self.temporary(reference),
                _ if self.report.names.find(&text[word.clone()]) == Some(reference.name) => {
                    self.link(Subject::of(reference), reference.name, statement)
                }
                _ => None,
            };
            Some((word, Markup::Link(link?)))
        });
        links.chain([(code_end(text)..text.len(), Markup::Comment)]).collect()
    }

    /// The pieces of a statement that the listing itself has written, whose names are those of the module.
    pub(super) fn restated(&self, text: &[u8]) -> Vec<Piece> {
        let pieces = Scanner::new(text, &BuiltIn).filter_map(|unit| match unit.kind {
            UnitKind::Comment => Some((unit.span.range(), Markup::Comment)),
            UnitKind::Name | UnitKind::Label => {
                let word = unit.word(text).range();
                let name = self.report.names.find(&text[word.clone()])?;
                Some((word, Markup::Link(self.link(Subject::Symbol(name), name, 0)?)))
            }
            _ => None,
        });
        pieces.collect()
    }

    /// The link for `name`, which stands for `subject` in `statement`.
    fn link(&self, subject: Subject, name: Name, statement: u32) -> Option<Link> {
        let (index, entry) = self.xref.find(subject).filter(|(_, entry)| is_listed(entry))?;
        let (index, definition) = match subject {
            Subject::Register(number) => (
                number.into(),
                self.definitions.get(&name).and_then(|all| in_force(all, |&it| it, statement)),
            ),
            _ => (index, in_force(entry.group(Group::Defined), |it| it.statement, statement)),
        };
        let definition = definition.and_then(|number| self.anchors.of(number));
        let defines = definition == Some(statement);
        Some(Link {
            class: entry.class,
            statement: definition.filter(|_| !defines),
            entry: Some(index),
            defines,
        })
    }

    fn temporary(&self, reference: &Reference) -> Option<Link> {
        let name = self.report.journal.aliases.get(&reference.name).unwrap_or(&reference.name);
        self.unlisted(*self.definitions.get(name)?.first()?, reference.role == Role::Defined)
    }

    /// The link for a name that has no entry.
    fn unlisted(&self, definition: u32, defines: bool) -> Option<Link> {
        Some(Link {
            class: Class::Symbol,
            statement: Some(self.anchors.of(definition)?),
            entry: None,
            defines,
        })
    }
}

/// The statement of the last definition up to `here`. A forward reference means the last of all.
fn in_force<T>(definitions: &[T], statement: impl Fn(&T) -> u32, here: u32) -> Option<u32> {
    let earlier = definitions.partition_point(|definition| statement(definition) <= here);
    definitions[..earlier].last().or(definitions.last()).map(statement)
}
