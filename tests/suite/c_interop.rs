//! `$C_IMPORT` and `$C_EXPORT`, against code that GCC compiled, under QEMU.

use crate::support::Scratch;

/// What the C side prints of the arguments and results that reach it.
const EXPECTED: &str = "\
none
one 7
seven 1 2 3 4 5 6 7
mixed -1 2.50 3 4.25 5 6.50 7 8.75 9.50 -10
varying 1 2 3 4 5 6 7 8 2.50
import 0 3.25
export 47.00 9
";

/// Builds the two sides with these options for mar64 and for GCC, and runs them.
#[track_caller]
fn output(mar64_options: &[&str], gcc_options: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch.write("vms.mar", include_str!("c_interop/vms.mar"));
    scratch.write("linux.c", include_str!("c_interop/linux.c"));
    scratch.mar64(&[&["-Werror", "vms.mar"], mar64_options].concat()).succeeds();
    let inputs = ["-Wall", "-Werror", "-Wl,--fatal-warnings", "-o", "program", "linux.c", "vms.o"];
    scratch.tool("alpha-linux-gnu-gcc", &[&inputs, gcc_options].concat()).succeeds();
    scratch.tool("qemu-alpha", &["-L", "/usr/alpha-linux-gnu", "./program"]).succeeds().stdout
}

#[test]
fn arguments_and_registers_survive_in_both_directions() {
    assert_eq!(output(&[], &["-O2", "-no-pie", "-Wl,-Ttext-segment=0x10000"]), EXPECTED);
}

#[test]
fn bridges_work_with_unoptimised_c() {
    assert_eq!(output(&[], &["-O0", "-no-pie"]), EXPECTED);
}

#[test]
fn bridges_are_position_independent() {
    assert_eq!(output(&[], &["-O2", "-fPIE", "-pie"]), EXPECTED);
}

/// Debian's linker spoils a static program that it relaxes, even one that is all C.
#[test]
fn bridges_link_statically() {
    assert_eq!(output(&[], &["-O2", "-static", "-Wl,--no-relax"]), EXPECTED);
}

#[test]
fn c_names_do_not_depend_on_the_case_of_other_names() {
    for names in ["--names=lower_case", "--names=as_is"] {
        assert_eq!(output(&[names], &["-O1", "-no-pie"]), EXPECTED, "{names}");
    }
}
