//! Parsing the operands of `.MACRO` and `.EQUATE`. Each function also returns what stood ahead of a mistake.

use std::iter::{from_fn, once};

use lalrpop_util::ParseError;

use super::definition_parts::{Definition, DefinitionToken as Token};
use super::definitions::DefinitionsParser;
use super::errors::expected;
use super::scanner::{EquatePart, Mode, Scanner, Unit, UnitKind};
use super::{Argument, Arguments};
use crate::diagnostics::{Message, Outcome, messages};
use crate::names::is_name;
use crate::source::text::is_end;
use crate::source::{Line, Span};

/// Runs the grammar. `explain` gets the token that it stopped at, the terminals that it could have taken, and
/// the list so far.
fn parse(
    tokens: impl Iterator<Item = Outcome<Token>>,
    explain: impl FnOnce(Option<Token>, &[String], &[Definition]) -> Message,
) -> (Vec<Definition>, Outcome<()>) {
    let mut list = Vec::new();
    let result = DefinitionsParser::new().parse(&mut list, tokens);
    let result = result.map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token: ((), found, ()), expected } => {
            explain(Some(found), &expected, &list)
        }
        ParseError::UnrecognizedEof { expected, .. } => explain(None, &expected, &list),
        ParseError::ExtraToken { token: ((), found, ()) } => explain(Some(found), &[], &list),
        ParseError::InvalidToken { .. } => explain(None, &[], &list),
    });
    (list, result)
}

/// The name and the formals that follow `.MACRO` at `at`.
pub(crate) fn parse_heading(line: &Line, at: usize) -> (Vec<Definition>, Outcome<()>) {
    let (mut list, mut wants_default, mut count) = (Arguments::new(line.text, at, Mode::Heading), false, 0);
    let tokens = from_fn(|| {
        count += 1;
        if std::mem::take(&mut wants_default) {
            return Some(list.keyword_value().map(Token::Argument));
        }
        if is_end(line.text, list.offset()) {
            return None;
        }
        if let Some(name) = (count > 1).then(|| list.keyword()).flatten() {
            wants_default = true;
            return Some(Ok(Token::Keyword(name)));
        }
        Some(list.take().and_then(|argument| heading_token(line, argument, list.offset())))
    });
    let name = Arguments::new(line.text, at, Mode::Heading).take().map(Argument::span);
    let (mut list, result) = parse(once(Ok(Token::Heading)).chain(tokens), |found, wanted, _| {
        let span = found.map_or(line.code_from(at), Token::span);
        match (wanted.len(), span.is_empty()) {
            (1, true) => messages::macro_name_missing(span),
            (1, false) => messages::bad_macro_name(span, line.quote(span)),
            (_, true) => messages::formal_missing(span),
            _ => messages::bad_formal(span, line.quote(span)),
        }
    });
    // A mistake just after the name stops the parser before it has yielded that.
    list.extend(
        name.ok().filter(|&name| list.is_empty() && is_name(line.slice(name))).map(Definition::Macro),
    );
    (list, result)
}

fn heading_token(line: &Line, argument: Argument, next: usize) -> Outcome<Token> {
    let span = argument.span();
    Ok(match line.slice(span) {
        [b'?', rest @ ..] if rest.contains(&b'=') || line.text.get(next) == Some(&b'=') => {
            return Err(messages::created_label_with_default(span));
        }
        [b'?', name @ ..] if is_name(name) => Token::CreatedLabel(Span { start: span.start + 1, ..span }),
        name if is_name(name) => Token::Name(span),
        _ => Token::Other(span),
    })
}

/// The equates that follow `.EQUATE` at `at`.
pub(crate) fn parse_equates(line: &Line, at: usize) -> (Vec<Definition>, Outcome<()>) {
    let mut scanner = Scanner::operands(line.text, at, Mode::Equates(EquatePart::Name));
    let tokens: Vec<_> = from_fn(|| {
        let unit = scanner
            .find(|unit| unit.kind != UnitKind::Blanks)
            .filter(|unit| unit.kind != UnitKind::Comment)?;
        Some(equate_token(line, unit, scanner.context().mode()))
    })
    .collect();
    let first = tokens.iter().flatten().next().map_or(Span::STATEMENT, |token| token.span());
    parse(once(Ok(Token::Equates)).chain(tokens), |found, wanted, list| {
        let start = found.map_or_else(|| line.code_from(at).end(), |token| token.span().start());
        match wanted.first().map_or(",", |terminal| terminal.trim_matches('"')) {
            "name" => expected(line, start, "a name to equate"),
            "TO" | "LITERALLY" => match line.code_from(start) {
                rest if list.is_empty() && matches!(line.slice(rest), [b',' | b'=', ..]) => {
                    messages::equate_for_number(Span { end: rest.start + 1, ..rest }, line.quote(first))
                }
                _ => expected(line, start, "`TO` or `LITERALLY`"),
            },
            "string" => expected(line, start, "text between double quotes, single quotes or backslashes"),
            "," => messages::text_after_statement(line.code_from(start)),
            _ => expected(line, start, "a value"),
        }
    })
}

/// The token for `unit`, after which the scanner is in `mode`.
fn equate_token(line: &Line, Unit { kind, span }: Unit, mode: Mode) -> Outcome<Token> {
    let text = line.slice(span);
    let is_written = |word: &str| text.eq_ignore_ascii_case(word.as_bytes());
    Ok(match (kind, mode) {
        (UnitKind::Word, Mode::Equates(EquatePart::Verb)) => Token::Name(span),
        (UnitKind::Word, _) if is_written("TO") => Token::To(span),
        (UnitKind::Word, _) if is_written("LIT") || is_written("LITERALLY") => Token::Literally(span),
        (UnitKind::Value, _)
            if text.len() > 5 && text[..5].eq_ignore_ascii_case(b"CHAR(") && text.ends_with(b")") =>
        {
            Token::Character(Span { start: span.start + 4, ..span }.inside())
        }
        (UnitKind::Value, _) => Token::Value(span),
        (UnitKind::String, _) => Token::String(span),
        (UnitKind::Comma, _) => Token::Comma(span),
        (UnitKind::Unclosed, _) => {
            return Err(match text[0] {
                quote @ (b'\'' | b'\\') => messages::unclosed_delimiter(span, char::from(quote)),
                _ if text.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 => {
                    messages::unclosed_quote(span)
                }
                _ => messages::blank_in_equate(span),
            });
        }
        _ => Token::Other(span),
    })
}
