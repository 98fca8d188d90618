//! One statement: who gets it.
//!
//! An operator is looked up among the reserved directives, then the macros, then the other built-in
//! operators, and last in the libraries.

use super::Expander;
use crate::diagnostics::{Code, messages};
use crate::expand::conditions::Condition;
use crate::expand::flow::{Flow, Stop};
use crate::expand::interface::{Query, Request, Sink};
use crate::expand::reader::Reader;
use crate::limits::Limit;
use crate::source::text::skip_blanks;
use crate::source::{Line, Span};
use crate::syntax::{Head, Keyword, TextDirective, expect_end, stray_text};

/// What a statement needs beyond its own text.
pub(super) struct Input<'i, 'r> {
    /// Where the lines after it come from.
    pub(super) reader: &'i mut Reader<'r>,
    /// Its line, before lexical operators and equates.
    pub(super) written: &'i Line<'i>,
    /// The `%S%` of `S = "%S%more"`, if that has been left as it is, to be appended to.
    pub(super) kept_prefix: Span,
    /// The condition of an `.IIF` has failed.
    pub(super) was_passed_over: bool,
}

impl<'i, 'r> Input<'i, 'r> {
    #[inline]
    pub(super) fn new(reader: &'i mut Reader<'r>, written: &'i Line<'i>) -> Input<'i, 'r> {
        Input { reader, written, kept_prefix: Span::default(), was_passed_over: false }
    }
}

