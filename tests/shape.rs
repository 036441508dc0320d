//! The shape of `src`: no circles of imports, a judge that knows no concrete runner, and one type to a name.
//!
//! A file depends on the one that defines what it names, through any re-exports. Test modules do not count,
//! and neither do calls of methods, which only a compiler could follow.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

/// A path such as `super::lexer::Token`, or a module's own from the crate's root.
type Segments = Vec<String>;
/// Gives the text of a file, by its path inside `src`.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
struct Module {
    /// What each `use` brings in, by the name that it gets.
    imports: BTreeMap<String, Segments>,
    /// Every path that it mentions, except in a re-export.
    mentions: BTreeSet<Segments>,
}

#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the token, literal or comment that `text` starts with.
fn token_length(text: &str) -> usize {
    let through = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let word = text.find(|c| !is_word(c)).unwrap_or(text.len());
    let hashes = text[word..].chars().take_while(|c| *c == '#').count();
    match text.chars().take(3).collect::<Vec<_>>()[..] {
        _ if matches!(&text[..word], "r" | "br") && text[word + hashes..].starts_with('"') => {
            through(word + hashes + 1, &format!("\"{}", "#".repeat(hashes)))
        }
        ['/', '/', ..] => through(2, "\n"),
        ['/', '*', ..] => through(2, "*/"),
        [':', ':', ..] => 2,
        ['\'', '\\', _] => through(3, "'"),
        ['\'', c, '\''] => c.len_utf8() + 2,
        ['"', ..] => {
            let mut at = 1;
            while text.as_bytes()[at] != b'"' {
                at += if text.as_bytes()[at] == b'\\' { 2 } else { 1 };
            }
            at + 1
        }
        [c, ..] => word.max(c.len_utf8()),
        [] => 0,
    }
}

fn tokens(mut text: &str) -> Vec<&str> {
    let all = std::iter::from_fn(|| {
        let token;
        (token, text) = text.trim_start().split_at(token_length(text.trim_start()));
        Some(token).filter(|token| !token.is_empty())
    });
    all.filter(|token| !token.starts_with("//") && !token.starts_with("/*")).collect()
}

/// How many tokens the item that these start with has.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    let is_last = |token: &&str| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth <= 0 && matches!(*token, ";" | "}")
    };
    tokens.iter().position(is_last).map_or(tokens.len(), |at| at + 1)
}

/// The names that the tree of a `use` brings in, up to its semicolon, each with its path.
fn leaves(tree: &[&str]) -> Vec<(String, Segments)> {
    let (mut leaves, mut path, mut stems, mut name) = (Vec::new(), Segments::new(), vec![0], None);
    for (at, token) in tree.iter().enumerate() {
        match *token {
            "::" | "as" => {}
            "{" => stems.push(path.len()),
            "," | "}" | ";" => {
                leaves.extend(name.take().map(|name| (name, path.clone())));
                path.truncate(if *token == "}" { stems.pop().unwrap() } else { stems[stems.len() - 1] });
            }
            alias if at > 0 && tree[at - 1] == "as" => name = Some(alias.to_owned()),
            "self" if !path.is_empty() => name = path.last().cloned(),
            segment => name = Some(path.push_mut(segment.to_owned()).clone()),
        }
    }
    leaves
}

impl Crate {
    /// Adds `file` as the module `name`, and all the modules that it declares.
    fn read(&mut self, files: Files, name: &[String], file: &str) {
        let Some(text) = files(file) else { return };
        let (tokens, folder) = (tokens(&text), file.rfind('/').map_or("", |at| &file[..=at]));
        let (module, mut children) = (self.0.entry(name.to_vec()).or_default(), Vec::new());
        let (mut at, mut stated_file) = (0, None);
        while at < tokens.len() {
            let previous = at.checked_sub(1).map_or("", |before| tokens[before]);
            let is_scope = tokens[..at].ends_with(&["pub", "(", "in"]);
            at += match &tokens[at..] {
                item @ ["#", "[", "cfg", "(", "test" | "fuzzing", ")", "]", ..] => item_length(item),
                ["#", "[", "path", "=", stated, ..] => {
                    stated_file = Some(format!("{folder}{}", stated.trim_matches('"')));
                    5
                }
                ["mod", child, ";", ..] => {
                    let child = [name, &[(*child).to_owned()]].concat();
                    let usual = ["/mod.rs", ".rs"].map(|ending| child.join("/") + ending);
                    let places = stated_file.take().map_or(usual.to_vec(), |stated| vec![stated]);
                    children.extend(places.into_iter().map(|place| (child.clone(), place)));
                    3
                }
                ["use", tree @ ..] if tree[0] != "<" => {
                    let length = tree.iter().position(|token| *token == ";").unwrap() + 1;
                    for (name, path) in leaves(&tree[..length]) {
                        if !matches!(previous, "pub" | ")") || name == "*" {
                            module.mentions.insert(path.clone());
                        }
                        module.imports.insert(name, path);
                    }
                    length + 1
                }
                [first, rest @ ..] if first.starts_with(is_word) && !matches!(previous, "." | "::") && !is_scope => {
                    let later = rest.chunks_exact(2).take_while(|pair| pair[0] == "::").map(|pair| pair[1]);
                    let path: Segments = [*first].into_iter().chain(later).map(String::from).collect();
                    if path.len() > 1 || (first.starts_with(char::is_uppercase) && module.imports.contains_key(*first))
                    {
                        module.mentions.insert(path);
                    }
                    1
                }
                _ => 1,
            };
        }
        children.iter().for_each(|(child, file)| self.read(files, child, file));
    }

