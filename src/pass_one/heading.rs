//! The directives that take free text: titles, and the messages that a source makes itself.
//!
//! Each has MACRO-64's form, with a quoted literal, and VAX MACRO's, with the rest of the line.

use super::statement::unless_reported;
use super::{Pass, PassOne, Statement};
use crate::diagnostics::{Outcome, messages};
use crate::names::word_length;
use crate::source::text::{displayed, skip_blanks, trim};
use crate::source::{Line, Span};
use crate::syntax::scanner::code_end;
use crate::syntax::{Directive, OperandSyntax, Parser};

const LONGEST_IDENT: usize = 31;

impl Pass<'_> {
    /// The quoted literals from `at` on, of which there may be `most`; or `None` if none starts there.
    fn quoted(
        &self,
        parser: &mut Parser,
        line: &Line,
        at: usize,
        most: usize,
    ) -> Outcome<Option<Vec<Vec<u8>>>> {
        let rest = line.rest(skip_blanks(line.text, at));
        if !line.slice(rest).starts_with(b"\"") {
            return Ok(None);
        }
        let statement = Statement::parse(parser, self.session, line, rest, rest, OperandSyntax::Strings)?;
        Ok(Some(
            statement
                .operands(1, most)?
                .iter()
                .filter_map(|operand| statement.tree.text(operand))
                .map(Vec::from)
                .collect(),
        ))
    }

    /// One quoted literal, or else the rest of the line.
    fn free_text(&self, parser: &mut Parser, line: &Line, at: usize) -> Vec<u8> {
        // `.SBTTL "Fast" path` is of the second kind.
        self.quoted(parser, line, at, 1)
            .ok()
            .flatten()
            .map_or_else(|| line.slice(line.code_from(at)).to_vec(), |texts| texts.concat())
    }

    pub(super) fn title(&mut self, parser: &mut Parser, line: &Line, operator: Span) -> Outcome<()> {
        let (name, title) = match self.quoted(parser, line, operator.end(), 2)? {
            Some(texts) => {
                (texts.first().cloned().unwrap_or_default(), texts.get(1).cloned().unwrap_or_default())
            }
            None => {
                let rest = line.code_from(operator.end());
                let name = Span::new(rest.start(), rest.start() + word_length(line.slice(rest)));
                if name.is_empty() {
                    return Err(messages::operand_missing(operator, line.quote(operator)));
                }
                (
                    self.session.spelling(self.session.name(line, name)?).to_vec(),
                    self.free_text(parser, line, name.end()),
                )
            }
        };
        (self.partial.module.heading.name, self.partial.module.heading.title) = (Some(name), title);
        self.partial.module.heading.site = Some(self.session.site(line));
        Ok(())
    }

    pub(super) fn subtitle(&mut self, parser: &mut Parser, line: &Line, operator: Span) -> Outcome<()> {
        let text = self.free_text(parser, line, operator.end());
        self.session.journal.subtitle(line, &text[..text.len().min(LONGEST_IDENT)]);
        Ok(())
    }

    pub(super) fn ident(&mut self, statement: &Statement) -> Outcome<()> {
        let operand = &statement.operands(1, 1)?[0];
        let text = statement.tree.text(operand).ok_or_else(|| {
            unless_reported(operand, messages::expected(operand.span, "a quoted string", "an expression"))
        })?;
        self.partial.module.heading.ident = Some(text[..text.len().min(LONGEST_IDENT)].to_vec());
        if text.len() > LONGEST_IDENT {
            Err(messages::ident_truncated(operand.span, text.len()))
        } else {
            Ok(())
        }
    }

    /// `.PRINT`, `.WARN` and `.ERROR`.
    pub(super) fn generate_message(
        &mut self,
        parser: &mut Parser,
        line: &Line,
        operator: Span,
        directive: Directive,
    ) -> Outcome<()> {
        let text = match self.quoted(parser, line, operator.end(), 1)? {
            Some(texts) => displayed(&texts.concat()),
            None => self.value_and_comment(parser, line, operator.end())?,
        };
        Err(match (directive, line.is_supplied()) {
            (Directive::Print, _) => messages::generated_print(operator, text),
            (Directive::Warn, false) => messages::generated_warning(operator, text),
            (Directive::Warn, true) => messages::supplied_macro_warning(Span::STATEMENT, text),
            (_, false) => messages::generated_error(operator, text),
            (_, true) => messages::supplied_macro_error(Span::STATEMENT, text),
        })
    }

    /// `expression ; text`, where the comment is the message and a value other than 0 goes ahead of it.
    fn value_and_comment(&mut self, parser: &mut Parser, line: &Line, at: usize) -> Outcome<String> {
        let comment = displayed(trim(line.text.get(code_end(line.text) + 1..).unwrap_or_default()));
        let expression = line.code_from(at);
        if expression.is_empty() {
            return Ok(comment);
        }
        let (statement, operand) = PassOne::expression(parser, self.session, line, expression)?;
        Ok(match self.known_here(&statement, operand, "a message")?.offset {
            0 => comment,
            value => format!("{value} {comment}").trim_end().to_owned(),
        })
    }
}
