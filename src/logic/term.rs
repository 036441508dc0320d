//! Defines the one term type that every notation shares.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// A name belongs to a constant, a variable or a function. Cloning one is cheap.
pub type Name = Arc<str>;

/// A term is a variable, a constant, or a name applied to arguments. Cloning one is cheap.
///
/// ```
/// # use grader::logic::Term;
/// let knows = Term::compound("knows", [Term::atom("john"), Term::var("X")]);
/// assert_eq!(knows.to_string(), "knows(john, X)");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// A variable stands for any term.
    Var(Var),
    /// A constant unifies only with itself or a variable.
    Const(Const),
    /// A compound term looks like `knows(john, X)`. A list is a chain of these: see [`Term::cons`].
    Compound(Name, Args),
}

/// Two variables are the same one exactly when they are `==`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    name: Name,
    copy: u64,
}

/// A constant is a term with no parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Const {
    /// An atom is a symbol, such as `john` or the empty list.
    Atom(Name),
    /// `Int` is an integer that fits in 64 bits.
    Int(i64),
    /// `BigInt` is any other integer, in decimal.
    BigInt(Name),
    /// `Float` is a floating-point number, as [`f64::to_bits`] gives it.
    Float(u64),
    /// `Text` is a string.
    Text(Name),
}

/// `Args` holds the arguments of a compound term. Use it like a slice: `args.len()`, `args.iter()`, `args[0]`.
#[derive(Clone)]
pub struct Args(Arc<[Term]>);

// Most terms are lists, which need not each allocate these names.
thread_local! {
    static NIL: Name = Term::NIL.into();
    static CONS: Name = Term::CONS.into();
}

impl Term {
    /// `NIL` is the name of the empty list.
    pub const NIL: &'static str = "[]";
    /// `CONS` is the name of a list cell.
    pub const CONS: &'static str = "[|]";

    /// Returns the variable with this name.
    pub fn var(name: &str) -> Term {
        Term::Var(Var::new(name))
    }

    /// Returns the symbol with this name.
    pub fn atom(name: impl Into<Name>) -> Term {
        Term::Const(Const::Atom(name.into()))
    }

    /// Returns an integer.
    pub fn int(value: i64) -> Term {
        Term::Const(Const::Int(value))
    }

    /// Returns a name applied to arguments. With no arguments it is an atom.
    pub fn compound(name: impl Into<Name>, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Arc<[Term]> = args.into_iter().collect();
        if args.is_empty() { Term::atom(name) } else { Term::Compound(name.into(), Args(args)) }
    }

    /// Returns the empty list.
    pub fn nil() -> Term {
        Term::atom(NIL.with(Name::clone))
    }

    /// Returns the list that starts with `first` and goes on with `rest`.
    pub fn cons(first: Term, rest: Term) -> Term {
        Term::compound(CONS.with(Name::clone), [first, rest])
    }

    /// Returns the list of `items` that ends in `tail`, which is [`Term::nil`] for a proper list.
    pub fn list(items: Vec<Term>, tail: Term) -> Term {
        items.into_iter().rev().fold(tail, |rest, item| Term::cons(item, rest))
    }

    /// Returns the name of an atom or a compound term.
    pub fn name(&self) -> Option<&str> {
        match self {
            Term::Const(Const::Atom(name)) | Term::Compound(name, _) => Some(name),
            _ => None,
        }
    }

    /// Returns the arguments of a compound term. Other terms have none.
    pub fn args(&self) -> &[Term] {
        match self {
            Term::Compound(_, args) => args,
            _ => &[],
        }
    }

    /// Checks whether this is the atom `name`.
    pub fn is_atom(&self, name: &str) -> bool {
        matches!(self, Term::Const(Const::Atom(own)) if **own == *name)
    }

    /// Returns the first item and the rest, if this is a list cell.
    pub fn as_cons(&self) -> Option<(&Term, &Term)> {
        match self.args() {
            [first, rest] if self.name() == Some(Term::CONS) => Some((first, rest)),
            _ => None,
        }
    }

