//! The programs in `samples`, built and run by their own Makefile.

use crate::support::{ROOT, Run, Scratch};

/// Runs make on the samples, with its output in the scratch folder.
fn make(scratch: &Scratch, arguments: &[&str]) -> Run {
    let mut command = scratch.command("make");
    command.args(["--silent", "--no-print-directory", "-C"]).arg(format!("{ROOT}/samples"));
    command.arg(concat!("MAR64=", env!("CARGO_BIN_EXE_mar64")));
    command.arg(format!("BUILD={}", scratch.path("build").display()));
    Run::of(command.env_remove("MAKEFLAGS").args(arguments))
}

#[track_caller]
fn prints(sample: &str, lines: &[impl AsRef<str>]) {
    let run = make(&Scratch::new(), &[&format!("run-{sample}")]).succeeds();
    assert_eq!(run.stderr, "", "neither the assembler nor the linker should have anything to say");
    assert_eq!(run.stdout, lines.iter().map(|line| format!("{}\n", line.as_ref())).collect::<String>());
}

#[test]
fn hello_greets_by_system_call() {
    prints("hello", &["Hello, world!"]);
}

#[test]
fn primes_calls_into_a_second_module() {
    let primes = (2..50).filter(|n| (2..*n).all(|factor| n % factor != 0));
    prints("primes", &primes.map(|n: u32| n.to_string()).collect::<Vec<_>>());
}

#[test]
fn greeting_passes_a_descriptor_to_lib_put_output() {
    prints("greeting", &["Hello from MACRO-64!"]);
}

#[test]
fn hanoi_recurses() {
    fn moves(disc: u32, from: char, to: char, spare: char) -> Vec<String> {
        if disc == 0 {
            return Vec::new();
        }
        let largest = vec![format!("disc {disc}: {from} to {to}")];
        [moves(disc - 1, from, spare, to), largest, moves(disc - 1, spare, to, from)].concat()
    }
    prints("hanoi", &moves(3, 'A', 'C', 'B'));
}

#[test]
fn average_reads_its_input() {
    prints("average", &["That is not a whole number.", "3 numbers, sum 42, average 14"]);
}

#[test]
fn sort_calls_printf_and_is_called_by_qsort() {
    prints(
        "sort",
        &[
            "Mercury  year 0.24, moons 0",
            "Venus    year 0.62, moons 0",
            "Earth    year 1.00, moons 1",
            "Mars     year 1.88, moons 2",
        ],
    );
}

#[test]
fn records_unpacks_what_its_overlays_packed() {
    prints(
        "records",
        &[
            "EV4     1992-09  200 MHz",
            "EV5     1995-01  300 MHz",
            "PCA56   1997-03  533 MHz",
            "EV6     1998-10  500 MHz",
        ],
    );
}

#[test]
fn rom_is_a_raw_image_with_its_vectors_in_place() {
    let scratch = Scratch::new();
    make(&scratch, &["run-rom"]).succeeds();

    let mut image = vec![0; 0x100];
    let words: [(usize, u32); 5] = [
        (0, 0xC3FF_FFFF),
        (0x80, 0x6508_010B),
        (0x84, 0x4100_9408),
        (0x88, 0x7508_010B),
        (0x8C, 0x7BFF_8000),
    ];
    for (offset, word) in words {
        image[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
    }
    image[0xF8..].copy_from_slice(b"ROM V1.0");
    assert_eq!(scratch.read("build/rom.bin"), image);
}

#[test]
fn make_knows_which_objects_include_a_file() {
    let scratch = Scratch::new();
    make(&scratch, &["run"]).succeeds();
    make(&scratch, &["--question", "all"]).succeeds();

    let plan = make(&scratch, &["--dry-run", "--what-if=linux.mar", "all"]).succeeds().stdout;
    let mut assembled: Vec<&str> = plan.split_whitespace().filter(|word| word.ends_with(".mar")).collect();
    assembled.sort_unstable();
    assert_eq!(assembled, ["print.mar"]);
}
