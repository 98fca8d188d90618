//! The conditions of `.IF`, `.IIF` and `.WHILE`.

use std::cmp::Ordering;

use super::arguments::{Arguments, expression_end};
use super::lines::expect_end;
use super::statement::{expected, skip_separator};
use super::{Assembler, Expander, Flow, reader};
use crate::diagnostics::{closest, messages};
use crate::journal::Role;
use crate::names::{LONGEST_NAME, is_name, word_length};
use crate::source::text::{is_blank, is_end, quoted_end, skip_blanks};
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::{Form, OperandSyntax, TextDirective, Tree};

#[derive(Clone, Copy)]
enum Condition {
    Compares(Ordering),
    Defined,
    Blank,
    Identical,
}

/// Each condition's short and long name, and whether it holds when its test does.
const CONDITIONS: [(&str, &str, Condition, bool); 12] = [
    ("EQ", "EQUAL", Condition::Compares(Ordering::Equal), true),
    ("NE", "NOT_EQUAL", Condition::Compares(Ordering::Equal), false),
    ("GT", "GREATER", Condition::Compares(Ordering::Greater), true),
    ("LE", "LESS_EQUAL", Condition::Compares(Ordering::Greater), false),
    ("LT", "LESS_THAN", Condition::Compares(Ordering::Less), true),
    ("GE", "GREATER_EQUAL", Condition::Compares(Ordering::Less), false),
    ("DF", "DEFINED", Condition::Defined, true),
    ("NDF", "NOT_DEFINED", Condition::Defined, false),
    ("B", "BLANK", Condition::Blank, true),
    ("NB", "NOT_BLANK", Condition::Blank, false),
    ("IDN", "IDENTICAL", Condition::Identical, true),
    ("DIF", "DIFFERENT", Condition::Identical, false),
];

pub(super) struct Test {
    pub(super) holds: bool,
    /// If not, an expression had an error and was taken as 0.
    pub(super) is_sound: bool,
    /// The offset after the last argument.
    end: usize,
}

/// The directive whose condition is being tested.
#[derive(Clone, Copy)]
struct Asker {
    name: &'static str,
    has_statement: bool,
}

