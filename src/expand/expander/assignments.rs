//! The statements of the text stage that give a name a value.

use super::Expander;
use crate::diagnostics::{Outcome, messages};
use crate::expand::equates::Meaning;
use crate::expand::flow::Flow;
use crate::expand::interface::{Query, Sink};
use crate::expand::lexical::Overlaid;
use crate::expand::macros::text_of;
use crate::expand::strings::{Change, Scope};
use crate::journal::Role;
use crate::limits::Limit;
use crate::source::text::skip_blanks;
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::scanner::{LexicalItem, Mode};
use crate::syntax::{
    Arguments, Definition, EquateText, Head, OperandSyntax, Sign, TextDirective, expect_end, expect_name,
    parse_equates,
};

impl<A: Sink + Query> Expander<'_, A> {
    /// The `%S%` of `S = "%S%more"`, if S can be appended to where it is. Otherwise the span is empty.
    pub(super) fn appended_prefix(&self, line: &Line) -> Span {
        let prefix = || {
            let Head::Assignment { name, sign: sign @ Sign { is_text: false, .. }, next } =
                Head::at(line.text, 0)
            else {
                return None;
            };
            let (names, start) = (&self.session.names, skip_blanks(line.text, next as usize) + 1);
            let (LexicalItem::Symbol(inner), end) =
                line.text[start - 1..].starts_with(b"\"%").then(|| LexicalItem::at(line.text, start))?
            else {
                return None;
            };
            let target = names
                .find(line.slice(name))
                .filter(|&target| names.find(line.slice(inner)) == Some(target))?;
            (!sign.is_global && self.strings.can_append(target, Scope::Visible, true))
                .then(|| Span::new(start, end))
        };
        prefix().unwrap_or_default()
    }

    /// An assignment whose value, at `at`, is text.
    pub(super) fn assign_string(
        &mut self,
        line: &Line,
        name: Span,
        sign: Sign,
        at: usize,
        kept_prefix: Span,
    ) -> Flow {
        let (session, whole) = (self.session, Span::new(name.start(), at));
        if sign.is_text {
            session.note_extension(line, whole, "string assignment with `:=`");
            let (scope, target) = (Scope::of(sign), session.name(line, name)?);
            let change = self.lexicals(line).unquoted_change(target, scope, at);
            // After an error the symbol still exists, so that its uses cause none.
            self.set_string(line, name, scope, change.as_ref().unwrap_or(&Change::Set(Vec::new())))?;
            return change.map(|_| ());
        }
        if sign.is_global {
            session.note_extension(line, whole, "a string assigned with `==`");
        }
        let tree = self.parser.parse(session, line, line.rest(at), OperandSyntax::Strings)?;
        if let Some(surplus) = tree.operands().get(1) {
            return Err(messages::text_after_statement(surplus.span).into());
        }
        let text = tree.text(&tree.operands()[0]).unwrap_or_default()[kept_prefix.range().len()..].to_vec();
        self.set_string(
            line,
            name,
            Scope::Visible,
            &if kept_prefix.is_empty() { Change::Set(text) } else { Change::Append(text) },
        )
    }

    pub(super) fn set_string(&mut self, line: &Line, span: Span, scope: Scope, change: &Change) -> Flow {
        let (session, name) = (self.session, self.assembler.declare(line, span, Kind::String)?);
        let (Change::Set(text) | Change::Append(text)) = change;
        let value = self.strings.assign(name, scope, change, &session.budget);
        session.journal.reference(line, span, name, Role::StringDefined);
        session.journal.defined_as(name, value);
        session.bound(line, Limit::STRING_LENGTH, value.len())?;
        session.spend(line, text.len())
    }

    pub(super) fn overlay(&mut self, line: &Line, name: Span) -> Flow {
        let (number, sign) = match self.lexicals(line).overlay(name)? {
            (Overlaid::String(text), sign) => {
                return self.set_string(line, name, Scope::of(sign), &Change::Set(text));
            }
            (Overlaid::Number(number), sign) => (number, sign),
        };
        // The next stage, and the expanded source, get a plain assignment.
        let sign_text = if sign.is_global { " == " } else { " = " };
        let text = [line.slice(name), format!("{sign_text}^X{number:X}").as_bytes()].concat();
        let (assignment, length) = (line.rewrite(&text), name.range().len());
        self.echo.statement(&assignment, 0);
        let value = assignment.rest(length + sign_text.len());
        Ok(self
            .assembler
            .assign(&assignment, Span::new(0, length), sign.is_global, value)
            .map_err(|message| message.at(name))?)
    }

    /// `.NARG` and `.NCHR`.
    pub(super) fn assign_count(
        &mut self,
        line: &Line,
        operator: Span,
        directive: TextDirective,
    ) -> Outcome<()> {
        let symbol = expect_name(line, operator.end(), "a symbol");
        let (symbol, count, end) = if directive == TextDirective::CountArguments {
            let count = self.macros.positional.ok_or_else(|| messages::narg_outside_macro(operator))?;
            symbol.map(|symbol| (symbol, count, symbol.end()))?
        } else {
            let symbol = symbol?;
            let mut list = Arguments::after_word(line.text, symbol.end(), Mode::Items);
            (symbol, text_of(&*self.assembler, line, list.take()?)?.len(), list.offset())
        };
        expect_end(line, end)?;
        self.echo.count(line.slice(symbol), count);
        self.assembler.assign_count(line, symbol, count)
    }

    /// `.EQUATE`.
    pub(super) fn define_equates(&mut self, line: &Line, operator: Span) -> Flow {
        self.session.note_extension(line, operator, "`.EQUATE`");
        let (definitions, parsed) = parse_equates(line, operator.end());
        for definition in definitions {
            let Definition::Equate(name, text) = definition else { continue };
            self.session.reporting(line, self.define_equate(line, name, text))?;
        }
        Ok(parsed?)
    }

    fn define_equate(&mut self, line: &Line, span: Span, text: EquateText) -> Flow {
        let (session, name) = (self.session, self.session.name(line, span)?);
        let meaning = match text {
            EquateText::Plain(text) => Meaning::Text(line.slice(text)),
            EquateText::Character(code) => {
                let text = self.lexicals(line).with_equates(line.slice(code), Mode::Expressions)?;
                let number = match *text == *line.slice(code) {
                    true => self.assembler.value(line, code, "`CHAR`"),
                    false => self
                        .assembler
                        .value(&line.rewrite(&text), Span::new(0, text.len()), "`CHAR`")
                        .map_err(|message| message.at(code)),
                }?
                .number;
                Meaning::Character(
                    u8::try_from(number).map_err(|_| messages::character_out_of_range(code, number))?,
                )
            }
        };
        self.equates.define(session, line, span, meaning, || match self.macros.has(name) {
            true => Err(messages::equate_too_late(span, line.quote(span), "is already a macro")),
            false => self.assembler.declare(line, span, Kind::Equate),
        })?;
        session.journal.reference(line, span, name, Role::EquateDefined);
        Ok(())
    }
}
