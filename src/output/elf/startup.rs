//! The code that `.END NAME` adds: it calls NAME as OpenVMS would, and turns its status into Unix's.
//!
//! Linked alone, a program starts at `_start`. Linked with C, the C library's `_start` wins, and
//! calls `main`. Either would be entered at its descriptor if it were a procedure's own name, so such
//! a procedure gets this code too, and its descriptor another name.

use object::elf;
use object::write::elf::SectionHeader;

use super::{Relocation, RelocationTarget, Section, SectionData};
use crate::layout::PsectId;
use crate::module::{Address, Binding, Symbol, SymbolKind, Target};
use crate::output::Report;

/// NAME's value and its code address follow this, as two quadwords.
pub(crate) const CODE: [u32; 20] = [
    // _start:
    0xD340_0003, // BSR      R26, main
    0x47E0_0410, // MOV      R0, R16
    0x47E0_3400, // MOV      1, R0           the number of exit
    0x0000_0083, // CALL_PAL ^X83            a system call
    // main:
    0x23DE_FFF0, // LDA      SP, -16(SP)
    0xB75E_0000, // STQ      R26, 0(SP)
    0xC380_0000, // BR       R28, .+4
    0xA77C_0034, // LDQ      R27, 52(R28)    NAME's value, just after this code
    0xA75C_003C, // LDQ      R26, 60(R28)    and its code address
    0x47FF_041F, // NOP                      room for REBASING
    0x47FF_041F, // NOP
    0x47FF_0419, // CLR      R25             no arguments
    0x6B5A_4000, // JSR      R26, (R26)
    0xA75E_0000, // LDQ      R26, 0(SP)
    0x23DE_0010, // LDA      SP, 16(SP)
    0x4400_3000, // AND      R0, 1, R0       an odd status is success
    0x4400_3800, // XOR      R0, 1, R0
    0x6BFA_8001, // RET      (R26)
    0x47FF_041F, // NOP                      up to a multiple of 16 bytes
    0x47FF_041F, // NOP
];

/// In an object the two quadwords are counted from R28, so that a position-independent program needs no
/// relocation of its code. Each of these words then takes the place of a `NOP`, at its index.
const REBASING: [(usize, u32); 2] = [
    (9, 0x437C_041B),  // ADDQ     R27, R28, R27
    (10, 0x435C_041A), // ADDQ     R26, R28, R26
];
/// The offset that R28 holds.
const BASE: i64 = 28;

/// Each symbol's name, offset and size.
pub(crate) const SYMBOLS: [(&str, u64, u64); 2] = [("_start", 0, 16), ("main", 16, 56)];

/// The code, and the two quadwords after it.
const COPY_SIZE: u64 = size_of_val(&CODE) as u64 + 16;

pub(super) fn is_reserved(name: &[u8]) -> bool {
    SYMBOLS.iter().any(|(reserved, ..)| reserved.as_bytes() == name)
}

/// What one copy of the code calls: the value for R27, and the code address.
type Callee = (Address, (PsectId, i64));

/// One of [`SYMBOLS`], as a module defines it.
pub(super) struct StartupSymbol {
    pub(super) name: &'static str,
    pub(super) binding: Binding,
    pub(super) offset: u64,
    pub(super) size: u64,
}

/// A module's start-up code. It has two copies if `_start` and `main` lead to different places.
#[derive(Default)]
pub(super) struct Startup {
    callees: Vec<Callee>,
    pub(super) symbols: Vec<StartupSymbol>,
}

impl Startup {
    pub(super) fn of(report: &Report) -> Startup {
        let mut startup = Startup::default();
        for (name, offset, size) in SYMBOLS {
            let Some((callee, binding)) = callee(report, name) else { continue };
            if startup.callees.last() != Some(&callee) {
                startup.callees.push(callee);
            }
            let offset = offset + COPY_SIZE * (startup.callees.len() as u64 - 1);
            startup.symbols.push(StartupSymbol { name, binding, offset, size });
        }
        startup
    }

    pub(super) fn section(&self) -> Option<Section<'static>> {
        let (mut bytes, mut relocations) = (Vec::new(), Vec::new());
        for &(value, (psect, entry)) in &self.callees {
            let (mut code, mut quadwords) = (CODE, Vec::new());
            let addresses = [value, Address { target: Target::Psect(psect), addend: entry }];
            for (Address { target, addend }, (index, rebase)) in addresses.into_iter().zip(REBASING) {
                let within = size_of_val(&CODE) + quadwords.len();
                if let Target::Psect(psect) = target {
                    code[index] = rebase;
                    relocations.push(Relocation {
                        offset: (bytes.len() + within) as u64,
                        kind: elf::R_ALPHA_SREL64,
                        target: RelocationTarget::Psect(psect),
                        addend: addend + within as i64 - BASE,
                    });
                }
                quadwords.extend(if target == Target::Absolute { addend } else { 0 }.to_le_bytes());
            }
            bytes.extend(code.into_iter().flat_map(u32::to_le_bytes).chain(quadwords));
        }
        let header = SectionHeader {
            sh_type: elf::SHT_PROGBITS,
            sh_flags: elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            sh_addralign: 16,
            ..SectionHeader::default()
        };
        // The hyphen keeps the name apart from that of any psect.
        (!bytes.is_empty()).then(|| Section {
            relocations,
            ..Section::new(".text.start-up", header, SectionData::Bytes(bytes))
        })
    }
}

/// What the start-up symbol `name` leads to, unless the module exports a plain symbol of that name.
fn callee(report: &Report, name: &str) -> Option<(Callee, Binding)> {
    let module = report.module;
    let aliased = module.aliases.keys().copied();
    let is_own = |symbol: &&Symbol| {
        symbol.binding != Binding::Local
            && symbol.kind != SymbolKind::External
            && *module.object_name(report.names, symbol.name) == *name.as_bytes()
    };
    match aliased
        .chain(report.names.find(name.as_bytes()))
        .filter_map(|name| module.symbol(name))
        .find(is_own)
    {
        Some(own) => module
            .procedure(own.name)
            .map(|it| ((own.value.into(), (it.psect, it.entry as i64)), own.binding)),
        None => module.transfer.map(|transfer| ((transfer.value, transfer.code), Binding::Weak)),
    }
}
