//! Where the system offers no confinement, a child has only a wall-clock limit and a cap on its output.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};

use super::confinement::{Confinement, Obstacle};
use super::{Exit, Permissions};

pub fn probe() -> Result<Confinement, Obstacle> {
    Err(Obstacle::of_system("only Linux has the means"))
}

pub fn within_reach(path: &Path, _mirror: &Path) -> io::Result<PathBuf> {
    Ok(path.to_owned())
}

pub fn prepare(_command: &mut Command, _permissions: &Permissions, _confinement: &Confinement) -> io::Result<()> {
    Ok(())
}

pub fn suspend(_child: &Child) {}

pub fn resume(_child: &Child) {}

pub fn kill_all(child: &mut Child) {
    let _ = child.kill();
}

pub fn exit_of(status: ExitStatus) -> Exit {
    Exit::Ended(status)
}
