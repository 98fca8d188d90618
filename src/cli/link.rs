//! `--link`, `--image` and `--run`: all the modules become one program.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use mar64::link::{self, Form, Input, Program};
use mar64::{Assembly, DiagnosticStyle, Disk};

use super::arguments::Arguments;
use super::assemble::add_listings;
use super::disk::is_dash;
use super::inputs::{Inputs, STANDARD_INPUT, file_size_limit, is_object, source_of_program};
use super::names::OutputNames;
use super::outputs::{self, Kind, Plan};
use super::{emulator, exit_code, make, report};

/// The arguments of a module, and its assembly unless it came as an object.
type Module<'a> = (&'a Arguments, Option<&'a Assembly>);

/// The first module's arguments speak for the program.
pub(super) fn link(modules: &[Arguments], form: Form, mut inputs: Inputs) -> ExitCode {
    let first = &modules[0];
    let (link_inputs, are_sources): (Vec<Input>, Vec<bool>) =
        modules.iter().map(|arguments| input(arguments, &mut inputs)).unzip();
    let options = inputs.options(first);
    let program = link::link(link_inputs, form, &options, &Disk);
    report(program.diagnostics(), first.style());

    let mut assemblies = program.assemblies();
    let modules: Vec<Module> = modules
        .iter()
        .zip(are_sources)
        .map(|(arguments, is_source)| (arguments, is_source.then(|| assemblies.next()).flatten()))
        .collect();
    drop(assemblies);
    for &(arguments, assembly) in &modules {
        inputs.note_files(arguments, assembly.map_or(&[], Assembly::files_read));
    }
    let succeeded = outputs::write_all(&[plan(&modules, &program, form, inputs.is_complete)], &inputs.files);
    let code = if succeeded && first.run && !first.check {
        emulator::run(&program, first.style())
    } else {
        exit_code(succeeded)
    };
    // The process is about to end, which frees the tables faster than walking them would.
    std::mem::forget(program);
    code
}

/// What the linker is to have for a module, and whether that is source.
fn input(arguments: &Arguments, inputs: &mut Inputs) -> (Input, bool) {
    let options = inputs.options(arguments);
    match &arguments.files[..] {
        [file]
            if is_dash(file)
                || is_object(file) && source_of_program(file).is_none()
                || is_empty_object(file) =>
        {
            let name = if is_dash(file) { Path::new(STANDARD_INPUT) } else { file };
            let bytes = inputs.read(file, arguments, &options).unwrap_or_default();
            if is_dash(file) && !link::is_object(&bytes) {
                return (Input::sources([mar64::Source::text(name, bytes)], options), true);
            }
            if bytes.len() as u64 > file_size_limit(&options) {
                let fault = Err::<(), _>(io::Error::other("it is larger than the limit `file-size`"));
                inputs.attempt(&format!("read {}", name.display()), fault, arguments);
            }
            (Input::object(name, bytes), false)
        }
        _ => (Input::sources(inputs.sources(arguments, &options), options), true),
    }
}

/// It has no contents to tell it by, and as a source it would pass without a word.
fn is_empty_object(path: &Path) -> bool {
    path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("obj"))
        && path.metadata().is_ok_and(|found| found.is_file() && found.len() == 0)
}

fn plan<'a>(modules: &[Module<'a>], program: &'a Program, form: Form, is_complete: bool) -> Plan<'a> {
    let (first, found) = (modules[0].0, modules[0].1.and_then(Assembly::source_name));
    let names = OutputNames::new(first, found);
    let mut plan = Plan::new(is_complete && program.succeeded(), first.style());
    let (mut read, mut seen) = (Vec::new(), HashSet::<&PathBuf>::new());
    for &(arguments, assembly) in modules {
        assembly.into_iter().for_each(|assembly| add_listings(&mut plan, arguments, assembly));
        let files = assembly.map_or(&arguments.files[..], Assembly::files_read);
        read.extend(files.iter().filter(|file| !is_dash(file) && seen.insert(file)));
    }
    if let Some(given) = &first.messages {
        plan.add(Kind::Messages, names.choose(given.as_deref(), "dia"), |out| {
            program.diagnostics().try_for_each(|message| message.write(out, DiagnosticStyle::Json))
        });
    }
    let (kind, file_type) =
        if form == Form::Executable { (Kind::Executable, "") } else { (Kind::Image, "bin") };
    let target = names.choose(first.output.as_deref().filter(|path| !is_dash(path)), file_type);
    make::add_rules(&mut plan, first, &names, target, read, found.or(Some(&first.files[0])));
    if let Some(given) = &first.map {
        plan.add(Kind::Map, names.choose(given.as_deref(), "map"), |out| program.write_map(out));
    }
    let is_kept = !first.run || first.link || first.output.is_some();
    if is_kept && !first.check {
        plan.add(kind, names.choose(first.output.as_deref(), file_type), |out| program.write(out));
    }
    plan
}
