//! Lines that a conditional skips. Only their nesting counts.

use super::Expander;
use crate::diagnostics::{advice, messages};
use crate::expand::class::LineClass;
use crate::expand::flow::Flow;
use crate::expand::interface::{Query, Sink};
use crate::expand::reader::Reader;
use crate::journal::Marks;
use crate::source::text::displayed;
use crate::source::{Line, Span};
use crate::syntax::TextDirective::{
    Else, EndConditional, EndMacro, EndRepeat, EndWhile, If, IfFalse, IfTrue, IfTrueFalse,
};
use crate::syntax::scanner::may_be_continued;

impl<A: Sink + Query> Expander<'_, A> {
    /// Whether a line that is being skipped or stored must be joined to the next, to tell what it closes.
    /// Other such lines are left alone: they may be prose, with a hyphen at the end.
    pub(super) fn is_split_directive(line: &Line, class: LineClass) -> bool {
        let is_closing = matches!(
            class,
            LineClass::Directive(
                Else | IfFalse | IfTrue | IfTrueFalse | EndConditional | EndMacro | EndRepeat | EndWhile,
                _
            )
        );
        let is_split =
            |word: Span| line.text[word.start()] == b'.' && line.text.get(word.end()) == Some(&b'-');
        (is_closing || class.operator().is_some_and(is_split)) && may_be_continued(line.text)
    }

    pub(super) fn skipped_line(
        &mut self,
        line: &Line,
        class: Option<LineClass>,
        reader: &mut Reader,
    ) -> Flow {
        let class = class.unwrap_or_else(|| self.class_of(line.text));
        if Self::is_split_directive(line, class) {
            return self.joined_line(line, reader, Marks::SKIPPED, |expander, joined, _| {
                Ok(expander.conditionals.follow(joined, expander.class_of(joined.text)).unwrap_or(Ok(()))?)
            });
        }
        let obeyed = self.conditionals.follow(line, class);
        self.session.journal.statement(
            line,
            1,
            if obeyed.is_some() { Marks::empty() } else { Marks::SKIPPED },
        );
        match class {
            LineClass::Foreign(word)
                if !self.session.names.find(line.slice(word)).is_some_and(|name| self.macros.has(name)) =>
            {
                let written = line.quote(word);
                Err(messages::foreign_conditional(word, &written, advice::on_conditional(&written)).into())
            }
            LineClass::Ordinary(Some(word)) if !self.equates.is_empty() => {
                self.check_skipped_equate(line, word)
            }
            _ => Ok(obeyed.unwrap_or(Ok(()))?),
        }
    }

    fn check_skipped_equate(&self, line: &Line, operator: Span) -> Flow {
        let text = self.equates.text_of(&self.session.names, line.slice(operator)).unwrap_or_default();
        match self.class_of(text) {
            LineClass::Directive(If | Else | IfFalse | IfTrue | IfTrueFalse | EndConditional, directive) => {
                Err(messages::equate_among_skipped(
                    operator,
                    line.quote(operator),
                    displayed(&text[directive.range()]),
                )
                .into())
            }
            _ => Ok(()),
        }
    }
}
