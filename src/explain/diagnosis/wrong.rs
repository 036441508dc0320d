//! Traces a wrong answer to the clause whose conclusion is false though its hypotheses are true.
//!
//! This is Shapiro's declarative debugging, with the tests' answers in place of a person to ask.

use super::cause::{BlameBasis, Diagnosis};
use super::subject::Subject;
use crate::logic::Term;
use crate::proof::{Author, Derivation, is_too_large, proof_tree};
use crate::syntax::{Notation, Query};

const MOST_EXAMINED: usize = 200;

/// The support is what the oracle says of the premises of a false inference.
#[derive(Default)]
struct Support {
    /// This inference is false, as this instance of its conclusion shows.
    culprit: Option<(usize, Term)>,
    /// The oracle says nothing about these inferences.
    unknown: Vec<usize>,
}

impl Subject<'_> {
    /// Explains the wrong answer `values`, which has position `number` among the answers of `query`.
    pub fn wrong_answer(&self, query: &Query, values: &[Term], number: usize) -> Option<Diagnosis> {
        let claim = query.goals_with(values);
        let as_found = || self.engine.prove_depth_first(query, Some(number), self.limits(1_000_000));
        let proof = self.search.is_depth_first().then(as_found).flatten().or_else(|| self.proof(&claim))?;
        let (mut trail, mut witness) = (Vec::new(), None);
        let mut support = self.examine(&proof, &proof.roots);
        if let (None, [root], [_]) = (&support.culprit, &proof.roots[..], &claim[..]) {
            // The failed test shows that the claim is false, even where the oracle does not.
            support.culprit = Some((*root, proof.inferences[*root].conclusion.clone()));
        }
        while let Some((culprit, instance)) = support.culprit.take().filter(|_| trail.len() < MOST_EXAMINED) {
            support = self.examine(&proof, &proof.inferences[culprit].premises);
            trail.push(culprit);
            witness = Some(instance);
        }
        let line_of = |at: &usize| proof.inferences[*at].author.student_line();
        let involved: Vec<usize> = trail.last().into_iter().chain(&support.unknown).filter_map(line_of).collect();
        let conclusion = trail.last().map(|at| &proof.inferences[*at].conclusion);
        let mut lines = self.rank_for_wrong(&involved, conclusion);
        let last_step = trail.last().and_then(line_of);

        let shown_from = trail.get(trail.len().saturating_sub(4)).map_or(&proof.roots[..], std::slice::from_ref);
        let remark = |at| if trail.contains(&at) { ", wrong" } else { "" };
        let tree = proof_tree(&proof, shown_from, self.dialect(), |line| self.cite(line), 8, remark);
        let evidence = format!("Your clauses prove {}, which should not hold:\n{tree}", self.show(&claim));
        let relation = self.notation().relation_of(conclusion.unwrap_or(&claim[0])).map(String::from);
        // A clause that was left out may have been there to keep the others from being reached.
        if let Some(unread) =
            relation.as_ref().filter(|_| self.search.is_depth_first()).and_then(|name| self.unread_head(name))
        {
            return Some(Diagnosis { evidence, ..unread });
        }
        let Some(&blamed) = lines.first() else {
            return Some(Diagnosis { evidence, relation, ..Diagnosis::default() });
        };
        let is_certain = last_step == Some(blamed) && support.unknown.is_empty();
        let (cited, concluded) = (self.cite(blamed), conclusion.filter(|_| last_step == Some(blamed)));
        let sentence = match (concluded, witness) {
            (Some(conclusion), Some(witness)) => self.accuse(blamed, conclusion, &witness, is_certain),
            _ if involved.contains(&blamed) => {
                format!("The likeliest culprit is line {cited}. Check what it says in this proof:")
            }
            _ => format!("Line {cited} should have applied here, and cut the later clause off, but did not:"),
        };
        let (reason, mut text) = match is_certain {
            true => (sentence, self.quote(blamed)),
            false => (String::new(), format!("{sentence}\n{}", self.quote(blamed))),
        };
        if let Some(earlier) = self.overlapping_rule(blamed, concluded).filter(|line| !self.cleared.contains(line)) {
            let cited = self.cite(earlier);
            text += &format!("\nIf line {cited} is meant to keep Prolog from getting there, it needs a cut.");
            lines.push(earlier);
        }
        let basis = if is_certain { BlameBasis::Traced } else { BlameBasis::Guessed };
        let wrong_proof = Some((proof, trail));
        Some(Diagnosis { evidence, reason, conclusion: text, lines, relation, basis, marked: None, wrong_proof })
    }

    /// Looks through `inferences`, and under those about which the oracle is silent, for a false one.
    fn examine(&self, proof: &Derivation, inferences: &[usize]) -> Support {
        let (mut support, mut pending) = (Support::default(), inferences.to_vec());
        while let Some(at) = pending.pop().filter(|_| support.unknown.len() < MOST_EXAMINED && self.spend(2_000)) {
            let inference = &proof.inferences[at];
            if inference.author == Author::Staff
                || is_too_large(&inference.conclusion)
                || self.oracle.confirms(&inference.conclusion)
            {
                continue;
            }
            if let Some(instance) = self.oracle.refutation(&inference.conclusion) {
                return Support { culprit: Some((at, instance)), unknown: Vec::new() };
            }
            support.unknown.push(at);
            pending.extend(&inference.premises);
        }
        support
    }

    /// Finds the Prolog rule before `line`, if it has no cut and answers the same call, its last argument aside.
    fn overlapping_rule(&self, line: usize, conclusion: Option<&Term>) -> Option<usize> {
        let conclusion = conclusion.filter(|_| self.notation() == Notation::Prolog && !self.warned.contains(&line))?;
        let mut arguments: Vec<Term> = self.notation().arguments_of(conclusion).into_iter().cloned().collect();
        *arguments.last_mut()? = Term::var("_#result");
        let call = self.notation().with_arguments(conclusion, arguments);
        let (clause, origin) = self.clauses_for(&call).into_iter().rfind(|(_, origin)| origin.line < line)?;
        let body = self
            .body_for(clause, &call)
            .filter(|body| !body.is_empty() && !body.iter().any(|goal| goal.is_atom("!")))?;
        (!self.solutions(&body, 1).0.is_empty()).then_some(origin.line)
    }

    fn accuse(&self, line: usize, conclusion: &Term, witness: &Term, is_certain: bool) -> String {
        let is_fact = self.clause_at(line).is_some_and(|clause| clause.body.is_empty());
        let (shown, line) = (self.show_one(witness), self.cite(line));
        match (is_fact, is_certain) {
            (true, _) if conclusion.is_ground() => {
                format!("Line {line} says too much: it makes {shown} true outright.")
            }
            (true, _) => format!("Line {line} says too much: it makes {shown} true, whatever its variables stand for."),
            (false, true) => {
                format!("Line {line} goes wrong: its hypotheses are right here, but its conclusion {shown} is not.")
            }
            (false, false) => format!("The likeliest culprit is line {line}, which concludes {shown}:"),
        }
    }
}
