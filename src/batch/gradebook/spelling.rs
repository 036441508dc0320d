//! How a score is written into a sheet.

use super::column::Range;
use crate::batch::table::{CsvTable, number};
use crate::course::Points;
use crate::syntax::{Diagnostic, listing};

pub struct MarkFormat {
    max_score: Points,
    form: MarkForm,
}

enum MarkForm {
    Number {
        maximum: Option<f64>,
        is_scaled: bool,
        decimal_mark: &'static str,
    },
    /// A mark gets the nearest of a scale's words, which are spread evenly from no points to all.
    Nearest(Vec<String>),
    /// The TA has not asked to convert to the scale, and Moodle would ignore a number.
    Withheld(Vec<String>),
}

impl MarkFormat {
    pub fn of(table: &CsvTable, range: Range, scale: bool, max_score: Points) -> Result<MarkFormat, Diagnostic> {
        let form = match range {
            Range::Scale(words) if scale && !words.is_empty() => MarkForm::Nearest(words),
            Range::Scale(words) => MarkForm::Withheld(words),
            Range::Maximum(stated) => {
                let maximum = number(&stated).filter(|most| *most > 0.0);
                if scale && maximum.is_none() {
                    let help = "give the assignment its points on the platform and download the sheet again, or drop `--scale`";
                    return Err(Diagnostic::about_file(
                        &table.name,
                        "this sheet states no maximum for `--scale` to convert to",
                    )
                    .help(help));
                }
                let has_decimal_comma = stated.rfind(',') > stated.rfind('.');
                let is_scaled = scale && maximum != Some(max_score.as_f64());
                MarkForm::Number { maximum, is_scaled, decimal_mark: if has_decimal_comma { "," } else { "." } }
            }
        };
        Ok(MarkFormat { max_score, form })
    }

    pub fn remark(&self) -> Option<String> {
        let own = self.max_score;
        match &self.form {
            MarkForm::Number { maximum: Some(maximum), is_scaled, .. } if *maximum != own.as_f64() => {
                let advice = if *is_scaled { "the marks were converted" } else { "`--scale` converts" };
                Some(format!("the sheet is out of {maximum} and the assignment out of {own}: {advice}"))
            }
            MarkForm::Number { .. } => None,
            MarkForm::Nearest(words) => {
                let from = |at: usize| own.share((2 * at).saturating_sub(1), 2 * (words.len() - 1));
                let steps = words.iter().enumerate().map(|(at, word)| format!("`{word}` from {}", from(at)));
                Some(format!("the marks were converted to the sheet's scale: {}", listing(steps)))
            }
            MarkForm::Withheld(words) => Some(format!(
                "the sheet takes only the words of its scale ({}), so nothing was filled in: `--scale` gives each mark the nearest",
                words.join("; ")
            )),
        }
    }

    pub fn spell(&self, score: Points) -> Option<String> {
        let share = score.as_f64() / self.max_score.as_f64().max(f64::MIN_POSITIVE);
        match &self.form {
            MarkForm::Number { maximum, is_scaled, decimal_mark } => {
                let scaled = maximum.filter(|_| *is_scaled).map(|maximum| format!("{:.2}", share * maximum));
                Some(scaled.unwrap_or(score.to_string()).replace('.', decimal_mark))
            }
            MarkForm::Nearest(words) => {
                let steps = words.len() - 1;
                let reached = (1..=steps).take_while(|at| score >= self.max_score.share(2 * at - 1, 2 * steps));
                words.get(reached.count()).cloned()
            }
            MarkForm::Withheld(_) => None,
        }
    }

    pub fn is_above_maximum(&self, cell: &str) -> bool {
        matches!(self.form, MarkForm::Number { maximum: Some(maximum), .. } if number(cell).is_some_and(|mark| mark > maximum))
    }
}
