//! Expressions whose names have been bound, and their values.
//!
//! A symbol can be assigned many times, so pass one replaces each name with the value that it has at
//! that statement. Only a name that has none yet stays a name, for pass two.

use super::{Flags, Kind, SymbolTable};
use crate::diagnostics::{Code, Message, Outcome, advice, messages};
use crate::layout::{Operator, PsectId, Value};
use crate::names::{Name, Names};
use crate::source::Span;

/// One step of an expression in postfix order. Fixups keep these, so it is held to 16 bytes.
#[derive(Clone, Copy)]
pub(crate) enum Term {
    Number(i64),
    Address {
        psect: Option<PsectId>,
        symbol: Option<Name>,
        offset: i32,
    },
    Symbol(Name),
    /// The symbol if there is one, and otherwise this number.
    SymbolOr(Name, u32),
    Length(Name),
    Negate,
    Complement,
    Binary(Operator),
}

impl Term {
    /// Appends `operator`, or applies it on the spot if both its operands are numbers.
    #[inline]
    pub(crate) fn push_operator(terms: &mut Vec<Term>, operator: Operator) {
        match &mut terms[..] {
            [.., Term::Number(left), Term::Number(right)] if operator != Operator::Divide || *right != 0 => {
                *left = operator.apply(*left, *right);
                terms.pop();
            }
            _ => terms.push(Term::Binary(operator)),
        }
    }

