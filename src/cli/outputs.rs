//! Which files a run writes, under what names, and what becomes of them when it fails.

use std::io::{self, Write};
use std::path::{Path, PathBuf, is_separator};

use mar64::DiagnosticStyle;

use super::disk::{Contents, Destination, Identity};
use super::job::{Job, is_dash, is_web_page};
use super::{dcl, make, reason, report_file_error};

/// A failed run may have stopped short of an include, so a file of these types is never removed.
const SOURCE_TYPES: [&str; 5] = ["mar", "m64", "mlb", "max", "inc"];

#[derive(Clone, Copy)]
enum Kind {
    Listing,
    WebPage,
    CrossReference,
    Messages,
    Dependencies,
    ExpandedSource,
    Object,
}

struct Output {
    kind: Kind,
    destination: Destination,
}

/// Writes every job's outputs, and says whether the whole run has succeeded.
pub(super) fn write_all(jobs: &[Job]) -> bool {
    let inputs: Vec<Identity> = jobs.iter().flat_map(Job::inputs).collect();
    let plans: Vec<Vec<Output>> = jobs.iter().map(plan).collect();
    let mut all_succeeded = true;
    for (job, outputs) in jobs.iter().zip(&plans) {
        let mut succeeded = job.succeeded();
        for output in outputs {
            succeeded &= match output.clash(&inputs, plans.iter().flatten()) {
                Some(clash) => refuse(&output.destination, &clash, job.arguments.style()),
                None => output.deliver(job, succeeded),
            };
        }
        all_succeeded &= succeeded;
    }
    all_succeeded
}

/// Writes one file, and says whether that worked.
pub(super) fn write(destination: &Destination, contents: &Contents, style: DiagnosticStyle) -> bool {
    match destination.write(contents) {
        Ok(()) => true,
        // The reader has seen enough, as in `mar64 -E a.mar | head`.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe && destination.is_standard_output() => false,
        Err(error) => refuse(destination, &reason(&error), style),
    }
}

fn refuse(destination: &Destination, why: &str, style: DiagnosticStyle) -> bool {
    report_file_error(format!("cannot write {destination}: {why}"), style);
    false
}

/// A job's outputs. The object comes last, so that make never finds it newer than the others, or
/// there without them.
fn plan(job: &Job) -> Vec<Output> {
    let arguments = &job.arguments;
    let mut outputs = Vec::new();
    let mut add = |kind, path: PathBuf| {
        let destination =
            if is_dash(&path) { Destination::standard_output() } else { Destination::new(path) };
        outputs.push(Output { kind, destination });
    };
    if arguments.listing.is_some() || arguments.xref {
        let path = name(job, arguments.listing.as_ref().and_then(Option::as_deref), "lis");
        add(if is_web_page(&path) { Kind::WebPage } else { Kind::Listing }, path);
    }
    if let Some(given) = &arguments.xref_json {
        add(Kind::CrossReference, name(job, Some(given), "json"));
    }
    if let Some(given) = &arguments.messages {
        add(Kind::Messages, name(job, given.as_deref(), "dia"));
    }
    if let Some(given) = &arguments.deps_file {
        add(Kind::Dependencies, name(job, Some(given), "d"));
    } else if arguments.deps || arguments.deps_phony || !arguments.deps_target.is_empty() {
        add(Kind::Dependencies, make_target(job).with_extension("d"));
    }
    if let Some(given) = &arguments.preprocess {
        add(Kind::ExpandedSource, name(job, given.as_deref(), "asm"));
    } else if arguments.expand {
        add(Kind::ExpandedSource, name(job, arguments.output.as_deref().or(Some("-".as_ref())), "asm"));
    } else if !arguments.check {
        add(Kind::Object, name(job, arguments.output.as_deref(), arguments.object_type()));
    }
    outputs
}

