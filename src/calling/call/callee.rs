//! How a `$CALL` reaches its callee: through a linkage pair, or by a branch.

use crate::calling::emitter::{Emitter, MachineOperand};
use crate::calling::registers::{FP, PV, RegisterSet};
use crate::calling::{Argument, Calling};
use crate::diagnostics::{Outcome, messages};
use crate::isa::{Bank, Register};
use crate::layout::Value;
use crate::names::Name;
use crate::symbols::Flags;

/// How far back `BSR` reaches, less more room than the loads of any call take.
const BRANCH_REACH: i64 = (4 << 20) - (16 << 10);

/// How the call finds its callee.
pub(super) struct Callee {
    /// Of its linkage pair, or for a direct call of its descriptor.
    pub(super) address: Location,
    /// The label to branch to, for a direct call.
    pub(super) entry: Option<Name>,
}

/// A place in the linkage section.
pub(super) enum Location {
    /// A symbol that `.BASE` reaches through these registers.
    Symbol(String, RegisterSet),
    /// An expression for its distance from what the register of `RLS` holds.
    Distance(String, Register),
    /// R27 has been pointed at it.
    InR27,
}

impl Location {
    pub(super) fn reads(&self) -> RegisterSet {
        match *self {
            Location::Symbol(_, bases) => bases,
            Location::Distance(_, register) => register.into(),
            Location::InR27 => PV.into(),
        }
    }

    /// An operand for the quadword there, or for the next.
    pub(super) fn operand(&self, is_next: bool) -> MachineOperand {
        let step = if is_next { "+8" } else { "" };
        match self {
            Location::Symbol(symbol, _) => MachineOperand::Text(format!("{symbol}{step}")),
            Location::Distance(distance, register) => {
                MachineOperand::Promised(format!("{distance}{step}"), *register)
            }
            Location::InR27 => MachineOperand::Displaced(8 * i64::from(is_next), PV),
        }
    }
}

/// What `RLS` and `LS` say.
#[derive(Clone, Copy)]
struct LinkageBase<'a> {
    register: Register,
    text: Argument<'a>,
    /// Unless it is a label further down.
    value: Option<Value>,
}

impl Calling {
    pub(super) fn find_callee(&mut self, out: &mut Emitter, name: Name) -> Option<Callee> {
        let base = self.linkage_base(out).map_err(|message| out.report(message)).ok()?;
        if let Some(callee) = self.direct_callee(out, name, base) {
            return Some(callee);
        }
        let given = base.and_then(|base| base.value?.psect).filter(|_| self.routine.is_none());
        let psect = given.or_else(|| self.linkage_psect(out));
        let locate = |out: &mut Emitter, pair: Value| locate(out, "$LP", &[pair, pair.plus(8)], base);
        let pair = self.find_pair(out, name, psect, |out, pair| locate(out, pair).is_some())?;
        let Some(address) = locate(out, pair) else {
            let (at, callee) = (out.argument("NAME").span, out.session.spelling(name));
            out.report(
                match base.map(|base| (base.text, base.value.and_then(|ls| pair.distance_from(ls)))) {
                    None => messages::pair_not_reached(at, callee),
                    Some((ls, Some(distance))) => messages::pair_too_far(ls.span, callee, distance),
                    Some((ls, None)) => messages::not_in_linkage_psect(ls.span, ls.quote()),
                },
            );
            return None;
        };
        Some(Callee { address, entry: None })
    }

    /// A local routine that is defined above, in this psect, needs no pair.
    fn direct_callee(&self, out: &mut Emitter, name: Name, base: Option<LinkageBase>) -> Option<Callee> {
        let entry = self.procedures.get(&name).filter(|_| out.argument("LOCAL").is("TRUE"))?.entry;
        let (code, (psect, location)) = (out.value_of(entry)?, out.program().place()?);
        let is_near =
            code.psect == Some(psect) && (0..BRANCH_REACH).contains(&location.wrapping_sub(code.offset));
        if !is_near
            || base.is_some_and(|base| base.value.is_none())
            || out.program().entry_of(name).flags.contains(Flags::WEAK)
        {
            return None;
        }
        let (descriptor, symbol) = (out.value_of(name)?, out.spelling(name));
        let address = locate(out, &symbol, &[descriptor], base)?;
        Some(Callee { address, entry: Some(entry) })
    }

    fn linkage_base<'a>(&self, out: &mut Emitter<'a>) -> Outcome<Option<LinkageBase<'a>>> {
        let (register, address) = (out.given("RLS"), out.given("LS"));
        if self.routine.is_none() && register.is_some() != address.is_some() {
            return Err(messages::half_a_linkage_base(register.or(address).unwrap_or_default().span));
        }
        let Some(written) = register else { return Ok(None) };
        let Some(register) = out.register_in(Bank::Integer, written).filter(|it| it.number <= FP.number)
        else {
            return Err(messages::bad_linkage_register(written.span, written.quote()));
        };
        let text = address.unwrap_or(Argument { text: b"$LS", span: written.span });
        let value = out.evaluate(text);
        // Only in a routine is the pair's psect known without LS.
        if value.is_none() && self.routine.is_none() {
            return Err(messages::not_in_linkage_psect(text.span, text.quote()));
        }
        Ok(Some(LinkageBase { register, text, value }))
    }
}

/// How to reach `symbol`, whose value is the first of `addresses`. SP will not do, as the call moves it.
fn locate(
    out: &mut Emitter,
    symbol: &str,
    addresses: &[Value],
    base: Option<LinkageBase>,
) -> Option<Location> {
    let Some(LinkageBase { register, text, value }) = base else {
        let base_of = |&address| Some(out.program().reach(address)?.0).filter(|it| it.number <= FP.number);
        let bases: Option<Vec<_>> = addresses.iter().map(base_of).collect();
        return Some(Location::Symbol(symbol.into(), RegisterSet::of(bases?)));
    };
    let fits =
        |origin, address: &Value| address.distance_from(origin).is_some_and(|it| i16::try_from(it).is_ok());
    let is_in_reach = value.is_none_or(|origin| addresses.iter().all(|address| fits(origin, address)));
    is_in_reach.then(|| Location::Distance(format!("{symbol}-<{text}>"), register))
}
