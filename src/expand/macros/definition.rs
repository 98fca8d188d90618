//! `.MACRO`: the name, the formals and the body.

use super::binding::{Call, Parameters, bind, text_of};
use crate::diagnostics::{Code, Outcome, messages};
use crate::expand::body::{Actuals, Body, Formals};
use crate::expand::interface::Query;
use crate::names::{Name, Names};
use crate::session::Session;
use crate::source::{Line, Site, Span};
use crate::syntax::scanner::Mode;
use crate::syntax::{Arguments, Definition, FormalDefault, Vocabulary, expect_end, parse_heading};

const FIRST_CREATED_LABEL: u32 = 30000;

/// A macro that is written in MACRO-64.
pub(in crate::expand) struct TextMacro {
    pub(in crate::expand) heading: Heading,
    pub(in crate::expand) body: Body,
}

/// What a `.MACRO` line says, as far as it is right.
pub(in crate::expand) struct Heading {
    pub(in crate::expand) name: Option<(Name, Span)>,
    formals: Vec<Formal>,
    /// The formals' names in order, each with its index.
    by_name: Vec<(Name, u32)>,
    site: Site,
    pub(in crate::expand) is_supplied: bool,
}

struct Formal {
    name: Name,
    /// `None` for `?NAME`.
    default: Option<Box<[u8]>>,
}

impl TextMacro {
    pub(super) fn size(&self) -> usize {
        let defaults = self.heading.formals.iter().flat_map(|formal| &formal.default).map(|text| text.len());
        2 * (size_of::<TextMacro>() + size_of_val(&self.heading.formals[..]) + self.body.size())
            + defaults.sum::<usize>()
    }
}

impl Heading {
    /// Reads the line from `at` on, and reports its mistakes.
    pub(in crate::expand) fn read(
        session: &Session,
        vocabulary: &Vocabulary,
        query: &dyn Query,
        line: &Line,
        at: usize,
    ) -> Heading {
        let (formals, by_name) = Default::default();
        let mut heading = Heading {
            name: None,
            formals,
            by_name,
            site: Site::of_line(line),
            is_supplied: line.is_supplied(),
        };
        let ((definitions, parsed), mut seen) = (parse_heading(line, at), foldhash::HashSet::default());
        let defined = definitions.into_iter().try_for_each(|definition| {
            let (Definition::Macro(span) | Definition::Formal(span, _) | Definition::Equate(span, _)) =
                definition;
            let name = session.name(line, span)?;
            let Definition::Formal(_, default) = definition else {
                if vocabulary.is_reserved(&session.names, name) {
                    return Err(messages::reserved_name(span, line.quote(span)).coded(Code::BADMACRONAME));
                }
                heading.name = Some((name, span));
                return Ok(());
            };
            if !seen.insert(name) {
                session.report(line, messages::repeated_formal(span, line.quote(span)));
            }
            let default = match default {
                FormalDefault::Empty => Some(Box::default()),
                FormalDefault::Given(argument) => Some(text_of(query, line, argument)?.into()),
                FormalDefault::CreatedLabel => None,
            };
            heading.by_name.push((name, heading.formals.len() as u32));
            heading.formals.push(Formal { name, default });
            Ok(())
        });
        defined.and(parsed).unwrap_or_else(|message| session.report(line, message));
        heading.by_name.sort_unstable();
        heading
    }

    /// The formals, to look for in the body.
    pub(in crate::expand) fn sought<'a>(&'a self, names: &'a Names) -> Formals<'a> {
        if self.formals.is_empty() { Formals::None } else { Formals::Many { sorted: &self.by_name, names } }
    }

    /// Checks the operand of `.ENDM`, which starts at `at`.
    pub(in crate::expand) fn check_closing(&self, names: &Names, closing: &Line, at: usize) -> Outcome<()> {
        let span = Arguments::new(closing.text, at, Mode::Items).take()?.span();
        match self.name {
            Some((name, _)) if !span.is_empty() && names.find(closing.slice(span)) != Some(name) => {
                Err(messages::wrong_macro_closed(span, closing.quote(span), names.spelling(name)))
            }
            _ => expect_end(closing, span.end()),
        }
    }

    /// Gives each formal its text for the call in `line`, and counts the positional arguments.
    #[inline]
    pub(in crate::expand) fn bind(
        &self,
        session: &Session,
        query: &dyn Query,
        call @ Call { line, operator, .. }: Call,
        labels_created: &mut u32,
        actuals: &mut Actuals,
    ) -> Outcome<usize> {
        actuals.add_empty(self.formals.len());
        let (positional, surplus) =
            bind(&session.names, call, self, |index, listed| actuals.pass(index, query, line, listed))?;
        if let Some(message) = surplus {
            session.report(
                line,
                if self.is_supplied { message } else { message.related(self.site, "defined here") },
            );
        }
        for (index, formal) in self.formals.iter().enumerate() {
            match &formal.default {
                _ if actuals.is_set(index) => {}
                Some(text) => actuals.set(index, text),
                None => {
                    let number = u16::try_from(FIRST_CREATED_LABEL + *labels_created)
                        .map_err(|_| messages::created_labels_exhausted(operator))?;
                    *labels_created += 1;
                    actuals.set(index, format!("{number}$").as_bytes());
                }
            }
        }
        Ok(positional)
    }
}

impl Parameters for Heading {
    fn count(&self) -> usize {
        self.formals.len()
    }

    fn index_of(&self, names: &Names, keyword: &[u8]) -> Option<usize> {
        let name = if self.is_supplied { names.find_keyword(keyword) } else { names.find(keyword) }?;
        Some(self.by_name[self.by_name.binary_search_by_key(&name, |&(name, _)| name).ok()?].1 as usize)
    }

    fn name(&self, names: &Names, index: usize) -> String {
        names.spelling(self.formals[index].name).to_string()
    }
}
