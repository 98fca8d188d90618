//! Assembles each example, checks what its comments claim, and runs each session.

use std::path::Path;
use std::{env, iter};

use super::page::{self, Fence, Page};
use crate::support::object_file::Place;
use crate::support::{Elf, Run, Scratch};

pub(super) const FRAGMENT_PSECT: &str = ".PSECT EXAMPLE, MIX, OCTA\n";

type Verdict = Result<(), String>;

#[test]
fn examples_and_sessions_do_what_they_say() {
    let mut faults = Vec::new();
    for page in Page::all() {
        let scratch = Scratch::new();
        for sample in page::files_in("samples", "mar") {
            scratch.write(sample.file_name().unwrap(), page::read(&sample));
        }
        for fence in &page.fences {
            faults.extend(check(fence, &scratch).err().map(|fault| format!("{}: {fault}", fence.place)));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

fn check(fence: &Fence, scratch: &Scratch) -> Verdict {
    if let Some(name) = fence.words.iter().find_map(|word| word.strip_prefix("file=")) {
        scratch.write(name, &fence.body);
    }
    if fence.has("mar") {
        check_messages(fence, scratch)?;
        check_values(fence, scratch)
    } else if fence.has("run") {
        check_session(&fence.body, scratch)
    } else if fence
        .body
        .lines()
        .map(str::trim)
        .any(|line| [".PSECT", "$ROUTINE"].iter().any(|word| line.starts_with(word)))
    {
        Err("this looks like MACRO-64, so its fence should say `mar`".into())
    } else {
        Ok(())
    }
}

fn assemble(fence: &Fence, source: &str, scratch: &Scratch) -> Run {
    scratch.write("example.mar", [if fence.has("fragment") { FRAGMENT_PSECT } else { "" }, source].concat());
    let options = fence.words.iter().filter(|word| word.starts_with('-'));
    Run::of(scratch.mar64_command().args(options).args(["--diagnostics=short", "example.mar"]))
}

/// What follows `marker` in the line, up to a comma outside quotes.
fn claim<'a>(line: &'a str, marker: &str) -> Option<&'a str> {
    let mut is_quoted = false;
    let mut parts = line.rsplit_once(marker)?.1.split(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    parts.next()
}

fn check_messages(fence: &Fence, scratch: &Scratch) -> Verdict {
    let claimed = fence.body.lines().filter_map(|line| {
        let named = |severity| Some(format!("{severity}[{}]", claim(line, &format!("; {severity} "))?));
        ["error", "warning", "info"].into_iter().find_map(named)
    });
    let claimed: Vec<String> = claimed.collect();
    let run = assemble(fence, &fence.body, scratch);
    let reported =
        run.stderr.lines().filter_map(|line| line.split(": ").nth(1).filter(|kind| kind.ends_with(']')));
    let status = claimed.iter().any(|kind| kind.starts_with("error")).into();
    if reported.eq(&claimed) && run.status == Some(status) {
        Ok(())
    } else {
        Err(format!("the example claims the messages {claimed:?}, and gives:\n{}", run.stderr))
    }
}

/// Assembles the example again, with the symbols `FROM.n` and `TO.n` around the bytes of line n's claim.
fn check_values(fence: &Fence, scratch: &Scratch) -> Verdict {
    let (mut source, mut paragraph, mut claims) = (String::new(), 0, Vec::new());
    for (number, line) in fence.body.lines().enumerate() {
        let (from, to) = (format!("FROM.{number} = .\n"), format!("TO.{number} = .\n"));
        let start = if line.trim_start().starts_with(';') { paragraph } else { source.len() };
        source.extend([line, "\n"]);
        if let Some(items) = claim(line, "; stores ") {
            source.insert_str(start, &from);
            source += &to;
            claims.push((number, line, stored_bytes(items)));
        } else if let Some(value) = claim(line, "; = ") {
            let (store, bytes) = symbol_value(line, value);
            source += &format!(
                ".SAVE_PSECT LOCAL_BLOCK\n.PSECT CLAIMS, NOEXE\n{from}{store}\n{to}.RESTORE_PSECT\n"
            );
            claims.push((number, line, bytes));
        } else if line.is_empty() {
            paragraph = source.len();
        }
    }
    if claims.is_empty() {
        return Ok(());
    }
    let run = assemble(fence, &source, scratch);
    if run.status != Some(0) {
        return Err(format!("its values cannot be checked:\n{}", run.stderr));
    }
    let elf = scratch.read_elf("example.o");
    claims.into_iter().try_for_each(|(number, line, claimed)| match marked_bytes(&elf, number) {
        found if found == claimed => Ok(()),
        found => Err(format!("{line}\nbut the bytes are {found:02X?}, or \"{}\"", found.escape_ascii())),
    })
}

fn marked_bytes(elf: &Elf, number: usize) -> Vec<u8> {
    match ["FROM", "TO"].map(|end| &elf.symbol(&format!("{end}.{number}")).place) {
        [Place::Section(psect, from), Place::Section(_, to)] => {
            elf.section(psect).bytes()[*from as usize..*to as usize].to_vec()
        }
        places => panic!("a claim lies outside any section, at {places:?}"),
    }
}

/// Reads `0A 47FF041F "text"`.
fn stored_bytes(items: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (part, is_text) in items.split('"').zip([false, true].into_iter().cycle()) {
        if is_text {
            bytes.extend(part.bytes());
            continue;
        }
        for digits in part.split_whitespace() {
            let number = u64::from_str_radix(digits, 16).unwrap_or_else(|_| panic!("{items} is not in hex"));
            bytes.extend(&number.to_le_bytes()[..digits.len() / 2]);
        }
    }
    bytes
}

/// A statement that stores the symbol at the start of `line`, and the bytes that `value` would make.
fn symbol_value(line: &str, value: &str) -> (String, Vec<u8>) {
    let name = line.trim_start().split([' ', '=', ':', '[']).next().unwrap();
    if let Some(text) = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        return (format!(".ASCII ~%{name}%~"), text.into());
    }
    let number = value.strip_prefix("^X").map_or(value.parse(), |digits| i64::from_str_radix(digits, 16));
    (format!(".QUAD {name}"), number.unwrap_or_else(|_| panic!("{value} is no value")).to_le_bytes().into())
}

fn check_session(session: &str, scratch: &Scratch) -> Verdict {
    let own_folder = Path::new(env!("CARGO_BIN_EXE_mar64")).parent().unwrap().to_owned();
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(own_folder).chain(env::split_paths(&inherited))).unwrap();
    let mut lines = session.lines().peekable();
    while let Some(line) = lines.next() {
        let command = line.strip_prefix("$ ").ok_or("a session starts with `$ `")?;
        let output = iter::from_fn(|| lines.next_if(|line| !line.starts_with("$ ")));
        let shown = output.collect::<Vec<_>>().join("\n");
        let run =
            Run::of(scratch.command("sh").env("PATH", &path).arg("-c").arg(format!("exec 2>&1; {command}")));
        let fails_silently = shown.is_empty() && run.status != Some(0);
        if fails_silently || !resembles(run.stdout.trim_end(), shown.trim_end()) {
            return Err(format!("`{command}` exits with {:?}, and prints:\n{}", run.status, run.stdout));
        }
    }
    Ok(())
}

/// Whether `text` is `pattern`, in which `...` stands for anything.
fn resembles(text: &str, pattern: &str) -> bool {
    let Some((head, tail)) = pattern.split_once("...") else { return text == pattern };
    text.strip_prefix(head).is_some_and(|rest| {
        (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|rest| resembles(rest, tail))
    })
}
