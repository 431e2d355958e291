//! Runs the examples in `README.md` and `docs/`. Each page starts in a fresh folder that has copies
//! of [`COPIED_FOLDERS`], and its blocks of code are taken in order:
//!
//! | Block | Test |
//! | ----- | ---- |
//! | `console` | Each line after `$ ` runs in `sh`, and must print the lines below it, on either stream. It must fail if, and only if, one of those starts with `error`. `...` stands for any lines, or for the rest of one. |
//! | `file=PATH` or `append=PATH` after any language | The block is written to that file. |
//! | `rust` | It is a doctest, so `src/doctests.rs` must include the page. |
//! | `sh`, and any other | None |

#![cfg(unix)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::nested_cargo;
use crate::rebuild::mirror;
use crate::sandbox::Sandbox;

const COPIED_FOLDERS: [&str; 3] = ["examples", "isa-specs", "tests"];

const ELLIPSIS: &str = "...";

struct Block {
    /// What follows the opening fence.
    label: String,
    text: String,
}

fn pages() -> Vec<PathBuf> {
    let entries = fs::read_dir("docs").unwrap().map(|it| it.unwrap().path());
    let mut pages: Vec<_> = entries
        .filter(|it| it.extension() == Some("md".as_ref()))
        .collect();
    pages.push("README.md".into());
    pages.sort();
    pages
}

fn blocks(page: &Path) -> Vec<Block> {
    let markdown = fs::read_to_string(page).unwrap();
    let mut blocks = Vec::new();
    let mut open = None;
    for event in Parser::new(&markdown) {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(label))), _) => {
                let (label, text) = (label.into_string(), String::new());
                open = Some(Block { label, text });
            }
            (Event::Text(text), Some(block)) => block.text += &text,
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// A reader who follows a page.
struct Reader {
    folder: PathBuf,
    _sandbox: Sandbox,
}

impl Reader {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        for folder in COPIED_FOLDERS {
            mirror(Path::new(folder), &sandbox.path(folder));
        }
        Self {
            folder: sandbox.path(""),
            _sandbox: sandbox,
        }
    }

    fn follow(&mut self, block: &Block) -> Result<(), String> {
        if block.label == "console" {
            let transcript = format!("\n{}", block.text);
            return transcript
                .split("\n$ ")
                .skip(1)
                .try_for_each(|step| self.take_step(step));
        }
        let words = block.label.split_whitespace();
        for (action, path) in words.filter_map(|word| word.split_once('=')) {
            let mut options = fs::File::options();
            match action {
                "file" => options.write(true).create(true).truncate(true),
                "append" => options.append(true),
                _ => return Err(format!("a block has the unknown action `{action}`")),
            };
            let gap = if action == "append" { "\n" } else { "" };
            let file = options.open(self.folder.join(path));
            let written = file.and_then(|mut file| write!(file, "{gap}{}", block.text));
            written.map_err(|cause| format!("cannot write {path}: {cause}"))?;
        }
        Ok(())
    }

    /// Runs a step's first line, which must print the others.
    fn take_step(&mut self, step: &str) -> Result<(), String> {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        if let Some(folder) = command.strip_prefix("cd ") {
            self.folder.push(folder);
            return Ok(());
        }
        let output = self.shell(command).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let shown: Vec<&str> = shown.lines().collect();
        let should_fail = shown.iter().any(|line| line.starts_with("error"));
        let lines: Vec<&str> = printed.lines().collect();
        if output.status.success() != should_fail && matches(&shown, &lines) {
            return Ok(());
        }
        Err(format!(
            "`{command}` gave {}, and printed:\n{printed}",
            output.status
        ))
    }

    fn shell(&self, command: &str) -> Command {
        // An offline build of a new crate must choose the versions that this one has fetched.
        let lock = self.folder.join("Cargo.lock");
        if self.folder.join("Cargo.toml").exists() && !lock.exists() {
            fs::copy("Cargo.lock", lock).unwrap();
        }
        let binaries = Path::new(env!("CARGO_BIN_EXE_vmgen")).with_file_name("");
        let path = format!("{}:{}", binaries.display(), env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(&self.folder)
            .env("PATH", path)
            .env("VMGEN_CHECKOUT", env!("CARGO_MANIFEST_DIR"))
            .env_remove("CLICOLOR_FORCE")
            .envs(nested_cargo::environment());
        shell
    }
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([ELLIPSIS, rest @ ..], _) => (0..=printed.len()).any(|at| matches(rest, &printed[at..])),
        ([pattern, shown @ ..], [line, printed @ ..]) => {
            let start = pattern.strip_suffix(ELLIPSIS);
            start.map_or(pattern == line, |start| line.starts_with(start))
                && matches(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

#[test]
fn only_an_ellipsis_leaves_output_out() {
    let printed = ["one", "two", "three"];
    assert!(matches(&["...", "t...", "three", "..."], &printed));
    for wrong in [&["one", "two"][..], &["...", "two"], &["one", "t", "three"]] {
        assert!(!matches(wrong, &printed), "{wrong:?}");
    }
}

#[test]
fn commands_print_what_the_pages_show() {
    let mut failures = Vec::new();
    for page in pages() {
        let mut reader = Reader::new();
        if let Err(failure) = blocks(&page).iter().try_for_each(|it| reader.follow(it)) {
            failures.push(format!("{}: {failure}", page.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_rust_block_is_compiled() {
    let included = fs::read_to_string("src/doctests.rs").unwrap();
    for page in pages() {
        let is_doctest = |it: &Block| it.label.starts_with("rust") && !it.label.contains("file=");
        let path = page.display();
        assert!(
            included.contains(&format!("\"../{path}\"")) || !blocks(&page).iter().any(is_doctest),
            "add {path} to src/doctests.rs"
        );
    }
}
