//! The plain job: each module becomes an object, or expanded source.

use std::path::PathBuf;

use mar64::{Assembly, DiagnosticStyle, Disk};

use super::arguments::Arguments;
use super::disk::is_dash;
use super::inputs::Inputs;
use super::names::{OutputNames, is_web_page};
use super::outputs::{self, Kind, Plan};
use super::{make, report};

/// Says whether all went well.
pub(super) fn assemble(modules: &[Arguments], mut inputs: Inputs) -> bool {
    // Nothing is written until every module has been read: one's output might be another's input.
    let assemble = |arguments: &Arguments| {
        inputs.is_complete = true;
        let options = inputs.options(arguments);
        let assembly = mar64::assemble(inputs.sources(arguments, &options), &options, &Disk);
        report(assembly.diagnostics(), arguments.style());
        inputs.note_files(arguments, assembly.files_read());
        (inputs.is_complete && assembly.succeeded(), assembly)
    };
    let assemblies: Vec<_> = modules.iter().map(assemble).collect();
    let plans = modules
        .iter()
        .zip(&assemblies)
        .map(|(arguments, (succeeded, assembly))| plan(arguments, assembly, *succeeded));
    let succeeded = outputs::write_all(&plans.collect::<Vec<_>>(), &inputs.files);
    // The process is about to end, which frees the tables faster than walking them would.
    std::mem::forget(assemblies);
    succeeded
}

fn plan<'a>(arguments: &'a Arguments, assembly: &'a Assembly, succeeded: bool) -> Plan<'a> {
    let (mut plan, names) =
        (Plan::new(succeeded, arguments.style()), OutputNames::new(arguments, assembly.source_name()));
    add_listings(&mut plan, arguments, assembly);
    if let Some(given) = &arguments.messages {
        plan.add(Kind::Messages, names.choose(given.as_deref(), "dia"), |out| {
            assembly.diagnostics().iter().try_for_each(|message| message.write(out, DiagnosticStyle::Json))
        });
    }
    let output = arguments.output.as_deref();
    let (kind, path) = match &arguments.preprocess {
        // With no source there is no text to keep.
        Some(given) if assembly.source_name().is_none() => {
            (Kind::ExpandedSource, names.choose(given.as_deref(), "asm"))
        }
        Some(given) => (Kind::PreprocessedSource, names.choose(given.as_deref(), "asm")),
        None if arguments.expand => {
            (Kind::ExpandedSource, names.choose(output.or(Some("-".as_ref())), "asm"))
        }
        None => (Kind::Object, names.choose(output, arguments.object_type())),
    };
    let target: PathBuf =
        if is_dash(&path) { names.choose(None, arguments.object_type()) } else { path.clone() };
    make::add_rules(
        &mut plan,
        arguments,
        &names,
        target,
        assembly.files_read().iter().collect(),
        assembly.source_name(),
    );
    if kind != Kind::Object {
        plan.add(kind, path, |out| out.write_all(assembly.expanded_source()));
    } else if !arguments.check {
        plan.add(kind, path, |out| assembly.write_object(out));
    }
    plan
}

/// Adds the listing and the cross-reference, if they are asked for.
pub(super) fn add_listings<'a>(plan: &mut Plan<'a>, arguments: &Arguments, assembly: &'a Assembly) {
    let names = OutputNames::new(arguments, assembly.source_name());
    if arguments.wants_listing() {
        let path = names.choose(arguments.listing.as_ref().and_then(Option::as_deref), "lis");
        let write = if is_web_page(&path) { Assembly::write_listing_html } else { Assembly::write_listing };
        plan.add(Kind::Listing, path, move |out| write(assembly, out));
    }
    if let Some(given) = &arguments.xref_json {
        plan.add(Kind::CrossReference, names.choose(Some(given), "json"), |out| {
            assembly.write_cross_reference(out)
        });
    }
}
