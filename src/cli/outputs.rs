//! Writes a run's files, and decides what becomes of each when the run fails.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::PathBuf;

use mar64::DiagnosticStyle;

use super::disk::{Contents, Destination, Identity, is_dash};
use super::{reason, report_file_error};

/// A failed run may have stopped short of an include, so it spares any file of these types.
const SOURCE_TYPES: [&str; 5] = ["mar", "m64", "mlb", "max", "inc"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Listing,
    CrossReference,
    Messages,
    Dependencies,
    /// Of `-E`.
    ExpandedSource,
    /// Of `--preprocess`. As on VMS, the text need not assemble.
    PreprocessedSource,
    Map,
    Object,
    Image,
    Executable,
}

/// The outputs of one assembly or link. What make asked for should come last, so that make never
/// finds it older than the others, or there without them.
pub(super) struct Plan<'a> {
    outputs: Vec<Output<'a>>,
    succeeded: bool,
    style: DiagnosticStyle,
}

struct Output<'a> {
    kind: Kind,
    destination: Destination,
    contents: Box<Contents<'a>>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(succeeded: bool, style: DiagnosticStyle) -> Plan<'a> {
        Plan { outputs: Vec::new(), succeeded, style }
    }

    pub(super) fn add(
        &mut self,
        kind: Kind,
        path: PathBuf,
        contents: impl Fn(&mut dyn Write) -> io::Result<()> + 'a,
    ) {
        let mut destination =
            if is_dash(&path) { Destination::standard_output() } else { Destination::new(path) };
        destination.is_executable = kind == Kind::Executable;
        self.outputs.push(Output { kind, destination, contents: Box::new(contents) });
    }
}

/// Writes every plan's outputs, sparing `inputs`, and says whether the whole run has succeeded.
pub(super) fn write_all(plans: &[Plan], inputs: &HashSet<Identity>) -> bool {
    let mut by_file: HashMap<&Identity, Vec<&Output>> = HashMap::new();
    for output in plans.iter().flat_map(|plan| &plan.outputs) {
        output
            .destination
            .identity()
            .into_iter()
            .for_each(|file| by_file.entry(file).or_default().push(output));
    }
    let mut all_succeeded = true;
    for plan in plans {
        let mut succeeded = plan.succeeded;
        for output in &plan.outputs {
            succeeded &= match output.clash(inputs, &by_file) {
                Some(clash) => refuse(&output.destination, &clash, plan.style),
                None => output.deliver(succeeded, plan.style),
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

impl Output<'_> {
    /// Why this output must be left alone, if it must.
    fn clash(
        &self,
        inputs: &HashSet<Identity>,
        by_file: &HashMap<&Identity, Vec<&Output>>,
    ) -> Option<String> {
        let identity = self.destination.identity()?;
        if inputs.contains(identity) {
            return Some(format!("it is an input, which {} would replace", self.kind.description()));
        }
        let other =
            by_file[identity].iter().find(|other| !std::ptr::eq(&self.destination, &other.destination))?;
        Some(format!("{} would share it with {}", self.kind.description(), other.kind.description()))
    }

    /// Writes this output if the run so far deserves it, and says whether all is still well.
    fn deliver(&self, succeeded: bool, style: DiagnosticStyle) -> bool {
        let is_due = succeeded
            || match self.kind {
                Kind::Listing | Kind::CrossReference | Kind::Messages => true,
                Kind::PreprocessedSource => !self.may_be_a_source(),
                Kind::ExpandedSource => self.destination.is_standard_output(),
                Kind::Dependencies | Kind::Map | Kind::Object | Kind::Image | Kind::Executable => false,
            };
        let written = is_due && write(&self.destination, &self.contents, style);
        let may_stay =
            matches!(self.kind, Kind::Listing | Kind::CrossReference | Kind::Messages | Kind::Dependencies);
        if !written
            && !may_stay
            && !self.may_be_a_source()
            && let Err(error) = self.destination.remove()
        {
            report_file_error(
                format!("cannot remove the stale {}: {}", self.destination, reason(&error)),
                style,
            );
        }
        written
    }

    fn may_be_a_source(&self) -> bool {
        let name = self.destination.name();
        let file_type = name.extension().unwrap_or_default();
        SOURCE_TYPES.iter().any(|source| file_type.eq_ignore_ascii_case(source)) && name.exists()
    }
}

impl Kind {
    fn description(self) -> &'static str {
        match self {
            Kind::Listing => "a listing",
            Kind::CrossReference => "a cross-reference",
            Kind::Messages => "a file of messages",
            Kind::Dependencies => "a dependency file",
            Kind::ExpandedSource | Kind::PreprocessedSource => "expanded source",
            Kind::Map => "a map",
            Kind::Object => "an object",
            Kind::Image => "an image",
            Kind::Executable => "an executable",
        }
    }
}
