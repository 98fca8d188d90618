//! Messages about linking.

use std::fmt::Display;

use crate::diagnostics::Message;

messages! {
    damaged_object(file, problem) BADOBJECT "cannot link {file}: {problem}",
        help "an object must be copied from VMS in binary mode";
    object_for_ld(file) BADOBJECT "cannot link {file}: it is for GNU's tools, and mar64 links only sources and VMS objects",
        help "give its source, or assemble that with `--format=vms`";

    defined_twice(name, file) MULDEF "`{name}` is already defined in {file}",
        help "rename one, make one local, or make one give way with `.WEAK`";
    first_definition(name) MULDEF "`{name}` is first defined here";
    psect_differs(name, here, there, file) MULPSC "psect `{name}` is {here} here, but {there} in {file}",
        help "the linker joins psects of one name: give them the same attributes, or different names";
    first_declaration(name) MULPSC "psect `{name}` is first declared here";
    second_transfer() MULTFR "an earlier module already says where the program starts",
        help "take the operand off this module's `.END`";
    first_transfer() MULTFR "the program starts here";
    no_transfer() NOTFR "no module says where the program starts",
        help "end the main module with `.END NAME`", help "code that is not run under Linux wants `--image`";

    undefined_in_link(name) UNDEFINED "`{name}` is not defined in any module";
    undefined_outside_vms(name, routines) UNDEFINED "`{name}` is not defined: this is not VMS, and mar64's small run-time library lacks it",
        help "the library has {routines}", help "define any other routine in a module of your own";
    defined_but_local(name) UNDEFINED "`{name}` is defined, but for that module alone; `::` or `==` would make it global";
    defined_by_itself(name) UNDEFINED "`{name}` is defined in terms of itself, by way of another module";
    not_linked_as_procedure(name) NOTPROC "`{name}` is not a procedure, so it has no code address",
        help "define it with `$ROUTINE`, or reach the label with `BSR`";

    linked_value_too_wide(value, bits, least, most) LINKRANGE "the linked value {value} does not fit in {bits} bits",
        label "must be {least} to {most}", help "store it in a wider field, or mask it with `&`";
    linked_branch_too_far(longwords) LINKRANGE "once linked, the target is {longwords} instructions away",
        label "must be within -1048576 to 1048575", help "use `JMP` or `JSR`";
    beyond_address_space(name, bound) LINKRANGE "psect `{name}` does not fit below {bound}";
    no_room_for_stack() LINKRANGE "the program leaves no room below 2 GiB for its stack";
}

/// Says where `message` arose, when that is a module without source lines.
pub(crate) fn in_object(mut message: Message, file: impl Display, module: impl Display) -> Message {
    if let Some(body) = &mut message.0 {
        body.text = format!("{file}, module {module}: {}", body.text);
    }
    message
}
