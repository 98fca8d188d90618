//! The code that `.END NAME` adds: it calls NAME as OpenVMS would, and turns its status into Unix's.
//!
//! Linked alone, a program starts at `_start`. Linked with C, the C library's `_start` wins, and
//! calls `main`.

use object::elf;
use object::write::elf::SectionHeader;

use super::{Body, Relocation, RelocationTarget, Section};
use crate::module::{Target, Transfer};

/// NAME's value and its code address follow this, as two quadwords.
pub(crate) const CODE: [u32; 16] = [
    // _start:
    0xD340_0003, // BSR      R26, main
    0x47E0_0410, // MOV      R0, R16
    0x47E0_3400, // MOV      1, R0           the number of exit
    0x0000_0083, // CALL_PAL ^X83            a system call
    // main:
    0x23DE_FFF0, // LDA      SP, -16(SP)
    0xB75E_0000, // STQ      R26, 0(SP)
    0xC380_0000, // BR       R28, .+4
    0xA77C_0024, // LDQ      R27, 36(R28)    NAME's value, just after this code
    0xA75C_002C, // LDQ      R26, 44(R28)    and its code address
    0x47FF_0419, // CLR      R25             no arguments
    0x6B5A_4000, // JSR      R26, (R26)
    0xA75E_0000, // LDQ      R26, 0(SP)
    0x23DE_0010, // LDA      SP, 16(SP)
    0x4400_3000, // AND      R0, 1, R0       an odd status is success
    0x4400_3800, // XOR      R0, 1, R0
    0x6BFA_8001, // RET      (R26)
];

/// Each symbol's name, offset and size.
pub(crate) const SYMBOLS: [(&str, u64, u64); 2] = [("_start", 0, 16), ("main", 16, 48)];

pub(super) fn section(transfer: Transfer) -> Section<'static> {
    let code = CODE.iter().flat_map(|word| word.to_le_bytes());
    let header = SectionHeader {
        sh_type: elf::SHT_PROGBITS,
        sh_flags: elf::SHF_ALLOC | elf::SHF_EXECINSTR,
        sh_addralign: 16,
        ..SectionHeader::default()
    };
    let (mut bytes, mut relocations): (Vec<u8>, _) = (code.collect(), Vec::new());
    let (code_psect, code_offset) = transfer.code;
    for (target, addend) in
        [(transfer.value.target, transfer.value.addend), (Target::Psect(code_psect), code_offset)]
    {
        if let Target::Psect(psect) = target {
            let (offset, target) = (bytes.len() as u64, RelocationTarget::Psect(psect));
            relocations.push(Relocation { offset, kind: elf::R_ALPHA_REFQUAD, target, addend });
        }
        bytes.extend(if target == Target::Absolute { addend } else { 0 }.to_le_bytes());
    }
    // The hyphen keeps the name apart from that of any psect.
    Section { relocations, ..Section::new(".text.start-up", header, Body::Bytes(bytes)) }
}
