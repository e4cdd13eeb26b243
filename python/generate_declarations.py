"""Writes cvd/_declarations.py, the constants and ctypes signatures of the C interface.

    python python/generate_declarations.py

Regular expressions are enough to read the two headers, since they are generated in a fixed style. A
function that they miss is an error.
"""

from __future__ import annotations

import re
from pathlib import Path

HEADERS = Path(__file__).parents[1] / "include" / "cvd.h", Path(__file__).with_name("private.h")
OUTPUT = Path(__file__).parent / "cvd" / "_declarations.py"

PREAMBLE = '''"""Generated from the headers. To refresh: python python/generate_declarations.py"""

# fmt: off
import ctypes
from typing import Any
'''
SCALAR_TYPES = {
    "bool": "ctypes.c_bool",
    "double": "ctypes.c_double",
    "int": "ctypes.c_int",
    "int32_t": "ctypes.c_int32",
    "size_t": "ctypes.c_size_t",
    "uint32_t": "ctypes.c_uint32",
    "uint64_t": "ctypes.c_uint64",
}


class Translator:
    """Turns C types into the source text of ctypes types. An unknown type is a KeyError, not a guess."""

    def __init__(self, code: str) -> None:
        self.types = {**SCALAR_TYPES, "void": "None"}
        for scalar, alias in re.findall(r"typedef (\w+) (\w+);", code):
            self.types[alias] = SCALAR_TYPES[scalar]
        # Callbacks are declared as plain pointers, so that None may be passed for them.
        for callback in re.findall(r"typedef \w+ \(\*(\w+)\)", code):
            self.types[callback] = "ctypes.c_void_p"

    def type_of(self, declaration: str) -> str:
        """`declaration` is a type, with or without a name. Every pointer but a string is opaque."""
        base = declaration.replace("const ", "").replace("*", " ").split()[0]
        if "*" not in declaration:
            return self.types[base]
        is_text = base == "char" and declaration.count("*") == 1
        return "ctypes.c_char_p" if is_text else "ctypes.c_void_p"

    def signature(self, result: str, parameters: str) -> str:
        declarations = [result] if parameters == "void" else [result, *parameters.split(",")]
        return ", ".join(map(self.type_of, declarations))


def declarations() -> str:
    header = "".join(path.read_text(encoding="utf-8") for path in HEADERS)
    code = re.sub(r"/\*.*?\*/|CVD_API ", "", header, flags=re.DOTALL)
    translator = Translator(code)
    constants = re.findall(r"^#define (CVD_\w+) (\w+)$", code, re.MULTILINE)
    callbacks = re.findall(r"typedef (\w+) \(\*(\w+)\)\(([^)]*)\);", code)
    functions = re.findall(r"^([\w ]+[ *])(cvd_\w+)\(([^)]*)\);", code, re.MULTILINE)
    if missed := set(re.findall(r"(cvd_\w+)\(", code)) - {name for _, name, _ in functions}:
        raise ValueError(f"cannot read the declarations of {sorted(missed)}")

    lines = [PREAMBLE, "CONSTANTS = {"]
    for name, value in constants:
        lines.append(f'    "{name}": {int(value.removesuffix("u"), 0)},')
    lines += ["}", ""]
    for result, name, parameters in callbacks:
        lines.append(f"{name} = ctypes.CFUNCTYPE({translator.signature(result, parameters)})")
    lines += ["", "# Whether the result is a status, its type, and the types of the arguments."]
    lines.append("FUNCTIONS: dict[str, list[Any]] = {")
    for result, name, parameters in functions:
        is_status = result.strip() == "cvd_status"
        lines.append(f'    "{name}": [{is_status}, {translator.signature(result, parameters)}],')
    return "\n".join([*lines, "}", ""])


if __name__ == "__main__":
    OUTPUT.write_text(declarations(), newline="\n")
