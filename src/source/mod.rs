//! From bytes to lines: finding files, decoding them, and knowing where each line came from.

pub(crate) mod chunk;
mod decode;
mod file_text;
mod files;
mod folder;
mod foreign;
mod line;
mod line_index;
pub(crate) mod mlb;
mod padded;
mod pattern;
mod per_pattern;
mod search;
mod sites;
mod sources;
mod span;
pub(crate) mod text;

pub(crate) use files::SourceKind;
pub use files::{Disk, Files, Source};
pub(crate) use foreign::Foreign;
pub(crate) use line::{Frame, FrameKind, Line};
pub(crate) use padded::{Padded, PaddedBuffer};
pub(crate) use pattern::{Pattern, Patterns};
pub(crate) use per_pattern::PerPattern;
pub(crate) use search::Search;
pub(crate) use sites::{Site, SiteTable};
pub(crate) use sources::{Binary, FileType, OpenError, Position, SourceFile, Sources};
pub(crate) use span::Span;
