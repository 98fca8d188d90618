//! One statement: who gets it.
//!
//! An operator is looked up among the reserved directives, then the macros, then the other built-in
//! operators, and last in the libraries.

use super::lines::{Input, expect_end};
use super::{Assembler, Expander, Flow, Request, Stop};
use crate::diagnostics::{Code, messages};
use crate::names::{Name, word_length};
use crate::source::text::skip_blanks;
use crate::source::{Line, Span};
use crate::syntax::{Head, Keyword, OperandField, Preview, TextDirective, stray_text};

/// A statement that starts at `start`, and has its operator after any labels.
#[derive(Clone, Copy)]
struct Front<'a> {
    start: usize,
    operator: Span,
    operands: OperandField<'a>,
}

impl<A: Assembler> Expander<'_, A> {
    pub(super) fn statement(&mut self, line: &Line, preview: Option<&Preview>, input: &mut Input) -> Flow {
        let (mut start, mut at) = (0, 0);
        loop {
            let preview = preview.filter(|preview| preview.labels_end == at);
            let field = |start| OperandField {
                span: line.rest(start),
                as_list: preview.map(|preview| &preview.tokens),
            };
            let head = match preview.and_then(|preview| preview.operator) {
                Some(operator) => Head::Operator(operator),
                None => Head::at(line.text, at),
            };
            match head {
                Head::Operator(operator) => match self.operator(
                    line,
                    Front { start, operator, operands: field(operator.end()) },
                    input,
                )? {
                    // `.IIF` has a statement of its own.
                    Some(inner) => (start, at) = (inner, inner),
                    None => return Ok(()),
                },
                Head::Label { label, next } => {
                    if let Err(message) = self.assembler.label(line, label) {
                        self.session.report(line, message);
                    }
                    at = next as usize;
                }
                Head::Assignment { name, sign, next } => {
                    let value = skip_blanks(line.text, next as usize);
                    if sign.is_text || line.text.get(value) == Some(&b'"') {
                        self.echo.labels(line, start..name.start());
                        return self.assign_string(line, name, sign, value);
                    }
                    self.echo.statement(line, start);
                    return Ok(self.assembler.assign(line, name, sign.is_global, field(value))?);
                }
                Head::Overlay(name) => {
                    self.echo.labels(line, start..name.start());
                    return self.overlay(line, name);
                }
                Head::End => {
                    self.echo.labels_and_comment(line, start);
                    return Ok(());
                }
                Head::Stray(at) => return Err(stray_text(line, at as usize).into()),
            }
        }
    }

    /// Obeys an operator. The result is where another statement starts, if one does.
    #[inline(always)]
    fn operator(
        &mut self,
        line: &Line,
        Front { start, operator, operands }: Front,
        input: &mut Input,
    ) -> Flow<Option<usize>> {
        let name = self.session.name(line, operator)?;
        let mut keyword = self.vocabulary.get(&self.session.names, name);
        if self.libraries.has_users()
            && keyword.is_some_and(|(_, keyword)| self.library_displaces(line, name, keyword))
        {
            keyword = None;
        }
        // No user's macro may change what the supplied ones mean.
        let definition = if keyword.is_some() && line.is_supplied() { None } else { self.macros.get(name) };
        match (definition, keyword) {
            (None, Some((keyword, Keyword::Instruction(instruction)))) => {
                self.echo.statement(line, start);
                self.assembler.instruction(line, operator, keyword, instruction, operands)?;
            }
            (None, Some((keyword, Keyword::Directive(directive)))) => {
                let request = self.assembler.directive(line, operator, keyword, directive, operands);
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
            (None, Some((_, Keyword::Text(directive)))) => {
                self.echo.labels(line, start..operator.start());
                return self.text_directive(line, operator, directive, input);
            }
            (definition, _) => {
                self.echo.labels(line, start..operator.start());
                let definition = match definition {
                    Some(definition) => definition,
                    None => {
                        self.load_macro(line, name)?.ok_or_else(|| self.unknown_operator(line, operator))?
                    }
                };
                self.call(line, operator, name, &definition)?;
            }
        }
        Ok(None)
    }

    fn text_directive(
        &mut self,
        line: &Line,
        operator: Span,
        directive: TextDirective,
        input: &mut Input,
    ) -> Flow<Option<usize>> {
        let at = operator.end();
        let stray = |code, opener| {
            Err(messages::stray_closer(operator, line.quote(operator), opener).coded(code).into())
        };
        match directive {
            TextDirective::ImmediateIf => return self.immediate_if(line, at),
            TextDirective::If => self.open_conditional(line, at),
            TextDirective::Else
            | TextDirective::IfFalse
            | TextDirective::IfTrue
            | TextDirective::IfTrueFalse
            | TextDirective::EndConditional => self.conditionals.obey(line, operator, directive),
            TextDirective::Macro => self.define_macro(line, at, input.reader),
            TextDirective::Exit if line.expansion_depth() == 0 => {
                Err(messages::exit_outside_expansion(operator).into())
            }
            TextDirective::Exit => self.reporting(line, expect_end(line, at)).and(Err(Stop::Exit)),
            TextDirective::Call => self.for_each_macro_name(line, at, Self::require_macro),
            TextDirective::Delete => self.for_each_macro_name(line, at, Self::delete_macro),
            TextDirective::Library => self.add_library(line, at),
            TextDirective::Include | TextDirective::IncludeBinary => self.include(line, at),
            TextDirective::Repeat => self.repeat(line, at, input.reader),
            TextDirective::ForEach | TextDirective::ForEachCharacter => {
                self.for_each(line, at, directive, input.reader)
            }
            TextDirective::While => self.repeat_while(line, operator, input),
            TextDirective::CountArguments => self.count_arguments(line, operator),
            TextDirective::CountCharacters => self.count_characters(line, at),
            TextDirective::Equate => self.define_equates(line, operator),
            TextDirective::AtEnd => self.set_error_at_end(line, at),
            TextDirective::EndMacro => stray(Code::UNEXPENDM, "`.MACRO`"),
            TextDirective::EndRepeat => stray(Code::UNEXPENDR, "`.REPEAT`, `.IRP` or `.IRPC`"),
            TextDirective::EndWhile => stray(Code::UNEXPENDR, "`.WHILE`"),
        }
        .map(|()| None)
    }

    /// The name that must stand next, as `what`, and where it does.
    pub(super) fn expect_name(&self, line: &Line, at: usize, what: &str) -> Flow<(Name, Span)> {
        let start = skip_blanks(line.text, at);
        let span = Span::new(start, start + word_length(&line.text[start..]));
        if span.is_empty() || line.text[start].is_ascii_digit() {
            return Err(expected(line, start, what));
        }
        Ok((self.session.name(line, span)?, span))
    }
}

/// The error for finding something other than `what` at `at`.
#[cold]
pub(super) fn expected(line: &Line, at: usize, what: &str) -> Stop {
    let rest = line.code_from(at);
    let word =
        Span::new(rest.start(), rest.start() + word_length(line.slice(rest)).max(1).min(rest.range().len()));
    Stop::Error(match line.slice(word) {
        [] => messages::expected(word, what, "the end of the statement"),
        [first, ..] if !first.is_ascii_graphic() => stray_text(line, word.start()),
        _ => messages::expected(word, what, format!("`{}`", line.quote(word))),
    })
}

/// The offset after the blanks at `at`, and after one comma and more blanks if those are there.
#[inline]
pub(super) fn skip_separator(text: &[u8], at: usize) -> usize {
    let at = skip_blanks(text, at);
    if text.get(at) == Some(&b',') { skip_blanks(text, at + 1) } else { at }
}
