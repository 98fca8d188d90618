//! The options, as clap reads them. `--help`, the manual page and the completions all come from here.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{ArgGroup, ArgMatches, ColorChoice, FromArgMatches, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;
use mar64::link::Form;
use mar64::{DiagnosticStyle, Limit, Show};

use super::codes::{self, KnownCode, WarningSwitch};
use super::values::{self, Definition, Format, Lines, Names, Processor};

const SOURCE: &str = "Source";
const OUTPUT: &str = "Output";
const LINK: &str = "Link";
const LISTING: &str = "Listing";
const MAKE: &str = "Make";
const MESSAGES: &str = "Messages";
const ABOUT: &str = "About";

pub(super) const EXAMPLES: &str = "\
Examples:
  mar64 hello.mar                         Write hello.o
  mar64 --run main.mar io.mar             Link two modules, and run them
  mar64 -g -D DEBUG -I inc -o a.o a.mar   With DWARF, a symbol and includes
  mar64 --xref --listing=a.html a.mar     A listing to browse
  mar64 -MD -MP -o obj/a.o a.mar          Also obj/a.d, for make
  mar64 /LIST/OBJECT=A.O A+LIB/LIBRARY    DEC's qualifiers work too";

/// Assemble DEC's MACRO-64 (OpenVMS Alpha) into an object or a program
#[derive(Parser)]
#[command(name = "mar64", version, after_help = EXAMPLES, override_usage = "mar64 [OPTIONS] FILE...")]
#[command(no_binary_name = true, args_override_self = true)]
#[command(disable_help_flag = true, disable_version_flag = true)]
#[command(group = ArgGroup::new("linking").args(["link", "image", "run"]).multiple(true).conflicts_with_all(["expand", "preprocess"]))]
pub(super) struct Arguments {
    /// The sources of one module, in order; - is standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["explain", "completions", "manual", "linker_script", "gdb_script", "lsp"])]
    pub(super) files: Vec<PathBuf>,

