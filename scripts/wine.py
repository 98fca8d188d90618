#!/usr/bin/env python3
"""Holds the Windows build of mar64, run under Wine, against the Linux build. scripts/other-systems runs this.

usage: scripts/wine.py LINUX_BINARY WINDOWS_BINARY WINE_PREFIX
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

CASES = Path(__file__).resolve().parent.parent / "tests/cases"
# Not `wine`: that is a shell script, and drops the variables whose names hold a `$`.
WINE = "/usr/lib/wine/wine64"

PSECT = "\t.PSECT DATA, NOEXE\n"
INCLUDED = ["defs.mar", r"C:\names\inc\defs.mar", "C:/names/inc/defs.mar", r"..\inc\DEFS", r"\names\inc\defs"]
INCLUDED += [
    r"\\\\?\\C:\\names\\inc\\defs.mar",
    "<-.INC>DEFS",
    "C:inc/defs.mar",
    "[-.INC]DEFS.MAR;3",
    "INC$DIR:DEFS.MAR",
]

# What `C:\names` holds. Every program in it is the same one.
FILES = {
    "src/a.mar": PSECT + "\t.LONG 42\n",
    "with blank/\u00e9.mar": PSECT + "\t.LONG 42\n",
    "src/crlf.mar": (PSECT + "\t.LONG -\n42\n").replace("\n", "\r\n"),
    "src/call.mar": PSECT + "\tANSWER\n",
    "inc/defs.mar": "\t.MACRO ANSWER\n\t.LONG 42\n\t.ENDM\n",
} | {f"src/include{n}.mar": f'\t.INCLUDE "{name}"\n{PSECT}\tANSWER\n' for n, name in enumerate(INCLUDED)}

# Words for a command in `C:\names`, and the files that it must write, the object first.
COMMANDS = [
    (r"C:\names\src\a.mar", "a.o"),
    (r"c:/names/src/a.mar", "a.o"),
    (r"C:src\a", "a.o"),
    (r"/names/src/a.mar/LIST", "a.o a.lis"),
    (r"src\crlf.mar -o out\ --listing=C:\names\out\ ", "out/crlf.o out/crlf.lis"),
    ('"with blank\\\u00e9.mar"', "\u00e9.o"),
    (r"C:\names\src\a.mar/LIST", "a.o a.lis"),
    (r"/OBJECT=C:\names\out\b.o/LIST=NL: C:\names\src\a.mar", "out/b.o"),
    (r"/OBJECT:C:/names/out/b.o/LIST src\a.mar", "out/b.o a.lis"),
    (r"/OBJECT=[.OUT]B;1/LIST=OUT$DIR: [.SRC]A.MAR;2", "out/B.o out/a.lis"),
    (r"src\a.mar --listing=NUL", "a.o"),
    (r"C:\names\src\call.mar+C:\names\inc\defs/LIBRARY", "call.o"),
    (r"src\call.mar --library INC$DIR:DEFS.MLB", "call.o"),
    (r"-I C:\names\inc src\include0.mar -MD", "include0.o include0.d"),
    *[(rf"src\include{n}.mar", f"include{n}.o") for n in range(1, len(INCLUDED))],
]

# Commands that must fail, change nothing, and say this.
REFUSALS = [
    (r"src\a.mar -o C:\NAMES\SRC\A.MAR", "it is an input"),
    (r"src\a.mar -o out\x --listing=OUT\X", "would share it"),
    (r"C:\names\nowhere\a.mar/NOLIST", r"C:\names\nowhere\a.mar"),
    (r"src\a.mar -o C:\nowhere\a.o", r"C:\nowhere\a.o"),
]


@dataclass
class Outcome:
    """All that a run leaves behind."""

    status: int
    printed: str
    written: dict[str, bytes]


def run(command: list[str], folder: Path) -> Outcome:
    """Runs a command in a folder, and takes away the files that it wrote there."""
    before = set(folder.rglob("*"))
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=600)
    written = {}
    for path in set(folder.rglob("*")) - before:
        written[str(path.relative_to(folder))] = path.read_bytes()
        path.unlink()
    return Outcome(done.returncode, (done.stdout + done.stderr).decode(errors="replace"), written)


def command_lines(case: Path) -> Iterator[list[str]]:
    """Each way to build a case: as either kind of object, and linked if it describes a program."""
    text = case.read_text(encoding="latin-1")

    def words(kind: str) -> list[str]:
        return " ".join(re.findall(rf"^\s*;! {kind}:(.*)", text, re.MULTILINE)).split()

    common = ["--diagnostics=short", *words("flags"), case.name]
    yield common
    yield [*common, "--format=vms"]
    if re.search(r";! (link|stdout|exit):", text):
        yield [*common, *words("link"), "--link"]
    for origin in set(re.findall(r";! image (\S+):", text)):
        yield [*common, *words("link"), "--image", "--origin", origin]


def check_cases(linux: list[str], windows: list[str], drive: Path) -> Iterator[str]:
    """Both builds give the same status, messages and files for every case."""
    cases = sorted(shutil.copytree(CASES, drive / "cases").glob("*/[!_]*.mar"))
    runs = files = 0
    for case in cases:
        for words in command_lines(case):
            expected, found = run(linux + words, case.parent), run(windows + words, case.parent)
            for outcome in expected, found:
                outcome.printed = outcome.printed.replace("\\", "/")
            runs, files = runs + 1, files + len(expected.written)
            if found != expected:
                parts = [part for part, value in vars(found).items() if value != vars(expected)[part]]
                title = f"{case.parent.name}: {' '.join(words)}: not the same {' or '.join(parts)}"
                yield f"{title}\nLinux:\n{expected.printed}Windows:\n{found.printed}"
    print(f"{len(cases)} cases: compared {runs} runs and {files} files")


def check_names(linux: list[str], windows: list[str], folder: Path) -> Iterator[str]:
    """Windows paths work beside VMS names and DCL's slashes."""

    def try_line(line: str) -> Outcome:
        return run(windows + shlex.split(line.replace("\\", "\\\\")), folder)

    expected = run([*linux, "src/a.mar"], folder).written["a.o"]
    for line, names in COMMANDS:
        found, wanted = try_line(line), names.split()
        if found.status or set(found.written) != set(wanted):
            yield f"{line}: wrote {sorted(found.written)}\n{found.printed}"
        elif found.written[wanted[0]] != expected:
            yield f"{line}: not the object that Linux gives"
    for line, complaint in REFUSALS:
        found = try_line(line)
        is_intact = all((folder / name).read_bytes() == text.encode() for name, text in FILES.items())
        if found.status != 1 or complaint not in found.printed or not is_intact:
            yield f"{line}: not refused as it should be\n{found.printed}"
    print(f"file names: tried {len(COMMANDS) + len(REFUSALS)} commands")


