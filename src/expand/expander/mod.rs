//! What ties the features of the text stage together. Expansion is recursion: a call reads the macro's
//! lines before it returns.

mod assignments;
mod blocks;
mod calls;
mod host;
mod inclusion;
mod lines;
mod repeats;
mod skipping;
mod sources;
mod statement;

use std::path::PathBuf;

use super::body::{Actuals, Body};
use super::conditionals::Conditionals;
use super::echo::Echo;
use super::equates::Equates;
use super::files::Finder;
use super::interface::{Query, Sink};
use super::lexical::Lexicals;
use super::libraries::Libraries;
use super::macros::Macros;
use super::operators::OperatorTable;
use super::pool::Pool;
use super::reader::LineBuffer;
use super::strings::Strings;
use crate::calling::Calling;
use crate::session::Session;
use crate::source::{Files, Line, Patterns, Source};
use crate::syntax::{ArgumentLists, Heads, Parser, Vocabulary};

/// What the text stage leaves behind.
pub(crate) struct Expansion {
    pub(crate) first_source: Option<PathBuf>,
    /// The expanded source, if that was asked for.
    pub(crate) text: Vec<u8>,
}

pub(crate) fn run(
    session: &Session,
    vocabulary: &Vocabulary,
    files: &dyn Files,
    sources: Vec<Source>,
    assembler: &mut (impl Sink + Query),
) -> Expansion {
    let (finder, [patterns, file_patterns]) = (Finder { session, files }, Patterns::pair());
    let mut expander = Expander {
        session,
        vocabulary,
        finder,
        patterns,
        heads: Heads::default(),
        lists: ArgumentLists::default(),
        assembler,
        parser: Parser::default(),
        statements: 0,
        conditionals: Conditionals::default(),
        macros: Macros::default(),
        libraries: Libraries::new(session, vocabulary, finder),
        calling: None,
        strings: Strings::default(),
        equates: Equates::default(),
        echo: Echo::new(session.options),
        buffers: Pool::default(),
        line_buffers: Pool::default(),
        actuals: Pool::default(),
        bodies: Pool::default(),
    };
    let first_source = expander.read_module(sources, file_patterns);
    Expansion { first_source, text: expander.echo.finish() }
}

struct Expander<'a, A> {
    session: &'a Session<'a>,
    vocabulary: &'a Vocabulary,
    finder: Finder<'a>,
    patterns: Patterns,
    heads: Heads,
    lists: ArgumentLists,
    assembler: &'a mut A,
    /// For the operands of this stage's own directives.
    parser: Parser,
    /// The number of the last statement read.
    statements: u32,
    conditionals: Conditionals,
    macros: Macros,
    libraries: Libraries<'a>,
    /// From the first call of a calling macro on.
    calling: Option<Box<Calling>>,
    strings: Strings,
    equates: Equates,
    echo: Echo,
    buffers: Pool<Vec<u8>>,
    line_buffers: Pool<Box<LineBuffer>>,
    actuals: Pool<Box<Actuals>>,
    bodies: Pool<Box<Body>>,
}

impl<A: Query> Expander<'_, A> {
    fn operators(&self) -> OperatorTable<'_> {
        let Expander { session, vocabulary, macros, libraries, equates, assembler, strings, .. } = self;
        OperatorTable {
            names: &session.names,
            vocabulary,
            macros,
            libraries,
            equates,
            strings,
            query: &**assembler,
        }
    }

    fn lexicals<'l>(&'l mut self, line: &'l Line<'l>) -> Lexicals<'l> {
        let Expander { session, vocabulary, macros, libraries, equates, assembler, strings, buffers, .. } =
            self;
        let table = OperatorTable {
            names: &session.names,
            vocabulary,
            macros,
            libraries,
            equates,
            strings,
            query: &**assembler,
        };
        Lexicals::new(session, table, buffers, line)
    }
}
