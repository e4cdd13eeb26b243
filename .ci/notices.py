"""Prints THIRD-PARTY-NOTICES from Cargo.lock: python .ci/notices.py > THIRD-PARTY-NOTICES

cargo-3pl collects the licence files of every crate. This keeps those of the crates that are linked
into the library or the command, on any system, and prints equal texts once.
"""

from __future__ import annotations

import re
import subprocess
import textwrap

RULE = "=" * 80
PREFACE = """\
Third-party notices for cvd

cvd's own code is under MIT or Apache-2.0, as you choose. The compiled library and command also hold
the crates below, whose terms apply when you pass on a binary. Some serve only one system, or only
the command.

They also hold parts of Rust's standard library: copyright The Rust Project Contributors, under MIT
OR Apache-2.0, with character data under Unicode-3.0. Its full notice comes with the compiler, in
share/doc/rust/COPYRIGHT-library.html. The texts of these three licences are among those below.
"""


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments], encoding="utf-8")


def linked_crates() -> dict[str, str]:
    """The licence and the source of each, by name and version."""
    scope = ["--locked", "--target=all", "--edges=normal,no-proc-macro"]
    lines = cargo("tree", *scope, "--prefix=none", "--format={p}|{l}, from {r}").splitlines()
    crates = dict(line.removesuffix(" (*)").split("|") for line in sorted(lines))
    return {crate: terms for crate, terms in crates.items() if not crate.startswith("cvd ")}


def licence_files() -> list[tuple[str, str, str]]:
    """The crate, the name and the text of each. A crate has its version only if there are two."""
    parts = re.split(rf"^{RULE}\n(.+) (\S+)\n{RULE}\n", cargo("3pl"), flags=re.MULTILINE)
    return list(zip(parts[1::3], parts[2::3], parts[3::3], strict=True))


def main() -> None:
    crates, files = linked_crates(), licence_files()
    # By the words of a text: its first layout, and the files that have it.
    texts: dict[tuple[str, ...], tuple[str, list[str]]] = {}
    print(PREFACE)
    for crate, terms in crates.items():
        own = [file for file in files if file[0] in (crate, crate.split()[0])]
        print(f"{crate}: {terms}" + ("" if own else " (the crate has no licence file)"))
        for _, name, text in own:
            texts.setdefault(tuple(text.split()), (text, []))[1].append(f"{crate} ({name})")

    for text, owners in texts.values():
        print("", RULE, textwrap.fill(", ".join(owners), 100), RULE, "", sep="\n")
        print(text.strip("\n"))


if __name__ == "__main__":
    main()
