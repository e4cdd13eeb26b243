//! Lists the public items in rustdoc's JSON, so that every breaking change removes a line.

use std::error::Error;

/// The compiler's own marker traits, which no program can name.
const UNSTABLE_TRAITS: [&str; 3] =
    ["::Freeze for", "::UnsafeUnpin for", "::StructuralPartialEq for"];

fn main() -> Result<(), Box<dyn Error>> {
    let json = std::env::args().nth(1).ok_or("give the path of rustdoc's JSON")?;
    let interface =
        public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true).build()?;
    let mut lines: Vec<String> = interface.items().map(ToString::to_string).collect();
    lines.retain(|line| !UNSTABLE_TRAITS.iter().any(|name| line.contains(name)));
    for line in &lines {
        println!("{line}");
        if let Some(members) = closed_members(line, &lines) {
            println!("{line} has only {members}");
        }
    }
    Ok(())
}

/// The variants, fields or methods of a type that is not `#[non_exhaustive]`. One more would break a
/// program that matches, builds or implements it.
fn closed_members(declaration: &str, lines: &[String]) -> Option<String> {
    let mut words = declaration.strip_prefix("pub ")?.split([' ', '<', '(']);
    let (kind, path) = (words.next()?, words.next()?.trim_end_matches(':'));
    let prefix = match kind {
        "enum" | "struct" => format!("pub {path}::"),
        "trait" => format!("pub fn {path}::"),
        _ => return None,
    };
    let members = lines.iter().filter_map(|line| line.strip_prefix(&prefix));
    let names: Vec<_> = members.filter_map(|member| member.split([' ', '(']).next()).collect();
    let names: Vec<_> = names.iter().map(|name| name.trim_end_matches(':')).collect();
    (!names.is_empty()).then(|| names.join(", "))
}
