//! These edits change the arguments and operators of a clause.

use super::editor::{COMPARISONS, Edit, Editor, OPERATIONS, Site, SiteRole, is_operation, put, rewrite};
use super::fault::FaultKind;
use super::vocabulary::Vocabulary;
use crate::logic::{Clause, Const, Term};
use crate::syntax::Notation;

const EQUALITIES: [&str; 4] = ["=", "==", "\\=", "\\=="];

fn is_variable(site: &&Site) -> bool {
    matches!(site.term, Term::Var(_))
}

impl<'c> Editor<'c> {
    pub fn other_variables(&self) -> Vec<Edit> {
        self.each(self.values().filter(is_variable), FaultKind::Variable, |_| self.variables.clone())
    }

    pub fn fresh_variables(&self, role: SiteRole) -> Vec<Edit> {
        let replace = |site: &Site| {
            self.edit(site, self.fresh("Other"), if is_variable(&site) { FaultKind::Shared } else { FaultKind::Fixed })
        };
        self.with_role(role).map(replace).collect()
    }

    pub fn variables_for_values(&self) -> Vec<Edit> {
        self.each(self.values().filter(|site| !is_variable(site)), FaultKind::Constant, |_| self.variables.clone())
    }

    pub fn shifted_numbers(&self, by: i64) -> Vec<Edit> {
        self.each(self.values(), FaultKind::Constant, |site| match site.term {
            Term::Const(Const::Int(number)) if self.notation.has_arithmetic() => {
                Some(Term::int(number.saturating_add(by)))
            }
            _ => None,
        })
    }

    pub fn other_constants(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let is_constant = |site: &&Site| matches!(site.term, Term::Const(_));
        let mut edits =
            self.each(self.values().filter(is_constant), FaultKind::Constant, |_| vocabulary.constants.clone());
        let names = self.with_role(SiteRole::Functor).filter(is_constant).filter(|site| !site.term.is_atom(Term::NIL));
        edits.extend(self.each(names, FaultKind::Constant, |_| vocabulary.successors.clone()));
        edits
    }

    /// In Logic, a variable can stand where the `s` of `(s ?n)` belongs.
    pub fn tags_for_variables(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let may_be_tag =
            |site: &&Site| self.notation == Notation::Logic && !site.is_argument && site.path.ends_with(&[0]);
        self.each(self.values().filter(is_variable).filter(may_be_tag), FaultKind::Open, |_| {
            vocabulary.successors.clone()
        })
    }

    pub fn constants_for_others(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let simplest = || vocabulary.constants.iter().take(3).cloned();
        let mut edits = self.each(self.values().filter(is_variable), FaultKind::Open, |_| simplest());
        let compounds = self.values().filter(|site| !site.term.args().is_empty());
        edits.extend(self.each(compounds, FaultKind::TooLarge, |_| simplest()));
        edits
    }

    pub fn unwrapped(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        self.each(self.values(), FaultKind::TooLarge, |site| match vocabulary.as_successor(site.term) {
            Some((_, part)) => vec![part.clone()],
            None => site.term.args().to_vec(),
        })
    }

    pub fn wrapped(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        self.each(self.values(), FaultKind::TooSmall, |site| {
            let (part, mut wholes) = (site.term, vocabulary.successors_of(site.term));
            let others = self.variables.iter().filter(|other| *other != part).cloned();
            if self.is_computed(site) {
                let operate = |name, other| Term::compound(name, [part.clone(), other]);
                wholes.extend(["+", "-"].map(|name| operate(name, Term::int(1))));
                wholes.extend(others.flat_map(|other| [operate("+", other.clone()), operate("*", other)]));
            } else if vocabulary.has_lists {
                let others = others.chain([self.fresh("Other")]);
                wholes.push(Term::cons(part.clone(), Term::nil()));
                wholes.extend(
                    others.flat_map(|other| [Term::cons(other.clone(), part.clone()), Term::cons(part.clone(), other)]),
                );
            }
            wholes
        })
    }

    /// Changes `[H, T]` to `[H|T]` or the reverse, in one list. The first change is also made in all lists at once.
    pub fn dotted(&self) -> Vec<Edit> {
        let as_rest = |list: &Term| match list.as_list() {
            (items, end) if end.is_atom(Term::NIL) && items.len() > 1 && matches!(items[0], Term::Var(_)) => {
                let (rest, first) = items.split_last()?;
                Some(Term::list(first.iter().copied().cloned().collect(), (*rest).clone()))
            }
            _ => None,
        };
        let as_item = |list: &Term| match list.as_list() {
            (items, end @ Term::Var(_)) if !items.is_empty() => {
                Some(Term::list(items.into_iter().chain([end]).cloned().collect(), Term::nil()))
            }
            _ => None,
        };
        let mut edits =
            self.each(self.values(), FaultKind::Dot, |site| as_rest(site.term).into_iter().chain(as_item(site.term)));
        let all = self.values().filter(|site| site.is_argument).filter_map(|site| Some((site, as_rest(site.term)?)));
        if let Some((first, _)) = all.clone().next() {
            let clause = all.fold(self.clause.clone(), |clause, (site, list)| put(&clause, &site.path, list));
            edits.push(first.edited(clause, FaultKind::Dot));
        }
        edits
    }

