//! Reads a file into an [`Outline`], following its blocks and their formals.

use std::sync::Arc;

use foldhash::HashMap;

use super::joined::Joined;
use super::outline::{File, Known, Outline, Written};
use super::slots::{Slot, Slots};
use super::{Access, BlockKind, Kind, Subject, Word};
use crate::names::{LONGEST_NAME, Name, is_name};
use crate::source::{SourceFile, Span};
use crate::syntax::{Keyword, TextDirective};

/// How many open blocks a closing directive looks through for its own.
const DEEPEST_SEARCH: usize = 64;

impl Outline {
    pub(super) fn add(&mut self, source: Arc<SourceFile>, known: &Known) {
        let (statements, words) = (self.statements.len(), self.words.len());
        let (open, formals, blocks, found) = Default::default();
        let mut reader = Reader { outline: self, known, line: 1, open, formals, blocks, found };
        let (mut lines, mut joined) = (source.lines_from(source.start), Joined::default());
        while joined.read(&mut lines, known) {
            reader.statement(&joined);
        }
        drop(lines);
        let blocks = reader.blocks;
        self.files.push(File {
            path: source.path.as_path().into(),
            source,
            statements: statements..self.statements.len(),
            words: words..self.words.len(),
            blocks,
        });
    }
}

struct Reader<'a> {
    outline: &'a mut Outline,
    known: &'a Known<'a>,
    line: u32,
    open: Vec<Open>,
    /// The word that declares each formal. That of an outer block is replaced first, and so wins.
    formals: HashMap<Name, u32>,
    blocks: Vec<(BlockKind, u32, u32)>,
    found: Vec<(Span, Slot)>,
}

struct Open {
    kind: BlockKind,
    statement: u32,
    heading: Option<u32>,
    formals: Vec<Name>,
}