    /// The module that defines what `path` means in `module`. What another crate defines stays in `module`.
    fn home(&self, module: &[String], path: &[String]) -> Segments {
        let Some((first, rest)) = path.split_first() else { return module.to_vec() };
        let child = [module, &path[..1]].concat();
        let import = self.0[module].imports.get(first);
        match (first.as_str(), import) {
            ("crate", _) => self.home(&[], rest),
            ("super", _) => self.home(&module[..module.len() - 1], rest),
            ("self", _) => self.home(module, rest),
            // A function may be re-exported under the name of its own module.
            _ if self.0.contains_key(&child) && (import.is_none() || !rest.is_empty()) => self.home(&child, rest),
            (_, Some(import)) if first != "*" && (import[0] != *first || self.0.contains_key(&child)) => {
                self.home(module, &[import, rest].concat())
            }
            _ => module.to_vec(),
        }
    }
}

/// Gives each module, by its path, the modules that it imports.
fn imports(files: Files) -> BTreeMap<String, BTreeSet<String>> {
    let mut whole = Crate::default();
    whole.read(files, &[], "lib.rs");
    let needs = |(name, module): (&Segments, &Module)| {
        let homes = module.mentions.iter().map(|path| whole.home(name, path)).filter(|home| home != name);
        (name.join("/"), homes.map(|home| home.join("/")).collect())
    };
    whole.0.iter().map(needs).collect()
}

/// Lists all that a module imports, directly or through others.
fn reached<'a>(imports: &'a BTreeMap<String, BTreeSet<String>>, from: &'a String) -> BTreeSet<&'a String> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(next) = pending.pop() {
        pending.extend(imports[next].iter().filter(|needed| seen.insert(*needed)));
    }
    seen
}

/// Lists each import that is part of a circle, as `from -> to`.
fn circular_imports(files: Files) -> Vec<String> {
    let imports = imports(files);
    let pairs = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    pairs
        .filter(|(from, to)| reached(&imports, to).contains(from))
        .map(|(from, to)| format!("{from} -> {to}"))
        .collect()
}

fn source(file: &str) -> Option<String> {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(file)).ok()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circular_imports(&source);
    assert!(circles.is_empty(), "move what these share to a file of its own:\n{}", circles.join("\n"));
}

#[test]
fn the_judge_and_the_marks_import_no_concrete_runner() {
    let imports = imports(&source);
    let reached_from = |folder: &str, target: &str| -> BTreeSet<&str> {
        let all = imports.keys().filter(|module| module.starts_with(folder)).flat_map(|from| reached(&imports, from));
        all.map(String::as_str).filter(|module| module.starts_with(target)).collect()
    };
    assert_eq!(reached_from("judge", "runner"), ["runner/seam"].into());
    assert_eq!(reached_from("marks", "runner"), ["runner/seam"].into());
    assert!(reached_from("grade", "runner").contains("runner/swipl/session"));
    // The sandbox knows no language and no compiler.
    assert!(reached_from("sandbox", "runner").is_empty() && reached_from("sandbox", "engine").is_empty());
}

#[test]
fn one_name_means_one_type() {
    let mut homes = BTreeMap::<String, Vec<String>>::new();
    let files = WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).into_iter().flatten();
    for file in files.filter(|file| file.path().extension().is_some_and(|ending| ending == "rs")) {
        // An indented `type` is a trait's associated type.
        let text = fs::read_to_string(file.path()).unwrap().replace("    type ", "");
        for pair in tokens(&text).windows(2).filter(|pair| matches!(pair[0], "struct" | "enum" | "trait" | "type")) {
            homes.entry(pair[1].to_owned()).or_default().push(file.path().display().to_string());
        }
    }
    assert!(homes.contains_key("Verdict"));
    homes.retain(|_, files| files.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    let circles_with = |low: &str| {
        let files = [
            ("lib.rs", "mod a; mod low;"),
            ("a/mod.rs", "#[path = \"elsewhere.rs\"] mod high; pub use high::{High, make as build};"),
            ("a/elsewhere.rs", "use crate::low::Low; pub struct High(Low);"),
            ("low.rs", low),
        ];
        circular_imports(&|file| files.iter().find(|(name, _)| *name == file).map(|(_, text)| (*text).to_owned()))
    };
    for low in [
        "use crate::a::High;",
        "use super::{a::{build}, low};",
        "use crate::a::{self}; fn f() { a::build() }",
        "fn f<'a>(_: &'a str) { ('\"', crate::a::build(), '\"') }",
    ] {
        assert_eq!(circles_with(low), ["a/high -> low", "low -> a/high"], "{low}");
    }
    for low in [
        "// use crate::a::High;",
        "const A: &str = r#\"\" crate::a::High \"\"#;",
        "#[cfg(test)] mod tests { use crate::a::High; }",
    ] {
        assert!(circles_with(low).is_empty(), "{low}");
    }
}
