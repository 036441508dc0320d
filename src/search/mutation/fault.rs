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
        match self {
            FaultKind::Variable => format!("`{marked}` is not the variable that belongs here"),
            FaultKind::Shared => format!("`{marked}` ties this place to another, and the two need not be the same"),
            FaultKind::Reassigned => {
                format!("`{marked}` is asked to stand for two values, but a variable keeps its first")
            }
            FaultKind::Constant => format!("`{marked}` is not the value that belongs here"),
            FaultKind::Spelling => format!("`{marked}` has a name that the tests write in another way"),
            FaultKind::Fixed => format!("`{marked}` is too particular: the clause must fit more than that"),
            FaultKind::Open => format!("`{marked}` stands for anything, but only some values are right here"),
            FaultKind::TooSmall => format!("`{marked}` is only a part of what belongs here"),
            FaultKind::TooLarge => format!("`{marked}` is more than belongs here"),
            FaultKind::Dot => format!("`{marked}` mixes up an item of a list and the rest of the list"),
            FaultKind::Swapped => format!("`{marked}` has changed places with something else"),
            FaultKind::Operator => format!("`{marked}` uses the wrong operation"),
            FaultKind::Comparison => format!("`{marked}` is not quite the right test"),
            FaultKind::NotEvaluated => {
                let sign = ["\\==", "\\=", "=="].into_iter().find(|sign| marked.contains(sign)).unwrap_or("=");
                format!("`{sign}` does not evaluate, so `{marked}` takes the arithmetic as it is written")
            }
            FaultKind::OnlyCompared => format!("`{marked}` only compares two numbers, and gives no variable a value"),
            FaultKind::Evaluated => format!("`{marked}` evaluates its right side, which here is not arithmetic"),
            FaultKind::NotComputed => {
                format!("`{marked}` as an argument is not computed: it is passed on as it is written")
            }
            FaultKind::Function => format!("`{marked}` has no value: a predicate gives its result through an argument"),
            FaultKind::NotAppended => {
                format!("`{marked}` puts a whole list where one item goes, so it does not join lists")
            }
            FaultKind::Reversed => {
                format!("`{marked}` has its items in reverse, since each new one was put in front of the earlier ones")
            }
            FaultKind::Converse => format!("`{marked}` has its arguments the wrong way round, as do the calls like it"),
            FaultKind::Relation => format!("`{marked}` names the wrong relation"),
            FaultKind::Arity => format!("`{marked}` has the wrong number of arguments"),
            FaultKind::Goal => format!("`{marked}` is not the goal that is needed here"),
            FaultKind::ExtraGoal => format!("`{marked}` asks for something that need not hold"),
            FaultKind::ExtraCut => "this cut throws away answers that are wanted".to_owned(),
            FaultKind::Negation => format!("`{marked}` tests the opposite of what is needed"),
            FaultKind::Brackets => {
                format!("`,` binds tighter than `;`, so `{marked}` belongs to one of the alternatives only")
            }
            FaultKind::EarlyGoal => format!("`{marked}` runs before its input is bound"),
            FaultKind::EarlyCut => {
                "this cut comes before its test, so no other clause is tried when the test fails".to_owned()
            }
            FaultKind::LateGoal => format!("`{marked}` comes too late: the goals before it have run by then"),
            FaultKind::EarlyResult => {
                format!("`{marked}` is matched before the choice is made, so a wrong result slips into the other case")
            }
            FaultKind::MissingGoal => "this clause lacks a condition".to_owned(),
            FaultKind::MissingTest => "nothing keeps this clause from applying where it should not".to_owned(),
            FaultKind::MissingCut => "after this clause has applied, Prolog goes on to try other ways too".to_owned(),
            FaultKind::StopsEarly => format!("`{marked}` is handed back as it is, though there is more to do in it"),
            FaultKind::BaseCase => "this is not the base case that the recursion needs".to_owned(),
            FaultKind::ExtraClause => "this clause does harm, and the others do not need it".to_owned(),
            FaultKind::ClauseOrder => "this clause is tried too early".to_owned(),
            FaultKind::MissingBaseCase | FaultKind::MissingRecursion | FaultKind::MissingCase => {
                "a clause is missing".to_owned()
            }
        }
    }
}
