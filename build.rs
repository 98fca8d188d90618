//! Generates the parser, and the index of the supplied macro library.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const GRAMMAR: &str = "grammar";
const SUPPLIED: &str = "src/expand/supplied";

fn main() -> Result<(), Box<dyn Error>> {
    link_unwinder_statically();
    println!("cargo::rerun-if-changed={GRAMMAR}");
    println!("cargo::rerun-if-changed={SUPPLIED}");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    lalrpop::Configuration::new().set_in_dir(GRAMMAR).set_out_dir(&out).process()?;
    fs::write(out.join("supplied.rs"), supplied_index()?)?;
    Ok(())
}

/// Two tables: the library's files, and where in them each macro starts. With these, a program
/// pays only for the macros that it calls.
fn supplied_index() -> Result<String, Box<dyn Error>> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(SUPPLIED)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "mar"));
    paths.sort();

    let (mut files, mut members) = (String::new(), Vec::new());
    for (number, path) in paths.iter().enumerate() {
        let text = fs::read_to_string(path)?.lines().map(lean).collect::<String>();
        writeln!(files, "({:?}, {text:?}),", path.file_name().map(Path::new).ok_or("a file has a name")?)?;
        members.extend(definitions(&text).map(|(name, offset)| (name.to_ascii_uppercase(), number, offset)));
    }
    members.sort();
    Ok(format!(
        "static FILES: &[(&str, &str)] = &[{files}];\nstatic MEMBERS: &[(&str, usize, usize)] = &{members:?};\n"
    ))
}

/// Drops a line of comment, or the depth of a line's indentation, which every expansion would pay for.
fn lean(line: &str) -> String {
    match line.trim_start() {
        code if code.is_empty() || code.starts_with(';') => String::new(),
        code if code.len() < line.len() => format!("\t{code}\n"),
        code => format!("{code}\n"),
    }
}

/// The name and offset of each `.MACRO` that is not inside another.
fn definitions(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let (mut offset, mut depth) = (0, 0);
    text.split_inclusive('\n').filter_map(move |line| {
        let start = offset;
        offset += line.len();
        let mut words =
            line.split([' ', '\t', '\n', ',']).filter(|word| !word.is_empty() && !word.ends_with(':'));
        match words.next()?.to_ascii_uppercase().as_str() {
            ".MACRO" => {
                depth += 1;
                words.next().filter(|_| depth == 1).map(|name| (name, start))
            }
            ".ENDM" => {
                depth -= 1;
                None
            }
            _ => None,
        }
    })
}

/// Loading libgcc_s is a tenth of a short run, and the command needs only its unwinder.
fn link_unwinder_statically() {
    let is = |key: &str, value: &str| env::var(key).is_ok_and(|found| found == value);
    if is("CARGO_CFG_TARGET_OS", "linux") && is("CARGO_CFG_TARGET_ENV", "gnu") && is("PROFILE", "release") {
        println!("cargo::rustc-link-arg-bins=-Wl,--push-state,--whole-archive,-lgcc_eh,--pop-state");
    }
}
