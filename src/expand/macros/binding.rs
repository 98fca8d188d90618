//! Matching the arguments of a call to the formals of its macro.

use std::borrow::Cow;

use crate::diagnostics::{Code, Message, Outcome, closest, messages};
use crate::expand::interface::Query;
use crate::names::Names;
use crate::source::{Line, Span};
use crate::syntax::scanner::Mode;
use crate::syntax::{Argument, Arguments};

/// The formals of a macro.
pub(super) trait Parameters {
    fn count(&self) -> usize;
    fn index_of(&self, names: &Names, keyword: &[u8]) -> Option<usize>;
    fn name(&self, names: &Names, index: usize) -> String;
}

/// Those of a calling macro, which match in any letter case.
impl Parameters for [&str] {
    fn count(&self) -> usize {
        self.len()
    }

    fn index_of(&self, _: &Names, keyword: &[u8]) -> Option<usize> {
        self.iter().position(|formal| keyword.eq_ignore_ascii_case(formal.as_bytes()))
    }

    fn name(&self, _: &Names, index: usize) -> String {
        self[index].to_owned()
    }
}

/// The text that `argument` passes.
#[inline]
pub(in crate::expand) fn text_of<'l>(
    query: &dyn Query,
    line: &Line<'l>,
    argument: Argument,
) -> Outcome<Cow<'l, [u8]>> {
    Ok(match argument {
        Argument::Text(span) => Cow::Borrowed(line.slice(span)),
        Argument::Value(span) => Cow::Owned(query.value(line, span, "`\\`")?.number.to_string().into_bytes()),
    })
}

/// Calls `set` with each argument's formal, text and place. The result is the number of positional arguments,
/// and a warning if there are too many.
#[inline]
pub(super) fn bind<'l>(
    names: &Names,
    query: &dyn Query,
    line: &Line<'l>,
    operator: Span,
    formals: &(impl Parameters + ?Sized),
    mut set: impl FnMut(usize, Cow<'l, [u8]>, Span),
) -> Outcome<(usize, Option<Message>)> {
    let (mut list, mut positional, mut surplus) =
        (Arguments::new(line.text, operator.end(), Mode::Arguments), 0, None);
    while list.has_more() {
        if let Some(keyword) = list.keyword() {
            let index = formals.index_of(names, line.slice(keyword)).ok_or_else(|| {
                let spellings = (0..formals.count().min(64)).map(|index| formals.name(names, index));
                messages::unknown_keyword(keyword, line.quote(operator), line.quote(keyword))
                    .suggesting(closest(line.slice(keyword), spellings))
            })?;
            let argument = list.keyword_value()?;
            set(index, text_of(query, line, argument)?, argument.span());
            continue;
        }
        match list.take()? {
            // DEC's own code has commas after its last argument.
            Argument::Text(span) if span.is_empty() => {}
            argument if positional < formals.count() => {
                set(positional, text_of(query, line, argument)?, argument.span())
            }
            argument => {
                _ = surplus.get_or_insert_with(|| {
                    messages::too_many_arguments(argument.span(), line.quote(operator), formals.count())
                })
            }
        }
        positional += 1;
    }
    Ok((positional, surplus))
}

/// The text and place of the argument for each of `formals`. A surplus argument is an error.
pub(in crate::expand) fn bind_by_name<'l>(
    names: &Names,
    query: &dyn Query,
    line: &Line<'l>,
    operator: Span,
    formals: &[&str],
) -> Outcome<Vec<(Cow<'l, [u8]>, Span)>> {
    let mut arguments = vec![Default::default(); formals.len()];
    let (_, surplus) =
        bind(names, query, line, operator, formals, |index, text, span| arguments[index] = (text, span))?;
    surplus.map_or(Ok(arguments), |message| Err(message.coded(Code::MACROUSE)))
}
