//! The start and the end of a module.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use super::Expander;
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::expand::flow::{Flow, Stop};
use crate::expand::interface::{Query, Sink};
use crate::expand::reader::{LineBuffer, Reader};
use crate::session::Session;
use crate::source::text::{is_end, skip_blanks};
use crate::source::{Line, Patterns, Source, SourceFile, Span};

impl<A: Sink + Query> Expander<'_, A> {
    /// Assembles the module, and returns the name of its first source.
    pub(super) fn read_module(&mut self, sources: Vec<Source>, patterns: Patterns) -> Option<PathBuf> {
        let (session, finder) = (self.session, self.finder);
        let sources: Vec<_> = sources.into_iter().map(|source| finder.source(source)).collect();
        let first = sources.first().and_then(|first| Some(first.as_ref().ok()?.path.clone()));
        let libraries = session
            .options
            .libraries
            .iter()
            .map(|path| finder.given_library(path, first.as_deref()))
            .collect();
        let (sources, libraries) = (all_or_report(session, sources), all_or_report(session, libraries));
        let flow = sources.zip(libraries).ok_or(Stop::Fatal).and_then(|(sources, libraries)| {
            for file in libraries {
                self.libraries.add_given(file).unwrap_or_else(|message| session.report_unplaced(message));
            }
            self.read_definitions()?;
            self.read_sources(&sources, &Arc::new(Mutex::new(patterns)))
        });
        let is_whole = !matches!(flow, Err(Stop::Fatal));
        if is_whole {
            self.conditionals
                .unclosed()
                .for_each(|site| session.report_at(site, messages::unclosed_conditional(Span::STATEMENT)));
            self.equates.report_cycles(session);
        } else {
            self.assembler.cut_short();
            session.journal.cut_short();
        }
        self.finish_calling(is_whole);
        first
    }

    /// Makes the assignments that the options ask for, as statement 0.
    fn read_definitions(&mut self) -> Flow {
        for definition in &self.session.options.definitions {
            let file = self.session.sources.add_own("<command line>".into(), definition.clone());
            let line = Line::new(&file.text, file.start, 0, None);
            let flow = self.whole_line(&line, &mut Reader::of_file(&file, file.text.len(), None));
            self.session.reporting(&line, flow)?;
        }
        Ok(())
    }

    /// Reads up to `.END`, and warns of what that leaves unread.
    fn read_sources(&mut self, sources: &[Arc<SourceFile>], patterns: &Arc<Mutex<Patterns>>) -> Flow {
        let (session, mut sources) = (self.session, sources.iter());
        for file in &mut sources {
            let mut reader = Reader::of_source(file, &session.names, patterns);
            let flow = self.read(&mut reader);
            if let Some(error) = file.text.failure() {
                session.report_unplaced(messages::cannot_read(Span::STATEMENT, file.name(), error));
                return Err(Stop::Fatal);
            }
            match flow {
                Err(Stop::End) if session.options.warnings.requests(Code::AFTEREND) => {
                    self.warn_of_unread(&mut reader, messages::statement_after_end(Span::STATEMENT));
                    break;
                }
                Err(Stop::End) => break,
                flow => flow?,
            }
        }
        for file in sources {
            self.warn_of_unread(
                &mut Reader::of_file(file, 0, None),
                messages::file_after_end(Span::STATEMENT, file.name()),
            );
        }
        Ok(())
    }

    /// Reports `message` at the next line that is more than a comment, if there is one.
    fn warn_of_unread(&self, reader: &mut Reader, message: Message) {
        let mut buffer = LineBuffer::default();
        while let Some(physical) = reader.next(&mut buffer) {
            let text = physical.text.text();
            let rest = &text[skip_blanks(text, 0)..];
            // Every file of some programs ends with its own `.END`.
            if !is_end(rest, 0) && !rest.trim_ascii_end().eq_ignore_ascii_case(b".END") {
                return self
                    .session
                    .report(&Line::new(text, physical.position, self.statements, None), message);
            }
        }
    }
}

fn all_or_report<T>(session: &Session, results: Vec<Outcome<T>>) -> Option<Vec<T>> {
    let reported: Vec<_> = results
        .into_iter()
        .map(|result| result.map_err(|message| session.report_unplaced(message)).ok())
        .collect();
    reported.into_iter().collect()
}
