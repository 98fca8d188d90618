//! The map: which modules a program has, where each part of each psect went, and the global symbols.

use std::io::{self, Write};

use super::globals::Global;
use super::program::{Linked, Member};
use super::unit::shown;
use crate::layout::Attributes;

pub(super) fn write(members: &[Member], linked: &Linked, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:32} File", "Module")?;
    for member in members {
        writeln!(out, "{:32} {}", member.name, member.file)?;
    }

    let psects = &linked.layout.psects;
    let digits =
        if psects.iter().any(|psect| psect.address.saturating_add(psect.size) > 1 << 32) { 16 } else { 8 };
    writeln!(
        out,
        "\n{:32} {:digits$} {:8} {:>5}  Attributes",
        "Psect, and its modules", "Address", "Size", "Align"
    )?;
    for psect in psects {
        let words = psect.attributes.words().filter(|&(flag, _)| flag != Attributes::MIX);
        let words = words.map(|(_, word)| word).collect::<Vec<_>>().join(",");
        let (name, alignment) = (shown(&psect.name), 1u64 << psect.alignment);
        writeln!(out, "{name:32} {:0digits$X} {:08X} {alignment:5}  {words}", psect.address, psect.size)?;
        for share in &psect.shares {
            let (member, address) = (&members[share.unit], psect.address.wrapping_add(share.offset));
            writeln!(
                out,
                "    {:28} {address:0digits$X} {:08X} {:5}  {}",
                member.name, share.size, "", member.file
            )?;
        }
    }

    let mut globals: Vec<&Global> = linked.globals.list.iter().collect();
    globals.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    writeln!(out, "\n{:32} {:16} {:32} Notes", "Symbol", "Value", "Module")?;
    for global in globals {
        let weak = global.is_weak.then(|| "weak".to_owned());
        let code = global.code.map(|(code, _)| format!("procedure, code at {code:0digits$X}"));
        let notes = weak.into_iter().chain(code).collect::<Vec<_>>().join(", ");
        let (name, module) = (shown(&global.name), &members[global.unit].name);
        writeln!(out, "{}", format!("{name:32} {:016X} {module:32} {notes}", global.value).trim_end())?;
    }
    Ok(())
}
