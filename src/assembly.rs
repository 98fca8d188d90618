//! The pipeline from end to end, and its result.

use std::cell::OnceCell;
use std::cell::RefCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::diagnostics::{Diagnostic, Severity};
use crate::index::{Index, Words};
use crate::module::Module;
use crate::options::{ObjectFormat, Options};
use crate::output::{self, ObjectWriter, Report};
use crate::pass_one::PassOne;
use crate::session::{Records, Session};
use crate::source::{Files, Source};
use crate::syntax::Vocabulary;
use crate::{expand, pass_two};

/// Assembles `sources`, in order, as one module.
///
/// This never fails as such: whatever is wrong is in the result's [diagnostics](Assembly::diagnostics).
pub fn assemble(sources: impl IntoIterator<Item = Source>, options: &Options, files: &dyn Files) -> Assembly {
    OpenAssembly::new(sources, options, files, Some(options.format)).finish()
}

/// A script that makes GNU ld link low and order psects by name, as OpenVMS does. Give it to ld with `-T`.
pub fn linker_script() -> &'static str {
    output::elf::LINKER_SCRIPT
}

/// A module that has been through both passes, and whose session still takes messages: a linker
/// reports its own there, at the lines of the source.
pub(crate) struct OpenAssembly<'a> {
    pub(crate) session: Session<'a>,
    pub(crate) module: Module,
    pub(crate) source_name: Option<PathBuf>,
    expanded_source: Vec<u8>,
    format: Option<ObjectFormat>,
}

impl<'a> OpenAssembly<'a> {
    /// Without a `format`, the module is held to the limits of none, and has no object.
    pub(crate) fn new(
        sources: impl IntoIterator<Item = Source>,
        options: &'a Options,
        files: &dyn Files,
        format: Option<ObjectFormat>,
    ) -> OpenAssembly<'a> {
        let session = Session::new(options);
        let writer = format.map(ObjectWriter::of);
        let vocabulary = Vocabulary::new(&session.names);
        let mut pass_one = RefCell::new(PassOne::new(&session, &vocabulary));
        let expansion =
            expand::run(&session, &vocabulary, files, sources.into_iter().collect(), &mut pass_one);
        let module = pass_two::run(
            &session,
            pass_one.into_inner().finish(),
            writer.map_or(|_, _| Ok(()), |it| it.check_relocation),
        );
        if let Some(writer) = writer {
            (writer.check_module)(&session, &module);
        }
        OpenAssembly {
            session,
            module,
            source_name: expansion.first_source,
            expanded_source: expansion.text,
            format,
        }
    }

    pub(crate) fn finish(self) -> Assembly {
        let OpenAssembly { session, module, source_name, expanded_source, format } = self;
        let options = session.options.clone();
        let records = session.finish();
        let files_read = records.sources.paths_read();
        Assembly {
            options,
            format,
            module,
            records,
            files_read,
            source_name,
            expanded_source,
            words: OnceCell::new(),
        }
    }
}

/// The result of [`assemble`]. The `write_` methods write in small pieces, so give them a buffer.
pub struct Assembly {
    options: Options,
    format: Option<ObjectFormat>,
    module: Module,
    records: Records,
    files_read: Vec<PathBuf>,
    source_name: Option<PathBuf>,
    expanded_source: Vec<u8>,
    words: OnceCell<Words>,
}

impl Assembly {
    /// Whether there were no errors, and so there is an object.
    pub fn succeeded(&self) -> bool {
        self.diagnostics().iter().all(|diagnostic| diagnostic.severity() != Severity::Error)
    }

    /// Errors, warnings and `.PRINT` text, in the order of the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.records.diagnostics
    }

    /// Every source, included file and library that was read through [`Files`].
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// The first source, under the name that it was found by.
    pub fn source_name(&self) -> Option<&Path> {
        self.source_name.as_deref()
    }

    /// The source with all macros, conditionals and lexical operators worked out. It assembles to the
    /// same object. Empty without [`Options::keep_expanded_source`].
    pub fn expanded_source(&self) -> &[u8] {
        &self.expanded_source
    }

    /// The names and places of the module, for an editor. Without [`Options::index`], names are known
    /// only by their spelling.
    pub fn index(&self) -> Index<'_> {
        Index::new(self.report().index_input(), &self.words)
    }

    /// Writes the object, in the [format](Options::format) that was asked for. That is an error unless the assembly [succeeded](Assembly::succeeded).
    pub fn write_object(&self, out: &mut dyn Write) -> io::Result<()> {
        require(self.succeeded(), "an assembly with errors has no object")?;
        let format =
            self.format.ok_or_else(|| io::Error::other("a module of a linked program has no object"))?;
        (ObjectWriter::of(format).write)(&self.report(), out)
    }

    /// Writes the listing as text. This needs [`Options::listing`].
    pub fn write_listing(&self, out: &mut dyn Write) -> io::Result<()> {
        require(self.options.listing.is_some(), "no listing was asked for")?;
        output::write_listing(&self.report(), out)
    }

    /// Writes the listing as one self-contained web page. This needs [`Options::listing`].
    pub fn write_listing_html(&self, out: &mut dyn Write) -> io::Result<()> {
        require(self.options.listing.is_some(), "no listing was asked for")?;
        output::write_listing_html(&self.report(), out)
    }

    /// Writes the cross-reference as JSON. This needs [`Options::cross_reference`].
    pub fn write_cross_reference(&self, out: &mut dyn Write) -> io::Result<()> {
        require(self.options.cross_reference, "no cross-reference was asked for")?;
        output::write_cross_reference(&self.report(), out)
    }

    pub(crate) fn report(&self) -> Report<'_> {
        Report {
            options: &self.options,
            module: &self.module,
            names: &self.records.names,
            sources: &self.records.sources,
            journal: &self.records.journal,
            diagnostics: &self.records.diagnostics,
            source_name: self.source_name(),
            time: &self.records.clock,
        }
    }
}

fn require(condition: bool, otherwise: &str) -> io::Result<()> {
    if condition { Ok(()) } else { Err(io::Error::new(io::ErrorKind::InvalidInput, otherwise)) }
}
