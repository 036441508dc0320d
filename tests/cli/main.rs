//! Tests through the real binary, a file a topic.

mod audit;
mod authoring;
mod batch;
#[cfg(target_os = "linux")]
mod browser;
mod clutter;
mod confinement;
mod course;
#[cfg(unix)]
mod differential;
mod examples;
mod feedback;
mod files;
mod formats;
mod generated;
mod gradebook;
mod hw10;
mod import;
mod interactive;
mod judging;
mod limits;
mod manual;
mod pages;
mod pictures;
mod plunit;
mod prolog;
mod publish;
mod repair;
mod rerun;
mod run;
mod rust;
mod saved_files;
mod stored;
mod support;
mod swipl;
#[cfg(target_os = "linux")]
mod swipl_installation;
mod swipl_marks;
mod warnings;
mod web;
