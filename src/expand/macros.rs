//! Defining macros and calling them.

use std::rc::Rc;

use super::arguments::{Argument, Arguments};
use super::body::{Actuals, Body, Formals};
use super::lines::{Block, expect_end};
use super::reader::Reader;
use super::statement::skip_separator;
use super::{Assembler, Expander, Flow, Stop};
use crate::diagnostics::{Code, Message, closest, messages};
use crate::journal::Role;
use crate::limits::Limit;
use crate::names::{Name, is_name};
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Frame, FrameKind, Line, Site, Span};

const FIRST_CREATED_LABEL: u32 = 30000;

pub(super) struct Macro {
    formals: Vec<Formal>,
    /// The formals' names in order, each with its index.
    by_name: Vec<(Name, u32)>,
    body: Body,
    site: Site,
    is_supplied: bool,
}

struct Formal {
    name: Name,
    when_empty: WhenEmpty,
}

enum WhenEmpty {
    Default(Box<[u8]>),
    /// `?NAME`.
    CreatedLabel,
    /// `*NAME`, for the supplied macros only: it takes the whole operand field as it stands.
    WholeField,
}

impl Macro {
    fn footprint(&self) -> usize {
        let defaults = self
            .formals
            .iter()
            .map(|formal| if let WhenEmpty::Default(text) = &formal.when_empty { text.len() } else { 0 });
        2 * size_of::<Macro>()
            + 2 * size_of_val(&self.formals[..])
            + defaults.sum::<usize>()
            + 2 * self.body.footprint()
    }
}

#[derive(Default)]
pub(super) struct Macros {
    /// An expansion under way holds its own reference, and so outlives a redefinition.
    /// Indexed by name.
    defined: Vec<Option<Rc<Macro>>>,
    /// How many positional arguments the innermost call has.
    positional: Option<usize>,
    labels_created: u32,
    footprint: usize,
}

impl Macros {
    #[inline]
    pub(super) fn get(&self, name: Name) -> Option<Rc<Macro>> {
        self.defined.get(name.index())?.clone()
    }

    pub(super) fn has(&self, name: Name) -> bool {
        self.defined.get(name.index()).is_some_and(Option::is_some)
    }

    pub(super) fn is_supplied(&self, name: Name) -> bool {
        self.get(name).is_some_and(|definition| definition.is_supplied)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        (0..self.defined.len()).map(Name::from_index).filter(|&name| self.has(name))
    }

    pub(super) fn insert(&mut self, name: Name, definition: Rc<Macro>) {
        self.remove(name);
        self.footprint += definition.footprint();
        self.defined.resize(self.defined.len().max(name.index() + 1), None);
        self.defined[name.index()] = Some(definition);
    }

    fn remove(&mut self, name: Name) {
        // One that is being expanded stays in memory, so it stays in the count.
        if let Some(old) = self.defined.get_mut(name.index()).and_then(Option::take).and_then(Rc::into_inner)
        {
            self.footprint -= old.footprint();
        }
    }

    pub(super) fn footprint(&self) -> usize {
        self.footprint + size_of_val(&self.defined[..])
    }
}

impl<A: Assembler> Expander<'_, A> {
    /// `.MACRO`. The body is read even if this line is wrong, so that it draws no errors of its own.
    pub(super) fn define_macro(&mut self, line: &Line, at: usize, reader: &mut Reader) -> Flow {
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
                session.journal.reference(line, name, Role::MacroDefined);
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

    pub(super) fn call(&mut self, line: &Line, operator: Span, name: Name, definition: &Macro) -> Flow {
        if !line.is_supplied() {
            self.session.journal.reference(line, name, Role::MacroCalled);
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
            if positional == definition.formals.len() {
                let message = messages::too_many_arguments(argument.span(), line.quote(operator), positional);
                return Err(if definition.is_supplied {
                    message
                } else {
                    message.related(definition.site, "defined here")
                }
                .into());
            }
            if !matches!(argument, Argument::Text(span) if span.is_empty()) {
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

    /// Runs the expansion that `line` opens: of the macro `called`, or of a repeat block with all its rounds.
    #[inline]
    pub(super) fn expansion(
        &mut self,
        line: &Line,
        called: Option<Name>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if self.session.exceeds(Limit::MACRO_DEPTH, line.expansion_depth() as usize + 1) {
            return Err(self.too_deep(line, called));
        }
        let open_conditionals = self.conditionals.depth();
        match run(self) {
            Err(Stop::Exit) => {}
            Err(Stop::AbandonExpansions) if line.expansion_depth() == 0 => {}
            flow => return flow,
        }
        self.conditionals.close_down_to(open_conditionals);
        Ok(())
    }

    #[cold]
    fn too_deep(&self, line: &Line, called: Option<Name>) -> Stop {
        let frames = std::iter::successors(line.frame, |frame| frame.opener.frame);
        let mut callers: Vec<Name> = frames
            .filter_map(|frame| if let FrameKind::Macro(name) = frame.kind { Some(name) } else { None })
            .chain(called)
            .collect();
        callers.sort_unstable();
        let code = if callers.windows(2).any(|pair| pair[0] == pair[1]) {
            Code::MACRECURSE
        } else {
            Code::MACEXPNEST
        };
        self.abandon(line, Limit::MACRO_DEPTH, code)
    }

    /// Reports that `line` nests deeper than `limit` allows.
    pub(super) fn abandon(&self, line: &Line, limit: Limit, code: Code) -> Stop {
        self.session.report(line, self.session.limit_error(limit, Span::STATEMENT).coded(code));
        if line.expansion_depth() == 0 { Stop::Error(Message::FOLLOW_ON) } else { Stop::AbandonExpansions }
    }

    #[inline]
    pub(super) fn expand(&mut self, body: &Body, actuals: &Actuals, frame: &Frame) -> Flow {
        let longest = self.session.options.limits.get(Limit::LINE_LENGTH) as usize;
        self.read_nested(&mut Reader::of_body(body, actuals, frame, longest), frame.opener)
    }

    /// The operands of `.MCALL` and `.MDELETE`.
    pub(super) fn for_each_macro_name(
        &mut self,
        line: &Line,
        mut at: usize,
        action: fn(&mut Self, &Line, Name, Span) -> Flow,
    ) -> Flow {
        loop {
            let (name, span) = self.expect_name(line, at, "the name of a macro")?;
            let flow = action(self, line, name, span);
            self.reporting(line, flow)?;
            if is_end(line.text, skip_blanks(line.text, span.end())) {
                return Ok(());
            }
            at = skip_separator(line.text, span.end());
        }
    }

    pub(super) fn delete_macro(&mut self, _: &Line, name: Name, _: Span) -> Flow {
        self.macros.remove(name);
        Ok(())
    }

    /// `.NARG`.
    pub(super) fn count_arguments(&mut self, line: &Line, operator: Span) -> Flow {
        let count = self.macros.positional.ok_or_else(|| messages::narg_outside_macro(operator))?;
        let (_, symbol) = self.expect_name(line, operator.end(), "a symbol")?;
        expect_end(line, symbol.end())?;
        self.assign_count(line, symbol, count)
    }

    /// `.NCHR`.
    pub(super) fn count_characters(&mut self, line: &Line, at: usize) -> Flow {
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
