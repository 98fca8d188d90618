//! Running the calling macros, which are written in Rust and yield statements as text.

use super::Expander;
use crate::calling::{self, Argument, Host, Invocation, Program};
use crate::diagnostics::Outcome;
use crate::expand::flow::Flow;
use crate::expand::interface::{Query, Sink};
use crate::expand::macros::{Call, Macro, bind_by_name};
use crate::expand::strings::{Change, Scope};
use crate::journal::Role;
use crate::names::Name;
use crate::source::text::skip_blanks;
use crate::source::{Frame, FrameKind, Line, Position, Span};
use crate::syntax::{Head, Keyword, expected};

/// What planning a calling macro costs, and then each of its statements, in units of expansion.
const PLAN_COST: usize = 60;
const STATEMENT_COST: usize = 40;

/// The expander, for the length of one call.
struct CallHost<'h, 'a, A> {
    expander: &'h mut Expander<'a, A>,
    /// What each statement takes the place of.
    line: &'h Line<'h>,
    flow: Flow,
}

impl<A: Sink + Query> Expander<'_, A> {
    pub(super) fn call_calling(
        &mut self,
        line: &Line,
        operator: Span,
        name: Name,
        which: calling::Macro,
    ) -> Flow {
        let session = self.session;
        session.charge(line, PLAN_COST);
        let texts = match which {
            calling::Macro::Mnemonic => Vec::new(),
            _ => {
                let call = Call { line, operator, arguments: self.lists.of_call(line, operator.end())? };
                bind_by_name(&session.names, &*self.assembler, call, which.formals())?
            }
        };
        let arguments: Vec<_> = texts.iter().map(|(text, span)| Argument { text, span: *span }).collect();
        let frame = Frame::new(FrameKind::Macro(name), line, true);
        let inner = &Line::new(b"", line.position, line.statement, Some(&frame));
        let mut calling = self.calling.take().unwrap_or_default();
        let mut host = CallHost { expander: self, line: inner, flow: Ok(()) };
        calling.expand(
            session,
            &mut host,
            which,
            &Invocation { line, inner, operator, arguments: &arguments },
        );
        let flow = host.flow;
        self.calling = Some(calling);
        flow
    }

    pub(super) fn finish_calling(&mut self, is_whole: bool) {
        if let Some(mut calling) = self.calling.take() {
            let (session, line) = (self.session, &Line::new(b"", Position::default(), self.statements, None));
            calling.finish(session, &mut CallHost { expander: self, line, flow: Ok(()) }, is_whole);
        }
    }

    /// Passes on labels, and a numeric assignment or a built-in operation.
    fn plain_statement(&mut self, line: &Line) -> Outcome<()> {
        let (session, mut at) = (self.session, 0);
        loop {
            match Head::at(line.text, at) {
                Head::Label { label, next } => {
                    self.assembler.label(line, label).unwrap_or_else(|message| session.report(line, message));
                    at = next as usize;
                }
                Head::Assignment { name, sign, next } => {
                    return self.assembler.assign(
                        line,
                        name,
                        sign.is_global,
                        line.rest(skip_blanks(line.text, next as usize)),
                    );
                }
                Head::Operator(operator) => {
                    return match self.vocabulary.get(&session.names, session.name(line, operator)?) {
                        Some((keyword, Keyword::Instruction(instruction))) => {
                            self.assembler.instruction(line, operator, keyword, instruction)
                        }
                        Some((keyword, Keyword::Directive(directive))) => {
                            self.assembler.directive(line, operator, keyword, directive).map(|_| ())
                        }
                        _ => Err(expected(line, at, "an instruction or a directive")),
                    };
                }
                Head::End => return Ok(()),
                Head::Overlay(_) | Head::Stray(_) => return Err(expected(line, at, "a statement")),
            }
        }
    }
}

impl<A: Sink + Query> Host for CallHost<'_, '_, A> {
    fn program(&mut self) -> &mut dyn Program {
        self.expander.assembler.program()
    }

    fn assemble(&mut self, statement: &[u8]) {
        let (session, line) = (self.expander.session, self.line.rewrite(statement));
        session.budget.charge(STATEMENT_COST);
        self.expander.plain_statement(&line).unwrap_or_else(|message| session.report(&line, message));
    }

    fn echo(&mut self, statement: &[u8]) {
        self.expander.echo.generated(statement);
    }

    fn echo_length(&self) -> Option<usize> {
        self.expander.echo.length()
    }

    fn insert_echo(&mut self, lines: &[(usize, &str)]) {
        self.expander.echo.insert(lines);
    }

    fn string(&self, name: Name) -> Option<&[u8]> {
        let text = self.expander.strings.get(name)?;
        self.expander.session.journal.reference(self.line, Span::STATEMENT, name, Role::Used);
        Some(text)
    }

    fn set_string(&mut self, name: &str, text: &[u8]) {
        let line = self.line.rewrite(name.as_bytes());
        let flow = self.expander.set_string(&line, line.rest(0), Scope::Visible, &Change::Set(text.to_vec()));
        if let Err(stop) = self.expander.session.reporting(&line, flow) {
            self.flow = Err(stop);
        }
    }

    fn define_mnemonic(&mut self, name: Name) -> bool {
        let Expander { macros, session, .. } = &mut *self.expander;
        let was_one = matches!(macros.get(name), Some(Macro::Calling(calling::Macro::Mnemonic)));
        macros.set(name, Some(Macro::Calling(calling::Macro::Mnemonic)), &session.budget);
        let spelling = session.spelling(name);
        let line = self.line.rewrite(&spelling);
        session.journal.reference(&line, line.rest(0), name, Role::MacroDefined);
        was_one
    }
}
