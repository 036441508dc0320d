//! Where the system offers no confinement, a child has only a wall-clock limit and a cap on its output.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use super::{Exit, Permissions};

pub fn probe() -> Result<(), String> {
    Err("only Linux has the means".to_owned())
}

pub fn prepare(_command: &mut Command, _permissions: &Permissions, _is_confined: bool) -> io::Result<()> {
    Ok(())
}

pub fn is_asleep(_child: &Child) -> bool {
    false
}

pub fn cpu_time(_child: &Child) -> Option<Duration> {
    None
}

pub fn kill_all(child: &mut Child) {
    let _ = child.kill();
}

pub fn exit_of(status: ExitStatus) -> Exit {
    Exit::Ended(status)
}
