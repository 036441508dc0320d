//! Finds names that a program spells in one way and its tests in another, such as `suc` and `succ`.

use indexmap::IndexSet;

use super::editor::{Editor, Path, Site, SiteRole, is_operation, put};
use crate::logic::{Clause, Const, Term};
use crate::syntax::{Notation, nearest};

const MOST_COMPARED: usize = 60;
const MOST_RESPELT: usize = 4;

/// A symbol is a constant or a functor, with its arity.
type Symbol = (Term, usize);

/// A respelling pairs each symbol as it is written with the constant or name that is meant.
#[derive(Clone)]
pub struct Respelling(Vec<(Symbol, Term)>);

fn symbol(value: &Term) -> Option<Symbol> {
    match value {
        _ if value.as_cons().is_some() || value.is_atom(Term::NIL) || is_operation(value) => None,
        Term::Const(Const::Int(_)) => Some((value.clone(), 0)),
        _ => Some((Term::atom(value.name()?), value.args().len())),
    }
}

fn data_sites(clause: &Clause, notation: Notation) -> impl Iterator<Item = Site<'_>> {
    let sites = Editor::new(clause, notation).sites.into_iter();
    sites.filter(|site| matches!(site.role, SiteRole::Value | SiteRole::Functor))
}

fn symbols(clauses: &[Clause], notation: Notation) -> IndexSet<Symbol> {
    clauses.iter().flat_map(|clause| data_sites(clause, notation)).filter_map(|site| symbol(site.term)).collect()
}

impl Respelling {
    /// Gives a respelling for each untested name that seems to stand for a tested one, and then one for all together.
    pub fn all(clauses: &[Clause], truths: &[Clause], notation: Notation) -> Vec<Respelling> {
        let (written, tested) = (symbols(clauses, notation), symbols(truths, notation));
        let strays = || written.difference(&tested).filter(|(name, _)| name.name().is_some());
        let pair = |stray @ (name, arity): &Symbol| {
            let alike = || tested.iter().filter(|(_, other)| other == arity).take(MOST_COMPARED);
            let near = nearest(name.name()?, alike().filter_map(|(other, _)| other.name())).map(Term::atom);
            // Names such as `zero` and `0` are paired if each is the only one of its arity that the other side lacks.
            let lacking: Vec<&Symbol> = alike().filter(|other| !written.contains(*other)).collect();
            let is_only = lacking.len() == 1 && strays().filter(|(_, other)| other == arity).count() == 1;
            Some((stray.clone(), near.or_else(|| is_only.then(|| lacking[0].0.clone()))?))
        };
        let pairs: Vec<_> = strays().take(MOST_COMPARED).filter_map(pair).take(MOST_RESPELT).collect();
        let together = (pairs.len() > 1).then(|| pairs.clone());
        pairs.into_iter().map(|pair| vec![pair]).chain(together).map(Respelling).collect()
    }

    fn meant(&self, value: &Term) -> Option<&Term> {
        let written = symbol(value)?;
        self.0.iter().find(|(own, _)| *own == written).map(|(_, meant)| meant)
    }

    pub fn place_in(&self, clause: &Clause, notation: Notation) -> Option<Path> {
        data_sites(clause, notation).find(|site| self.meant(site.term).is_some()).map(|site| site.path)
    }

    pub fn apply(&self, clause: &Clause, notation: Notation) -> Clause {
        let arguments = Editor::new(clause, notation).sites.into_iter().filter(|site| site.is_argument);
        arguments.fold(clause.clone(), |clause, site| put(&clause, &site.path, self.respelt(site.term)))
    }

    fn respelt(&self, value: &Term) -> Term {
        let parts = value.args().iter().map(|part| self.respelt(part));
        match (self.meant(value), value) {
            (Some(meant), Term::Compound(..)) => Term::compound(meant.name().unwrap_or_default(), parts),
            (Some(meant), _) => meant.clone(),
            (None, Term::Compound(name, _)) => Term::compound(name.clone(), parts),
            (None, _) => value.clone(),
        }
    }
}
