//! Holds the imports of `src/` to the table of layers in `docs/architecture.md`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The row of each top-level module, counted from the top of the table.
fn layers() -> HashMap<&'static str, usize> {
    let section = include_str!("../docs/architecture.md").split("## Layout").nth(1).unwrap();
    let rows = section.lines().skip_while(|line| !line.starts_with("| `"));
    let first_cells = rows.map_while(|row| row.split('|').nth(1));
    let modules_in = |cell: &'static str| cell.split('`').skip(1).step_by(2);
    first_cells
        .enumerate()
        .flat_map(|(row, cell)| modules_in(cell).map(move |name| (name, row)))
        .collect()
}

/// Tests may use any layer, so files and folders of tests are left out.
fn source_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_name().unwrap().to_str().unwrap().starts_with("test") => vec![],
        Ok(entries) => entries.flat_map(|entry| source_files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then_some(path)),
    }
}

/// The first segment of each path that starts with `crate::`, outside comments and the file's tests.
fn imports(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap().replace('\r', "");
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code = code.filter(|line| !line.trim_start().starts_with("//"));
    let first_segment =
        |path: &str| path.chars().take_while(|&it| it.is_alphanumeric() || it == '_').collect();
    code.flat_map(|line| line.split("crate::").skip(1).map(first_segment)).collect()
}

#[test]
fn no_layer_imports_from_one_above_it() {
    let (layers, src) = (layers(), Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let (lowest_row, mut faults) = (*layers.values().max().unwrap(), Vec::new());
    for file in source_files(src.clone()).into_iter().filter(|file| *file != src.join("lib.rs")) {
        let module = file
            .strip_prefix(&src)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        let row =
            *layers.get(module).unwrap_or_else(|| panic!("the table of layers lacks {module}"));
        // A name at the crate's root may come from any layer, so only the top row may use one.
        let is_allowed = |import: &String| {
            import == module
                || layers.get(&import[..]).map_or(row == 0, |&it| it > row || it == lowest_row)
        };
        faults.extend(
            imports(&file)
                .iter()
                .filter(|it| !is_allowed(it))
                .map(|it| format!("{file:?} imports {it:?}")),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
