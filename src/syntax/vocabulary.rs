//! The built-in operators: directives and mnemonics, by name.

use crate::isa::{INSTRUCTIONS, Instruction};
use crate::names::{Name, Names};

#[derive(Clone, Copy)]
pub(crate) enum Keyword {
    /// One that the text stage obeys.
    Text(TextDirective),
    Directive(Directive),
    Instruction(&'static Instruction),
}

impl Keyword {
    /// Whether DEC's assembler lacked it, and so would have looked in the libraries for a macro.
    fn yields_to_libraries(self) -> bool {
        match self {
            Keyword::Text(directive) => !directive.is_reserved(),
            Keyword::Directive(directive) => {
                matches!(directive, Directive::Alias | Directive::Assert | Directive::Vax { .. })
            }
            // DEC's console code calls a library's macro of this name without `.MCALL`.
            Keyword::Instruction(instruction) => instruction.name == "CSERVE",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextDirective {
    If,
    ImmediateIf,
    Else,
    IfFalse,
    IfTrue,
    IfTrueFalse,
    EndConditional,
    Macro,
    EndMacro,
    Exit,
    Call,
    Delete,
    Library,
    Include,
    IncludeBinary,
    Repeat,
    ForEach,
    ForEachCharacter,
    EndRepeat,
    CountArguments,
    CountCharacters,
    While,
    EndWhile,
    Equate,
}

impl TextDirective {
    /// No macro or symbol can have a reserved name. mar64's additions reserve none, for old programs' sake.
    #[inline]
    pub(crate) fn is_reserved(self) -> bool {
        !matches!(
            self,
            TextDirective::IncludeBinary
                | TextDirective::While
                | TextDirective::EndWhile
                | TextDirective::Equate
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    Psect,
    SavePsect,
    RestorePsect,
    Integer(Integer),
    Instruction,
    /// Reserves items of this many bytes.
    Block(u8),
    String(StringKind),
    Float(Float),
    Align,
    /// `.EVEN` (0) and `.ODD` (1).
    Parity(u8),
    BeginExact,
    EndExact,
    Base,
    External,
    Weak,
    Alias,
    Assert,
    Descriptor {
        local: bool,
    },
    CodeAddress {
        local: bool,
    },
    LinkagePair {
        local: bool,
    },
    End,
    DefineInteger,
    DefineFloating,
    UndefineRegister,
    Enable(bool),
    Print,
    Warn,
    Error,
    Title,
    Ident,
    Subtitle,
    Page,
    Show(bool),
    /// Flips bits of the next instruction, so that `$OPDEF` can borrow a real one's operand checks.
    Recode,
    /// Opens (1) or closes (0) a routine, within which temporary labels reach further.
    LabelScope,
    /// As `.ALIGN`, but no further than the psect's own alignment.
    AlignWithin,
    /// As `.INSTRUCTION`, but the linker may supply the word.
    LinkedInstruction,
    /// VAX MACRO's. It is `harmless` if skipping it changes no byte.
    Vax {
        harmless: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Integer {
    Byte,
    SignedByte,
    Word,
    SignedWord,
    Long,
    Quad,
    Octa,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StringKind {
    Plain,
    ZeroTerminated,
    Counted,
    Descriptor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Float {
    F,
    D,
    G,
    S,
    T,
}

/// Each directive, under all its names.
const TEXT_DIRECTIVES: &[(&[&str], TextDirective)] = &[
    (&[".IF"], TextDirective::If),
    (&[".IIF"], TextDirective::ImmediateIf),
    (&[".ELSE"], TextDirective::Else),
    (&[".IF_FALSE", ".IFF"], TextDirective::IfFalse),
    (&[".IF_TRUE", ".IFT"], TextDirective::IfTrue),
    (&[".IF_TRUE_FALSE", ".IFTF"], TextDirective::IfTrueFalse),
    (&[".ENDC"], TextDirective::EndConditional),
    (&[".MACRO"], TextDirective::Macro),
    (&[".ENDM"], TextDirective::EndMacro),
    (&[".MEXIT"], TextDirective::Exit),
    (&[".MCALL"], TextDirective::Call),
    (&[".MDELETE"], TextDirective::Delete),
    (&[".LIBRARY"], TextDirective::Library),
    (&[".INCLUDE"], TextDirective::Include),
    (&[".REPEAT", ".REPT"], TextDirective::Repeat),
    (&[".IRP"], TextDirective::ForEach),
    (&[".IRPC"], TextDirective::ForEachCharacter),
    (&[".ENDR"], TextDirective::EndRepeat),
    (&[".NARG"], TextDirective::CountArguments),
    (&[".NCHR", ".NCHAR"], TextDirective::CountCharacters),
    (&[".WHILE"], TextDirective::While),
    (&[".ENDW"], TextDirective::EndWhile),
    (&[".EQUATE", ".EQU"], TextDirective::Equate),
    (&[".INCBIN"], TextDirective::IncludeBinary),
];

const DIRECTIVES: &[(&[&str], Directive)] = &[
    (&[".PSECT"], Directive::Psect),
    (&[".SAVE_PSECT", ".SAVE"], Directive::SavePsect),
    (&[".RESTORE_PSECT", ".RESTORE"], Directive::RestorePsect),
    (&[".BYTE"], Directive::Integer(Integer::Byte)),
    (&[".SIGNED_BYTE"], Directive::Integer(Integer::SignedByte)),
    (&[".WORD"], Directive::Integer(Integer::Word)),
    (&[".SIGNED_WORD"], Directive::Integer(Integer::SignedWord)),
    (&[".LONG"], Directive::Integer(Integer::Long)),
    (&[".QUAD", ".ADDRESS"], Directive::Integer(Integer::Quad)),
    (&[".OCTA"], Directive::Integer(Integer::Octa)),
    (&[".INSTRUCTION"], Directive::Instruction),
    (&[".BLKB"], Directive::Block(1)),
    (&[".BLKW"], Directive::Block(2)),
    (&[".BLKL", ".BLKF", ".BLKS"], Directive::Block(4)),
    (&[".BLKQ", ".BLKA", ".BLKD", ".BLKG", ".BLKT"], Directive::Block(8)),
    (&[".BLKO"], Directive::Block(16)),
    (&[".ASCII"], Directive::String(StringKind::Plain)),
    (&[".ASCIZ"], Directive::String(StringKind::ZeroTerminated)),
    (&[".ASCIC"], Directive::String(StringKind::Counted)),
    (&[".ASCID"], Directive::String(StringKind::Descriptor)),
    (&[".F_FLOATING", ".FLOAT"], Directive::Float(Float::F)),
    (&[".D_FLOATING", ".DOUBLE"], Directive::Float(Float::D)),
    (&[".G_FLOATING"], Directive::Float(Float::G)),
    (&[".S_FLOATING"], Directive::Float(Float::S)),
    (&[".T_FLOATING"], Directive::Float(Float::T)),
    (&[".ALIGN"], Directive::Align),
    (&[".EVEN"], Directive::Parity(0)),
    (&[".ODD"], Directive::Parity(1)),
    (&[".BEGIN_EXACT"], Directive::BeginExact),
    (&[".END_EXACT"], Directive::EndExact),
    (&[".BASE"], Directive::Base),
    (&[".EXTERNAL", ".EXTRN"], Directive::External),
    (&[".WEAK"], Directive::Weak),
    (&[".ALIAS"], Directive::Alias),
    (&[".ASSERT"], Directive::Assert),
    (&[".PROCEDURE_DESCRIPTOR"], Directive::Descriptor { local: false }),
    (&[".LOCAL_PROCEDURE_DESCRIPTOR"], Directive::Descriptor { local: true }),
    (&[".CODE_ADDRESS"], Directive::CodeAddress { local: false }),
    (&[".LOCAL_CODE_ADDRESS"], Directive::CodeAddress { local: true }),
    (&[".LINKAGE_PAIR"], Directive::LinkagePair { local: false }),
    (&[".LOCAL_LINKAGE_PAIR"], Directive::LinkagePair { local: true }),
    (&[".END"], Directive::End),
    (&[".DEFINE_IREG"], Directive::DefineInteger),
    (&[".DEFINE_FREG"], Directive::DefineFloating),
    (&[".UNDEFINE_REG"], Directive::UndefineRegister),
    (&[".ENABLE", ".ENABL"], Directive::Enable(true)),
    (&[".DISABLE", ".DSABL"], Directive::Enable(false)),
    (&[".PRINT"], Directive::Print),
    (&[".WARN"], Directive::Warn),
    (&[".ERROR"], Directive::Error),
    (&[".TITLE"], Directive::Title),
    (&[".IDENT"], Directive::Ident),
    (&[".SUBTITLE", ".SBTTL"], Directive::Subtitle),
    (&[".PAGE"], Directive::Page),
    (&[".SHOW", ".LIST"], Directive::Show(true)),
    (&[".NOSHOW", ".NLIST"], Directive::Show(false)),
    (&[".$RECODE"], Directive::Recode),
    (&[".$LABEL_SCOPE"], Directive::LabelScope),
    (&[".$ALIGN"], Directive::AlignWithin),
    (&[".$INSTRUCTION"], Directive::LinkedInstruction),
    (&[".CROSS", ".NOCROSS", ".DEBUG", ".DEFAULT", ".GLOBAL", ".LINK"], Directive::Vax { harmless: true }),
    (
        &[".ENTRY", ".H_FLOATING", ".MASK", ".NTYPE", ".OPDEF", ".TRANSFER"],
        Directive::Vax { harmless: false },
    ),
    (&[".REF1", ".REF2", ".REF4", ".REF8", ".REF16"], Directive::Vax { harmless: false }),
];

/// The keywords are the first names interned, so a name's number is its index here.
pub(crate) struct Vocabulary {
    keywords: Vec<Keyword>,
    yielding: Vec<bool>,
}

impl Vocabulary {
    pub(crate) fn new(names: &Names) -> Vocabulary {
        let keywords = Vocabulary::all().enumerate().map(|(index, (spelling, keyword))| {
            assert_eq!(names.intern(spelling.as_bytes()).index(), index, "{spelling} is listed twice");
            keyword
        });
        let keywords: Vec<Keyword> = keywords.collect();
        Vocabulary {
            yielding: keywords.iter().map(|keyword| keyword.yields_to_libraries()).collect(),
            keywords,
        }
    }

    pub(crate) fn all() -> impl Iterator<Item = (&'static str, Keyword)> {
        let text = TEXT_DIRECTIVES.iter().map(|&(names, directive)| (names, Keyword::Text(directive)));
        let others = DIRECTIVES.iter().map(|&(names, directive)| (names, Keyword::Directive(directive)));
        let directives =
            text.chain(others).flat_map(|(names, keyword)| names.iter().map(move |&name| (name, keyword)));
        directives.chain(
            INSTRUCTIONS.iter().map(|instruction| (instruction.name, Keyword::Instruction(instruction))),
        )
    }

    /// What `name` means as an operator, in any letter case, and the name that the keyword goes by.
    #[inline(always)]
    pub(crate) fn get(&self, names: &Names, name: Name) -> Option<(Name, Keyword)> {
        let is_other_case = name.index() >= self.keywords.len() && names.keep_case();
        let name = if is_other_case { names.find_keyword(&names.spelling(name))? } else { name };
        Some((name, *self.keywords.get(name.index())?))
    }

    /// Whether a library's macro takes the place of the keyword that goes by `name`.
    #[inline]
    pub(crate) fn yields_to_libraries(&self, name: Name) -> bool {
        self.yielding[name.index()]
    }

    /// The same for a word that need not be interned.
    pub(crate) fn find(&self, names: &Names, word: &[u8]) -> Option<(Name, Keyword)> {
        let name = names.find_keyword(word)?;
        Some((name, *self.keywords.get(name.index())?))
    }

    #[inline]
    pub(crate) fn is_reserved(&self, names: &Names, name: Name) -> bool {
        matches!(self.get(names, name), Some((_, Keyword::Text(directive))) if directive.is_reserved())
    }
}
