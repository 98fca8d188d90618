//! The text stage: it reads each line once, and hands the assembler the statements that result.
//!
//! A line goes through these steps, in DEC's order:
//!
//! 1. its formals are replaced, if it comes from a macro or a repeat block (`reader`);
//! 2. a conditional may skip it (`conditionals`);
//! 3. continuations are joined (`lines`);
//! 4. lexical operators are evaluated (`lexical`), and equates replaced (`equates`);
//! 5. its operator is obeyed here, expanded as a macro, or passed on (`statement`).
//!
//! Expansion is recursion: a call reads the macro's lines before it returns. The state of each
//! feature is a type of its own; [`Expander`] only ties them together.

mod arguments;
mod assembler;
mod blocks;
mod body;
mod budget;
mod conditionals;
mod conditions;
mod echo;
mod equates;
mod expansions;
mod files;
mod lexical;
mod libraries;
mod lines;
mod macros;
mod reader;
mod repeats;
mod scout;
mod statement;
mod strings;
mod unknown_operator;

use std::path::PathBuf;

pub(crate) use assembler::{Assembler, Known, Request};

use crate::diagnostics::Message;
use crate::session::Session;
use crate::source::{Files, Source};
use crate::syntax::{Parser, Vocabulary};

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
    assembler: &mut impl Assembler,
) -> Expansion {
    let mut expander = Expander {
        session,
        vocabulary,
        files,
        assembler,
        parser: Parser::default(),
        statements: 0,
        budget: budget::Budget::default(),
        conditionals: conditionals::Conditionals::default(),
        macros: macros::Macros::default(),
        libraries: libraries::Libraries::default(),
        strings: strings::Strings::default(),
        equates: equates::Equates::default(),
        echo: echo::Echo::new(session.options),
        spare: Spare::default(),
    };
    let first_source = expander.read_module(sources);
    Expansion { first_source, text: expander.echo.finish() }
}

struct Expander<'a, A> {
    session: &'a Session<'a>,
    vocabulary: &'a Vocabulary,
    files: &'a dyn Files,
    assembler: &'a mut A,
    /// For the few operands that this stage parses itself.
    parser: Parser,
    /// The number of the last statement read.
    statements: u32,
    budget: budget::Budget,
    conditionals: conditionals::Conditionals,
    macros: macros::Macros,
    libraries: libraries::Libraries,
    strings: strings::Strings,
    equates: equates::Equates,
    echo: echo::Echo,
    spare: Spare,
}

/// Storage that finished expansions leave for the next, so that a call allocates nothing.
#[derive(Default)]
struct Spare {
    buffers: Vec<Vec<u8>>,
    actuals: Vec<body::Actuals>,
    bodies: Vec<body::Body>,
}

impl Spare {
    /// Anything larger is let go, so that what is spare stays small.
    const LARGEST: usize = 1 << 14;

    #[inline]
    fn buffer(&mut self) -> Vec<u8> {
        self.buffers.pop().unwrap_or_default()
    }

    #[inline]
    fn return_buffer(&mut self, mut buffer: Vec<u8>) {
        if buffer.capacity() <= Spare::LARGEST {
            buffer.clear();
            self.buffers.push(buffer);
        }
    }

    #[inline]
    fn actuals(&mut self) -> body::Actuals {
        self.actuals.pop().unwrap_or_default()
    }

    #[inline]
    fn return_actuals(&mut self, mut actuals: body::Actuals) {
        if actuals.footprint() <= Spare::LARGEST {
            actuals.clear();
            self.actuals.push(actuals);
        }
    }

    fn body(&mut self) -> body::Body {
        self.bodies.pop().unwrap_or_default()
    }

    fn return_body(&mut self, mut body: body::Body) {
        if body.footprint() <= Spare::LARGEST {
            body.clear();
            self.bodies.push(body);
        }
    }
}

/// Why a statement did not simply run to its end.
enum Stop {
    /// It is wrong. That is reported, and the next line is read.
    Error(Message),
    /// `.MEXIT`: leave the innermost expansion.
    Exit,
    /// Expansions are too deep: leave them all, so that a macro that forks still ends at once.
    AbandonExpansions,
    /// Likewise for included files.
    AbandonIncludes,
    /// `.END`.
    End,
    /// Time or memory has run out, or a file that the rest depends on is missing.
    GiveUp,
}

impl From<Message> for Stop {
    fn from(message: Message) -> Stop {
        Stop::Error(message)
    }
}

type Flow<T = ()> = Result<T, Stop>;
