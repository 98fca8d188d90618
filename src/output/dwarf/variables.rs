//! Labels on data, as variables of the type that their directive stores.

use foldhash::HashMap;
use gimli::write::{AttributeValue, Expression, Unit};
use gimli::{DW_ATE_float, DW_ATE_signed, DW_ATE_unsigned_char, DwAte};

use super::address;
use crate::module::Binding;
use crate::output::Report;

/// The directives whose data a debugger can show, with the name, encoding and size of their type.
const TYPES: [(&[&str], &str, DwAte, u8); 7] = [
    (&[".BYTE", ".SIGNED_BYTE", ".BLKB"], "byte", DW_ATE_signed, 1),
    (&[".WORD", ".SIGNED_WORD", ".BLKW"], "word", DW_ATE_signed, 2),
    (&[".LONG", ".BLKL"], "longword", DW_ATE_signed, 4),
    (&[".QUAD", ".ADDRESS", ".BLKQ", ".BLKA"], "quadword", DW_ATE_signed, 8),
    (&[".S_FLOATING", ".BLKS"], "s_floating", DW_ATE_float, 4),
    (&[".T_FLOATING", ".BLKT"], "t_floating", DW_ATE_float, 8),
    (&[".ASCII", ".ASCIZ"], "char", DW_ATE_unsigned_char, 1),
];

pub(super) fn add(report: &Report, unit: &mut Unit) {
    let (root, mut types) = (unit.root(), HashMap::default());
    for symbol in &report.module.symbols {
        let (Some(psect), Some(directive)) = (symbol.value.psect, symbol.labelled) else { continue };
        let directive = report.names.spelling(directive);
        let is_it = |name: &&str| directive.eq_ignore_ascii_case(name.as_bytes());
        let Some(&(_, name, encoding, size)) = TYPES.iter().find(|(names, ..)| names.iter().any(is_it))
        else {
            continue;
        };
        let item = *types.entry((name, None)).or_insert_with(|| {
            let id = unit.add(root, gimli::DW_TAG_base_type);
            unit.get_mut(id).set(gimli::DW_AT_name, AttributeValue::String(name.into()));
            unit.get_mut(id).set(gimli::DW_AT_encoding, AttributeValue::Encoding(encoding));
            unit.get_mut(id).set(gimli::DW_AT_byte_size, AttributeValue::Data1(size));
            id
        });
        // The length of a label on a string is that of the whole string.
        let count = (encoding == DW_ATE_unsigned_char).then_some(symbol.length);
        let whole = *types.entry((name, count)).or_insert_with(|| {
            let id = unit.add(root, gimli::DW_TAG_array_type);
            unit.get_mut(id).set(gimli::DW_AT_type, AttributeValue::UnitRef(item));
            let range = unit.add(id, gimli::DW_TAG_subrange_type);
            unit.get_mut(range).set(gimli::DW_AT_lower_bound, AttributeValue::Udata(0));
            unit.get_mut(range).set(gimli::DW_AT_count, AttributeValue::Udata(symbol.length.into()));
            id
        });

        let mut location = Expression::new();
        location.op_addr(address(psect, symbol.value.offset as u64));
        let id = unit.add(root, gimli::DW_TAG_variable);
        let variable = unit.get_mut(id);
        variable.set(gimli::DW_AT_name, AttributeValue::String(report.names.spelling(symbol.name).to_vec()));
        variable.set(gimli::DW_AT_type, AttributeValue::UnitRef(whole));
        variable.set(gimli::DW_AT_external, AttributeValue::Flag(symbol.binding != Binding::Local));
        variable.set(gimli::DW_AT_location, AttributeValue::Exprloc(location));
    }
}
