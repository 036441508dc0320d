//! Looks, far past a question's tests, for a problem that an implementation gets wrong.

use std::mem::discriminant;

use crate::course::{
    Algorithm, AlgorithmTest, Assignment, DEEP_SHAPES, Draw, DrawnCases, Problem, ProblemCase, Question, Scale, Theme,
    Variety, simpler_problems, unification_of,
};
use crate::judge::{Flaw, Judge, ProblemCheck, ProblemFailure};
use crate::runner::Runner;
use crate::search::shrink::CaseSpace;

/// The seeds are far from those that authors write, and fixed, so that students with one fault share a finding.
const FIRST_SEED: u64 = 1_000_000_000;
/// Each small variety gets this many draws. A draw is one batch, and may become one test.
const DRAWS: u64 = 60;
const PROBLEMS_A_DRAW: usize = 50;

/// A round of shrinking tries no more problems than this.
const MOST_CANDIDATES: usize = 150;

/// One search serves every submission, so that each draw is made once.
pub struct ProblemSearch(Vec<Vec<DrawnCases>>);

impl ProblemSearch {
    pub fn new(assignment: &Assignment) -> ProblemSearch {
        ProblemSearch(
            assignment
                .questions
                .iter()
                .map(|question| draws(question).into_iter().map(DrawnCases::new).collect())
                .collect(),
        )
    }

    /// Finds a small problem that `program` gets wrong, for the question at this place, and the draw that led to it.
    pub fn counterexample(&self, question: usize, program: &mut dyn Runner) -> Option<(Draw, ProblemFailure)> {
        self.0[question].iter().find_map(|drawn| {
            Some((drawn.draw, ProblemSpace { judge: Judge::new(program), cases: drawn.cases() }.counterexample()?))
        })
    }
}

pub fn shrink_problem(program: &mut dyn Runner, failure: ProblemFailure) -> ProblemFailure {
    ProblemSpace { judge: Judge::new(program), cases: &[] }.shrink(failure)
}

struct ProblemSpace<'a> {
    judge: Judge<'a>,
    cases: &'a [ProblemCase],
}

impl CaseSpace for ProblemSpace<'_> {
    type Failing = ProblemFailure;

    fn first_failure(&mut self) -> Option<ProblemFailure> {
        let suspect = self.judge.run_problems(self.cases).into_failure()?;
        // The time may have gone on the problems before it.
        self.judge.run_problems(&[suspect.case]).into_failure()
    }

    /// The result keeps its theme, so it still belongs in the same question. A deep problem's size is its point.
    fn simpler_failure(&mut self, ProblemFailure { case, flaw, .. }: &ProblemFailure) -> Option<ProblemFailure> {
        if flaw.is_slow() || case.scale == Scale::Deep {
            return None;
        }
        let (mut problems, size, theme) =
            (simpler_problems(&case.problem), case.problem.size(), Theme::of(&case.problem));
        problems.retain(|problem| problem.size() < size);
        problems.sort_by_cached_key(Problem::size);
        let cases = problems.into_iter().take(MOST_CANDIDATES).filter_map(ProblemCase::new);
        let cases: Vec<ProblemCase> = cases.filter(|case| Theme::of(&case.problem) == theme).collect();
        let is_alike = |other: &ProblemFailure| match (flaw, &other.flaw) {
            (Flaw::Crash(crash), Flaw::Crash(other)) => crash == other,
            (flaw, other) => discriminant(flaw) == discriminant(other),
        };
        // Any crash ends the round, since each further one could take a whole time limit.
        let is_excused = |other: &ProblemFailure| !is_alike(other) && !matches!(other.flaw, Flaw::Crash(_));
        self.judge.run_excusing(&mut ProblemCheck::all(&cases), &is_excused).into_failure().filter(is_alike)
    }
}

/// Small problems come before deep ones.
fn draws(question: &Question) -> Vec<Draw> {
    let mut draws = Vec::new();
    for algorithm in Algorithm::ALL {
        let tests =
            question.tests.iter().filter_map(|test| test.as_algorithm()).filter(|test| test.algorithm() == algorithm);
        for variety in varieties(algorithm, tests.collect()) {
            let (times, count) = match variety {
                Variety::Deeper | Variety::DeepCycles => (1, DEEP_SHAPES),
                _ => (DRAWS, PROBLEMS_A_DRAW),
            };
            draws.extend((FIRST_SEED..FIRST_SEED + times).map(|seed| Draw { algorithm, variety, count, seed }));
        }
    }
    draws.sort_by_key(|draw| draw.count != PROBLEMS_A_DRAW);
    draws
}

/// Lists the varieties that ask what these tests of one algorithm ask, and nothing that another question is there for.
fn varieties(algorithm: Algorithm, tests: Vec<&AlgorithmTest>) -> Vec<Variety> {
    let theme = |test: &AlgorithmTest| match test {
        AlgorithmTest::Stated { problem, .. } => Theme::of(problem),
        AlgorithmTest::Random(drawn) => match drawn.draw.variety {
            Variety::Plain { occurs_check: true } if algorithm == Algorithm::Unify => Theme::Cycle,
            Variety::Cycles | Variety::DeepCycles => Theme::Cycle,
            Variety::Endless => Theme::Endless,
            _ => Theme::Basics,
        },
    };
    // Beside cycles, terms that do unify are there to show that the occurs check does not refuse everything.
    let has_cycles = tests.iter().any(|test| theme(test) == Theme::Cycle);
    let is_foil = |test: &AlgorithmTest| {
        has_cycles && matches!(test, AlgorithmTest::Stated { problem, .. } if unification_of(problem).clash.is_none())
    };
    let themes: Vec<Theme> = tests.into_iter().filter(|test| !is_foil(test)).map(theme).collect();
    let by_theme: [(Theme, &[Variety]); 3] = [
        (Theme::Basics, &[Variety::Plain { occurs_check: false }, Variety::Mixed, Variety::Deeper]),
        (Theme::Cycle, &[Variety::Cycles, Variety::DeepCycles]),
        (Theme::Endless, &[Variety::Endless]),
    ];
    by_theme.into_iter().filter(|(theme, _)| themes.contains(theme)).flat_map(|(_, fit)| fit).copied().collect()
}