    fn swapped(&self, may_swap: impl Fn(&Site, &Site) -> bool) -> Vec<Edit> {
        let pairs =
            self.values().enumerate().flat_map(|(at, one)| self.values().skip(at + 1).map(move |other| (one, other)));
        let pairs = pairs.filter(|(one, other)| {
            one.term != other.term && !other.path.starts_with(&one.path) && may_swap(one, other)
        });
        let swap = |(one, other): (&Site, &Site)| {
            let half = put(self.clause, &one.path, other.term.clone());
            one.edited(put(&half, &other.path, one.term.clone()), FaultKind::Swapped)
        };
        pairs.map(swap).collect()
    }

    pub fn swapped_arguments(&self) -> Vec<Edit> {
        self.swapped(|one, other| one.is_argument && other.is_argument && one.goal == other.goal)
    }

    pub fn swapped_parts(&self) -> Vec<Edit> {
        self.swapped(|one, other| {
            !one.is_argument && one.path[..one.path.len() - 1] == other.path[..other.path.len() - 1]
        })
    }

    pub fn swapped_anywhere(&self) -> Vec<Edit> {
        self.swapped(|one, other| [one, other].iter().all(|site| site.is_argument || is_variable(site)))
    }

    pub fn everywhere(&self, old: &Term, new: &Term) -> Clause {
        let change = |part: &Term| (part == old).then(|| new.clone());
        let arguments = self.sites.iter().filter(|site| site.is_argument);
        arguments.fold(self.clause.clone(), |clause, site| put(&clause, &site.path, rewrite(site.term, &change)))
    }

    fn each_everywhere(&self, fault: FaultKind, options: impl Fn(&Site) -> Vec<Term>) -> Vec<Edit> {
        let is_first = |site: &&Site| {
            self.values().find(|other| other.term == site.term).is_some_and(|first| first.path == site.path)
        };
        let changes =
            self.values().filter(is_first).flat_map(|site| options(site).into_iter().map(move |new| (site, new)));
        changes.map(|(site, new)| site.edited(self.everywhere(site.term, &new), fault)).collect()
    }

    /// Narrows a variable of the head to a successor or a non-empty list.
    pub fn narrowed(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        self.each_everywhere(FaultKind::Open, |site| {
            let longer = vocabulary.has_lists.then(|| Term::cons(self.fresh("First"), site.term.clone()));
            let options = vocabulary.successors_of(site.term).into_iter().chain(longer);
            options.filter(|_| is_variable(&site) && site.path[0] == 0).collect()
        })
    }

    /// Replaces a value that occurs several times by a variable, or by one of the simplest constants.
    pub fn generalised(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        self.each_everywhere(FaultKind::Fixed, |site| {
            let repeats = self.values().filter(|other| other.term == site.term).count() > 1;
            let options = [self.fresh("Other")].into_iter().chain(vocabulary.constants.iter().take(2).cloned());
            options.filter(|_| repeats && !is_variable(&site)).collect()
        })
    }

    /// Gives two occurrences of a variable a new variable, for a student who has tried to assign to it again.
    pub fn split(&self) -> Vec<Edit> {
        let (mut edits, new) = (Vec::new(), self.fresh("Next"));
        for variable in &self.variables {
            let uses: Vec<&Site> = self.values().filter(|site| site.term == variable).take(6).collect();
            for (at, one) in uses.iter().enumerate().filter(|_| uses.len() > 3) {
                let half = put(self.clause, &one.path, new.clone());
                let split = |other: &&Site| other.edited(put(&half, &other.path, new.clone()), FaultKind::Reassigned);
                edits.extend(uses[at + 1..].iter().map(split));
            }
        }
        edits
    }

    pub fn operators(&self, fault: FaultKind, others: impl Fn(&str) -> Vec<&'static str>) -> Vec<Edit> {
        let is_hyphenated = |site: &Site| site.role == SiteRole::Goal && site.term.name() == Some("-");
        let sites = self
            .sites
            .iter()
            .filter(|site| site.role != SiteRole::Head && site.term.args().len() == 2 && !is_hyphenated(site));
        self.each(sites.filter(|_| self.notation.has_arithmetic()), fault, |site| {
            let names = others(site.term.name().unwrap_or_default());
            names.into_iter().map(|name| Term::compound(name, site.term.args().iter().cloned()))
        })
    }