    /// Assign a symbol before the first line (default 1)
    #[arg(short = 'D', long = "define", value_name = "NAME[=EXPR]", help_heading = SOURCE)]
    #[arg(value_parser = OsStringValueParser::new().try_map(values::definition))]
    pub(super) definitions: Vec<Definition>,
    /// Search here for includes and libraries
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = SOURCE)]
    pub(super) include_folders: Vec<PathBuf>,
    /// A macro library; the last is searched first
    #[arg(long = "library", value_name = "FILE", help_heading = SOURCE)]
    pub(super) libraries: Vec<PathBuf>,
    /// upper_case (default), lower_case or as_is
    #[arg(long, value_name = "CASE", ignore_case = true, hide_possible_values = true, help_heading = SOURCE)]
    pub(super) names: Option<Names>,
    /// Put each datum on its natural boundary
    #[arg(long, help_heading = SOURCE)]
    pub(super) align_data: bool,
    /// Only what ev4, ev5, ev56, pca56, ev6 or ev67 has
    #[arg(long, value_name = "NAME", ignore_case = true, hide_possible_values = true, help_heading = SOURCE)]
    pub(super) cpu: Option<Processor>,
    /// Ignored, as are --align-code and --no-float
    #[arg(long, aliases = ["align-code", "no-float"], help_heading = SOURCE)]
    optimize: bool,
    /// Change a resource limit, such as macro-depth
    #[arg(long = "limit", value_name = "NAME=N", value_parser = values::limit, help_heading = SOURCE)]
    pub(super) limits: Vec<(Limit, u64)>,

    /// The object (default STEM.o); - is standard output
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    pub(super) output: Option<PathBuf>,
    /// elf (default), or vms for OpenVMS (STEM.obj)
    #[arg(long, value_name = "FORMAT", ignore_case = true, hide_possible_values = true, help_heading = OUTPUT)]
    pub(super) format: Option<Format>,
    /// Diagnose only; leave the object alone
    #[arg(long, help_heading = OUTPUT)]
    pub(super) check: bool,
    /// Add line and symbol information for debuggers
    #[arg(short = 'g', long, help_heading = OUTPUT)]
    pub(super) debug: bool,
    /// Print the expanded source, or write it to -o
    #[arg(short = 'E', help_heading = OUTPUT)]
    pub(super) expand: bool,
    /// Like -E, to a file (default STEM.asm)
    #[arg(long, value_name = "FILE", require_equals = true, help_heading = OUTPUT)]
    pub(super) preprocess: Option<Option<PathBuf>>,

    /// Link sources and VMS objects into the program STEM
    #[arg(long, help_heading = LINK)]
    pub(super) link: bool,
    /// Link, and run under qemu-alpha or MAR64_EMULATOR
    #[arg(long, help_heading = LINK)]
    pub(super) run: bool,
    /// Link into a flat memory image, STEM.bin
    #[arg(long, conflicts_with_all = ["link", "run"], help_heading = LINK)]
    image: bool,
    /// Where it starts (default 0; 0x or ^X for hex)
    #[arg(long, value_name = "ADDRESS", value_parser = values::address, help_heading = LINK)]
    #[arg(requires = "image", conflicts_with_all = ["link", "run"])]
    origin: Option<u64>,
    /// A map of psects and symbols (default STEM.map)
    #[arg(long, value_name = "FILE", require_equals = true, requires = "linking", help_heading = LINK)]
    pub(super) map: Option<Option<PathBuf>>,

    /// A listing (default STEM.lis); *.html is a web page
    #[arg(long, value_name = "FILE", require_equals = true, help_heading = LISTING)]
    pub(super) listing: Option<Option<PathBuf>>,
    /// A listing, with the cross-reference
    #[arg(long, help_heading = LISTING)]
    pub(super) xref: bool,
    /// The cross-reference, for programs
    #[arg(long, value_name = "FILE", help_heading = LISTING)]
    pub(super) xref_json: Option<PathBuf>,
    /// Append the disassembled code to the listing
    #[arg(long, help_heading = LISTING)]
    pub(super) machine_code: bool,
    /// expansions, binary, conditionals, include, library
    #[arg(long, value_name = "KINDS", value_delimiter = ',', ignore_case = true, help_heading = LISTING)]
    #[arg(hide_possible_values = true)]
    show: Vec<Lines>,
    /// Leave these kinds of line out
    #[arg(long, value_name = "KINDS", value_delimiter = ',', ignore_case = true, help_heading = LISTING)]
    #[arg(hide_possible_values = true)]
    no_show: Vec<Lines>,
    /// `show` and `no_show` merged, in the order in which they were given.
    #[arg(skip)]
    pub(super) shown: Vec<(Show, bool)>,

    /// The names of outputs that were given as VMS file specifications.
    #[arg(skip)]
    pub(super) specifications: Vec<PathBuf>,

    /// Or -MD: dependencies in a .d beside the object
    #[arg(long, help_heading = MAKE)]
    pub(super) deps: bool,
    /// Or -MF FILE: write them here instead
    #[arg(long, value_name = "FILE", help_heading = MAKE)]
    pub(super) deps_file: Option<PathBuf>,
    /// Or -MT TARGET: the rule's target, verbatim
    #[arg(long, value_name = "TARGET", help_heading = MAKE)]
    pub(super) deps_target: Vec<OsString>,
    /// Or -MP: an empty rule for each include and library
    #[arg(long, help_heading = MAKE)]
    pub(super) deps_phony: bool,

    /// -Werror[=CODE], -W[no-]CODE, -Wall, -Wno-warnings
    #[arg(short = 'W', value_name = "SWITCH", value_parser = codes::warning_switch, help_heading = MESSAGES)]
    pub(super) warnings: Vec<WarningSwitch>,
    /// Warn of each of mar64's additions to the language
    #[arg(long, help_heading = MESSAGES)]
    pub(super) strict: bool,
    /// rich (default), short or json
    #[arg(long, value_name = "FORM", hide_possible_values = true, help_heading = MESSAGES)]
    diagnostics: Option<Style>,
    /// Also write them as JSON (default STEM.dia)
    #[arg(long, value_name = "FILE", require_equals = true, help_heading = MESSAGES)]
    pub(super) messages: Option<Option<PathBuf>>,
    /// auto (default), always or never
    #[arg(long, alias = "colour", value_name = "WHEN", hide_possible_values = true, help_heading = MESSAGES)]
    color: Option<ColorChoice>,

    /// Explain a message
    #[arg(long, value_name = "CODE", value_parser = codes::known_code, help_heading = ABOUT)]
    pub(super) explain: Option<KnownCode>,
    /// Print completions for bash, zsh, fish, ...
    #[arg(long, value_name = "SHELL", hide_possible_values = true, help_heading = ABOUT)]
    pub(super) completions: Option<Shell>,
    /// Print a script for GNU ld: low, psects by name
    #[arg(long, help_heading = ABOUT)]
    pub(super) linker_script: bool,
    /// Print a script that gives gdb $r0 to $r31
    #[arg(long, help_heading = ABOUT)]
    pub(super) gdb_script: bool,
    /// Serve the Language Server Protocol to an editor
    #[arg(long, conflicts_with_all = ["files", "linking"], help_heading = ABOUT)]
    pub(super) lsp: bool,
    /// Editors add this to the command of a language server
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,
    /// Print the manual page, in roff
    #[arg(long, help_heading = ABOUT)]
    pub(super) manual: bool,
    /// Print this help
    #[arg(short, long, action = clap::ArgAction::Help, help_heading = ABOUT)]
    help: (),
    /// Print the version
    #[arg(short = 'V', long, action = clap::ArgAction::Version, help_heading = ABOUT)]
    version: (),
}

