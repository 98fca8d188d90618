//! A message as a stage raises it.

use std::fmt::Display;

use super::Code;
use crate::source::{Site, Span};

/// A result whose error is still to be reported, by whoever knows the line.
pub(crate) type Outcome<T> = Result<T, Message>;

/// One pointer wide, so that an [`Outcome`] costs next to nothing when all is well.
#[must_use]
pub(crate) struct Message(pub(super) Option<Box<Details>>);

pub(super) struct Details {
    pub(super) code: Code,
    pub(super) text: String,
    pub(super) span: Span,
    /// Shown beside the span.
    pub(super) label: String,
    pub(super) help: Vec<String>,
    /// A name to point at within the span, and in the related lines.
    pub(super) subject: Option<Vec<u8>>,
    pub(super) related: Vec<(Site, String)>,
    /// Texts to put in place of the span, the most likely first.
    pub(super) fixes: Vec<String>,
    /// A word to put in place of the one pointed at.
    pub(super) spelling: Option<String>,
}

impl Message {
    /// The consequence of an error that has been reported already. It shows nothing.
    pub(crate) const FOLLOW_ON: Message = Message(None);

    pub(super) fn new(code: Code, span: Span, text: String) -> Message {
        let (label, help, subject, related, fixes, spelling) = Default::default();
        Message(Some(Box::new(Details { code, text, span, label, help, subject, related, fixes, spelling })))
    }

    /// About how many bytes it takes, once it has been made ready to show.
    pub(crate) fn size(&self) -> usize {
        self.0.as_ref().map_or(0, |details| 4 * size_of::<Details>() + 2 * details.text.len())
    }

    pub(crate) fn code(&self) -> Option<Code> {
        self.0.as_ref().map(|details| details.code)
    }

    fn with(mut self, change: impl FnOnce(&mut Details)) -> Message {
        if let Some(details) = &mut self.0 {
            change(details);
        }
        self
    }

    pub(super) fn label(self, label: String) -> Message {
        self.with(|details| details.label = label)
    }

    pub(super) fn help(self, help: String) -> Message {
        self.with(|details| details.help.push(help))
    }

    /// Files the same words under another of DEC's identifiers.
    pub(crate) fn coded(self, code: Code) -> Message {
        self.with(|details| details.code = code)
    }

    /// Moves the message, when it was raised on text that the user cannot see.
    pub(crate) fn at(self, span: Span) -> Message {
        self.with(|details| (details.span, details.fixes, details.spelling) = (span, Vec::new(), None))
    }

    pub(crate) fn about(self, name: &[u8]) -> Message {
        self.with(|details| details.subject = Some(name.to_vec()))
    }

    pub(crate) fn related(self, site: Site, note: impl Display) -> Message {
        self.with(|details| details.related.push((site, note.to_string())))
    }

    /// Offers an editor `text` in place of the span.
    pub(crate) fn fix(self, text: impl Display) -> Message {
        self.with(|details| details.fixes.push(text.to_string()))
    }

    /// Puts a likely spelling in place of the general advice.
    pub(crate) fn suggesting(self, spelling: Option<impl Display>) -> Message {
        match spelling {
            Some(spelling) => self.with(|details| {
                details.help.insert(0, format!("did you mean `{spelling}`?"));
                details.spelling = Some(spelling.to_string());
            }),
            None => self,
        }
    }
}
