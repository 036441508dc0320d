//! The snapshots that `grader check` grades by are asserted here, with insta, against the staff solutions.

use std::fs;
use std::io::Write;
use std::path::Path;

#[test]
fn every_stored_answer_set_is_what_the_solution_gives() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for folder in fs::read_dir(root.join("assignments")).unwrap().map(|entry| entry.unwrap().path()) {
        let sets = match grader::Exam::open(root, folder.file_name().unwrap().to_str().unwrap()).unwrap().answer_sets()
        {
            Err(fault)
                if fault.to_string().contains("install SWI-Prolog")
                    && std::env::var_os("GRADER_REQUIRE_SWIPL").is_none() =>
            {
                writeln!(std::io::stderr(), "left out for want of SWI-Prolog: {}", folder.display()).unwrap();
                continue;
            }
            sets => sets.unwrap(),
        };
        let snapshots = folder.join("snapshots");
        assert_eq!(
            sets.len(),
            fs::read_dir(&snapshots).unwrap().count(),
            "{} has a file that no test needs",
            snapshots.display()
        );
        insta::with_settings!({ snapshot_path => &snapshots, prepend_module_to_snapshot => false, omit_expression => true }, {
            for (name, body) in sets {
                insta::assert_snapshot!(name, body);
            }
        });
    }
}
