//! Files as editors, word processors and Windows save them.

use crate::gradebook::{CANVAS, canvas_class, fill};
use crate::support::*;

/// Each of these means the same as `text`.
fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut is_opening = false;
    let curly = |c: char| {
        is_opening ^= c == '"';
        if c == '"' { if is_opening { '“' } else { '”' } } else { c }
    };
    vec![
        ("byte-order mark", format!("\u{FEFF}{text}").into()),
        ("UTF-16LE", utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("curly quotes", text.chars().map(curly).collect::<String>().into()),
        ("no final newline", text.trim_end().into()),
        ("code fence", format!("```text\n{text}\n```\n").into()),
    ]
}

#[test]
fn a_submission_gets_the_same_marks_however_it_is_saved() {
    let files = [
        ("hw10", "logic", "; café\n(fact (said \"hi\"))\n", "logic> "),
        ("hw11", "pl", "% café\nsaid(\"hi\", ‘a b’).\n", "|: "),
        ("hw12", "fol", "# café\n", ">>> "),
        ("inference", "rs", "// café\n", ""),
    ];
    for (name, extension, extra, prompt) in files {
        let text = repository_file(&format!("solutions/{name}/{name}.{extension}")) + extra;
        let prompted: String = text
            .lines()
            .map(|line| format!("{}{line}\n", if line.starts_with([' ', ';', '%', '#']) { "" } else { prompt }))
            .collect();
        let mut variants = as_saved(&text);
        variants.extend(
            [
                ("tabs", text.replace(' ', "\t")),
                ("no-break spaces", text.replace(' ', "\u{A0}")),
                ("prompts", prompted),
            ]
            .map(|(how, text)| (how, text.into())),
        );
        variants
            .extend((name != "inference").then(|| ("title", format!("Homework 3 (final version)\n\n{text}").into())));
        for (how, bytes) in variants {
            let ran = check_with(name, &format!("work.{extension}"), bytes, &[]);
            assert!(ran.code == 0 && ran.out.contains("10/10"), "{name}, {how}: {}", ran.out);
        }
    }
    check_with("inference", "work.rs", format!("Homework 3\n{}", crate::rust::solution()), &[])
        .exits(1)
        .says("work.rs:1")
        .says("start a comment with `//`");
}

#[test]
fn a_course_reads_the_same_however_it_is_saved() {
    let course = Scratch::sample();
    let snapshots = course.tree("assignments/hw12/snapshots");
    snapshots.iter().for_each(|(name, text)| {
        course.write(&format!("assignments/hw12/snapshots/{name}"), text.replace('\n', "\r\n"));
    });
    course.run(&["bless", "hw12"]).exits(0).says("0 changed");
    for file in ["grader.toml", "assignments/hw12/assignment.toml", "assignments/hw12/olympus.fol"] {
        let text = course.read(file);
        for (how, bytes) in as_saved(&text).into_iter().chain([("no-break spaces", text.replace(' ', "\u{A0}").into())])
        {
            let ran = course.write(file, bytes).run(&["check", "hw12", "solutions/hw12"]);
            assert_eq!(ran.code, 0, "{file}, {how}: {}", ran.err);
        }
    }
    course
        .write("grader.toml", "My course\nname = \"x\"")
        .run(&["check", "hw12"])
        .exits(2)
        .says("grader.toml:1")
        .says("a comment that starts with `#`");
}

#[test]
fn a_gradebook_gets_the_same_scores_however_it_is_saved() {
    let course = canvas_class();
    let others = [
        ("title", format!("Logic 101 grades\n\n{CANVAS}").into()),
        ("tabs", CANVAS.replace(',', "\t").replace("\t ", ", ").into()),
    ];
    for (how, bytes) in as_saved(CANVAS).into_iter().chain(others) {
        fill(&course, bytes, &[]).exits(0);
        let page = if how == "Windows-1252" { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 };
        let sheet = page.decode(&std::fs::read(course.path("out/gradebook.csv")).unwrap()).0.replace("\r\n", "\n");
        assert_eq!(sheet, CANVAS.replace("4,,80", "4,10,80").replace("3,,60", "3,8,60"), "{how}");
    }
}

#[test]
fn a_stray_byte_garbles_nothing_else() {
    let bytes = ["(fact (drinks zoë café))\n(query (drinks ?who ?what)) ; it".as_bytes(), b"\x92s pasted"].concat();
    Scratch::sample().write("a.logic", bytes).run(&["run", "a.logic"]).exits(0).says("zoë").says("café");
}

#[test]
fn another_code_page_costs_a_student_nothing_and_is_refused_where_it_would_garble() {
    let cyrillic = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    check_with("hw10", "hw10.logic", cyrillic(&format!("; Логика\n{}", case("right-plain"))), &[]).exits(0);
    Scratch::sample()
        .write("grader.toml", cyrillic("name = \"Логика\""))
        .run(&["check", "hw10"])
        .exits(2)
        .says("save it as UTF-8");
}

#[test]
fn a_document_is_named_as_what_it_is() {
    let documents = [
        (b"%PDF-1.7".to_vec(), "a PDF document"),
        (b"{\\rtf1 (fact (num 0))}".to_vec(), "an RTF document"),
        (zip(&[("word/document.xml", "")]), "a Word document"),
        (vec![1, 2, 0, 3, 4, 5, 6, 7], "binary data"),
    ];
    for (bytes, kind) in documents {
        check_with("hw10", "hw10.logic", bytes, &[]).exits(1).says(&format!("this file is {kind}"));
    }
}
