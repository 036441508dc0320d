//! Keeps a copy of the sheet that the TA gave, so that a later run fills it in again without being asked.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files::{io_error, write_atomically};
use crate::syntax::Diagnostic;

const SHEET: &str = "results/sheet.csv";
const TEAMS: &str = "results/teams.csv";

/// What the TA asks to have filled in.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SheetRequest {
    pub path: PathBuf,
    pub column: Option<String>,
    /// Whether scores are converted to the sheet's maximum, or to the words of its scale.
    pub scale: bool,
    pub teams: Option<PathBuf>,
}

impl SheetRequest {
    /// Copies the request's files into the output folder, and gives the request with their paths inside it.
    pub fn keep(&self, folder: &Path) -> Result<SheetRequest, Diagnostic> {
        for (path, copy) in [(&self.path, SHEET)].into_iter().chain(self.teams.iter().map(|path| (path, TEAMS))) {
            write_atomically(&folder.join(copy), std::fs::read(path).map_err(|error| io_error("read", path, error))?)?;
        }
        Ok(SheetRequest { path: SHEET.into(), teams: self.teams.as_ref().map(|_| TEAMS.into()), ..self.clone() })
    }

    /// Gives the same request for the kept copies, unless the TA has removed the sheet's.
    pub fn as_kept(&self, folder: &Path) -> Option<SheetRequest> {
        let (path, teams) = (folder.join(SHEET), self.teams.as_ref().map(|_| folder.join(TEAMS)));
        path.is_file().then(|| SheetRequest { path, teams, ..self.clone() })
    }
}