impl Arguments {
    /// Takes the options out of `matches`.
    pub(super) fn new(mut matches: ArgMatches, specifications: Vec<PathBuf>) -> Result<Self, clap::Error> {
        let mut shown = Vec::new();
        for (option, on) in [("show", true), ("no_show", false)] {
            let places = matches.indices_of(option).into_iter().flatten();
            let kinds = matches.get_many::<Lines>(option).into_iter().flatten();
            shown.extend(places.zip(kinds).map(|(place, &kind)| (place, (kind.into(), on))));
        }
        shown.sort_by_key(|&(place, _)| place);
        let shown = shown.into_iter().map(|(_, setting)| setting).collect();
        Ok(Arguments { shown, specifications, ..Self::from_arg_matches_mut(&mut matches)? })
    }

    /// What to link the modules into, if they are to be linked.
    pub(super) fn form(&self) -> Option<Form> {
        let image = self.image.then(|| Form::Image { origin: self.origin.unwrap_or(0) });
        image.or((self.link || self.run).then_some(Form::Executable))
    }

    pub(super) fn wants_listing(&self) -> bool {
        self.listing.is_some() || self.xref
    }

    /// The type of the object's default name.
    pub(super) fn object_type(&self) -> &'static str {
        if self.format == Some(Format::Vms) { "obj" } else { "o" }
    }

    /// How diagnostics look on standard error.
    pub(super) fn style(&self) -> DiagnosticStyle {
        match self.diagnostics {
            Some(Style::Short) => DiagnosticStyle::Short,
            Some(Style::Json) => DiagnosticStyle::Json,
            Some(Style::Rich) | None if self.is_coloured() => DiagnosticStyle::Coloured,
            Some(Style::Rich) | None => DiagnosticStyle::Rich,
        }
    }

    fn is_coloured(&self) -> bool {
        match self.color.unwrap_or_default() {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
                    // A Windows console shows escape sequences as text until it is asked not to.
                    && (anstyle_query::windows::enable_ansi_colors() != Some(false)
                        || env::var_os("TERM").is_some())
            }
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Rich,
    Short,
    Json,
}