/// The name given; or the default one, in the folder given or else the current one.
fn name(job: &Job, given: Option<&Path>, file_type: &str) -> PathBuf {
    match given {
        Some(path) if path.to_string_lossy().ends_with(is_separator) => {
            path.join(job.default_name(file_type))
        }
        Some(path) if job.arguments.specifications.iter().any(|specification| specification == path) => {
            dcl::with_defaults(path, &job.default_name(file_type))
        }
        Some(path) => path.to_owned(),
        None => job.default_name(file_type),
    }
}

fn make_target(job: &Job) -> PathBuf {
    let arguments = &job.arguments;
    let output = arguments.output.as_deref().filter(|path| !is_dash(path));
    match &arguments.preprocess {
        Some(given) if !given.as_deref().is_some_and(is_dash) => name(job, given.as_deref(), "asm"),
        _ if arguments.expand && output.is_some() => name(job, output, "asm"),
        _ => name(job, output, arguments.object_type()),
    }
}

impl Output {
    /// Why this output must be left alone, if it must.
    fn clash<'a>(&self, inputs: &[Identity], all: impl Iterator<Item = &'a Output>) -> Option<String> {
        let identity = self.destination.identity()?;
        if inputs.contains(identity) {
            return Some(format!("it is an input, which {} would replace", self.kind.description()));
        }
        let mut others = all.filter(|&other| !std::ptr::eq(self, other));
        let other = others.find(|other| other.destination.identity() == Some(identity))?;
        Some(format!("{} would share it with {}", self.kind.description(), other.kind.description()))
    }

    /// Writes this output if the run so far deserves it, and says whether all is still well.
    fn deliver(&self, job: &Job, succeeded: bool) -> bool {
        let is_due = match self.kind {
            Kind::Listing | Kind::WebPage | Kind::CrossReference | Kind::Messages => true,
            Kind::ExpandedSource => succeeded || self.destination.is_standard_output(),
            Kind::Dependencies | Kind::Object => succeeded,
        };
        let style = job.arguments.style();
        let written = is_due && write(&self.destination, &|out| self.kind.write(job, out), style);
        if !written && matches!(self.kind, Kind::Object | Kind::ExpandedSource) {
            self.remove_stale(style);
        }
        written
    }

    fn remove_stale(&self, style: DiagnosticStyle) {
        let file_type = self.destination.name().extension().unwrap_or_default();
        if !SOURCE_TYPES.iter().any(|source| file_type.eq_ignore_ascii_case(source))
            && let Err(error) = self.destination.remove()
        {
            report_file_error(
                format!("cannot remove the stale {}: {}", self.destination, reason(&error)),
                style,
            );
        }
    }
}

impl Kind {
    fn description(self) -> &'static str {
        match self {
            Kind::Listing | Kind::WebPage => "a listing",
            Kind::CrossReference => "a cross-reference",
            Kind::Messages => "a file of messages",
            Kind::Dependencies => "a dependency file",
            Kind::ExpandedSource => "expanded source",
            Kind::Object => "an object",
        }
    }

    fn write(self, job: &Job, out: &mut dyn Write) -> io::Result<()> {
        let assembly = &job.assembly;
        match self {
            Kind::Listing => assembly.write_listing(out),
            Kind::WebPage => assembly.write_listing_html(out),
            Kind::CrossReference => assembly.write_cross_reference(out),
            Kind::Messages => assembly
                .diagnostics()
                .iter()
                .try_for_each(|message| message.write(out, DiagnosticStyle::Json)),
            Kind::Dependencies => {
                let files: Vec<_> = assembly.files_read().iter().collect();
                let mut phony = files.clone();
                phony.retain(|file| {
                    job.arguments.deps_phony && Some(file.as_path()) != assembly.source_name()
                });
                out.write_all(&make::rules(&make_target(job), &job.arguments.deps_target, &files, &phony)?)
            }
            Kind::ExpandedSource => out.write_all(assembly.expanded_source()),
            Kind::Object => assembly.write_object(out),
        }
    }
}
