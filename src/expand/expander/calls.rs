//! Defining a macro, loading one from a library, and calling one.

use std::rc::Rc;

use super::Expander;
use super::blocks::{Store, StoredBlock};
use crate::diagnostics::{Code, Message, messages};
use crate::expand::body::{Actuals, Body};
use crate::expand::flow::{Flow, Stop};
use crate::expand::interface::{Query, Sink};
use crate::expand::libraries::Member;
use crate::expand::macros::{Call, Heading, Macro, TextMacro};
use crate::expand::reader::{LineBuffer, Reader};
use crate::expand::unknown_operator;
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::Name;
use crate::source::text::trim;
use crate::source::{Frame, FrameKind, Line, Span};
use crate::syntax::{OperandSyntax, TextDirective, expected};

/// What the search for advice on an unknown operator costs, in units of expansion.
const ADVICE_COST: usize = 2000;

impl<A: Sink + Query> Expander<'_, A> {
    /// `.MACRO`.
    pub(super) fn define_macro(&mut self, line: &Line, at: usize, reader: &mut Reader) -> Flow {
        let session = self.session;
        let (heading, mut body) =
            (Heading::read(session, self.vocabulary, &*self.assembler, line, at), Body::default());
        let check = &|closing: &Line, at| heading.check_closing(&session.names, closing, at);
        self.store_block(
            Store {
                block: StoredBlock::Macro,
                body: &mut body,
                formals: &heading.sought(&session.names),
                check,
            },
            reader,
        )?;
        if let Some((name, span)) = heading.name {
            if !line.is_supplied() {
                session.journal.reference(line, span, name, Role::MacroDefined);
            }
            self.macros.set(name, Some(Macro::Text(Rc::new(TextMacro { heading, body }))), &session.budget);
        }
        Ok(())
    }

    /// `.MCALL` and `.MDELETE`.
    pub(super) fn load_or_delete(&mut self, line: &Line, at: usize, directive: TextDirective) -> Flow {
        let session = self.session;
        let tree = self.parser.parse_recovering(session, line, line.rest(at), OperandSyntax::Words)?;
        if tree.operands().is_empty() {
            return Err(expected(line, at, "the name of a macro").into());
        }
        for (name, span) in tree
            .operands()
            .iter()
            .filter_map(|operand| Some((operand.name?, operand.span)))
            .collect::<Vec<_>>()
        {
            if directive == TextDirective::Delete {
                self.macros.set(name, None, &session.budget);
            } else if !self.macros.has(name) {
                let loaded = self.load_macro(line, span, name).and_then(|found| {
                    let suggestion =
                        || self.macros.suggester.closest(line.slice(span), self.libraries.names());
                    found.map(|_| ()).ok_or_else(|| {
                        messages::not_in_library(span, line.quote(span)).suggesting(suggestion()).into()
                    })
                });
                session.reporting(line, loaded)?;
            }
        }
        Ok(())
    }

    /// Defines the macro `name`, which stands at `span`, from the first library that has it.
    fn load_macro(&mut self, line: &Line, span: Span, name: Name) -> Flow<Option<Macro>> {
        let (session, word) = (self.session, line.slice(span));
        let definition = match self.libraries.member(word, span)? {
            None => None,
            Some(Member::Calling(which)) => Some(Macro::Calling(which)),
            Some(Member::Text { file, offset, is_supplied }) => {
                let (frame, mut buffer) =
                    (Frame::new(FrameKind::Library, line, is_supplied), LineBuffer::default());
                let mut reader = Reader::of_file(&file, offset, Some(&frame));
                let Some(first) = reader.next(&mut buffer) else { return Ok(None) };
                let text = first.text.text();
                let operator = self.class_of(text).operator().unwrap_or_default();
                if !trim(&text[..operator.start()]).is_empty() {
                    let heading = Line::new(text, first.position, line.statement, Some(&frame));
                    session.report(&heading, messages::label_in_library(Span::new(0, operator.start())));
                    return Err(Message::FOLLOW_ON.into());
                }
                self.physical_line(&first, &mut reader)?;
                // A supplied macro is defined in upper case, and answers to lower case too.
                let defined = if is_supplied { session.names.find_keyword(word) } else { Some(name) };
                match defined.and_then(|name| self.macros.get(name)) {
                    None if !session.names.keep_case() => return Err(Message::FOLLOW_ON.into()),
                    definition => definition.cloned(),
                }
            }
        };
        if !self.macros.has(name) {
            self.macros.set(name, definition.clone(), &session.budget);
        }
        Ok(definition)
    }

    /// Calls the macro `name`, if there is one anywhere.
    #[inline(never)]
    pub(super) fn call(&mut self, line: &Line, operator: Span, name: Name) -> Flow {
        let session = self.session;
        let definition = match self.macros.get(name) {
            Some(definition) => definition.clone(),
            None => self.load_macro(line, operator, name)?.ok_or_else(|| {
                // The expanded source may be meant for another assembler.
                self.echo.generated(&[b"\t", &line.text[operator.start()..]].concat());
                self.unknown_operator(line, operator)
            })?,
        };
        if !line.is_supplied() {
            session.journal.reference(line, operator, name, Role::MacroCalled);
        }
        let definition = match definition {
            Macro::Text(definition) => definition,
            Macro::Calling(which) => return self.call_calling(line, operator, name, which),
        };
        let (TextMacro { heading, body }, mut actuals) = (&*definition, self.actuals.take());
        let positional = heading.bind(
            session,
            &*self.assembler,
            Call { line, operator, arguments: self.lists.of_call(line, operator.end())? },
            &mut self.macros.labels_created,
            &mut actuals,
        )?;
        session.spend(line, actuals.size() / 8)?;

        let frame = Frame::new(FrameKind::Macro(name), line, heading.is_supplied);
        let (outer, scope) = (self.macros.positional.replace(positional), self.strings.enter_call());
        let flow = self.expansion(line, Some(name), |expander| expander.expand(body, &actuals, &frame));
        self.macros.positional = outer;
        self.strings.leave_call(scope, &session.budget, |name| self.assembler.undeclare(name));
        self.actuals.put(actuals);
        flow
    }

    #[cold]
    fn unknown_operator(&self, line: &Line, operator: Span) -> Message {
        self.session.charge(line, ADVICE_COST);
        let names = &self.session.names;
        let defined = self
            .macros
            .names()
            .filter(|&name| !names.is_inner(name))
            .map(|name| names.spelling(name).to_string());
        unknown_operator::explain(
            names,
            self.vocabulary,
            &self.macros.suggester,
            defined.chain(self.libraries.names()),
            line,
            operator,
        )
    }

    /// Runs the expansion that `line` opens: of the macro `called`, or of a repeat block with all its iterations.
    #[inline]
    pub(super) fn expansion(
        &mut self,
        line: &Line,
        called: Option<Name>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if self.session.exceeds(Limit::MACRO_DEPTH, line.expansion_depth() as usize + 1) {
            let code = if is_recursive(line, called) { Code::MACRECURSE } else { Code::MACEXPNEST };
            return Err(self.session.too_deep(line, Limit::MACRO_DEPTH, code));
        }
        let open_conditionals = self.conditionals.depth();
        match run(self) {
            Err(Stop::Exit) => {}
            Err(Stop::AbandonExpansions) if line.expansion_depth() == 0 => {}
            flow => return flow,
        }
        self.conditionals.close_down_to(open_conditionals);
        Ok(())
    }

    #[inline]
    pub(super) fn expand(&mut self, body: &Body, actuals: &Actuals, frame: &Frame) -> Flow {
        let longest = self.session.options.limits.get(Limit::LINE_LENGTH) as usize;
        self.read_nested(&mut Reader::of_body(body, actuals, frame, longest), frame.opener)
    }
}

/// Whether some macro is among the calls that lead to `line` more than once.
#[cold]
fn is_recursive(line: &Line, called: Option<Name>) -> bool {
    let frames = std::iter::successors(line.frame, |frame| frame.opener.frame);
    let mut callers: Vec<Name> = frames
        .filter_map(|frame| if let FrameKind::Macro(name) = frame.kind { Some(name) } else { None })
        .chain(called)
        .collect();
    callers.sort_unstable();
    callers.windows(2).any(|pair| pair[0] == pair[1])
}