impl<A: Sink + Query> Expander<'_, A> {
    #[inline(never)]
    pub(super) fn statement(&mut self, line: &Line, input: &mut Input) -> Flow {
        self.statement_inline(line, input)
    }

    /// The same for the reading loop.
    #[inline(always)]
    pub(super) fn statement_inline(&mut self, line: &Line, input: &mut Input) -> Flow {
        let (mut start, mut at) = (0, 0);
        loop {
            match *self.heads.at(line, at) {
                Head::Operator(operator) => match self.operator(line, start, operator)? {
                    Some(TextDirective::ImmediateIf) => {
                        let Some(inner) =
                            self.condition(line, "`.IIF`").guard(operator.end(), &self.operators())?
                        else {
                            input.was_passed_over = true;
                            return Ok(());
                        };
                        (start, at) = (inner, inner);
                        continue;
                    }
                    Some(directive) => self.text_directive(line, operator, directive, input)?,
                    None => {}
                },
                Head::Label { label, next } => {
                    self.assembler
                        .label(line, label)
                        .unwrap_or_else(|message| self.session.report(line, message));
                    at = next as usize;
                    continue;
                }
                Head::Assignment { name, sign, next } => {
                    let value = skip_blanks(line.text, next as usize);
                    if sign.is_text || line.text.get(value) == Some(&b'"') {
                        self.echo.labels(line, start..name.start());
                        self.assign_string(line, name, sign, value, input.kept_prefix)?;
                    } else {
                        self.echo.statement(line, start);
                        self.assembler.assign(line, name, sign.is_global, line.rest(value))?;
                    }
                }
                Head::Overlay(name) => {
                    self.echo.labels(line, start..name.start());
                    self.overlay(line, name)?;
                }
                Head::End => self.echo.labels_and_comment(line, start),
                Head::Stray(at) => return Err(stray_text(line, at as usize).into()),
            }
            return Ok(());
        }
    }

    /// Obeys the operator of the statement at `start`, or returns it if it is one of the text stage's.
    #[inline(always)]
    fn operator(&mut self, line: &Line, start: usize, operator: Span) -> Flow<Option<TextDirective>> {
        let name = self.session.name(line, operator)?;
        let mut keyword = self.vocabulary.get(&self.session.names, name);
        // No user's macro may change what the supplied ones mean.
        if let Some((keyword_name, _)) = keyword
            && (self.macros.has(name)
                || self.vocabulary.yields_to_libraries(keyword_name)
                    && self.libraries.has(line.slice(operator)))
            && !line.is_supplied()
        {
            keyword = None;
        }
        match keyword {
            Some((keyword, Keyword::Instruction(instruction))) => {
                self.echo.statement(line, start);
                self.assembler.instruction(line, operator, keyword, instruction)?;
            }
            Some((keyword, Keyword::Directive(directive))) => {
                let request = self.assembler.directive(line, operator, keyword, directive);
                match request {
                    Ok(Request::Echo { on, is_only_option }) => {
                        self.echo.switch(line, start, operator, on, is_only_option)
                    }
                    _ => self.echo.statement(line, start),
                }
                if request? == Request::End {
                    return Err(Stop::End);
                }
            }
            Some((_, Keyword::Text(directive))) => {
                self.echo.labels(line, start..operator.start());
                return Ok(Some(directive));
            }
            None => {
                self.echo.labels(line, start..operator.start());
                self.call(line, operator, name)?;
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn text_directive(
        &mut self,
        line: &Line,
        operator: Span,
        directive: TextDirective,
        input: &mut Input,
    ) -> Flow {
        let at = operator.end();
        let stray = |code, opener| {
            Err(messages::stray_closer(operator, line.quote(operator), opener).coded(code).into())
        };
        match directive {
            TextDirective::If | TextDirective::ImmediateIf => self.open_conditional(line, at),
            TextDirective::Else
            | TextDirective::IfFalse
            | TextDirective::IfTrue
            | TextDirective::IfTrueFalse
            | TextDirective::EndConditional => Ok(self.conditionals.obey(line, operator, directive)?),
            TextDirective::Macro => self.define_macro(line, at, input.reader),
            TextDirective::Exit if line.expansion_depth() == 0 => {
                Err(messages::exit_outside_expansion(operator).into())
            }
            TextDirective::Exit => {
                self.session.reporting(line, expect_end(line, at).map_err(Stop::Error)).and(Err(Stop::Exit))
            }
            TextDirective::Call | TextDirective::Delete => self.load_or_delete(line, at, directive),
            TextDirective::Library => self.add_library(line, at),
            TextDirective::Include => self.include(line, at),
            TextDirective::IncludeBinary => self.include_binary(line, operator),
            TextDirective::Repeat => self.repeat(line, at, input.reader),
            TextDirective::ForEach | TextDirective::ForEachCharacter => {
                self.for_each(line, at, directive, input.reader)
            }
            TextDirective::While => self.repeat_while(line, operator, input),
            TextDirective::CountArguments | TextDirective::CountCharacters => {
                Ok(self.assign_count(line, operator, directive)?)
            }
            TextDirective::Equate => self.define_equates(line, operator),
            TextDirective::EndMacro => stray(Code::UNEXPENDM, "`.MACRO`"),
            TextDirective::EndRepeat => stray(Code::UNEXPENDR, "`.REPEAT`, `.IRP` or `.IRPC`"),
            TextDirective::EndWhile => stray(Code::UNEXPENDR, "`.WHILE`"),
        }
    }

    pub(super) fn condition<'c>(&'c self, line: &'c Line, directive: &'static str) -> Condition<'c> {
        Condition { session: self.session, query: &*self.assembler, line, directive }
    }

    /// `.IF`. The block opens even if the condition is wrong, so that its `.ENDC` is not.
    fn open_conditional(&mut self, line: &Line, at: usize) -> Flow {
        let (session, verdict) = (self.session, self.condition(line, "`.IF`").test(at));
        self.conditionals.open(line, verdict.as_ref().is_ok_and(|verdict| verdict.holds));
        let depth = self.conditionals.depth();
        let is_first_too_deep = || !session.exceeds(Limit::CONDITIONAL_DEPTH, depth - 1);
        if session.exceeds(Limit::CONDITIONAL_DEPTH, depth)
            && (is_first_too_deep() || line.expansion_depth() > 0)
        {
            return Err(session.too_deep(line, Limit::CONDITIONAL_DEPTH, Code::MAXIF));
        }
        Ok(verdict.map(|_| ())?)
    }
}
