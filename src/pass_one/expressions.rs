//! Binding the names of an expression, and its value at this statement.

use super::forward_uses::ForwardUse;
use super::placement::CODE_PSECT;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::journal::Role;
use crate::layout::{Operator, Value};
use crate::names::Name;
use crate::source::text::words;
use crate::source::{Line, Span};
use crate::symbols::{Evaluated, Flags, Kind, Term};
use crate::syntax::{Form, Node, Operand};

/// What became of an expression's names.
pub(super) enum Bound {
    Known(Evaluated),
    /// The first that has no value yet.
    Unknown(Name, Span),
}

/// When an expression must have its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum When {
    Now,
    /// By the end of the source.
    Later,
}

impl Pass<'_> {
    /// The value of an expression that is only numbers with an operator between each two, as most are.
    #[inline]
    pub(super) fn plain_number(&self, statement: &Statement, operand: &Operand) -> Option<i64> {
        let [(first, _), rest @ ..] = statement.tree.nodes(operand) else {
            return self.number_at(Node::Name(operand.name?));
        };
        let (mut number, (steps, [])) = (self.number_at(*first)?, rest.as_chunks()) else { return None };
        for step in steps {
            number = match *step {
                [_, (Node::Binary(Operator::Divide), _)] => return None,
                [(right, _), (Node::Binary(operator), _)] => operator.apply(number, self.number_at(right)?),
                _ => return None,
            };
        }
        Some(number)
    }

    #[inline]
    fn number_at(&self, node: Node) -> Option<i64> {
        match node {
            Node::Number(number) => Some(number),
            // The journal must hear of each use.
            Node::Name(name) if !self.session.journal.is_on() => {
                self.partial.symbols.get(name).term(name)?.number()
            }
            _ => None,
        }
    }

    /// Appends the terms of an expression to the fixups' store, and evaluates them if it can.
    #[inline(always)]
    pub(super) fn bind(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        role: Role,
        when: When,
    ) -> Outcome<Bound> {
        let first = self.partial.fixups.terms.len();
        if let Some((name, span)) = self.push_terms(statement, operand, role, when)? {
            return Ok(Bound::Unknown(name, span));
        }
        let terms = &self.partial.fixups.terms[first..];
        self.evaluator.evaluate(terms, &self.partial.symbols, operand.span).map(Bound::Known)
    }

    /// The result is the first name that has no value yet, if there is one.
    #[inline(always)]
    pub(super) fn push_terms(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        role: Role,
        when: When,
    ) -> Outcome<Option<(Name, Span)>> {
        let mut unknown = None;
        if let Some(name) = operand.name {
            self.note_operand(statement.line, operand.span, name, role);
            self.bind_name(name, operand.span, &mut unknown)?;
        }
        for &(node, span) in statement.tree.nodes(operand) {
            let term = match node {
                Node::Number(number) => Term::Number(number),
                Node::Negate => Term::Negate,
                Node::Complement => Term::Complement,
                Node::Binary(operator) => {
                    Term::push_operator(&mut self.partial.fixups.terms, operator);
                    continue;
                }
                Node::Here => {
                    let here = self
                        .psects
                        .current()
                        .ok_or_else(|| messages::no_psect(span, ".", CODE_PSECT))?
                        .here();
                    Term::push_value(&mut self.partial.fixups.terms, here);
                    continue;
                }
                Node::Name(name) => {
                    self.session.journal.reference(statement.line, span, name, role);
                    self.bind_name(name, span, &mut unknown)?;
                    continue;
                }
                Node::Temporary(number) => {
                    // What can wait must see whether this part of the block defines the number again.
                    let defined = if when == When::Now { self.defined_temporary(number) } else { None };
                    let name = defined.unwrap_or_else(|| self.temporary_label(number));
                    self.session.journal.temporary(statement.line, span, name, role);
                    self.bind_name(name, span, &mut unknown)?;
                    continue;
                }
                Node::Length(name) => {
                    self.session.journal.reference(statement.line, span, name, Role::Used);
                    self.bind_length(name, span, &mut unknown)
                }
            };
            self.partial.fixups.terms.push(term);
        }
        Ok(unknown)
    }

    /// Records a reference by an operand that is only `name`, perhaps in brackets.
    #[inline]
    pub(super) fn note_operand(&self, line: &Line, operand: Span, name: Name, role: Role) {
        if self.session.journal.is_on() {
            self.session.journal.reference(line, name_within(line, operand), name, role);
        }
    }

    #[inline(always)]
    fn bind_name(&mut self, name: Name, span: Span, unknown: &mut Option<(Name, Span)>) -> Outcome<()> {
        let entry = self.partial.symbols.get(name);
        match entry.term(name) {
            Some(value) => Term::push_value(&mut self.partial.fixups.terms, value),
            None if entry.kind == Kind::Undefined => {
                unknown.get_or_insert((name, span));
                self.partial.fixups.terms.push(Term::Symbol(name));
            }
            None => return Err(self.evaluator.not_a_value(name, &self.partial.symbols, span)),
        }
        Ok(())
    }

    fn bind_length(&self, name: Name, span: Span, unknown: &mut Option<(Name, Span)>) -> Term {
        let symbols = &self.partial.symbols;
        let is_unmeasured = |name| symbols.get(name).flags.contains(Flags::UNMEASURED);
        let measured = if is_unmeasured(name) { self.labels.length_source(name) } else { name };
        let entry = symbols.get(measured);
        if entry.kind == Kind::Undefined || is_unmeasured(measured) {
            unknown.get_or_insert((name, span));
        } else if entry.kind == Kind::Assigned {
            return Term::Number(entry.length.into());
        }
        Term::Length(measured)
    }

    /// Evaluates an expression, and keeps nothing of it.
    #[inline]
    fn evaluate(&mut self, statement: &Statement, operand: &Operand) -> Outcome<Bound> {
        if operand.form != Form::Expression {
            return Err(not_an_expression(statement, operand));
        }
        if let Some(number) = self.plain_number(statement, operand) {
            return Ok(Bound::Known(Evaluated::Simple(Value::absolute(number))));
        }
        let first = self.partial.fixups.terms.len();
        let bound = self.bind(statement, operand, Role::Used, When::Now);
        self.partial.fixups.terms.truncate(first);
        bound
    }

    pub(super) fn value_if_known(&mut self, statement: &Statement, operand: &Operand) -> Option<Value> {
        if let Ok(Bound::Known(Evaluated::Simple(value))) = self.evaluate(statement, operand) {
            Some(value)
        } else {
            None
        }
    }

    /// The value of an expression with each address taken as its offset, if they are all in one psect.
    /// That is how the text stage reads `<.&7>`, which is no number and no address.
    #[cold]
    pub(super) fn by_offsets(&mut self, statement: &Statement, operand: &Operand) -> Option<i64> {
        let first = self.partial.fixups.terms.len();
        let is_whole = operand.form == Form::Expression
            && matches!(self.push_terms(statement, operand, Role::Used, When::Now), Ok(None));
        let terms = self.partial.fixups.terms.split_off(first);
        self.evaluator.by_offsets(is_whole.then_some(&terms)?, &self.partial.symbols)
    }

    /// The value of an expression that `needed_by` needs at this statement. It may be external.
    #[inline]
    pub(super) fn known(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        needed_by: &'static str,
        code: Code,
    ) -> Outcome<Value> {
        let line = statement.line;
        match self.evaluate(statement, operand)? {
            Bound::Known(Evaluated::Simple(value)) => Ok(value),
            Bound::Known(Evaluated::Complex(..)) => {
                Err(messages::known_only_when_linked(operand.span, needed_by).coded(code))
            }
            Bound::Unknown(name, span) => {
                self.forward_uses.note(self.session, line, ForwardUse { name, span, needed_by, code });
                Err(Message::FOLLOW_ON)
            }
        }
    }

    /// The same, for a number or an address in this module.
    #[inline]
    pub(super) fn known_here(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        needed_by: &'static str,
    ) -> Outcome<Value> {
        let value = self.known(statement, operand, needed_by, Code::EXPRESEXP)?;
        if value.as_external().is_some() {
            Err(messages::known_only_when_linked(operand.span, needed_by))
        } else {
            Ok(value)
        }
    }

    pub(super) fn known_number(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        needed_by: &'static str,
    ) -> Outcome<i64> {
        self.known_number_or(statement, operand, needed_by, Code::EXPRESEXP)
    }

    /// The same, with the code under which to report a name that has no value yet.
    pub(super) fn known_number_or(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        needed_by: &'static str,
        code: Code,
    ) -> Outcome<i64> {
        let value = self.known(statement, operand, needed_by, code)?;
        value.number().ok_or_else(|| match value.psect {
            Some(_) => messages::address_for_number(operand.span, needed_by),
            None => messages::known_only_when_linked(operand.span, needed_by),
        })
    }
}

fn name_within(line: &Line, operand: Span) -> Span {
    let word = words(line.slice(operand)).next();
    word.map_or(operand, |word| Span { start: operand.start + word.start, end: operand.start + word.end })
}

/// Explains an operand that has some form other than a plain expression.
#[cold]
pub(super) fn not_an_expression(statement: &Statement, operand: &Operand) -> Message {
    match operand.form {
        Form::Based(..) => messages::parentheses_do_not_group(operand.span),
        Form::Error => Message::FOLLOW_ON,
        Form::Text => messages::string_for_number(operand.span),
        _ => messages::expected(
            Span { end: operand.span.start + 1, ..operand.span },
            "an expression",
            format!("`{}`", statement.line.quote(operand.span)),
        ),
    }
}
