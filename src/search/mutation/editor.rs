//! The editor lists the sites of a clause, which are its goals and their parts, and replaces one at a time.

use indexmap::IndexMap;

use super::fault::FaultKind;
use crate::course::replacing;
use crate::logic::{Clause, Term, Var};
use crate::syntax::Notation;

/// Nothing is changed that lies deeper than this in a goal or in an argument.
const DEPTH: usize = 8;

pub const COMPARISONS: [&str; 6] = ["<", "=<", ">", ">=", "=:=", "=\\="];
pub const OPERATIONS: [&str; 6] = ["+", "-", "*", "/", "//", "mod"];

/// A path starts with 0 for the head or n for the nth goal, and then has an argument's index for each level down.
pub type Path = Vec<usize>;

/// An edit is a changed clause, with where it changed and which fault that would repair.
#[derive(Clone, Debug)]
pub struct Edit {
    pub clause: Clause,
    pub at: Path,
    pub fault: FaultKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum SiteRole {
    Head,
    Goal,
    Connective,
    Value,
    /// In Logic's `(s ?n)`, every part but `?n` has this role, since together they stand for a functor.
    Functor,
}

pub struct Site<'c> {
    pub path: Path,
    pub term: &'c Term,
    pub role: SiteRole,
    /// This is the index of the site of the enclosing head or goal.
    pub goal: usize,
    pub is_argument: bool,
}

pub struct Editor<'c> {
    pub clause: &'c Clause,
    pub notation: Notation,
    pub variables: Vec<Term>,
    pub sites: Vec<Site<'c>>,
}

/// Copies `term`, replacing each part for which `change` gives a term.
pub fn rewrite(term: &Term, change: &impl Fn(&Term) -> Option<Term>) -> Term {
    change(term).unwrap_or_else(|| match term {
        Term::Compound(name, args) => Term::compound(name.clone(), args.iter().map(|arg| rewrite(arg, change))),
        _ => term.clone(),
    })
}

pub fn put(clause: &Clause, path: &[usize], new: Term) -> Clause {
    fn put_in(term: &Term, path: &[usize], new: Term) -> Term {
        match (term, path) {
            (Term::Compound(name, args), [at, rest @ ..]) => {
                Term::compound(name.clone(), replacing(args, *at, [put_in(&args[*at], rest, new)]))
            }
            _ => new,
        }
    }
    let mut changed = clause.clone();
    let term = if path[0] == 0 { &mut changed.head } else { &mut changed.body[path[0] - 1] };
    *term = put_in(term, &path[1..], new);
    changed
}

pub fn variable_uses(clause: &Clause) -> IndexMap<&Var, usize> {
    let mut uses = IndexMap::new();
    for term in clause.terms().flat_map(Term::subterms) {
        if let Term::Var(var) = term {
            *uses.entry(var).or_default() += 1;
        }
    }
    uses
}

/// Tells whether a goal only tests values that are bound already.
pub fn is_test(goal: &Term) -> bool {
    let others = ["\\=", "==", "\\==", "@<", "@>", "\\+", "dif"];
    let kinds = ["number", "integer", "atom", "atomic", "is_list"];
    goal.name().is_some_and(|name| {
        COMPARISONS.contains(&name) || others.contains(&name) || (kinds.contains(&name) && goal.args().len() == 1)
    })
}

pub fn is_operation(term: &Term) -> bool {
    term.args().len() == 2 && term.name().is_some_and(|name| OPERATIONS.contains(&name))
}

/// Makes a variable, in lower case if the notation spells variables so.
pub fn variable(notation: Notation, name: &str) -> Term {
    if notation.has_arithmetic() { Term::var(name) } else { Term::var(&name.to_lowercase()) }
}

impl Site<'_> {
    pub fn edited(&self, clause: Clause, fault: FaultKind) -> Edit {
        Edit { clause, at: self.path.clone(), fault }
    }
}

