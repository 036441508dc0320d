//! Defines substitutions, which say what variables stand for.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use super::{Term, Var};

/// A substitution binds variables to terms: it is the textbook's θ. A value may hold variables that are bound too.
///
/// ```
/// # use grader::logic::{Substitution, Term, Var};
/// let theta = Substitution::new()
///     .bind(Var::new("X"), Term::compound("s", [Term::var("Y")]))
///     .bind(Var::new("Y"), Term::int(0));
/// assert_eq!(theta.apply(&Term::var("X")).to_string(), "s(0)");
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Substitution(BTreeMap<Var, Term>);

impl Substitution {
    /// Returns the substitution that binds nothing.
    pub fn new() -> Substitution {
        Substitution::default()
    }

    /// Returns the term that `var` was bound to. It may be a bound variable itself.
    pub fn get(&self, var: &Var) -> Option<&Term> {
        self.0.get(var)
    }

    /// Returns a copy of this substitution that also binds `var` to `value`.
    #[must_use = "`bind` returns a new substitution and leaves this one as it was"]
    pub fn bind(&self, var: Var, value: Term) -> Substitution {
        let mut extended = self.clone();
        extended.insert(var, value);
        extended
    }

    /// Binds `var` to `value` in place.
    pub fn insert(&mut self, var: Var, value: Term) {
        self.0.insert(var, value);
    }

    /// Lists every binding, ordered by variable.
    pub fn iter(&self) -> impl Iterator<Item = (&Var, &Term)> {
        self.0.iter()
    }

    /// Returns `term` with its bound variables replaced, through any number of bindings: SUBST(θ, term).
    ///
    /// A variable that is met again inside its own value stays as it is, so this always ends.
    pub fn apply(&self, term: &Term) -> Term {
        // `None` marks a variable whose value is still being worked out.
        let mut values: HashMap<Var, Option<Term>> = HashMap::new();
        let fill = |term: &Term, values: &HashMap<Var, Option<Term>>| {
            term.map_vars(|var| values.get(var).cloned().flatten().unwrap_or_else(|| Term::Var(var.clone())))
        };
        let mut pending: Vec<(Var, bool)> = term.vars().into_iter().map(|var| (var, false)).collect();
        while let Some((var, parts_are_ready)) = pending.pop() {
            let Some(value) = self.get(&var) else { continue };
            if parts_are_ready {
                values.insert(var, Some(fill(value, &values)));
            } else if !values.contains_key(&var) {
                values.insert(var.clone(), None);
                pending.push((var, true));
                pending.extend(value.vars().into_iter().map(|part| (part, false)));
            }
        }
        fill(term, &values)
    }
}

impl FromIterator<(Var, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Var, Term)>>(bindings: I) -> Substitution {
        Substitution(bindings.into_iter().collect())
    }
}

impl fmt::Debug for Substitution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