    /// Corrects confusions between `is`, unification and arithmetic comparison.
    pub fn evaluations(&self) -> Vec<Edit> {
        let computes = |site: &&Site| site.term.args().iter().any(is_operation);
        let mut edits = self.each(self.goals().filter(computes), FaultKind::NotEvaluated, |site| {
            let [left, right] = site.term.args() else { return Vec::new() };
            let sides = if is_operation(right) { [left.clone(), right.clone()] } else { [right.clone(), left.clone()] };
            let names: &[&str] = match site.term.name() {
                Some("=" | "==") => &["is", "=:="],
                Some("\\=" | "\\==") => &["=\\="],
                _ => &[],
            };
            names.iter().map(|name| Term::compound(*name, sides.clone())).collect()
        });
        edits.extend(
            self.operators(FaultKind::OnlyCompared, |name| if name == "=:=" { vec!["is"] } else { Vec::new() }),
        );
        let needless = self.goals().filter(|site| site.term.name() == Some("is") && !computes(site));
        edits.extend(
            self.each(needless, FaultKind::Evaluated, |site| [Term::compound("=", site.term.args().iter().cloned())]),
        );
        edits
    }

    pub fn other_operators(&self) -> Vec<Edit> {
        let mut edits = self.operators(FaultKind::Comparison, |name| match name {
            _ if COMPARISONS.contains(&name) || EQUALITIES.contains(&name) => {
                // `evaluations` already tries `is` for `=`, where there is arithmetic to evaluate.
                [&COMPARISONS[..], &EQUALITIES, if name == "=" { &[] } else { &["is"] }].concat()
            }
            _ => Vec::new(),
        });
        edits.extend(self.operators(FaultKind::Operator, |name| match name {
            "max" | "min" => vec!["max", "min"],
            _ if OPERATIONS.contains(&name) => OPERATIONS.to_vec(),
            _ => Vec::new(),
        }));
        edits
    }

    /// Moves arithmetic out of an argument, or a call out of arithmetic, into a goal of its own.
    pub fn computed_first(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let (mut edits, value) = (Vec::new(), self.fresh("Value"));
        for site in self.values().filter(|_| self.notation.has_arithmetic()) {
            let without = || put(self.clause, &site.path, value.clone());
            let is_called =
                |goal: &Term| goal.name() == site.term.name() && goal.args().len() == site.term.args().len() + 1;
            if self.is_computed(site) && vocabulary.relations.iter().any(is_called) {
                let (mut goals, mut args) = (Vec::new(), site.term.args().to_vec());
                if let Some(arg) = args.iter_mut().find(|arg| is_operation(arg)) {
                    let input = self.fresh("Input");
                    goals.push(Term::compound("is", [input.clone(), std::mem::replace(arg, input)]));
                }
                args.push(value.clone());
                goals.push(Term::compound(site.term.name().unwrap_or_default(), args));
                let clause = goals.into_iter().rev().fold(without(), |clause, goal| self.preceded(clause, site, goal));
                edits.push(site.edited(clause, FaultKind::Function));
            } else if !self.is_computed(site) && is_operation(site.term) {
                let clause = self.preceded(without(), site, Term::compound("is", [value.clone(), site.term.clone()]));
                edits.push(site.edited(clause, FaultKind::NotComputed));
            }
        }
        edits
    }

    pub fn reversed(&self, vocabulary: &Vocabulary) -> Vec<Edit> {
        let (result, is_offered) = (self.fresh("Ordered"), self.notation == Notation::Prolog && vocabulary.has_lists);
        let is_handed_back = |site: &&Site| {
            let mut earlier = self.head_arguments().filter(|other| other.path < site.path);
            is_offered && earlier.any(|other| is_variable(&other) && other.term == site.term.as_list().1)
        };
        let turn = |site: &Site| {
            let goal = Term::compound("reverse", [site.term.clone(), result.clone()]);
            let clause = self.preceded(put(self.clause, &site.path, result.clone()), site, goal);
            site.edited(clause, FaultKind::Reversed)
        };
        self.head_arguments().filter(is_handed_back).map(turn).collect()
    }

    /// Replaces an argument `[Front|Back]` or `[Front, Back]` by the result of `append/3`.
    pub fn appended(&self) -> Vec<Edit> {
        let (mut edits, joined) = (Vec::new(), self.fresh("Joined"));
        for site in self.values().filter(|site| site.is_argument && self.notation.has_arithmetic()) {
            let (front, back) = match site.term.as_list() {
                (items, end) if items.len() == 2 && end.is_atom(Term::NIL) => (items[0], items[1]),
                (items, end) if items.len() == 1 && !end.is_atom(Term::NIL) => (items[0], end),
                _ => continue,
            };
            for back in [Term::cons(back.clone(), Term::nil()), back.clone()] {
                let goal = Term::compound("append", [front.clone(), back, joined.clone()]);
                let clause = self.preceded(put(self.clause, &site.path, joined.clone()), site, goal);
                edits.push(site.edited(clause, FaultKind::NotAppended));
            }
        }
        edits
    }
}
