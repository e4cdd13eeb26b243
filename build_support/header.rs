//! Generates `cvd.h` and `private.h`. cbindgen writes the declarations, and outlines put them into sections.
//!
//! In an outline, a line that starts with `@` lists what goes there: declarations by name, or files of
//! `src/ffi`. A file stands for those of its declarations that have no place yet, in its own order.

use std::collections::BTreeMap;
use std::{env, fs};

use crate::Result;

/// The public header, and the one for the Python package.
pub fn generate() -> Result<[String; 2]> {
    let mut unplaced = declarations()?;
    let public = fill("src/ffi/outline.h.in", &mut unplaced)?;
    let private = fill("src/ffi/private.h.in", &mut unplaced)?;
    match unplaced.keys().next() {
        Some(name) => Err(format!("no outline has a place for {name}").into()),
        None => Ok([public, private]),
    }
}

fn fill(path: &str, unplaced: &mut BTreeMap<String, String>) -> Result<String> {
    let mut header = String::new();
    for line in outline(path)?.lines() {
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

fn outline(path: &str) -> Result<String> {
    let mut outline = fs::read_to_string(path)?;
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        outline = outline.replace(&format!("@{part}@"), &number);
    }
    Ok(outline)
}

/// Each declaration with its comment, by name.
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
    generated.trim().split("\n\n").map(named).collect()
}

/// It is the last of our names before any list of parameters, or for a callback the first after it.
fn name_declared_by(block: &str) -> Option<&str> {
    let code = block.split_once("*/")?.1;
    let head = code.split_once("(*").map_or(code, |(_, callback)| callback).split('(').next()?;
    words(head).filter(|word| word.to_lowercase().starts_with("cvd_")).last()
}

fn items_defined_in(source: &str) -> impl Iterator<Item = &str> {
    let public = source.lines().filter(|line| line.starts_with("pub "));
    public.filter_map(|line| {
        words(line).skip_while(|word| !["const", "type", "struct", "fn"].contains(word)).nth(1)
    })
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
}