impl<'c> Editor<'c> {
    pub fn new(clause: &'c Clause, notation: Notation) -> Editor<'c> {
        let variables = variable_uses(clause).into_keys().cloned().map(Term::Var).collect();
        let mut editor = Editor { clause, notation, variables, sites: Vec::new() };
        clause.terms().enumerate().for_each(|(at, term)| editor.add_goal(vec![at], term, DEPTH));
        editor
    }

    fn add_goal(&mut self, path: Path, term: &'c Term, depth: usize) {
        let is_connective =
            matches!(self.notation.relation_of(term).as_deref(), Some("," | ";" | "->" | "\\+" | "not" | "~"));
        let role = match path[0] {
            0 => SiteRole::Head,
            _ if is_connective && depth > 0 => SiteRole::Connective,
            _ => SiteRole::Goal,
        };
        let goal = self.sites.len();
        self.sites.push(Site { path: path.clone(), term, role, goal, is_argument: false });
        let mut parts: Vec<(Path, &Term)> = Vec::new();
        if let (Notation::Logic, Some((_, mut rest))) = (self.notation, term.as_cons()) {
            let mut path = [&path[..], &[1]].concat();
            while let Some((first, later)) = rest.as_cons() {
                parts.push(([&path[..], &[0]].concat(), first));
                path.push(1);
                rest = later;
            }
            parts.extend(matches!(rest, Term::Var(_)).then_some((path, rest)));
        } else {
            // The arguments of `sum-up(L, N)` lie a level down.
            let way: &[usize] = if self.notation.relation_of(term).as_deref() == term.name() { &[] } else { &[1] };
            let arguments = self.notation.arguments_of(term).into_iter().enumerate();
            parts.extend(arguments.map(|(at, arg)| ([&path[..], way, &[at]].concat(), arg)));
        }
        for (path, term) in parts {
            match role {
                SiteRole::Connective => self.add_goal(path, term, depth - 1),
                _ => self.add_value(Site { path, term, role: SiteRole::Value, goal, is_argument: true }, DEPTH),
            }
        }
    }

    fn add_value(&mut self, site: Site<'c>, depth: usize) {
        let (path, term, goal, is_functor) = (site.path.clone(), site.term, site.goal, site.role == SiteRole::Functor);
        let is_tagged = self.notation == Notation::Logic
            && term.as_cons().is_some_and(|(first, _)| matches!(first, Term::Const(_)) && !first.is_atom(Term::NIL));
        self.sites.push(site);
        for (at, term) in term.args().iter().enumerate().filter(|_| depth > 0) {
            let is_in_functor = if at == 0 { is_tagged && !is_functor } else { is_tagged || is_functor };
            let role = if is_in_functor && !matches!(term, Term::Var(_)) { SiteRole::Functor } else { SiteRole::Value };
            self.add_value(Site { path: [&path[..], &[at]].concat(), term, role, goal, is_argument: false }, depth - 1);
        }
    }

    pub fn with_role(&self, role: SiteRole) -> impl Iterator<Item = &Site<'c>> + Clone {
        self.sites.iter().filter(move |site| site.role == role)
    }

    pub fn values(&self) -> impl Iterator<Item = &Site<'c>> + Clone {
        self.with_role(SiteRole::Value)
    }

    pub fn head_arguments(&self) -> impl Iterator<Item = &Site<'c>> {
        self.values().filter(|site| site.is_argument && site.path[0] == 0)
    }

    pub fn goals(&self) -> impl Iterator<Item = &Site<'c>> + Clone {
        self.with_role(SiteRole::Goal)
    }

    pub fn arguments(&self, goal: &Term) -> Vec<Term> {
        self.notation.arguments_of(goal).into_iter().cloned().collect()
    }

    /// Tells whether Prolog evaluates arithmetic at this site.
    pub fn is_computed(&self, site: &Site) -> bool {
        let goal = &self.sites[site.goal];
        let name = goal.term.name().filter(|_| goal.role == SiteRole::Goal && self.notation.has_arithmetic());
        name.is_some_and(|name| {
            COMPARISONS.contains(&name) || (name == "is" && site.path.get(goal.path.len()) == Some(&1))
        })
    }

    pub fn fresh(&self, name: &str) -> Term {
        let mut name = name.to_owned();
        while self.variables.contains(&variable(self.notation, &name)) {
            name.push('1');
        }
        variable(self.notation, &name)
    }

    pub fn edit(&self, site: &Site, new: Term, fault: FaultKind) -> Edit {
        site.edited(put(self.clause, &site.path, new), fault)
    }

    /// Makes an edit for each of `sites` and each term that `options` gives for it.
    pub fn each<'s, Options: IntoIterator<Item = Term>>(
        &self,
        sites: impl Iterator<Item = &'s Site<'c>>,
        fault: FaultKind,
        options: impl Fn(&Site<'c>) -> Options,
    ) -> Vec<Edit>
    where
        'c: 's,
    {
        let edits = sites.flat_map(|site| options(site).into_iter().map(move |new| (site, new)));
        edits.filter(|(site, new)| site.term != new).map(|(site, new)| self.edit(site, new, fault)).collect()
    }

    /// Inserts `extra` into an edited copy of this clause, before the goal of `site`, or last if `site` is in the head.
    pub fn preceded(&self, mut clause: Clause, site: &Site, extra: Term) -> Clause {
        let goal = &self.sites[site.goal];
        match goal.path[..] {
            [0] => clause.body.push(extra),
            [at] => clause.body.insert(at - 1, extra),
            [at, ref inner @ ..] => {
                let own = inner.iter().fold(&clause.body[at - 1], |term, at| &term.args()[*at]).clone();
                clause =
                    put(&clause, &goal.path, Term::compound(self.notation.conjunction().unwrap_or(","), [extra, own]));
            }
            [] => {}
        }
        clause
    }

    /// Gives the clause another body, and marks the head (0) or the goal at `at` as the faulty place.
    pub fn with_body(&self, body: Vec<Term>, at: usize, fault: FaultKind) -> Edit {
        Edit { clause: Clause { head: self.clause.head.clone(), body }, at: vec![at], fault }
    }
}