impl Reader<'_> {
    fn statement(&mut self, joined: &Joined) {
        let Known { names, vocabulary, .. } = *self.known;
        let keyword = |word: &[u8]| Some(is_name(word).then(|| vocabulary.find(names, word))??.1);
        let (text, has_formals, mut found) =
            (&joined.text[..], !self.formals.is_empty(), std::mem::take(&mut self.found));
        let comment =
            Slots { text, operators: self.known, keyword: &keyword, has_formals, found: &mut found }.find();
        found.extend((comment < text.len()).then_some((Span::new(comment, text.len()), Slot::Comment)));

        let first = self.outline.words.len();
        let operator =
            found.iter().find(|it| it.1 == Slot::Operator).map_or(&[][..], |it| &text[it.0.range()]);
        for (span, slot) in found.drain(..) {
            self.word(joined, span, slot);
        }
        self.found = found;
        self.comments_after_hyphens(joined, first);
        let words = &mut self.outline.words[first..];
        let has_formals = words.iter().any(|word| word.kind == Kind::Formal && word.access == Access::Use);

        let lines = self.line..self.line + joined.pieces.len() as u32;
        self.line = lines.end;
        self.outline.statements.push(Written {
            position: joined.pieces[0].position,
            lines,
            words: first as u32..self.outline.words.len() as u32,
            keyword: keyword(operator),
            has_formals,
            heading: self.open.last().and_then(|open| open.heading),
        });
        self.follow_blocks(operator);
    }

    fn word(&mut self, joined: &Joined, span: Span, mut slot: Slot) {
        let (names, text) = (self.known.names, &joined.text[span.range()]);
        let (piece, part) = joined.locate(span);
        let name = match slot {
            Slot::Comment | Slot::String | Slot::Number | Slot::LexicalOperator => None,
            _ if text.len() > LONGEST_NAME || part.range().len() < text.len() || !is_name(text) => None,
            Slot::Text => names.find(text),
            _ => Some(names.intern(text)),
        };
        let formal =
            name.filter(|_| !self.formals.is_empty()).and_then(|name| self.formals.get(&name).copied());
        let is_pasted =
            joined.text.get(span.end()) == Some(&b'\'') || joined.text[..span.start()].ends_with(b"'");
        if is_pasted
            && !self.formals.is_empty()
            && matches!(
                slot,
                Slot::Label
                    | Slot::Target
                    | Slot::Operator
                    | Slot::Operand
                    | Slot::MacroName
                    | Slot::PsectName
            )
        {
            slot = Slot::Fragment;
        }
        let mut word = self.blank_word(joined, piece, part, slot);
        word.name = name;
        if let Some(declaration) =
            formal.or((slot == Slot::Parameter).then_some(self.outline.words.len() as u32))
        {
            (word.kind, word.subject) = (Kind::Formal, Some(Subject::Formal(declaration)));
            word.access = if formal.is_some() { Access::Use } else { Access::Definition };
        }
        match self.outline.words.last_mut() {
            Some(last)
                if (last.kind, word.kind) == (Kind::String, Kind::String) && last.end() == word.position =>
            {
                (last.length, last.name) = (last.length + word.length, None)
            }
            _ => self.outline.words.push(word),
        }
    }

    fn blank_word(&self, joined: &Joined, piece: usize, part: Span, slot: Slot) -> Word {
        Word {
            position: joined.pieces[piece].position.advanced(part.start()),
            length: part.end - part.start,
            kind: match slot {
                Slot::Comment => Kind::Comment,
                Slot::String | Slot::Text => Kind::String,
                Slot::Number => Kind::Number,
                Slot::LexicalOperator => Kind::LexicalOperator,
                Slot::Option => Kind::Option,
                _ => Kind::Unknown,
            },
            subject: None,
            access: Access::Use,
            line: self.line + piece as u32,
            column: part.start,
            slot,
            name: None,
            statement: 0,
        }
    }

    /// Adds the comments that joining has left out, to the words from `first` on.
    fn comments_after_hyphens(&mut self, joined: &Joined, first: usize) {
        let count = self.outline.words.len();
        for (index, piece) in joined.pieces.iter().enumerate() {
            if let Some(start) = piece.comment {
                let word = self.blank_word(joined, index, Span::new(start, piece.length), Slot::Comment);
                self.outline.words.push(word);
            }
        }
        if count < self.outline.words.len() {
            self.outline.words[first..].sort_by_key(|word| word.position);
            // A declaration is known by its number.
            for (number, word) in self.outline.words.iter_mut().enumerate().skip(first) {
                if word.access == Access::Definition {
                    word.subject = Some(Subject::Formal(number as u32));
                }
            }
        }
    }

    fn follow_blocks(&mut self, operator: &[u8]) {
        use TextDirective as Text;
        let here = self.outline.statements.len() as u32 - 1;
        match self.outline.statements[here as usize].keyword {
            Some(Keyword::Text(Text::Macro)) => self.open(BlockKind::Macro, here),
            Some(Keyword::Text(Text::EndMacro)) => self.close(BlockKind::Macro, here),
            Some(Keyword::Text(Text::Repeat | Text::ForEach | Text::ForEachCharacter | Text::While)) => {
                self.open(BlockKind::Repeat, here)
            }
            Some(Keyword::Text(Text::EndRepeat | Text::EndWhile)) => self.close(BlockKind::Repeat, here),
            Some(Keyword::Text(Text::If)) => self.open(BlockKind::Conditional, here),
            Some(Keyword::Text(Text::Else | Text::IfFalse | Text::IfTrue | Text::IfTrueFalse)) => {
                self.close(BlockKind::Conditional, here);
                self.open(BlockKind::Conditional, here);
            }
            Some(Keyword::Text(Text::EndConditional)) => self.close(BlockKind::Conditional, here),
            None if operator.eq_ignore_ascii_case(b"$ROUTINE") => self.open(BlockKind::Routine, here),
            None if operator.eq_ignore_ascii_case(b"$END_ROUTINE") => self.close(BlockKind::Routine, here),
            _ => {}
        }
    }

    fn open(&mut self, kind: BlockKind, statement: u32) {
        let declared = self.outline.words_of(statement).filter(|(_, word)| word.access == Access::Definition);
        let declared: Vec<_> = declared.filter_map(|(number, word)| Some((word.name?, number))).collect();
        let formals = declared.iter().map(|&(name, _)| name).collect();
        self.formals.extend(declared);
        let outer = self.outline.statements[statement as usize].heading;
        let heading = if kind == BlockKind::Macro { Some(statement) } else { outer };
        self.open.push(Open { kind, statement, heading, formals });
    }

    /// Closes the innermost block of this kind. Only its own `.ENDM` ends a macro, and all that is in it.
    fn close(&mut self, kind: BlockKind, last: u32) {
        let mut nearest = self.open.iter().enumerate().rev().take(DEEPEST_SEARCH);
        let found = nearest.find(|(_, open)| open.kind == kind || open.kind == BlockKind::Macro);
        let Some((index, open)) = found.filter(|(_, open)| open.kind == kind) else { return };
        self.blocks.push((kind, open.statement, last));
        let end = if kind == BlockKind::Macro { self.open.len() } else { index + 1 };
        for name in self.open.drain(index..end).flat_map(|open| open.formals) {
            self.formals.remove(&name);
        }
    }
}
