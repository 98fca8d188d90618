//! `.MACRO`: the name, the formals and the body.

use super::{Formal, Macro, WhenEmpty};
use crate::diagnostics::{Code, messages};
use crate::expand::arguments::Arguments;
use crate::expand::blocks::Block;
use crate::expand::body::{Body, Formals};
use crate::expand::lines::expect_end;
use crate::expand::reader::Reader;
use crate::expand::statement::skip_separator;
use crate::expand::{Assembler, Expander, Flow};
use crate::journal::Role;
use crate::names::{Name, is_name};
use crate::source::text::is_end;
use crate::source::{Line, Site, Span};
use std::rc::Rc;

impl<A: Assembler> Expander<'_, A> {
    /// `.MACRO`. The body is read even if this line is wrong, so that it draws no errors of its own.
    pub(in crate::expand) fn define_macro(&mut self, line: &Line, at: usize, reader: &mut Reader) -> Flow {
        let session = self.session;
        let named = self.macro_name(line, at);
        let name = named.as_ref().ok().map(|&(name, _)| name);
        let (mut formals, mut spellings) = (Vec::new(), Vec::new());
        let heading = named.and_then(|(_, span)| {
            self.read_formals(line, skip_separator(line.text, span.end()), &mut formals, &mut spellings)
        });
        self.reporting(line, heading)?;

        let mut by_name: Vec<(Name, u32)> =
            formals.iter().zip(0..).map(|(formal, index)| (formal.name, index)).collect();
        by_name.sort_unstable();
        let spellings = line.is_supplied().then_some(&spellings[..]);
        let sought = if by_name.is_empty() {
            Formals::None
        } else {
            Formals::Many { sorted: &by_name, spellings, names: &session.names }
        };
        let mut body = Body::default();
        self.store_block(Block::Macro, reader, (&mut body, &sought), |closing, at| {
            let span = Arguments::new(closing.text, at).take()?.span();
            match name {
                Some(name) if !span.is_empty() && session.names.find(closing.slice(span)) != Some(name) => {
                    Err(messages::wrong_macro_closed(span, closing.quote(span), session.spelling(name))
                        .into())
                }
                _ => expect_end(closing, span.end().max(closing.code_from(at).start())),
            }
        })?;
        if let Some(name) = name {
            if !line.is_supplied() {
                session.journal.reference(line, Span::STATEMENT, name, Role::MacroDefined);
            }
            let definition =
                Macro { formals, by_name, body, site: Site::of_line(line), is_supplied: line.is_supplied() };
            self.macros.insert(name, Rc::new(definition));
        }
        Ok(())
    }

    fn macro_name(&self, line: &Line, at: usize) -> Flow<(Name, Span)> {
        let span = Arguments::new(line.text, at).take()?.span();
        if span.is_empty() {
            return Err(messages::macro_name_missing(span).into());
        }
        if !is_name(line.slice(span)) {
            return Err(messages::bad_macro_name(span, line.quote(span)).into());
        }
        let name = self.session.name(line, span)?;
        if self.vocabulary.is_reserved(&self.session.names, name) {
            return Err(messages::reserved_name(span, line.quote(span)).coded(Code::BADMACRONAME).into());
        }
        Ok((name, span))
    }

    fn read_formals<'l>(
        &mut self,
        line: &Line<'l>,
        at: usize,
        formals: &mut Vec<Formal>,
        spellings: &mut Vec<&'l [u8]>,
    ) -> Flow {
        let (mut list, mut seen) = (Arguments::new(line.text, at), foldhash::HashSet::default());
        while !is_end(line.text, list.offset()) {
            let (span, when_empty) = match list.keyword() {
                Some(span) => (span, WhenEmpty::Default(self.text_of(line, list.keyword_value()?)?.into())),
                None => {
                    let span = list.take()?.span();
                    let unmarked = Span { start: span.start + 1, ..span };
                    match line.slice(span) {
                        [b'?', rest @ ..]
                            if rest.contains(&b'=') || line.text.get(list.offset()) == Some(&b'=') =>
                        {
                            return Err(messages::created_label_with_default(span).into());
                        }
                        [b'?', ..] => (unmarked, WhenEmpty::CreatedLabel),
                        [b'*', ..] if line.is_supplied() => (unmarked, WhenEmpty::WholeField),
                        _ => (span, WhenEmpty::Default(Box::default())),
                    }
                }
            };
            if !is_name(line.slice(span)) {
                return Err(messages::bad_formal(span, line.quote(span)).into());
            }
            let name = self.session.name(line, span)?;
            if !seen.insert(name) {
                self.session.report(line, messages::repeated_formal(span, line.quote(span)));
            }
            formals.push(Formal { name, when_empty });
            spellings.push(line.slice(span));
        }
        Ok(())
    }
}