    /// Returns the items of a list and what it ends in: the reverse of [`Term::list`].
    pub fn as_list(&self) -> (Vec<&Term>, &Term) {
        let (mut items, mut tail) = (Vec::new(), self);
        while let Some((first, rest)) = tail.as_cons() {
            items.push(first);
            tail = rest;
        }
        (items, tail)
    }
}

impl Var {
    /// Returns the variable with this name, as a program would spell it.
    pub fn new(name: &str) -> Var {
        Var { name: name.into(), copy: 0 }
    }

    /// Returns a variable of the same name that differs from every one with another `copy` number.
    pub fn numbered(&self, copy: u64) -> Var {
        Var { name: self.name.clone(), copy }
    }

    /// Returns the name, which renamed copies share.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Tells renamed copies apart. It is 0 for a variable as it was written.
    pub fn copy(&self) -> u64 {
        self.copy
    }
}

impl Deref for Args {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.0
    }
}

impl<'a> IntoIterator for &'a Args {
    type Item = &'a Term;
    type IntoIter = std::slice::Iter<'a, Term>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

// Comparing, hashing and dropping use work lists: derived code would overflow the stack on a long list.

impl PartialEq for Args {
    fn eq(&self, other: &Args) -> bool {
        let (mut next, mut pending) = (Some((self, other)), Vec::new());
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            if Arc::ptr_eq(&left.0, &right.0) {
                continue;
            }
            if left.len() != right.len() {
                return false;
            }
            for pair in left.iter().zip(right) {
                match pair {
                    (Term::Compound(f, xs), Term::Compound(g, ys)) if f == g => pending.extend(next.replace((xs, ys))),
                    (Term::Compound(..), _) => return false,
                    (x, y) if x != y => return false,
                    _ => {}
                }
            }
        }
        true
    }
}

impl Eq for Args {}

impl Hash for Args {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for term in self.iter().flat_map(Term::subterms) {
            match term {
                Term::Compound(name, args) => (name, args.len()).hash(state),
                leaf => leaf.hash(state),
            }
        }
    }
}

impl Drop for Args {
    fn drop(&mut self) {
        if Arc::strong_count(&self.0) > 1 || !self.0.iter().any(|arg| matches!(arg, Term::Compound(..))) {
            return;
        }
        let (mut next, mut pending) = (None, Vec::new());
        let mut current = None::<Args>;
        loop {
            // Moves out the compound arguments, unless something else still holds them.
            for arg in Arc::get_mut(&mut current.as_mut().unwrap_or(self).0).into_iter().flatten() {
                if matches!(arg, Term::Compound(..)) {
                    pending.extend(next.replace(std::mem::replace(arg, Term::int(0))));
                }
            }
            let Some(Term::Compound(_, args)) = next.take().or_else(|| pending.pop()) else { return };
            current = Some(args);
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut awaited = Vec::new();
        for term in self.subterms() {
            match term {
                Term::Compound(name, args) => {
                    write!(f, "{name}(")?;
                    awaited.push(args.len());
                    continue;
                }
                Term::Var(var) => write!(f, "{var}")?,
                Term::Const(Const::Atom(name) | Const::BigInt(name)) => f.write_str(name)?,
                Term::Const(Const::Int(value)) => write!(f, "{value}")?,
                Term::Const(Const::Float(bits)) => write!(f, "{:?}", f64::from_bits(*bits))?,
                Term::Const(Const::Text(text)) => write!(f, "{text:?}")?,
            }
            while let Some(count) = awaited.pop() {
                if count > 1 {
                    awaited.push(count - 1);
                    f.write_str(", ")?;
                    break;
                }
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.copy {
            0 => f.write_str(&self.name),
            copy => write!(f, "{}#{copy}", self.name),
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Args {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}