impl<A: Assembler> Expander<'_, A> {
    /// A condition that is the rest of its line.
    pub(super) fn whole_condition(&mut self, line: &Line, at: usize, name: &'static str) -> Flow<Test> {
        let test = self.condition(line, at, Asker { name, has_statement: false })?;
        expect_end(line, test.end)?;
        Ok(test)
    }

    /// `.IIF`. The result is where its statement starts, if that is to be assembled.
    pub(super) fn immediate_if(&mut self, line: &Line, at: usize) -> Flow<Option<usize>> {
        let test = self.condition(line, at, Asker { name: "`.IIF`", has_statement: true })?;
        let statement = skip_separator(line.text, test.end);
        if is_end(line.text, statement) && !line.text[..statement].trim_ascii_end().ends_with(b",") {
            return if test.is_sound {
                Err(expected(line, statement, "a comma and a statement"))
            } else {
                Ok(None)
            };
        }
        Ok(test.holds.then_some(statement))
    }

    /// Whether each `.IIF` that `line` starts with lets its statement through.
    pub(super) fn immediate_conditions_hold(&mut self, line: &Line) -> bool {
        let mut at = 0;
        while let reader::Role::Directive(TextDirective::ImmediateIf, operator) =
            self.role_of(&line.text[at..])
        {
            let Ok(Some(statement)) = self.immediate_if(line, at + operator.end()) else { return false };
            at = statement;
        }
        true
    }

    fn condition(&mut self, line: &Line, at: usize, asker: Asker) -> Flow<Test> {
        let start = skip_blanks(line.text, at);
        let span = Span::new(start, start + word_length(&line.text[start..]));
        let is_written = |name: &str| line.slice(span).eq_ignore_ascii_case(name.as_bytes());
        let Some(&(_, _, condition, sense)) =
            CONDITIONS.iter().find(|(short, long, ..)| is_written(short) || is_written(long))
        else {
            let names = CONDITIONS.iter().flat_map(|&(short, long, ..)| [short, long]);
            return Err(messages::unknown_condition(span, line.quote(span))
                .suggesting(closest(line.slice(span), names))
                .into());
        };
        let at = skip_separator(line.text, span.end());
        let sound = |holds, end| Test { holds, is_sound: true, end };
        let mut test = match condition {
            Condition::Compares(ordering) => self.compare(line, at, ordering, asker),
            Condition::Defined => self.is_defined(line, at).map(|(holds, end)| sound(holds, end))?,
            Condition::Blank => {
                let mut list = Arguments::new(line.text, at);
                let text = self.text_of(line, list.take()?)?;
                sound(text.iter().all(|&byte| is_blank(byte)), list.offset())
            }
            Condition::Identical => {
                let mut list = Arguments::new(line.text, at);
                let first = self.text_of(line, list.take()?)?;
                if !list.has_more() {
                    return Err(expected(line, list.offset(), "a second argument to compare"));
                }
                let second = self.text_of(line, list.take()?)?;
                sound(
                    first == second
                        || (!self.session.names.keep_case() && folded(&first).eq(folded(&second))),
                    list.offset(),
                )
            }
        };
        test.holds = test.holds == sense;
        Ok(test)
    }

    fn compare(&mut self, line: &Line, at: usize, ordering: Ordering, asker: Asker) -> Test {
        let first = Span::new(at, expression_end(line.text, at));
        let second = (line.text.get(first.end()) == Some(&b','))
            .then(|| Span::new(first.end() + 1, expression_end(line.text, first.end() + 1)));
        let second = second.filter(|&second| !asker.has_statement || self.is_second_expression(line, second));
        let mut is_sound = true;
        let mut value = |span| {
            let value = self
                .assembler
                .value(line, span, asker.name)
                .map_err(|message| self.session.report(line, message));
            is_sound &= value.is_ok();
            value.map_or(0, |value| value.number)
        };
        let holds = value(first).cmp(&second.map_or(0, &mut value)) == ordering;
        Test { holds, is_sound, end: second.unwrap_or(first).end() }
    }

    /// Whether the text after the first expression of `.IIF` is another, rather than the statement.
    fn is_second_expression(&mut self, line: &Line, span: Span) -> bool {
        if line.text.get(span.end()) != Some(&b',') {
            return false;
        }
        let text = &line.text[skip_blanks(line.text, span.start())..];
        let word = &text[..word_length(text)];
        let names = &self.session.names;
        let name = (is_name(word) && word.len() <= LONGEST_NAME).then(|| names.intern(word));
        let is_operator = name.is_some_and(|name| {
            self.vocabulary.get(names, name).is_some()
                || self.macros.has(name)
                || self.assembler.kind(name) == Kind::Undefined && self.is_library_member(name)
        });
        let is_expression =
            |tree: &Tree| matches!(tree.operands(), [operand] if operand.form == Form::Expression);
        !is_operator
            && self
                .parser
                .parse(self.session, line, span.into(), OperandSyntax::List)
                .is_ok_and(is_expression)
    }

    fn is_defined(&mut self, line: &Line, at: usize) -> Flow<(bool, usize)> {
        let bracket = usize::from(line.text.get(at) == Some(&b'<'));
        let (name, span) = self.expect_name(line, at + bracket, "a symbol")?;
        let end = skip_blanks(line.text, span.end());
        if bracket == 1 && line.text.get(end) != Some(&b'>') {
            return Err(expected(line, end, "`>`"));
        }
        self.session.journal.reference(line, span, name, Role::Used);
        let is_defined = matches!(
            self.assembler.kind(name),
            Kind::Label | Kind::Procedure | Kind::Assigned | Kind::Faulty | Kind::String
        );
        Ok((is_defined, end + bracket))
    }
}

/// `text` in upper case, but for its quoted literals.
fn folded(text: &[u8]) -> impl Iterator<Item = u8> {
    let mut quoted_until = 0;
    text.iter().enumerate().map(move |(at, &byte)| {
        if byte == b'"' && at >= quoted_until {
            quoted_until = quoted_end(text, at).unwrap_or(text.len());
        }
        if at < quoted_until { byte } else { byte.to_ascii_uppercase() }
    })
}