    /// Appends the terms that stand for `value`.
    #[inline]
    pub(crate) fn push_value(terms: &mut Vec<Term>, value: Value) {
        let Value { psect, symbol, offset } = value;
        match (value.number(), i32::try_from(offset)) {
            (Some(number), _) => terms.push(Term::Number(number)),
            (None, Ok(offset)) => terms.push(Term::Address { psect, symbol, offset }),
            (None, Err(_)) => {
                terms.extend([
                    Term::Address { psect, symbol, offset: 0 },
                    Term::Number(offset),
                    Term::Binary(Operator::Add),
                ]);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Evaluated {
    Simple(Value),
    /// One last operation that only a linker could do.
    Complex(Value, Operator, Value),
}

pub(crate) struct Evaluator<'a> {
    names: &'a Names,
    /// The values under the top one.
    stack: Vec<Value>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(names: &'a Names) -> Evaluator<'a> {
        Evaluator { names, stack: Vec::new() }
    }

    /// The value of `terms`, which were written at `span`.
    #[inline(always)]
    pub(crate) fn evaluate(
        &mut self,
        terms: &[Term],
        symbols: &SymbolTable,
        span: Span,
    ) -> Outcome<Evaluated> {
        match *terms {
            [leaf] => self.leaf(leaf, symbols, span).map(Evaluated::Simple),
            _ => self.calculate(terms, symbols, span),
        }
    }

    fn calculate(&mut self, terms: &[Term], symbols: &SymbolTable, span: Span) -> Outcome<Evaluated> {
        self.stack.clear();
        let mut top = Value::default();
        for (index, &term) in terms.iter().enumerate() {
            let (left, operator, right) = match term {
                Term::Negate => (Value::absolute(0), Operator::Subtract, top),
                Term::Complement => (top, Operator::Xor, Value::absolute(-1)),
                Term::Binary(operator) => (self.stack.pop().unwrap_or_default(), operator, top),
                leaf => {
                    self.stack.push(top);
                    top = self.leaf(leaf, symbols, span)?;
                    continue;
                }
            };
            if operator == Operator::Divide && right.number() == Some(0) {
                return Err(messages::division_by_zero(span));
            }
            top = match left.combine(operator, right) {
                Some(value) => value,
                None if index + 1 == terms.len() => return Ok(Evaluated::Complex(left, operator, right)),
                None => {
                    return self.offset_difference(terms, symbols, span).ok_or_else(|| {
                        self.blame_undefined(messages::too_complex(span), [left, right], symbols, span)
                    });
                }
            };
        }
        Ok(Evaluated::Simple(top))
    }

    /// `terms` as one subtraction, if they only add numbers to a difference of addresses, as `EXT-.-4` does.
    #[cold]
    fn offset_difference(&self, terms: &[Term], symbols: &SymbolTable, span: Span) -> Option<Evaluated> {
        use Evaluated::{Complex, Simple};
        let mut stack = Vec::new();
        for &term in terms {
            let (right, operator, left) = match term {
                Term::Negate => (stack.pop()?, Operator::Subtract, Simple(Value::absolute(0))),
                Term::Complement => (Simple(Value::absolute(-1)), Operator::Xor, stack.pop()?),
                Term::Binary(operator) => (stack.pop()?, operator, stack.pop()?),
                leaf => {
                    stack.push(Simple(self.leaf(leaf, symbols, span).ok()?));
                    continue;
                }
            };
            stack.push(match (left, operator, right) {
                (_, Operator::Divide, Simple(divisor)) if divisor.number() == Some(0) => return None,
                (Simple(left), _, Simple(right)) => match left.combine(operator, right) {
                    Some(value) => Simple(value),
                    None if operator == Operator::Subtract => Complex(left, operator, right),
                    None => return None,
                },
                (Complex(to, _, from), Operator::Add, Simple(addend))
                | (Simple(addend), Operator::Add, Complex(to, _, from)) => {
                    Complex(to.plus(addend.number()?), Operator::Subtract, from)
                }
                (Complex(to, _, from), Operator::Subtract, Simple(right)) => {
                    Complex(to.plus(right.number()?.wrapping_neg()), operator, from)
                }
                (Simple(left), Operator::Subtract, Complex(to, _, from)) => {
                    Complex(from.plus(left.number()?), operator, to)
                }
                _ => return None,
            });
        }
        stack.pop()
    }

    /// The value of `terms` with each address taken as its offset, if they are all in one psect.
    #[cold]
    pub(crate) fn by_offsets(&mut self, terms: &[Term], symbols: &SymbolTable) -> Option<i64> {
        let (mut only_psect, span) = (None, Span::STATEMENT);
        let as_number = |&term: &Term| {
            if !matches!(term, Term::Address { .. } | Term::Symbol(_)) {
                return Some(term);
            }
            let value = self.leaf(term, symbols, span).ok()?;
            let is_usable =
                value.psect.map_or(value.symbol.is_none(), |psect| *only_psect.get_or_insert(psect) == psect);
            is_usable.then_some(Term::Number(value.offset))
        };
        let numbers: Vec<Term> = terms.iter().map(as_number).collect::<Option<_>>()?;
        match self.evaluate(&numbers, symbols, span) {
            Ok(Evaluated::Simple(value)) => value.number(),
            _ => None,
        }
    }

    #[inline(always)]
    fn leaf(&self, term: Term, symbols: &SymbolTable, span: Span) -> Outcome<Value> {
        match term {
            Term::Number(number) => Ok(Value::absolute(number)),
            Term::Address { psect, symbol, offset } => Ok(Value { psect, symbol, offset: offset.into() }),
            Term::Symbol(name) => {
                symbols.get(name).term(name).ok_or_else(|| self.not_a_value(name, symbols, span))
            }
            Term::SymbolOr(name, default) => {
                Ok(symbols.get(name).term(name).unwrap_or(Value::absolute(default.into())))
            }
            Term::Length(name) => match symbols.get(name) {
                entry if matches!(entry.kind, Kind::Label | Kind::Procedure | Kind::Assigned) => {
                    Ok(Value::absolute(entry.length.into()))
                }
                entry if entry.kind == Kind::Faulty => Err(Message::FOLLOW_ON),
                entry => Err(messages::no_length(span, self.names.spelling(name), entry.kind)),
            },
            Term::Negate | Term::Complement | Term::Binary(_) => unreachable!("not a leaf"),
        }
    }

    /// Why `name` cannot stand in an expression.
    #[cold]
    pub(crate) fn not_a_value(&self, name: Name, symbols: &SymbolTable, span: Span) -> Message {
        let (entry, spelling) = (symbols.get(name), self.names.spelling(name));
        match entry.kind {
            Kind::Faulty => return Message::FOLLOW_ON,
            Kind::Register => messages::register_in_expression(span, &spelling),
            Kind::String => messages::string_in_expression(span, &spelling),
            Kind::Undefined => messages::temporary_label_undefined(span, &spelling),
            kind => messages::not_a_number(span, &spelling, kind),
        }
        .about(&spelling)
    }

    /// `message`, unless one of `values` is external only because nothing defines it. Then that is the
    /// mistake to report.
    #[cold]
    pub(crate) fn blame_undefined(
        &self,
        message: Message,
        values: [Value; 2],
        symbols: &SymbolTable,
        span: Span,
    ) -> Message {
        let is_undeclared = |name: &Name| symbols.get(*name).flags.contains(Flags::IMPLIED);
        let Some(name) = values.into_iter().filter_map(Value::as_external).find(is_undeclared) else {
            return message;
        };
        let spelling = self.names.spelling(name);
        if let Some(advice) = advice::on_calling_symbol(&spelling) {
            return messages::undefined_and_needed(span, &spelling).about(&spelling).advising(Some(advice));
        }
        let if_external = match message.code() {
            Some(Code::NOTELF) => {
                Some("if it is another module's, `--format=vms` and `--link` can take this value")
            }
            Some(Code::INVBRTGT) => {
                Some("if it is another module's, branch around a `BR`, which can reach it")
            }
            _ => None,
        };
        let message = match &*spelling {
            [b'$', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => {
                messages::dollar_register(span, &spelling)
            }
            _ => match advice::definition_macro(&spelling) {
                Some(definer) => messages::undefined_system_symbol(span, &spelling, definer),
                None => messages::undefined_and_needed(span, &spelling).advising(if_external),
            },
        };
        message.about(&spelling).suggesting(symbols.likely_meant(self.names, name))
    }
}
