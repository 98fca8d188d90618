//! The operands of an instruction that `$OPDEF` has defined.

use std::fmt;

use crate::calling::Argument;
use crate::calling::emitter::Emitter;
use crate::diagnostics::{Outcome, messages};
use crate::isa::Bank;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Register(Bank),
    /// The first operand of the memory and branch formats.
    AnyRegister,
    Indirect,
    Literal,
    LiteralOrRegister,
    Displacement,
    BranchOffset,
}

pub(super) const TYPES: &[(&str, Type)] = &[
    ("IREGISTER", Type::Register(Bank::Integer)),
    ("FREGISTER", Type::Register(Bank::Floating)),
    ("INDIRECT", Type::Indirect),
    ("LITERAL", Type::Literal),
    ("LIT_IREG", Type::LiteralOrRegister),
    ("DISPLACEMENT", Type::Displacement),
    ("BRANCH_OFFSET", Type::BranchOffset),
];

pub(super) struct Parameter {
    pub(super) of_type: Type,
    pub(super) default: Option<Vec<u8>>,
}

impl Parameter {
    pub(super) fn required(of_type: Type) -> Parameter {
        Parameter { of_type, default: None }
    }

    pub(super) fn optional(of_type: Type, default: impl Into<Vec<u8>>) -> Parameter {
        Parameter { of_type, default: Some(default.into()) }
    }
}

/// A number, or the expression for one that is not known yet.
pub(super) enum Number {
    Known(i64),
    Later(String),
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Known(number) => number.fmt(formatter),
            Number::Later(expression) => write!(formatter, "<{expression}>"),
        }
    }
}

/// What `%OPn` stands for. That of a displacement has two parts.
pub(super) struct OperandValue {
    pub(super) number: Number,
    pub(super) base: u8,
}

impl Type {
    /// Whether `operand` has the form of this type.
    fn admits(self, out: &mut Emitter, operand: Argument) -> bool {
        let (register, is_based) = (out.register_named(operand.text), operand.split_base().is_some());
        match self {
            Type::Register(bank) => register.is_some_and(|register| register.bank == bank),
            Type::AnyRegister => register.is_some(),
            Type::Indirect | Type::Displacement => is_based,
            Type::Literal | Type::BranchOffset => register.is_none() && !is_based,
            Type::LiteralOrRegister => !is_based,
        }
    }

    /// The error is the rule that `operand` breaks.
    pub(super) fn value(self, out: &mut Emitter, operand: Argument) -> Result<OperandValue, &'static str> {
        let register = out.register_named(operand.text);
        let number = match (self, register) {
            (Type::Register(bank), Some(register)) if register.bank == bank => {
                Number::Known(register.number.into())
            }
            (Type::Register(Bank::Floating), _) => return Err("a floating register"),
            (Type::Register(_) | Type::AnyRegister, _) => return Err("an integer register"),
            (Type::Indirect, _) => match based(out, operand) {
                Some((displacement, base)) if displacement.is_empty() => Number::Known(base.into()),
                _ => return Err("an integer register in parentheses"),
            },
            (Type::Displacement, _) => {
                let (displacement, base) =
                    based(out, operand).ok_or("a displacement and an integer register, as in `8(R4)`")?;
                let number = displacement.given().map_or(Number::Known(0), |it| number(out, it));
                return Ok(OperandValue { number, base });
            }
            (Type::LiteralOrRegister, Some(register)) if register.bank == Bank::Integer => {
                Number::Known(16 * i64::from(register.number))
            }
            (Type::Literal | Type::LiteralOrRegister, Some(_)) => return Err("a literal, not this register"),
            (Type::Literal, None) => number(out, operand),
            (Type::LiteralOrRegister, None) => match number(out, operand) {
                Number::Known(literal) => Number::Known(literal << 1 | 1),
                later => Number::Later(format!("{later}*2+1")),
            },
            (Type::BranchOffset, Some(_)) => return Err("an address in this psect, not a register"),
            (Type::BranchOffset, None) => branch_offset(out, operand)?,
        };
        Ok(OperandValue { number, base: 0 })
    }
}

fn based<'a>(out: &mut Emitter, operand: Argument<'a>) -> Option<(Argument<'a>, u8)> {
    let (displacement, base) = operand.split_base()?;
    Some((displacement, out.register_in(Bank::Integer, base)?.number))
}

fn number(out: &mut Emitter, operand: Argument) -> Number {
    let expression = operand.without_prefix("#").unwrap_or(operand);
    let known = out.evaluate(expression).and_then(|value| value.number());
    known.map_or_else(|| Number::Later(expression.to_string()), Number::Known)
}

fn branch_offset(out: &mut Emitter, target: Argument) -> Result<Number, &'static str> {
    match (out.evaluate(target), out.program().place()) {
        (Some(target), Some((psect, location))) if target.psect == Some(psect) => {
            let bytes = target.offset.wrapping_sub(location).wrapping_sub(4);
            if bytes % 4 == 0 {
                Ok(Number::Known(bytes / 4))
            } else {
                Err("a whole number of longwords away")
            }
        }
        _ => Ok(Number::Later(format!("<{target}>-.-4@-2"))),
    }
}

/// The index of the operand that `%OPn` names.
pub(super) fn operand_index(text: Argument, count: usize) -> Option<usize> {
    let number: usize = std::str::from_utf8(text.without_prefix("%OP")?.text).ok()?.parse().ok()?;
    number.checked_sub(1).filter(|&index| index < count)
}

pub(super) fn read_defaults(out: &Emitter, parameters: &mut [Parameter]) {
    for item in out.argument("DEFAULTS").items() {
        let parts = item.split_at_first(b'=');
        match parts.and_then(|(name, text)| Some((operand_index(name, parameters.len())?, text.given()?))) {
            Some((index, text)) => parameters[index].default = Some(text.text.to_vec()),
            None => out.report(messages::bad_default(item.span, item.quote(), parameters.len())),
        }
    }
}

/// An operand for each parameter. One with a default may be left out, comma and all, where the next
/// operand cannot be meant for it.
pub(super) fn with_defaults<'a>(
    out: &mut Emitter,
    mnemonic: &str,
    parameters: &'a [Parameter],
    written: Argument<'a>,
) -> Outcome<Vec<Argument<'a>>> {
    let fields = written.fields(b',');
    if let Some(surplus) = fields.get(parameters.len()) {
        return Err(messages::too_many_new_operands(
            surplus.span.to(written.span),
            mnemonic,
            parameters.len(),
        ));
    }
    let (mut rest, mut operands, span) = (&fields[..], Vec::new(), out.invocation.operator);
    let mut required = parameters.iter().filter(|parameter| parameter.default.is_none()).count();
    for (index, parameter) in parameters.iter().enumerate() {
        let default = parameter.default.as_deref().map(|text| Argument { text, span });
        required -= usize::from(default.is_none());
        let may_be_left_out = default.is_some() && rest.len() < parameters.len() - index;
        let next = rest.first().and_then(|next| next.given());
        let is_left_out = may_be_left_out
            && next.is_some_and(|next| rest.len() <= required || !parameter.of_type.admits(out, next));
        let operand = if is_left_out { None } else { rest.split_off_first().and(next) };
        operands.push(
            operand.or(default).ok_or_else(|| messages::new_operand_missing(span, index + 1, mnemonic))?,
        );
    }
    Ok(operands)
}
