//! The types of a procedure's result and arguments: its signature block, and the codes for R25.
//!
//! | Bits of a block | Hold |
//! |---|---|
//! | 3:0 | The result's code |
//! | 27:4 | Four bits for each of the first six arguments |
//! | 29:28 | The other arguments are: 0 all Q, 1 all I32, 3 mixed |
//! | 30 | `USES_VAX_ARGLIST` |
//! | 39:32 | The count of arguments |
//! | 40 and up | Two bits for each argument from the seventh |

use super::emitter::Emitter;
use super::registers::{MOST_ARGUMENTS, REGISTER_ARGUMENTS};
use crate::diagnostics::messages;

#[rustfmt::skip]
pub(super) const RESULTS: &[(&str, u8)] = &[
    ("I64", 0), ("D64", 1), ("I32", 2), ("U32", 3), ("FF", 4), ("FD", 5), ("FG", 6), ("FS", 7), ("FT", 8),
    ("FFC", 11), ("FDC", 12), ("FGC", 13), ("FSC", 14), ("FTC", 15),
];
pub(super) const IN_REGISTER: &[(&str, u8)] =
    &[("Q", 1), ("I32", 2), ("U32", 3), ("FF", 4), ("FD", 5), ("FG", 6), ("FS", 7), ("FT", 8)];
const IN_MEMORY: &[(&str, u8)] = &[("Q", 0), ("I32", 2)];

/// What R25 tells a callee: the count of arguments, and the floating format of each of the first six.
#[derive(Clone, Copy, Default)]
pub(super) struct ArgumentInformation(u32);

impl ArgumentInformation {
    /// A format is 0 for an integer, and 1 to 5 for F, D, G, S and T.
    pub(super) fn new(formats: impl ExactSizeIterator<Item = u8>) -> ArgumentInformation {
        let count = formats.len().min(MOST_ARGUMENTS) as u32;
        let fields = formats.take(REGISTER_ARGUMENTS).zip((8..).step_by(3));
        ArgumentInformation(fields.fold(count, |bits, (format, at)| bits | u32::from(format) << at))
    }

    /// From the codes of [`IN_REGISTER`], whose floating ones are in the same order.
    pub(super) fn of_types(codes: &[u8]) -> ArgumentInformation {
        ArgumentInformation::new(codes.iter().map(|code| code.saturating_sub(3)))
    }

    pub(super) fn count(self) -> usize {
        (self.0 & 0xFF) as usize
    }

    /// The same formats, for a call that passes `count` arguments.
    pub(super) fn with_count(self, count: usize) -> ArgumentInformation {
        let format = |index: usize| (self.0.unbounded_shr(8 + 3 * index as u32) & 7) as u8;
        ArgumentInformation::new((0..count).map(format))
    }

    pub(super) fn bits(self) -> i64 {
        self.0.into()
    }
}

#[derive(Default)]
pub(super) struct Signature {
    pub(super) result: u8,
    /// With no block, whether the descriptor claims the default signature.
    pub(super) is_default: bool,
    pub(super) block: Vec<u64>,
    pub(super) arguments: ArgumentInformation,
}

impl Signature {
    pub(super) fn read(out: &Emitter) -> Signature {
        let result = out.keyword("FUNC_RETURN", RESULTS).unwrap_or(0);
        let is_default = out.truth("DEFAULT_SIGNATURE");
        if out.given("ARGLIST").or(out.given("USES_VAX_ARGLIST")).is_none() {
            return Signature { result, is_default: is_default.unwrap_or(true), ..Signature::default() };
        }
        if is_default == Some(true) {
            let span = out.argument("DEFAULT_SIGNATURE").span;
            out.report(messages::parameters_conflict(
                span,
                "DEFAULT_SIGNATURE=TRUE",
                "ARGLIST or USES_VAX_ARGLIST",
            ));
        }
        let types = argument_types(out);
        let block = block(result, &types, out.is_true("USES_VAX_ARGLIST"));
        Signature { result, is_default: false, block, arguments: ArgumentInformation::of_types(&types) }
    }
}

fn argument_types(out: &Emitter) -> Vec<u8> {
    let list = out.argument("ARGLIST");
    let words = list.items();
    if words.len() > MOST_ARGUMENTS {
        out.report(messages::too_many_in_list(list.span, "ARGLIST", words.len(), MOST_ARGUMENTS));
    }
    let code = |(index, word)| {
        let table = if index < REGISTER_ARGUMENTS { IN_REGISTER } else { IN_MEMORY };
        out.choose(format_args!("type {} of ARGLIST", index + 1), word, table).unwrap_or(0)
    };
    words.into_iter().take(MOST_ARGUMENTS).enumerate().map(code).collect()
}

fn block(result: u8, types: &[u8], uses_vax_list: bool) -> Vec<u64> {
    let (in_registers, in_memory) = types.split_at(types.len().min(REGISTER_ARGUMENTS));
    let summary = match in_memory.iter().filter(|&&code| code != 0).count() {
        0 => 0,
        longwords if longwords == in_memory.len() => 1,
        _ => 3,
    };
    let fixed = [(result, 0), (summary, 28), (uses_vax_list.into(), 30), (types.len() as u8, 32)];
    let fields = (fixed.into_iter())
        .chain(in_registers.iter().copied().zip((4..).step_by(4)))
        .chain(in_memory.iter().copied().zip((40..).step_by(2)));
    let mut block = vec![0; (40 + 2 * in_memory.len()).div_ceil(64)];
    fields.for_each(|(code, at): (u8, usize)| block[at / 64] |= u64::from(code) << (at % 64));
    block
}
