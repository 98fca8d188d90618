//! The VS Code extension, and a session in a real Neovim.

use std::path::Path;
use std::{env, fs};

use mar64::index::{self, Kind};

use crate::support::{ROOT, Run, Scratch};

const GRAMMAR: &str = "editors/vscode/syntaxes/macro64.tmLanguage.json";

#[test]
fn the_grammar_has_the_words_of_the_tables() {
    let words = |kind| {
        let names = index::keywords().filter(|keyword| keyword.kind == kind);
        names.map(|keyword| keyword.name.trim_start_matches(['.', '%'])).collect::<Vec<_>>().join("|")
    };
    let (start, end) = (r"(?i)(?:^|(?<=:))\s*", r"(?![\w$.'])");
    let patterns = [
        ("directives", format!(r"{start}(\.(?:{})){end}", words(Kind::Directive))),
        ("instructions", format!(r"{start}((?:{})(?:/[A-Z]+)*){end}", words(Kind::Instruction))),
        ("lexical operators", format!(r"(?i)%(?:{})(?=\s*\()", words(Kind::LexicalOperator))),
    ];
    let path = Path::new(ROOT).join(GRAMMAR);
    let written = fs::read_to_string(&path).unwrap();
    let mut lines: Vec<String> = written.lines().map(str::to_owned).collect();
    for (table, pattern) in patterns {
        let comment =
            lines.iter().position(|line| line.contains(&format!("Made from the table of {table}"))).unwrap();
        let indentation = lines[comment].split('"').next().unwrap();
        lines[comment + 1] = format!("{indentation}\"match\": {},", serde_json::json!(pattern));
    }
    if env::var_os("UPDATE_MANUAL").is_some() {
        fs::write(path, lines.join("\n") + "\n").unwrap();
    } else {
        assert!(written.lines().eq(&lines), "{GRAMMAR} is out of date: its first comment says what to run");
    }
}

#[test]
fn the_extension_passes_its_grammar_tests_and_packages() {
    let scratch = Scratch::new();
    let source = Path::new(ROOT).join("editors/vscode");
    for folder in ["", "syntaxes", "test"] {
        for entry in
            fs::read_dir(source.join(folder)).unwrap().map(Result::unwrap).filter(|it| it.path().is_file())
        {
            scratch.write(Path::new(folder).join(entry.file_name()), fs::read(entry.path()).unwrap());
        }
    }
    scratch.tool("npm", &["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).succeeds();
    scratch.tool("npm", &["test"]).succeeds();
    scratch.tool("npm", &["run", "package"]).succeeds();
    // A zip file has the names of its members as plain text.
    let package = String::from_utf8_lossy(&scratch.read("mar64.vsix")).into_owned();
    for member in
        ["extension.js", "syntaxes/macro64.tmLanguage.json", "node_modules/vscode-languageclient/node.js"]
    {
        assert!(package.contains(&format!("extension/{member}")), "{member}");
    }
    assert!(!package.contains("node_modules/vscode-textmate"));
}

/// The set-up is that of the manual.
#[test]
fn neovim_shows_an_error_goes_to_a_definition_and_renames() {
    let manual = fs::read_to_string(Path::new(ROOT).join("docs/editors.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let scratch = Scratch::new();
    scratch.write("init.lua", set_up).write("session.lua", include_str!("session.lua"));
    scratch.write("sizes.mar", "; Sizes.\r\nSIZE = 256\r\n");
    scratch.write(
        "main.mar",
        ".INCLUDE \"sizes\"\r\n.PSECT DATA, MIX\r\nADDQ R1, SIZE, R2\r\n.ASCII \"é😀\"<SIZE/2>\r\n",
    );

    let binary = Path::new(env!("CARGO_BIN_EXE_mar64")).parent().unwrap().to_owned();
    let path =
        env::join_paths([binary].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    let mut neovim = scratch.command("nvim");
    for variable in ["XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"] {
        neovim.env(variable, scratch.path(".neovim"));
    }
    let arguments =
        ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.mar", "-c", "luafile session.lua"];
    let run = Run::of(neovim.env("PATH", path).args(arguments)).succeeds();

    assert_eq!(run.stdout, "error 3:EXPLITVAL\ndefinition sizes.mar:2\nerrors 0\n");
    assert_eq!(scratch.read_text("sizes.mar"), "; Sizes.\r\nWIDTH = 254\r\n");
    assert!(scratch.read_text("main.mar").ends_with("ADDQ R1, WIDTH, R2\r\n.ASCII \"é😀\"<WIDTH/2>\r\n"));
}
