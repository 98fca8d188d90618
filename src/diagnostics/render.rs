//! The three ways to write a diagnostic.

use std::io::{self, Write};
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, termcolor};
use serde::Serialize;

use super::excerpt::Excerpt;
use super::{Code, Diagnostic, Location, Severity};

/// How a [`Diagnostic`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticStyle {
    /// With the source lines, and advice.
    Rich,
    /// The same, in ANSI colours.
    Coloured,
    /// `FILE:LINE:COLUMN: error[CODE]: text`, and a line like it for each [note](Diagnostic::notes).
    Short,
    /// One JSON object, on one line.
    Json,
}

impl Diagnostic {
    /// Writes this diagnostic, ending with a newline.
    pub fn write(&self, out: &mut dyn Write, style: DiagnosticStyle) -> io::Result<()> {
        match style {
            // What a program prints is its own output, and needs no picture of the line.
            DiagnosticStyle::Rich | DiagnosticStyle::Coloured if self.code == Code::GENPRINT => {
                self.write_headline(out)
            }
            DiagnosticStyle::Rich => self.write_rich(&mut termcolor::NoColor::new(out)),
            DiagnosticStyle::Coloured => self.write_rich(&mut termcolor::Ansi::new(out)),
            DiagnosticStyle::Short => self.write_short(out),
            DiagnosticStyle::Json => self.write_json(out),
        }
    }

    fn write_headline(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.lead().map(|excerpt| &excerpt.location) {
            Some(Location { file, line, column }) => write!(out, "{file}:{line}:{column}: ")?,
            None => write!(out, "mar64: ")?,
        }
        writeln!(out, "{}[{}]: {}", self.severity, self.code, self.message)
    }

    fn write_short(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_headline(out)?;
        for (Excerpt { location: Location { file, line, column }, .. }, label) in self.labelled_notes() {
            writeln!(out, "{file}:{line}:{column}: note: {label}")?;
        }
        Ok(())
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Note<'a> {
            message: &'a str,
            #[serde(flatten)]
            location: &'a Location,
        }
        #[derive(Serialize)]
        struct Record<'a> {
            severity: String,
            code: &'a str,
            message: &'a str,
            #[serde(flatten)]
            location: Option<&'a Location>,
            #[serde(skip_serializing_if = "Option::is_none")]
            expanded: Option<&'a str>,
            notes: Vec<Note<'a>>,
            help: &'a [String],
        }
        let record = Record {
            severity: self.severity.to_string(),
            code: self.code.name(),
            message: &self.message,
            location: self.location(),
            expanded: self.expanded.as_ref().map(|excerpt| excerpt.text.as_str()),
            notes: self
                .notes
                .iter()
                .map(|note| Note { message: &note.label, location: &note.location })
                .collect(),
            help: &self.help,
        };
        serde_json::to_writer(&mut *out, &record)?;
        writeln!(out)
    }

    fn write_rich(&self, out: &mut impl termcolor::WriteColor) -> io::Result<()> {
        let mut shown: Vec<Shown> = Vec::new();
        let mut show = |excerpt, prefix, style, label| shown.push(Shown { excerpt, prefix, style, label });
        if let Some(call) = &self.call {
            show(&call.excerpt, "", LabelStyle::Primary, &call.excerpt.label);
        }
        match (&self.written, &self.call) {
            (Some(written), Some(call)) if written.label.is_empty() => {
                show(written, "", LabelStyle::Secondary, &call.inside)
            }
            (Some(written), _) => show(written, "", LabelStyle::Primary, &written.label),
            (None, _) => {}
        }
        if let Some(expanded) = &self.expanded {
            show(expanded, "expansion of ", LabelStyle::Primary, &expanded.label);
        }
        self.notes_but_call().for_each(|note| show(note, "", LabelStyle::Secondary, &note.label));
        let excerpts = Excerpts(shown);
        let labels = excerpts.0.iter().enumerate().map(|(id, shown)| {
            Label::new(shown.style, id, shown.excerpt.marked.clone()).with_message(shown.label)
        });
        let severity = match self.severity {
            Severity::Info => codespan::Severity::Note,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Error => codespan::Severity::Error,
        };
        let diagnostic = codespan::Diagnostic::new(severity)
            .with_code(self.code)
            .with_message(&self.message)
            .with_labels_iter(labels)
            .with_notes_iter(self.help.iter().map(|help| format!("help: {help}")));
        let config = term::Config { tab_width: 8, ..term::Config::default() };
        term::emit_to_write_style(out, &config, &excerpts, &diagnostic).map_err(|error| match error {
            files::Error::Io(error) => error,
            other => io::Error::other(other),
        })
    }
}

/// Shows codespan each excerpt as a file of one line, so that no whole file need be made UTF-8.
struct Excerpts<'a>(Vec<Shown<'a>>);

struct Shown<'a> {
    excerpt: &'a Excerpt,
    /// What to put ahead of its file's name.
    prefix: &'a str,
    style: LabelStyle,
    label: &'a str,
}

impl<'a> Files<'a> for Excerpts<'a> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, files::Error> {
        let Shown { excerpt, prefix, .. } = self.0[id];
        Ok(format!("{prefix}{}", excerpt.location.file))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(&self.0[id].excerpt.text)
    }

    fn line_index(&'a self, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, id: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].excerpt.location.line as usize)
    }

    fn column_number(&'a self, id: usize, _: usize, _: usize) -> Result<usize, files::Error> {
        Ok(self.0[id].excerpt.location.column as usize)
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, files::Error> {
        if line > 0 {
            Err(files::Error::LineTooLarge { given: line, max: 0 })
        } else {
            Ok(0..self.0[id].excerpt.text.len())
        }
    }
}