def ask(sink: IO[bytes], source: IO[bytes], method: str, params: object, *, waits: bool = True) -> object:
    """Sends a language server a request and returns its result, or sends it a notification."""
    body = json.dumps(
        {"jsonrpc": "2.0", "method": method, "params": params} | ({"id": method} if waits else {})
    )
    sink.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    sink.flush()
    while waits:
        length = int(source.readline().split(b":")[1])
        source.readline()
        reply: dict[str, Any] = json.loads(source.read(length))
        if reply.get("id") == method:
            return reply.get("result")
    return None


def check_server(windows: list[str], folder: Path) -> Iterator[str]:
    """The server follows a macro into an included file, given a URI as either VS Code or Neovim writes it."""
    for root in "file:///c%3A/names", "file:///C:/names":
        pipe = subprocess.PIPE
        with subprocess.Popen([*windows, "--lsp"], cwd=folder, stdin=pipe, stdout=pipe) as server:
            assert server.stdin and server.stdout
            ends = server.stdin, server.stdout
            ask(*ends, "initialize", {"capabilities": {}, "rootUri": root})
            ask(*ends, "initialized", {}, waits=False)
            name = "src/include3.mar"
            document = {"uri": f"{root}/{name}", "languageId": "macro64", "version": 1, "text": FILES[name]}
            ask(*ends, "textDocument/didOpen", {"textDocument": document}, waits=False)
            place = {"textDocument": document, "position": {"line": 2, "character": 2}}
            found = json.dumps(ask(*ends, "textDocument/definition", place))
            ask(*ends, "shutdown", None)
            ask(*ends, "exit", None, waits=False)
        if not re.search(r'"file:///c(:|%3a)/names/inc/defs\.mar"', found, re.IGNORECASE):
            yield f"--lsp in {root}: the definition is at {found}"
    print("language server: tried 2 forms of URI")


def main(linux_binary: Path, windows_binary: Path, prefix: Path) -> int:
    os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=")
    os.environ.update({"INC$DIR": r"C:\names\inc", "OUT$DIR": r"C:\names\out"})
    os.environ.update(SOURCE_DATE_EPOCH="0", LC_ALL="C.UTF-8")
    linux, windows = [str(linux_binary)], [WINE, str(windows_binary)]
    drive = prefix / "drive_c"
    names = drive / "names"
    for folder in names, drive / "cases":
        shutil.rmtree(folder, ignore_errors=True)
    prefix.mkdir(exist_ok=True)
    # Kept running for a minute, Wine's server and services start once and hold none of our pipes.
    subprocess.run(["wineserver", "--persistent=60"], check=False)
    subprocess.run(["wineboot"], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    (names / "out").mkdir(parents=True)
    for name, text in FILES.items():
        (names / name).parent.mkdir(exist_ok=True)
        (names / name).write_bytes(text.encode())

    faults = 0
    checks = (
        check_names(linux, windows, names),
        check_server(windows, names),
        check_cases(linux, windows, drive),
    )
    for check in checks:
        for fault in check:
            print(f"FAILED {fault}", flush=True)
            faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*(Path(word).resolve() for word in sys.argv[1:])) if len(sys.argv) == 4 else __doc__)
