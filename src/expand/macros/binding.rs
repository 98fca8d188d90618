//! Matching the arguments of a call to the formals of its macro.

use std::borrow::Cow;

use crate::diagnostics::{Code, Message, Outcome, closest, messages};
use crate::expand::body::Actuals;
use crate::expand::interface::Query;
use crate::names::Names;
use crate::source::{Line, Span};
use crate::syntax::{Argument, Listed};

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

impl Actuals {
    /// Gives the formal at `index` the text that `listed` passes.
    #[inline]
    pub(in crate::expand) fn pass(
        &mut self,
        index: usize,
        query: &dyn Query,
        line: &Line,
        listed: &Listed,
    ) -> Outcome<()> {
        if listed.is_plain {
            self.set_word(index, line.part(listed.argument.span()));
            return Ok(());
        }
        self.pass_text(index, query, line, listed.argument)
    }

    #[inline(never)]
    fn pass_text(&mut self, index: usize, query: &dyn Query, line: &Line, argument: Argument) -> Outcome<()> {
        text_of(query, line, argument).map(|text| self.set(index, &text))
    }
}

/// A line that calls a macro.
#[derive(Clone, Copy)]
pub(in crate::expand) struct Call<'c, 'l> {
    pub(in crate::expand) line: &'c Line<'l>,
    pub(in crate::expand) operator: Span,
    pub(in crate::expand) arguments: &'c [Listed],
}

/// Calls `set` with each argument and the index of its formal. The result is the number of positional
/// arguments, and a warning if there are too many.
#[inline]
pub(super) fn bind(
    names: &Names,
    Call { line, operator, arguments }: Call,
    formals: &(impl Parameters + ?Sized),
    mut set: impl FnMut(usize, &Listed) -> Outcome<()>,
) -> Outcome<(usize, Option<Message>)> {
    let (mut positional, mut surplus) = (0, None);
    for listed @ &Listed { keyword, argument, .. } in arguments {
        if let Some(keyword) = keyword {
            let index = formals.index_of(names, line.slice(keyword)).ok_or_else(|| {
                let spellings = (0..formals.count().min(64)).map(|index| formals.name(names, index));
                messages::unknown_keyword(keyword, line.quote(operator), line.quote(keyword))
                    .suggesting(closest(line.slice(keyword), spellings))
            })?;
            set(index, listed)?;
            continue;
        }
        match argument {
            // DEC's own code has commas after its last argument.
            Argument::Text(span) if span.is_empty() => {}
            _ if positional < formals.count() => set(positional, listed)?,
            _ => {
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
    call: Call<'_, 'l>,
    formals: &[&str],
) -> Outcome<Vec<(Cow<'l, [u8]>, Span)>> {
    let mut arguments = vec![Default::default(); formals.len()];
    let (_, surplus) = bind(names, call, formals, |index, &Listed { argument, .. }| {
        text_of(query, call.line, argument).map(|text| arguments[index] = (text, argument.span()))
    })?;
    surplus.map_or(Ok(arguments), |message| Err(message.coded(Code::MACROUSE)))
}
