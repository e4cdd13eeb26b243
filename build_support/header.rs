//! The part of the build script that generates the C headers `cvd.h` and `private.h`.
//!
//! cbindgen writes the declarations of `src/ffi`, but not in an order fit for reading. So each header has an *outline*: a
//! template with the sections and their prose. In an outline, a line that starts with `@` lists what goes there, as names
//! of declarations or as files of `src/ffi`. A file stands for all its declarations that are not yet placed, in the order
//! of the source. Every declaration must end up in one of the two headers.

use std::collections::BTreeMap;
use std::{env, fs};

use crate::Result;

/// Returns the texts of the public header and of the private header, which only the Python package uses.
pub fn generate() -> Result<[String; 2]> {
    let mut unplaced = declarations()?;
    let public = fill_outline("src/ffi/outline.h.in", &mut unplaced)?;
    let private = fill_outline("src/ffi/private.h.in", &mut unplaced)?;
    match unplaced.keys().next() {
        Some(name) => Err(format!("no outline has a place for {name}").into()),
        None => Ok([public, private]),
    }
}

/// Expands the outline at `path`, and removes from `unplaced` each declaration that it uses.
fn fill_outline(path: &str, unplaced: &mut BTreeMap<String, String>) -> Result<String> {
    let mut header = String::new();
    for line in read_outline(path)?.lines() {
        let Some(entries) = line.strip_prefix('@') else {
            header.extend([line, "\n"]);
            continue;
        };
        let mut placed = Vec::new();
        for entry in entries.split_whitespace() {
            if entry.ends_with(".rs") {
                let source = fs::read_to_string(format!("src/ffi/{entry}"))?;
                placed.extend(items_defined_in(&source).filter_map(|name| unplaced.remove(name)));
            } else {
                placed.push(unplaced.remove(entry).ok_or(format!("cannot place {entry}"))?);
            }
        }
        header.extend([&placed.join("\n\n"), "\n"]);
    }
    Ok(header)
}

/// The outline at `path`, with the crate's version in place of `@MAJOR@`, `@MINOR@` and `@PATCH@`.
fn read_outline(path: &str) -> Result<String> {
    let mut outline = fs::read_to_string(path)?;
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        outline = outline.replace(&format!("@{part}@"), &number);
    }
    Ok(outline)
}

/// Runs cbindgen. Maps each declared name to its C text, comment included.
fn declarations() -> Result<BTreeMap<String, String>> {
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml")?)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write(&mut generated);
    let named = |block: &str| {
        let name = name_declared_by(block).ok_or(format!("cannot find the name in {block}"))?;
        Ok((name.to_owned(), block.to_owned()))
    };
    // Tools that read the header without its includes, such as SWIG, drop a constant that is no literal.
    let generated =
        String::from_utf8(generated)?.replace("DELETED UINT32_MAX", "DELETED 0xFFFFFFFFu");
    // cbindgen puts an empty line between two declarations.
    generated.trim().split("\n\n").map(named).collect()
}

/// The name that a `block` of one comment and one declaration declares. That is the last word with the prefix `cvd_` before
/// the parameters, if there are any, since earlier such words are types. For the type of a callback, it is the word in
/// `(*name)`.
fn name_declared_by(block: &str) -> Option<&str> {
    let code = block.split_once("*/")?.1;
    let head = code.split_once("(*").map_or(code, |(_, callback)| callback).split('(').next()?;
    words(head).filter(|word| word.to_lowercase().starts_with("cvd_")).last()
}

/// The names of the public constants, types and functions at the top level of a Rust `source`, in order.
fn items_defined_in(source: &str) -> impl Iterator<Item = &str> {
    let public = source.lines().filter(|line| line.starts_with("pub "));
    public.filter_map(|line| {
        words(line).skip_while(|word| !["const", "type", "struct", "fn"].contains(word)).nth(1)
    })
}

/// The identifiers, keywords and numbers in `code`.
fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
}
