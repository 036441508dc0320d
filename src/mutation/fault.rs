//! The kinds of fault that a change mends, in words that do not give the change away.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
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

impl Fault {
    /// Whether it is a mistake wherever mending it helps, even if more is wrong.
    pub fn is_classic(self) -> bool {
        use Fault::*;
        matches!(self, NotEvaluated | OnlyCompared | NotComputed | Function | EarlyGoal | EarlyCut | Reassigned)
    }

    /// `marked` is the student's own text at the place.
    pub fn explain(self, marked: &str) -> String {
        match self {
            Fault::Variable => format!("`{marked}` is not the variable that belongs here"),
            Fault::Shared => format!("`{marked}` ties this place to another, and the two need not be the same"),
            Fault::Reassigned => format!("`{marked}` is asked to stand for two values, but a variable keeps its first"),
            Fault::Constant => format!("`{marked}` is not the value that belongs here"),
            Fault::Spelling => format!("`{marked}` has a name that the tests write in another way"),
            Fault::Fixed => format!("`{marked}` is too particular: the clause must fit more than that"),
            Fault::Open => format!("`{marked}` stands for anything, but only some values are right here"),
            Fault::TooSmall => format!("`{marked}` is only a part of what belongs here"),
            Fault::TooLarge => format!("`{marked}` is more than belongs here"),
            Fault::Dot => format!("`{marked}` mixes up an item of a list and the rest of the list"),
            Fault::Swapped => format!("`{marked}` has changed places with something else"),
            Fault::Operator => format!("`{marked}` uses the wrong operation"),
            Fault::Comparison => format!("`{marked}` is not quite the right test"),
            Fault::NotEvaluated => {
                let sign = ["\\==", "\\=", "=="].into_iter().find(|sign| marked.contains(sign)).unwrap_or("=");
                format!("`{sign}` does not evaluate, so `{marked}` takes the arithmetic as it is written")
            }
            Fault::OnlyCompared => format!("`{marked}` only compares two numbers, and gives no variable a value"),
            Fault::Evaluated => format!("`{marked}` evaluates its right side, which here is not arithmetic"),
            Fault::NotComputed => {
                format!("`{marked}` as an argument is not computed: it is passed on as it is written")
            }
            Fault::Function => format!("`{marked}` has no value: a predicate gives its result through an argument"),
            Fault::NotAppended => {
                format!("`{marked}` puts a whole list where one item goes, so it does not join lists")
            }
            Fault::Reversed => {
                format!("`{marked}` has its items in reverse, since each new one was put in front of the earlier ones")
            }
            Fault::Converse => format!("`{marked}` has its arguments the wrong way round, as do the calls like it"),
            Fault::Relation => format!("`{marked}` names the wrong relation"),
            Fault::Arity => format!("`{marked}` has the wrong number of arguments"),
            Fault::Goal => format!("`{marked}` is not the goal that is needed here"),
            Fault::ExtraGoal => format!("`{marked}` asks for something that need not hold"),
            Fault::ExtraCut => "this cut throws away answers that are wanted".to_owned(),
            Fault::Negation => format!("`{marked}` tests the opposite of what is needed"),
            Fault::Brackets => {
                format!("`,` binds tighter than `;`, so `{marked}` belongs to one of the alternatives only")
            }
            Fault::EarlyGoal => format!("`{marked}` runs before its input is bound"),
            Fault::EarlyCut => {
                "this cut comes before its test, so no other clause is tried when the test fails".to_owned()
            }
            Fault::LateGoal => format!("`{marked}` comes too late: the goals before it have run by then"),
            Fault::EarlyResult => {
                format!("`{marked}` is matched before the choice is made, so a wrong result slips into the other case")
            }
            Fault::MissingGoal => "this clause lacks a condition".to_owned(),
            Fault::MissingTest => "nothing keeps this clause from applying where it should not".to_owned(),
            Fault::MissingCut => "after this clause has applied, Prolog goes on to try other ways too".to_owned(),
            Fault::StopsEarly => format!("`{marked}` is handed back as it is, though there is more to do in it"),
            Fault::BaseCase => "this is not the base case that the recursion needs".to_owned(),
            Fault::ExtraClause => "this clause does harm, and the others do not need it".to_owned(),
            Fault::ClauseOrder => "this clause is tried too early".to_owned(),
            Fault::MissingBaseCase | Fault::MissingRecursion | Fault::MissingCase => "a clause is missing".to_owned(),
        }
    }
}
