//! The result of a link.

use std::io::{self, Write};

use super::globals::Globals;
use super::layout::Layout;
use super::startup::Entry;
use super::unit::{Origin, Unit};
use super::{executable, map};
use crate::assembly::Assembly;
use crate::diagnostics::Diagnostic;
use crate::output::elf::Sparse;

/// The result of [`link`](super::link). The `write` methods write in small pieces, so give them a buffer.
pub struct Program {
    members: Vec<Member>,
    linked: Option<Linked>,
    diagnostics: Vec<Diagnostic>,
}

/// What outlives a [`Unit`].
pub(super) struct Member {
    pub(super) name: String,
    pub(super) file: String,
    pub(super) assembly: Option<Assembly>,
    pub(super) is_supplied: bool,
}

pub(super) struct Linked {
    pub(super) layout: Layout,
    pub(super) globals: Globals,
    /// An image has none.
    pub(super) entry: Option<Entry>,
}

impl From<Unit<'_>> for Member {
    fn from(Unit { name, file, origin, is_supplied }: Unit) -> Member {
        let assembly = if let Origin::Source(source) = origin { Some(source.finish()) } else { None };
        Member { name, file, assembly, is_supplied }
    }
}

impl Program {
    pub(super) fn new(members: Vec<Member>, linked: Option<Linked>, diagnostics: Vec<Diagnostic>) -> Program {
        Program { members, linked, diagnostics }
    }

    /// Whether there were no errors, and so there is something to write.
    pub fn succeeded(&self) -> bool {
        self.linked.is_some()
    }

    /// The messages of each source in turn, and then the linker's own.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.assemblies().flat_map(Assembly::diagnostics).chain(&self.diagnostics)
    }

    /// The assembly of each [input of sources](super::Input::sources), for its listing and the files it read.
    pub fn assemblies(&self) -> impl Iterator<Item = &Assembly> {
        self.members.iter().filter(|member| !member.is_supplied).filter_map(|member| member.assembly.as_ref())
    }

    /// The value of a global symbol, if the link succeeded. That of a procedure is its descriptor's address.
    pub fn symbol(&self, name: &str) -> Option<u64> {
        Some(self.linked.as_ref()?.globals.get(name.as_bytes())?.value as u64)
    }

    /// Writes the executable or the image. That is an error unless the link [succeeded](Program::succeeded).
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let linked = self.linked()?;
        match linked.entry {
            Some(entry) => executable::write(&self.members, linked, entry, out),
            None => write_image(&linked.layout, out),
        }
    }

    /// Writes a map of the modules, psects and global symbols, likewise.
    pub fn write_map(&self, out: &mut dyn Write) -> io::Result<()> {
        map::write(&self.members, self.linked()?, out)
    }

    fn linked(&self) -> io::Result<&Linked> {
        self.linked.as_ref().ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "the link has errors"))
    }
}

/// An empty psect at the end adds no padding.
fn write_image(layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let mut file = Sparse::new(out);
    layout.psects.iter().filter(|psect| psect.size > 0).try_for_each(|psect| {
        let offset = psect.address - layout.origin;
        file.write_at(offset, &psect.bytes)?;
        file.write_at(offset + psect.size, &[])
    })
}
