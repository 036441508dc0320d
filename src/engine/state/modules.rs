//! Finds where SWI-Prolog's modules would make a difference, since this engine has one name space.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::logic::{Const, Name, Term};
use crate::syntax::{Item, Program};

#[derive(Clone, Default)]
pub struct Modules(Rc<Vec<Rc<ModuleFile>>>);

#[derive(Default)]
struct ModuleFile {
    name: String,
    module: Option<Name>,
    exported: FxHashSet<Name>,
    defined: FxHashSet<Name>,
    /// Any name in a goal may come to be called.
    used: FxHashSet<Name>,
}

fn name_of(term: &Term) -> Option<Name> {
    match term {
        Term::Compound(name, _) | Term::Const(Const::Atom(name)) => Some(name.clone()),
        _ => None,
    }
}

impl ModuleFile {
    fn of(program: &Program) -> ModuleFile {
        let mut file = ModuleFile { name: program.source.name().to_owned(), ..ModuleFile::default() };
        let names = |goal: &Term| goal.subterms().filter_map(name_of).collect::<Vec<_>>();
        for (item, _) in &program.items {
            match item {
                Item::Directive(goal) if let (Some("module"), [module, exports]) = (goal.name(), goal.args()) => {
                    file.module = name_of(module);
                    file.exported.extend(names(exports));
                }
                Item::Directive(goal) if goal.name() == Some("dynamic") => {
                    file.defined.extend(goal.subterms().filter(|part| part.args().is_empty()).filter_map(name_of));
                    file.defined.remove(Term::NIL);
                }
                Item::Directive(goal) => file.used.extend(names(goal)),
                Item::Clause(clause) => {
                    file.defined.extend(name_of(&clause.head));
                    file.used.extend(clause.body.iter().flat_map(names));
                }
                _ => {}
            }
        }
        file
    }

    /// Returns a predicate of this module that `other` defines too, or uses although it is not exported.
    fn collision(&self, other: &ModuleFile) -> Option<&Name> {
        self.module.as_ref()?;
        let collides = |name: &&Name| {
            other.defined.contains(*name) || (other.used.contains(*name) && !self.exported.contains(*name))
        };
        self.defined.iter().filter(collides).min()
    }
}

impl Modules {
    /// Records a file, and returns a name that it and an earlier file would not share in SWI-Prolog.
    pub fn add(&mut self, program: &Program) -> Option<Name> {
        let (file, files) = (ModuleFile::of(program), Rc::make_mut(&mut self.0));
        files.retain(|other| other.name != file.name);
        let collision =
            files.iter().find_map(|other| file.collision(other).or_else(|| other.collision(&file))).cloned();
        files.push(Rc::new(file));
        collision
    }

    pub fn has(&self, module: &str) -> bool {
        module == "user" || self.0.iter().any(|file| file.module.as_deref() == Some(module))
    }
}
