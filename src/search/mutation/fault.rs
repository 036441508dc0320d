//! Names the kinds of fault that a repair corrects, and describes them in words that do not give the repair away.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Variable,
    Shared,
    Reassigned,
    Constant,
    Spelling,
    Fixed,
    Open,
    TooSmall,
    TooLarge,
    Dot,
    Swapped,
    Operator,
    Comparison,
    NotEvaluated,
    OnlyCompared,
    Evaluated,
    NotComputed,
    Function,
    NotAppended,
    Reversed,
    Converse,
    Relation,
    Arity,
    Goal,
    ExtraGoal,
    ExtraCut,
    Negation,
    Brackets,
    EarlyGoal,
    EarlyCut,
    LateGoal,
    EarlyResult,
    MissingGoal,
    MissingTest,
    MissingCut,
    StopsEarly,
    BaseCase,
    ExtraClause,
    ClauseOrder,
    MissingBaseCase,
    MissingRecursion,
    MissingCase,
}

impl FaultKind {
    /// A classic fault is worth reporting whenever correcting it helps, even if more is wrong.
    pub fn is_classic(self) -> bool {
        use FaultKind::*;
        matches!(self, NotEvaluated | OnlyCompared | NotComputed | Function | EarlyGoal | EarlyCut | Reassigned)
    }

    /// Describes the fault. `marked` is the student's own text at its place.
    pub fn explain(self, marked: &str) -> String {
        use FaultKind::*;
        let template = match self {
            Variable => "`{}` is not the variable that belongs here",
            Shared => "`{}` ties this place to another, and the two need not be the same",
            Reassigned => "`{}` is asked to stand for two values, but a variable keeps its first",
            Constant => "`{}` is not the value that belongs here",
            Spelling => "`{}` has a name that the tests write in another way",
            Fixed => "`{}` is too particular: the clause must fit more than that",
            Open => "`{}` stands for anything, but only some values are right here",
            TooSmall => "`{}` is only a part of what belongs here",
            TooLarge => "`{}` is more than belongs here",
            Dot => "`{}` mixes up an item of a list and the rest of the list",
            Swapped => "`{}` has changed places with something else",
            Operator => "`{}` uses the wrong operation",
            Comparison => "`{}` is not quite the right test",
            NotEvaluated => "`{sign}` does not evaluate, so `{}` takes the arithmetic as it is written",
            OnlyCompared => "`{}` only compares two numbers, and gives no variable a value",
            Evaluated => "`{}` evaluates its right side, which here is not arithmetic",
            NotComputed => "`{}` as an argument is not computed: it is passed on as it is written",
            Function => "`{}` has no value: a predicate gives its result through an argument",
            NotAppended => "`{}` puts a whole list where one item goes, so it does not join lists",
            Reversed => "`{}` has its items in reverse, since each new one was put in front of the earlier ones",
            Converse => "`{}` has its arguments the wrong way round, as do the calls like it",
            Relation => "`{}` names the wrong relation",
            Arity => "`{}` has the wrong number of arguments",
            Goal => "`{}` is not the goal that is needed here",
            ExtraGoal => "`{}` asks for something that need not hold",
            ExtraCut => "this cut throws away answers that are wanted",
            Negation => "`{}` tests the opposite of what is needed",
            Brackets => "`,` binds tighter than `;`, so `{}` belongs to one of the alternatives only",
            EarlyGoal => "`{}` runs before its input is bound",
            EarlyCut => "this cut comes before its test, so no other clause is tried when the test fails",
            LateGoal => "`{}` comes too late: the goals before it have run by then",
            EarlyResult => "`{}` is matched before the choice is made, so a wrong result slips into the other case",
            MissingGoal => "this clause lacks a condition",
            MissingTest => "nothing keeps this clause from applying where it should not",
            MissingCut => "after this clause has applied, Prolog goes on to try other ways too",
            StopsEarly => "`{}` is handed back as it is, though there is more to do in it",
            BaseCase => "this is not the base case that the recursion needs",
            ExtraClause => "this clause does harm, and the others do not need it",
            ClauseOrder => "this clause is tried too early",
            MissingBaseCase | MissingRecursion | MissingCase => "a clause is missing",
        };
        let sign = ["\\==", "\\=", "=="].into_iter().find(|sign| marked.contains(sign)).unwrap_or("=");
        template.replace("{sign}", sign).replace("{}", marked)
    }
}
