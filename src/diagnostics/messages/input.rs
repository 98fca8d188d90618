//! Files, limits, and source meant for another assembler.

use crate::diagnostics::Message;
use crate::limits::Limit;
use crate::source::Span;

pub(crate) fn past_limit(at: Span, limit: Limit, value: u64) -> Message {
    limit_exceeded(at, limit.name(), value, limit.description())
}

messages! {
    limit_exceeded(name, value, counted) LIMIT "the limit `{name}` is exceeded: more than {value} {counted}",
        help "look for a macro or a loop that never ends; if this is meant, raise the limit with `--limit {name}=N`";
    file_too_large(path, value) LIMIT "the limit `file-size` is exceeded: `{path}` takes the input past {value} bytes",
        help "if this is meant, raise the limit with `--limit file-size=N`";
    too_many_messages(count, severity, limit) LIMIT "the limit `messages` is exceeded: after {limit} of severity {severity}, {count} more are not shown",
        help "to see them, raise the limit with `--limit messages=N`";

    cannot_read(path, reason) SRCREAD "cannot read `{path}`: {reason}";
    file_not_found(name) INCLOPEN "cannot find `{name}`",
        help "mar64 looks beside the file that names it, in each `-I` folder, and in the current folder";
    binary_file(path) NOTTEXT "`{path}` seems to be a binary file, not source text",
        help "a VMS object needs `--link`, `--run` or `--image`, and a macro library needs `--library`";
    utf16_without_mark(path) NOTTEXT "`{path}` seems to be UTF-16 without a byte-order mark",
        help "save it as UTF-8";
    not_a_library(path) BADLIB "`{path}` is neither text nor a macro library of the VMS librarian",
        help "copy a `.MLB` from VMS in binary mode";
    library_without_macros(path) EMPTYLIB "`{path}` was opened as a library, and defines no macro",
        help "if another file is meant, name it in full; a file of assignments wants `.INCLUDE`";
    part_outside_file(number, path, size, left) BADINCBIN "{number} is out of range: `{path}` has {size} bytes", label "must be 0 to {left}";
    file_after_end(path) LOSTFILE "none of `{path}` is assembled, since `.END` has ended the module",
        help "the files of one command make one module; assemble each by itself, or give them to `--link`";
    statement_after_end() AFTEREND "this is not assembled, since `.END` has ended the module", help "make `.END` the last statement";
    cancelled() LIMIT "the assembly was cancelled";
    vax_source(path) FOREIGN "`{path}` seems to be VAX MACRO-32 source, not MACRO-64",
        label "the first line that is not MACRO-64",
        help "mar64 assembles Alpha instructions; VAX code needs a VAX assembler or the MACRO-32 compiler";
    gnu_source(path) FOREIGN "`{path}` seems to be GNU as source, not MACRO-64",
        label "the first line that is not MACRO-64",
        help "assemble it with `alpha-linux-gnu-as`; GNU ld links its objects with mar64's";
    vax_directive(name) NOTINSEM "`{name}` is a directive of VAX MACRO, which MACRO-64 does not have",
        help "`$ROUTINE` replaces `.ENTRY`, `::` and `.EXTERNAL` replace `.GLOBAL`, and `$OPDEF` replaces `.OPDEF`";
    vax_directive_skipped(name) VAXDIR "`{name}` is a directive of VAX MACRO only, and is skipped";
    vax_option(name) OPTIGN "`{name}` is an option of VAX MACRO only, and is skipped";
    extension(what) EXTENSION "{what} is an extension that DEC's assembler would not take";

    generated_print(text) GENPRINT "Generated PRINT: {text}";
    generated_warning(text) GENWARN "Generated WARNING: {text}";
    generated_error(text) GENERROR "Generated ERROR: {text}";
    supplied_macro_warning(text) MACROWARN "{text}";
    supplied_macro_error(text) MACROUSE "{text}";
}
