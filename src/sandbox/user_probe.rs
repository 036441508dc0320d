//! Finds out, by trying, whether being a user of its own would really confine a child.

use std::fs::{self, DirBuilder};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, io};

use rustix::thread::{CapabilitySet, capabilities};

use super::confinement::Obstacle;
use super::secrets::Secret;
use super::tree::tree;
use super::user::{User, can_reach};
use crate::files::cache_folder;

/// Root needs these to make a user, to lend it a folder and clear that away, and to end its processes.
const POWERS: CapabilitySet = CapabilitySet::SETUID
    .union(CapabilitySet::SETGID)
    .union(CapabilitySet::CHOWN)
    .union(CapabilitySet::FOWNER)
    .union(CapabilitySet::DAC_OVERRIDE)
    .union(CapabilitySet::KILL);

/// A link from a course into these leads to a program or library of the system's, which is no secret.
const SYSTEM_FOLDERS: [&str; 6] = ["/usr/bin", "/usr/lib", "/usr/lib64", "/usr/local/bin", "/nix/store", "/dev"];

/// Gives the open folder for such users, if none of them can reach a secret. A reason continues a sentence.
pub fn probe() -> Result<PathBuf, Obstacle> {
    static PROVEN: Mutex<Option<(Vec<Secret>, PathBuf)>> = Mutex::new(None);
    let (mut proven, secrets) = (PROVEN.lock().unwrap_or_else(PoisonError::into_inner), Secret::all());
    if let Some((_, open_folder)) = proven.as_ref().filter(|(checked, _)| *checked == secrets) {
        return Ok(open_folder.clone());
    }
    if !rustix::process::geteuid().is_root() {
        return Err(Obstacle::of_system("only root can run code as another user"));
    }
    if !capabilities(None).is_ok_and(|own| own.effective.contains(POWERS)) {
        return Err(Obstacle::of_system("root here lacks the capabilities to run code as another user"));
    }
    if secrets.is_empty() {
        return Err(Obstacle::of_system("outside a course the grader cannot tell which files to keep from the code"));
    }
    // The cache holds the builds of other students' work, and of the solution.
    secrets.iter().chain(&cache_folder().map(Secret::Work)).try_for_each(check_secret)?;
    let open_folder = open_folder()?;
    Ok(proven.insert((secrets, open_folder)).1.clone())
}

/// Gives the first of these that a user of its own can reach.
fn first_in_reach(paths: &[PathBuf]) -> Result<Option<&PathBuf>, Obstacle> {
    let found = User::fresh().attempt(|| paths.iter().find(|path| can_reach(path)));
    found.map_err(|error| Obstacle::of_system(format!("root here cannot become another user: {error}")))
}

fn check_secret(secret: &Secret) -> Result<(), Obstacle> {
    let (Secret::Course(path) | Secret::Work(path)) = secret;
    // What does not exist yet will be as open as the folder that it is made in.
    let nearest = path.ancestors().find_map(|path| fs::canonicalize(path).ok());
    if first_in_reach(nearest.as_slice())?.is_some() {
        return Err(exposed(path));
    }
    let Secret::Course(root) = secret else { return Ok(()) };
    let targets = link_targets(root).map_err(|error| Obstacle {
        reason: format!("`{}` cannot be searched for links: {error}", root.display()),
        remedy: "grade a copy of the course on a local disk".to_owned(),
    })?;
    first_in_reach(&targets)?.map_or(Ok(()), |target| Err(exposed(target)))
}

/// Lists where the links in a course lead, and the links there in turn.
fn link_targets(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut targets, mut unsearched) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = unsearched.pop() {
        for (path, _) in tree(&folder)?.into_iter().filter(|(_, metadata)| metadata.is_symlink()) {
            let is_new = |target: &PathBuf| {
                !targets.contains(target) && !SYSTEM_FOLDERS.iter().any(|system| target.starts_with(system))
            };
            if let Some(target) = fs::canonicalize(path).ok().filter(is_new) {
                // A target that is open is refused anyway, and may be as large as the whole disk.
                if !User::fresh().attempt(|| can_reach(&target))? {
                    unsearched.push(target.clone());
                }
                targets.push(target);
            }
        }
    }
    Ok(targets)
}

fn exposed(path: &Path) -> Obstacle {
    let spelt = path.to_string_lossy();
    let quoted = shlex::try_quote(&spelt).unwrap_or_default();
    let command = if path.exists() { "chmod go=" } else { "mkdir -p -m 700" };
    Obstacle {
        reason: format!("`{spelt}` is open to other users"),
        remedy: format!("close it to them with `{command} {quoted}`"),
    }
}

/// Makes root's folder that every user can pass through, but none can list or change.
fn open_folder() -> Result<PathBuf, Obstacle> {
    let temporary = fs::canonicalize(env::temp_dir()).unwrap_or_else(|_| env::temp_dir());
    let folder = temporary.join("grader-confined");
    let unusable = |why: String| Obstacle {
        reason: format!("`{}` {why}", folder.display()),
        remedy: "set TMPDIR to a folder that every user can enter and only root can write".to_owned(),
    };
    let make = || {
        DirBuilder::new().mode(0o700).create(&folder).or_else(|error| folder.is_dir().then_some(()).ok_or(error))?;
        let found = fs::symlink_metadata(&folder)?;
        if !found.is_dir() || found.uid() != 0 || found.mode() & 0o022 != 0 {
            return Err(io::Error::other("another user owns it or can write there"));
        }
        fs::set_permissions(&folder, PermissionsExt::from_mode(0o711))
    };
    make().map_err(|error| unusable(format!("cannot be used: {error}")))?;
    let reached = first_in_reach(std::slice::from_ref(&folder))?.cloned();
    reached.ok_or_else(|| unusable("is out of other users' reach".to_owned()))
}
