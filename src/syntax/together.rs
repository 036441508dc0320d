//! Reads files, and the files that they load, as one program. Its source is theirs, joined end to end.

use std::collections::{HashMap, HashSet};

use super::{Diagnostic, Dialect, Item, Notation, Origin, Program, Severity, Source};
use crate::logic::Term;

const DEEPEST_LOAD: usize = 64;

pub enum Opened {
    File(Source),
    /// The file is loaded in some other way, or not at all.
    Nothing,
    Missing(Severity, String),
}

/// An opener gets the name to load, and the name of the source that loads it.
pub type Opener<'a> = &'a mut dyn FnMut(&str, &str) -> Opened;

struct LoadedFile {
    program: Program,
    is_included: bool,
    /// Each loaded file comes with the byte at which its directive starts.
    loaded: Vec<(usize, LoadedFile)>,
}

impl Dialect {
    /// A source is read once, however often its name comes up.
    pub fn read_together(&mut self, roots: &[Source], open: Opener) -> Program {
        let mut seen = HashSet::new();
        let mut files: Vec<LoadedFile> =
            roots.iter().filter_map(|root| self.read_file(root, open, &mut seen, 0)).collect();
        if files.len() == 1 && files[0].loaded.is_empty() {
            return files.remove(0).program;
        }
        let mut joined = Joined { program: None, units: Vec::new() };
        files.into_iter().for_each(|file| joined.add(file, None));
        let mut program = joined.program.unwrap_or_else(|| Program::new(Source::new("", "")));
        if self.notation() == Notation::Prolog {
            keep_files_apart(&mut program, &joined.units);
        }
        program
    }

    fn read_file(
        &mut self,
        source: &Source,
        open: Opener,
        seen: &mut HashSet<String>,
        depth: usize,
    ) -> Option<LoadedFile> {
        if depth > DEEPEST_LOAD || !seen.insert(source.name().to_owned()) {
            return None;
        }
        let (mut program, mut loaded, mut missing) = (self.read(source), Vec::new(), Vec::new());
        for (item, Origin { span, .. }) in &program.items {
            let (names, is_included) = match item {
                Item::Load(names) => (&names[..], false),
                Item::Include(name) => (std::slice::from_ref(name), true),
                _ => continue,
            };
            for name in names {
                match open(name, source.name()) {
                    Opened::File(other) => {
                        let file = self.read_file(&other, open, seen, depth + 1);
                        loaded.extend(file.map(|file| (span.start, LoadedFile { is_included, ..file })));
                    }
                    Opened::Missing(severity, why) => {
                        missing.push(Diagnostic { severity, ..source.error(span.clone(), why) })
                    }
                    Opened::Nothing => {}
                }
            }
        }
        if !loaded.is_empty() && program.first_error().is_some() {
            // This file may need operators that the loaded ones declare.
            program = self.read(source);
        }
        missing.into_iter().for_each(|fault| program.report(fault));
        Some(LoadedFile { program, is_included: false, loaded })
    }
}

struct Joined {
    program: Option<Program>,
    /// Each item maps to the first line of the file that it counts as part of.
    units: Vec<usize>,
}

impl Joined {
    fn add(&mut self, LoadedFile { program, is_included, loaded }: LoadedFile, outer: Option<usize>) {
        let Program { source, items, diagnostics } = program;
        let (bytes, lines) = match &mut self.program {
            Some(joined) => joined.source.join(&source),
            None => {
                self.program = Some(Program::new(source));
                (0, 0)
            }
        };
        let (unit, mut loaded) = (outer.filter(|_| is_included).unwrap_or(lines), loaded.into_iter().peekable());
        for fault in diagnostics {
            self.program
                .iter_mut()
                .for_each(|joined| joined.report(Diagnostic { line: fault.line + lines, ..fault.clone() }));
        }
        for (item, Origin { line, span }) in items {
            let origin = Origin { line: line + lines, span: span.start + bytes..span.end + bytes };
            self.program.get_or_insert_with(|| Program::new(Source::new("", ""))).items.push((item, origin));
            self.units.push(unit);
            while let Some((_, file)) = loaded.next_if(|(at, _)| *at <= span.start) {
                self.add(file, Some(unit));
            }
        }
    }
}

/// As in SWI-Prolog, a file that defines a predicate takes it over from any earlier file.
fn keep_files_apart(program: &mut Program, units: &[usize]) {
    let notation = Notation::Prolog;
    let items = || program.items.iter().zip(units.iter().copied()).enumerate();
    let directives = || items().filter_map(|(_, ((item, _), unit))| Some((item.as_directive()?, unit)));
    let shared = directives().filter(|(goal, _)| matches!(goal.name(), Some("multifile")));
    let shared: HashSet<&str> = shared.flat_map(|(goal, _)| goal.subterms()).filter_map(Term::name).collect();
    let exports: HashMap<usize, HashSet<&str>> = directives()
        .filter(|(goal, _)| goal.name() == Some("module"))
        .map(|(goal, unit)| {
            (unit, goal.args().iter().skip(1).flat_map(Term::subterms).filter_map(Term::name).collect())
        })
        .collect();
    let mut owners: HashMap<(&str, usize), (usize, Vec<usize>)> = HashMap::new();
    let (mut dropped, mut warnings, mut unsupported) = (HashSet::new(), Vec::new(), None);
    for (at, ((item, origin), unit)) in items() {
        let Item::Clause(clause) = item else { continue };
        let (name, arity) = (clause.head.name().unwrap_or_default(), clause.head.args().len());
        let (owner, clauses) = owners.entry((name, arity)).or_insert((unit, Vec::new()));
        if *owner != unit && (exports.contains_key(owner) || exports.contains_key(&unit)) {
            unsupported =
                unsupported.or(Some((format!("modules, to keep two `{name}/{arity}` apart"), origin.clone())));
        } else if *owner != unit && !shared.contains(name) {
            let message = format!("this replaces what {} says of `{name}/{arity}`", program.source.place(*owner + 1).0);
            warnings.push(program.source.warning(origin.span.clone(), message).help("keep a predicate in one file"));
            dropped.extend(clauses.drain(..));
        }
        *owner = unit;
        clauses.push(at);
    }
    for (_, ((item, origin), unit)) in items().filter(|_| !exports.is_empty()) {
        let Item::Clause(clause) = item else { continue };
        for call in notation.calls(&clause.body) {
            let name = call.goal.name().unwrap_or_default();
            let owner = owners.get(&(name, call.goal.args().len() + call.extra)).map(|(owner, _)| *owner);
            if owner
                .filter(|owner| *owner != unit)
                .and_then(|owner| exports.get(&owner))
                .is_some_and(|names| !names.contains(name))
            {
                unsupported = unsupported.or(Some((format!("modules, to tell who may call `{name}`"), origin.clone())));
            }
        }
    }
    let mut places = 0..;
    program.items.retain(|_| !places.next().is_some_and(|at| dropped.contains(&at)));
    program.items.extend(unsupported.map(|(what, origin)| (Item::Unsupported(what), origin)));
    warnings.into_iter().for_each(|warning| program.report(warning));
}
