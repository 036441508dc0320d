"""What scripts/try-windows tries, with grader.exe on Wine's PATH."""

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

import tree_sitter
import tree_sitter_powershell

ROOT = Path(__file__).resolve().parents[2]
RIGHT = (ROOT / "tests/cases/hw10/right-plain.logic").read_text()
WRONG = (ROOT / "tests/cases/hw10/wrong-less-or-equal.logic").read_text()
# The report on WRONG starts so only if the file was found, and the question was picked.
ONLY_LT = "\n\n  FAIL  lt  0/2  4 of 6 tests failed"
AWKWARD_FOLDERS = ["plain", "my work", "o'neil & co (1)", "a;b,c=d^e @f", "100%", "%OS%", "$HOME's `n", "Zoë 学生"]


def powershell_words(line):
    """Wine has no PowerShell, so a public grammar reads the line, which must be one command of literal words."""
    tree = tree_sitter.Parser(tree_sitter.Language(tree_sitter_powershell.language())).parse(f"{line}\n".encode())

    def words(node):
        text = node.text.decode()
        match node.type:
            case "command_name" | "generic_token" | "command_parameter":
                return [text]
            case "verbatim_string_characters":
                return [text[1:-1].replace("''", "'")]
            case "expandable_string_literal" if not re.search('[$`"]', text[1:-1]):
                return [text[1:-1]]
            case "command_argument_sep" if text.isspace():
                return []
        assert node.children and node.type not in ("ERROR", "expandable_string_literal"), f"{text} in {line}"
        return [word for child in node.children for word in words(child)]

    return words(tree.root_node)


class OnWindows(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(prefix="a course ", dir=Path(os.environ["WINEPREFIX"], "drive_c")))
        self.addCleanup(shutil.rmtree, self.folder)
        self.grader(0, "init", ".")

    def wine(self, *words, **variables):
        environment = {name: value for name, value in os.environ.items() if name not in ("PROMPT", "MSYSTEM")}
        return subprocess.run(
            ["wine", *words],
            cwd=self.folder,
            env=environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def exits(self, code, ran):
        self.assertEqual(ran.returncode, code, ran.stdout)
        return ran.stdout

    def grader(self, code, *words, **variables):
        return self.exits(code, self.wine("grader", *words, **variables))

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def totals(self, out):
        with open(self.folder / out / "grades.csv", encoding="utf-8-sig", newline="") as file:
            return {row["student"]: row["score"] for row in csv.DictReader(file)}

    def test_paths_with_spaces_backslashes_and_drive_letters(self):
        self.write("my work/week 1/HW10.logic", WRONG)
        whole = f"C:\\{self.folder.name}"
        for path in r"my work\week 1\HW10.logic", ".\\my work\\", "my work/week 1", rf"{whole}\my work\WEEK 1":
            self.assertIn("Score: 8/10", self.grader(1, "--course", whole, "check", "hw10\\", path))
        self.grader(0, "handout", "hw10", "--out", r"for students\spring term")
        self.assertIn("10/10", self.grader(0, "--course", r"for students\spring term", "check", "hw10", r"solutions\hw10"))

    def test_annotations_name_files_as_git_does(self):
        self.assertIn("file=assignments/hw10/hw10.logic,", self.grader(1, "check", "hw10", "--format", "github"))

    def rerun_lines(self, **variables):
        for folder in AWKWARD_FOLDERS:
            self.write(f"{folder}/hw10.logic", WRONG)
            for path in f"{folder}\\hw10.logic", f".\\{folder}\\":
                [line] = re.findall("rerun: (.*)", self.grader(1, "check", "hw10", path, **variables))
                yield line

    def test_the_rerun_line_in_cmd(self):
        for line in self.rerun_lines(PROMPT="$P$G"):
            with self.subTest(line):
                self.assertIn(ONLY_LT, self.exits(1, self.wine("in-cmd", LINE=line)))

    def test_the_rerun_line_in_powershell(self):
        for line in self.rerun_lines():
            with self.subTest(line):
                self.assertIn(ONLY_LT, self.exits(1, self.wine(*powershell_words(line))))

    def test_a_checkout_with_crlf_grades_the_same_and_has_current_snapshots(self):
        self.write("wrong.logic", WRONG)
        calls = [("hw10", "wrong.logic", 1), ("hw11", r"solutions\hw11", 0), ("hw12", r"solutions\hw12", 0)]

        def reports():
            return [json.loads(self.grader(code, "check", name, path, "--format", "json")) for name, path, code in calls]

        before = reports()
        checkout = "git init -q && git add . && rm -r ./* && git -c core.autocrlf=true checkout -q ."
        subprocess.run(checkout, shell=True, cwd=self.folder, check=True)
        self.assertIn(b"\r\n", next(self.folder.glob("assignments/hw12/snapshots/*.snap")).read_bytes())
        self.assertEqual(reports(), before)
        self.assertIn(" 0 changed", self.grader(0, "bless", "hw12"))
        self.grader(0, "handout", "hw12", "--out", "students")
        self.grader(0, "--course", "students", "check", "hw12", r"solutions\hw12")

    def test_a_zip_with_names_that_windows_reserves(self):
        with zipfile.ZipFile(self.folder / "the class.zip", "w") as download:
            for student, text in ("con", RIGHT), ("what?", WRONG), ("Zoë.", RIGHT):
                download.writestr(f"{student}/hw10.logic", text)
        self.grader(0, "batch", "hw10", r".\the class.zip", "--out", r"my marks\week 1")
        self.assertEqual(self.totals("my marks/week 1"), {"con": "10", "what?": "8", "Zoë.": "10"})
        self.assertEqual(len(list(self.folder.glob("my marks/week 1/feedback/*.txt"))), 3)

    def test_grades_that_another_program_holds_open(self):
        batch = "grader batch hw10 class --out marks"
        self.write("class/one/hw10.logic", WRONG)
        self.write("class/two/hw10.logic", RIGHT)
        self.exits(0, self.wine(*batch.split()))
        self.exits(0, self.wine("hold", r"marks\grades.csv", batch))
        self.write("class/one/hw10.logic", RIGHT)
        refusal = self.exits(2, self.wine("hold", r"marks\grades.csv", batch))
        self.assertRegex(refusal, r"(?s)another program has it open.*marks\\grades.csv.*close it")
        self.assertEqual(self.totals("marks"), {"one": "8", "two": "10"})
        self.assertEqual(list(self.folder.glob("marks/.draft*")), [])
        self.assertRegex(self.exits(0, self.wine(*batch.split())), r"one.*8.*10")
        self.assertEqual(self.totals("marks"), {"one": "10", "two": "10"})
        self.assertFalse((self.folder / "marks/set-aside").exists())

    def test_deep_nesting_has_as_much_stack_as_on_linux(self):
        self.write("deep.pl", "total --> " + "(a ; " * 40_000 + "b" + ")" * 40_000 + ".")
        self.assertIn("Score: 0/", self.grader(1, "check", "hw11", "deep.pl", "-q", "total"))
        headers = subprocess.check_output(["objdump", "-p", ROOT / "target/windows/bin/grader.exe"], text=True)
        self.assertEqual(int(re.search(r"SizeOfStackReserve\s+(\w+)", headers)[1], 16), 8 << 20)


unittest.main()
