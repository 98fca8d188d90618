//! DEC's qualifiers, and the Unix options that each stands for.

/// A qualifier. Options are written as on a command line, with blanks between them.
pub(super) struct Qualifier {
    pub(super) name: &'static str,
    pub(super) value: Value,
    /// What it means with no value, if it may go without.
    pub(super) bare: Option<&'static str>,
    /// What its `NO` form means, if it has one.
    pub(super) negated: Option<&'static str>,
}

/// What may follow a qualifier's `=`.
#[derive(Clone, Copy)]
pub(super) enum Value {
    None,
    /// A file, for this option.
    File(&'static str),
    /// Assignments.
    Definitions,
    /// One of these.
    Keyword(&'static [Keyword]),
    /// Any of these. The qualifier's last use is the one that counts.
    Keywords(&'static [Keyword]),
    /// Any of these. The qualifier's uses add up.
    Switches(&'static [Keyword]),
}

/// A keyword, its meaning, and its meaning under `NO`.
pub(super) type Keyword = (&'static str, &'static str, Option<&'static str>);

const NOTHING: Option<&str> = Some("");
const NO_MESSAGES: &str = "-Wno-warnings -Wno-informationals";
const ALL_MESSAGES: &str = "-Wwarnings -Winformationals";

const ALIGNMENTS: &[Keyword] = &[("CODE", "--align-code", NOTHING), ("DATA", "--align-data", NOTHING)];
const DEBUG_RECORDS: &[Keyword] = &[
    ("SYMBOLS", "-g", NOTHING),
    ("TRACEBACK", "-g", NOTHING),
    ("ALL", "-g", NOTHING),
    ("NONE", "", NOTHING),
];
const ENVIRONMENTS: &[Keyword] = &[("FLOAT", "", Some("--no-float"))];
const NAME_CASES: &[Keyword] = &[
    ("UPPER_CASE", "--names=upper_case", None),
    ("LOWER_CASE", "--names=lower_case", None),
    ("AS_IS", "--names=as_is", None),
];
const OPTIMIZATIONS: &[Keyword] = &[("SCHEDULE", "--optimize", NOTHING), ("PEEPHOLE", "--optimize", NOTHING)];
const LINES: &[Keyword] = &[
    ("BINARY", "--show=binary", Some("--no-show=binary")),
    ("CONDITIONALS", "--show=conditionals", Some("--no-show=conditionals")),
    ("EXPANSIONS", "--show=expansions", Some("--no-show=expansions")),
    ("INCLUDE", "--show=include", Some("--no-show=include")),
    ("LIBRARY", "--show=library", Some("--no-show=library")),
];
const MESSAGES: &[Keyword] = &[
    ("WARNINGS", "-Wwarnings", Some("-Wno-warnings")),
    ("INFORMATIONALS", "-Winformationals", Some("-Wno-informationals")),
    ("ALL", ALL_MESSAGES, Some(NO_MESSAGES)),
    ("NONE", NO_MESSAGES, Some(ALL_MESSAGES)),
];
const SHOW_ALL: &str = "--show=binary,conditionals,expansions,include,library";
const SHOW_NONE: &str = "--no-show=binary,conditionals,expansions,include,library";

/// The one qualifier that says something of a file rather than of its module.
pub(super) const LIBRARY: &str = "LIBRARY";

#[rustfmt::skip]
pub(super) const QUALIFIERS: &[Qualifier] = &[
    //  name                 value                               bare                    negated
    row("ALIGNMENT",         Value::Keywords(ALIGNMENTS),        None,                   NOTHING),
    row("ALPHA_AXP",         Value::None,                        NOTHING,                None),
    row("DEBUG",             Value::Keywords(DEBUG_RECORDS),     Some("-g"),             NOTHING),
    row("DEFINE",            Value::Definitions,                 None,                   NOTHING),
    row("DIAGNOSTICS",       Value::File("--messages"),          Some("--messages"),     NOTHING),
    row("ENVIRONMENT",       Value::Keyword(ENVIRONMENTS),       None,                   None),
    row(LIBRARY,             Value::None,                        NOTHING,                None),
    row("LIST",              Value::File("--listing"),           Some("--listing"),      NOTHING),
    row("MACHINE_CODE",      Value::None,                        Some("--machine-code"), NOTHING),
    row("NAMES",             Value::Keyword(NAME_CASES),         None,                   None),
    row("OBJECT",            Value::File("--output"),            NOTHING,                Some("--check")),
    row("OPTIMIZE",          Value::Keywords(OPTIMIZATIONS),     Some("--optimize"),     NOTHING),
    row("PREPROCESSOR_ONLY", Value::File("--preprocess"),        Some("--preprocess"),   NOTHING),
    row("SHOW",              Value::Switches(LINES),             Some(SHOW_ALL),         Some(SHOW_NONE)),
    row("WARNINGS",          Value::Switches(MESSAGES),          Some(ALL_MESSAGES),     Some(NO_MESSAGES)),
];

const fn row(
    name: &'static str,
    value: Value,
    bare: Option<&'static str>,
    negated: Option<&'static str>,
) -> Qualifier {
    Qualifier { name, value, bare, negated }
}

impl Qualifier {
    /// How it is written, such as `/[NO]LIST[=file]`.
    pub(super) fn synopsis(&self) -> String {
        let names = |keywords: &[Keyword], gap| {
            keywords.iter().map(|keyword| keyword.0).collect::<Vec<_>>().join(gap)
        };
        let value = match self.value {
            Value::None => String::new(),
            Value::File(..) => "=file".into(),
            Value::Definitions => "=(name[=value],...)".into(),
            Value::Keyword([(name, _, Some(_))]) => format!("=[NO]{name}"),
            Value::Keyword(keywords) => format!("={}", names(keywords, "|")),
            Value::Keywords(keywords) | Value::Switches(keywords) => format!("=({})", names(keywords, ",")),
        };
        let value = if self.bare.is_some() && !value.is_empty() { format!("[{value}]") } else { value };
        format!("/{}{}{value}", if self.negated.is_some() { "[NO]" } else { "" }, self.name)
    }
}

/// Every qualifier, for the manual page.
pub(crate) fn summary() -> String {
    let rows: String = QUALIFIERS.iter().map(|qualifier| format!("\n  {}", qualifier.synopsis())).collect();
    format!("DEC's qualifiers (A+B is one module, and A,B is two):{rows}")
}
