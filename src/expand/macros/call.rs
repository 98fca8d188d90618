//! Calling a macro: each formal gets its text, and then the body runs.

use super::{Formal, Macro, WhenEmpty};
use crate::diagnostics::{closest, messages};
use crate::expand::arguments::{Argument, Arguments};
use crate::expand::body::Actuals;
use crate::expand::lines::expect_end;
use crate::expand::statement::skip_separator;
use crate::expand::{Assembler, Expander, Flow};
use crate::journal::Role;
use crate::names::Name;
use crate::source::{Frame, FrameKind, Line, Span};

const FIRST_CREATED_LABEL: u32 = 30000;

impl<A: Assembler> Expander<'_, A> {
    pub(in crate::expand) fn call(
        &mut self,
        line: &Line,
        operator: Span,
        name: Name,
        definition: &Macro,
    ) -> Flow {
        if !line.is_supplied() {
            self.session.journal.reference(line, Span::STATEMENT, name, Role::MacroCalled);
        }
        if definition.is_supplied && self.session.options.strict {
            self.note_added_macro(line, operator);
        }
        let mut actuals = self.spare.actuals();
        let positional = self.bind(line, operator, definition, &mut actuals)?;
        self.spend(line, 4 * actuals.footprint() / size_of::<Formal>())?;

        let frame = Frame::new(FrameKind::Macro(name), line, definition.is_supplied);
        let (outer, scope) = (self.macros.positional.replace(positional), self.strings.enter_call());
        let flow =
            self.expansion(line, Some(name), |expander| expander.expand(&definition.body, &actuals, &frame));
        self.macros.positional = outer;
        self.strings.leave_call(scope, |name| self.assembler.release(name));
        self.spare.return_actuals(actuals);
        flow
    }

    /// Gives each formal its text, and counts the positional arguments.
    fn bind(
        &mut self,
        line: &Line,
        operator: Span,
        definition: &Macro,
        actuals: &mut Actuals,
    ) -> Flow<usize> {
        actuals.reset(definition.formals.len());
        if let [Formal { when_empty: WhenEmpty::WholeField, .. }] = definition.formals[..] {
            actuals.set(0, line.slice(line.code_from(operator.end())));
            return Ok(1);
        }
        let (mut list, mut positional) = (Arguments::new(line.text, operator.end()), 0);
        while list.has_more() {
            if let Some(keyword) = list.keyword() {
                let index = self.formal_named(line, operator, keyword, definition)?;
                actuals.set(index, &self.text_of(line, list.keyword_value()?)?);
                continue;
            }
            let argument = list.take()?;
            // DEC's own code has commas after its last argument.
            let is_empty = matches!(argument, Argument::Text(span) if span.is_empty());
            if positional >= definition.formals.len() && !is_empty {
                let message = messages::too_many_arguments(
                    argument.span(),
                    line.quote(operator),
                    definition.formals.len(),
                );
                return Err(if definition.is_supplied {
                    message
                } else {
                    message.related(definition.site, "defined here")
                }
                .into());
            }
            if !is_empty {
                actuals.set(positional, &self.text_of(line, argument)?);
            }
            positional += 1;
        }
        for (index, formal) in definition.formals.iter().enumerate() {
            match &formal.when_empty {
                _ if !actuals.get(index).is_empty() => {}
                WhenEmpty::Default(text) => actuals.set(index, text),
                WhenEmpty::CreatedLabel => actuals.set(index, self.create_label(operator)?.as_bytes()),
                WhenEmpty::WholeField => {}
            }
        }
        Ok(positional)
    }

    fn formal_named(&self, line: &Line, operator: Span, keyword: Span, definition: &Macro) -> Flow<usize> {
        let (names, written) = (&self.session.names, line.slice(keyword));
        let name = if definition.is_supplied && names.keep_case() {
            names.find(&written.to_ascii_lowercase())
        } else {
            names.find(written)
        };
        match name.and_then(|name| definition.by_name.binary_search_by_key(&name, |&(name, _)| name).ok()) {
            Some(found) => Ok(definition.by_name[found].1 as usize),
            None => {
                let formals =
                    definition.formals.iter().take(64).map(|formal| names.spelling(formal.name).to_string());
                Err(messages::unknown_keyword(keyword, line.quote(operator), line.quote(keyword))
                    .suggesting(closest(written, formals))
                    .into())
            }
        }
    }

    fn create_label(&mut self, at: Span) -> Flow<String> {
        let number = u16::try_from(FIRST_CREATED_LABEL + self.macros.labels_created)
            .map_err(|_| messages::created_labels_exhausted(at))?;
        self.macros.labels_created += 1;
        Ok(format!("{number}$"))
    }

    /// `.NARG`.
    pub(in crate::expand) fn count_arguments(&mut self, line: &Line, operator: Span) -> Flow {
        let count = self.macros.positional.ok_or_else(|| messages::narg_outside_macro(operator))?;
        let (_, symbol) = self.expect_name(line, operator.end(), "a symbol")?;
        expect_end(line, symbol.end())?;
        self.assign_count(line, symbol, count)
    }

    /// `.NCHR`.
    pub(in crate::expand) fn count_characters(&mut self, line: &Line, at: usize) -> Flow {
        let (_, symbol) = self.expect_name(line, at, "a symbol")?;
        let mut list = Arguments::new(line.text, skip_separator(line.text, symbol.end()));
        let count = self.text_of(line, list.take()?)?.len();
        expect_end(line, list.offset())?;
        self.assign_count(line, symbol, count)
    }

    fn assign_count(&mut self, line: &Line, symbol: Span, count: usize) -> Flow {
        self.echo.count(line.slice(symbol), count);
        Ok(self.assembler.assign_count(line, symbol, count)?)
    }
}
