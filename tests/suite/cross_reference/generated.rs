//! Seeded programs whose every mention is known as they are written. The cross-reference must have
//! each of those once, and no others.

use fastrand::Rng;

use super::{cross_reference, items};

/// How many there are of each sort of name.
const NAMES: usize = 6;

/// A mention: the name, what is done to it, the file, the line and the statement.
type Fact = (String, String, String, u64, u64);

struct Program {
    random: Rng,
    /// The main file and the one that it includes.
    files: [String; 2],
    file: usize,
    statement: u64,
    facts: Vec<Fact>,
}

const FILE_NAMES: [&str; 2] = ["test.mar", "inner.mar"];

impl Program {
    /// Adds a line, which is a statement that makes these mentions.
    fn line(&mut self, text: impl AsRef<str>, mentions: &[(&str, &str)]) {
        self.files[self.file] += &format!("{}\n", text.as_ref());
        self.made(mentions);
    }

    /// Accounts for a statement that the last line makes.
    fn made(&mut self, mentions: &[(&str, &str)]) {
        self.statement += 1;
        let (file, line) = (FILE_NAMES[self.file], self.files[self.file].lines().count() as u64);
        let facts =
            mentions.iter().map(|&(name, how)| (name.into(), how.into(), file.into(), line, self.statement));
        self.facts.extend(facts);
    }

    fn pick(&mut self, sort: &str) -> String {
        format!("{sort}{}", self.random.usize(..NAMES))
    }

    fn preamble(&mut self) {
        self.line(".PSECT CODE, EXE, MIX", &[]);
        for index in 0..NAMES {
            let [number, string, equate] = ["N", "S", "E"].map(|sort| format!("{sort}{index}"));
            self.line(format!("{number} = {index}"), &[(&number, "defined")]);
            self.line(format!("{string} = \"{index}\""), &[(&string, "defined")]);
            self.line(format!(".EQUATE {equate} TO {index}"), &[(&equate, "defined")]);
        }
        self.line(".DEFINE_IREG ALIAS R20", &[("R20", "defined")]);
        for (name, body) in [("INNER", "BLBS A, B"), ("OUTER", "INNER A, B")] {
            self.line(format!(".MACRO {name} A, B"), &[(name, "defined")]);
            self.line(body, &[]);
            self.line(".ENDM", &[]);
        }
    }

    fn random_statement(&mut self) {
        let [n, m, label, string, equate, r, q, f] =
            ["N", "N", "L", "S", "E", "R", "R", "F"].map(|sort| self.pick(sort));
        match self.random.u8(..13) {
            0 => self.line(format!("{n} = {m} & 7"), &[(&n, "defined"), (&m, "other")]),
            1 => self.line(format!("ADDQ {r}, {q}, {r}"), &[(&r, "read"), (&q, "read"), (&r, "written")]),
            2 => self.line(format!("LDT {f}, {n}(SP)"), &[(&f, "written"), (&n, "other"), ("R30", "read")]),
            3 => self.line(
                format!("STL {r}, {n}+{m}(ALIAS)"),
                &[(&r, "read"), (&n, "store"), (&m, "store"), ("R20", "read")],
            ),
            4 => self.line(format!("BSR {r}, {label} ; {n}"), &[(&r, "written"), (&label, "branch")]),
            5 => {
                self.line(format!(".LONG {label}, {}", n.to_lowercase()), &[(&label, "other"), (&n, "other")])
            }
            6 => self.line(
                format!(".LONG %LENGTH({string}), %INTEGER({n})"),
                &[(&string, "other"), (&n, "other")],
            ),
            7 => self.line(format!(".LONG {equate}, ^L<{label}>"), &[(&equate, "other"), (&label, "other")]),
            8 => self.line(format!(".ASCII \"{n}{label}\""), &[]),
            9 => self.line(format!(".IIF DEFINED {n}, CLR {r}"), &[(&n, "other"), (&r, "written")]),
            10 => self.line(format!("{string} = \"{n}\""), &[(&string, "defined")]),
            11 => {
                self.line(format!(".IF LT, {n}"), &[(&n, "other")]);
                self.line(format!("STQ {r}, {m}(SP)"), &[]);
                self.line(".ENDC", &[]);
            }
            _ => {
                self.line(format!("OUTER {r}, {label}"), &[("OUTER", "called")]);
                self.made(&[("INNER", "called")]);
                self.made(&[(&r, "read"), (&label, "branch")]);
            }
        }
    }

    fn new(seed: u64) -> Program {
        let mut program = Program {
            random: Rng::with_seed(seed),
            files: Default::default(),
            file: 0,
            statement: 0,
            facts: Vec::new(),
        };
        program.preamble();
        for index in 0..NAMES {
            if index == 2 {
                program.line(".INCLUDE \"inner.mar\"", &[]);
            }
            program.file = usize::from(index == 2);
            (0..program.random.u8(1..30)).for_each(|_| program.random_statement());
            program.line(format!("L{index}: NOP"), &[(&format!("L{index}"), "defined")]);
        }
        program.facts.sort();
        program.facts.dedup();
        program
    }
}

fn facts_in(xref: &serde_json::Value) -> Vec<Fact> {
    let mut facts = Vec::new();
    for entry in ["symbols", "macros", "registers"].into_iter().flat_map(|class| items(&xref[class])) {
        for (list, plainly) in [("definitions", "defined"), ("references", "called")] {
            facts.extend(items(&entry[list]).iter().map(|mention| {
                let access =
                    mention["written"].as_bool().map(|written| if written { "written" } else { "read" });
                let how = mention["use"].as_str().or(access).unwrap_or(plainly);
                let [name, file] =
                    [&entry["name"], &mention["file"]].map(|text| text.as_str().unwrap().into());
                (
                    name,
                    how.into(),
                    file,
                    mention["line"].as_u64().unwrap(),
                    mention["statement"].as_u64().unwrap(),
                )
            }));
        }
    }
    facts.sort();
    facts
}

#[test]
fn every_mention_is_found_and_no_other() {
    for seed in 0..100 {
        let Program { files: [main, inner], facts, .. } = Program::new(seed);
        let xref = cross_reference(&main, &[(FILE_NAMES[1], inner.as_bytes())]);
        let found = facts_in(&xref);
        let difference = found.iter().zip(&facts).find(|(found, known)| found != known);
        assert!(found == facts, "seed {seed}: (found, known) = {difference:?}\n{main}");

        let is_used = |name: &str| facts.iter().any(|fact| fact.0 == name && fact.1 != "defined");
        let symbols = ["E", "L", "N", "S"]
            .into_iter()
            .flat_map(|sort| (0..NAMES).map(move |index| format!("{sort}{index}")));
        assert_eq!(
            items(&xref["unused"]),
            symbols.filter(|name| !is_used(name)).collect::<Vec<_>>(),
            "seed {seed}"
        );
    }
}
