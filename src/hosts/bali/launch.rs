//! What the command does with a compiled type, a repository, and the words after `--`.

use std::format;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::vec::Vec;

use vmgen_bali::{Component, FolderRepository, MAX_SOURCE_BYTES, Name, Symbol, empty_instance};

use super::host::BaliHost;
use crate::bali::{assemble, toolchain};
use crate::{Invocation, Launch, Program, Source};

const USAGE: &str = "after `--`, bali takes [--repository FOLDER] \
    [--publish NAME FILE]... [--bag NAME]... \
    [--name NAME] [--send MESSAGE] [--target COMPONENT] [COMPONENT]...";
const TYPE_EXTENSION: &str = "bali";

/// The words after `--`.
#[derive(Default)]
struct Options<'a> {
    repository: Option<&'a Path>,
    publications: Vec<(Name, &'a Path)>,
    bags: Vec<Name>,
    name: Option<Name>,
    message: Option<Symbol>,
    target: Option<Component>,
    arguments: Vec<Component>,
}

impl<'a> Options<'a> {
    fn parse(words: &'a [String]) -> Result<Self, String> {
        let mut options = Self::default();
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let mut value = || {
                words
                    .next()
                    .ok_or_else(|| format!("`{word}` lacks a value; {USAGE}"))
            };
            match word.as_str() {
                "--repository" => options.repository = Some(Path::new(value()?)),
                "--publish" => options
                    .publications
                    .push((name(value()?)?, Path::new(value()?))),
                "--bag" => options.bags.push(name(value()?)?),
                "--name" => options.name = Some(name(value()?)?),
                "--send" => options.message = Some(message(value()?)?),
                "--target" => options.target = Some(component(value()?)?),
                _ if word.starts_with("--") => return Err(format!("`{word}` is unknown; {USAGE}")),
                _ => options.arguments.push(component(word)?),
            }
        }
        Ok(options)
    }
}

impl Launch for BaliHost {
    fn launch(invocation: &Invocation) -> Result<Self, String> {
        let mut options = Options::parse(&invocation.arguments)?;
        let file = match &invocation.files[..] {
            [file] => Some(file.as_path()),
            _ => None,
        };
        let queue = file.filter(|file| file.is_dir());
        if queue.is_some() && !invocation.arguments.is_empty() {
            return Err("a queued task takes nothing after `--`".into());
        }
        let mut host = invocation
            .seed
            .map_or_else(Self::new, |seed| Self::new().with_seed(seed));
        if let Some(folder) = queue.or(options.repository) {
            let open = if queue.is_some() {
                FolderRepository::open_existing
            } else {
                FolderRepository::open
            };
            host = host.with_repository(open(folder).map_err(|error| about(folder, error))?);
        }
        for (name, file) in &options.publications {
            host.publish_file(name, file)?;
        }
        for bag in &options.bags {
            host.ensure_bag(bag, None)
                .map_err(|exception| exception.to_string())?;
        }
        match file.filter(|file| is_type(file)) {
            Some(file) => host.prepare_message(file, &mut options)?,
            None if options.message.is_some() || options.name.is_some() => {
                return Err(format!(
                    "`--send` and `--name` need one type in a .{TYPE_EXTENSION} file"
                ));
            }
            None => host.programs.first = read_program(&invocation.files),
        }
        host.set_arguments(options.target.unwrap_or_default(), options.arguments);
        Ok(host)
    }

    fn for_tests() -> Self {
        let mut host = Self::new().with_seed(0);
        // No test takes the tasks that it queues, so any program may stand for the one that runs.
        host.programs.first = assemble("").ok();
        host
    }

    fn open(&mut self, file: &Path) -> Option<Result<Program, String>> {
        if file.is_dir() {
            let task = self.take_task().map_err(|exception| about(file, exception));
            return Some(
                task.and_then(|task| task.ok_or_else(|| about(file, "no task is waiting"))),
            );
        }
        let method = || {
            self.programs
                .first
                .clone()
                .ok_or_else(|| about(file, "a type must be the only file"))
        };
        is_type(file).then(method)
    }
}

impl BaliHost {
    /// Publishes a type, and finds the method that the options ask for.
    fn prepare_message(&mut self, file: &Path, options: &mut Options) -> Result<(), String> {
        let message = options.message.as_ref();
        let message = message
            .ok_or_else(|| about(file, "name the method to run, as in `-- --send '$start'`"))?;
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let stem = stem.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
        let type_name = options
            .name
            .take()
            .map_or_else(|| name(&format!("/local/{stem}/v1")), Ok)?;
        self.publish_file(&type_name, file)?;
        let target = options
            .target
            .get_or_insert_with(|| empty_instance(&type_name));
        let method = self
            .find_method(target, message)
            .map_err(|exception| about(file, exception))?;
        self.programs.first = Some(method);
        Ok(())
    }

    /// Does nothing if an earlier run has published the same document under the name.
    fn publish_file(&mut self, name: &Name, file: &Path) -> Result<(), String> {
        let source = File::open(file)
            .and_then(|file| io::read_to_string(file.take(MAX_SOURCE_BYTES as u64 + 1)));
        let source = source.map_err(|error| about(file, error))?;
        let published = self.world.publish(name, &source);
        published.map_err(|exception| about(file, exception))
    }
}

/// The program that the command is about to load, for saved tasks. It reports any mistake itself.
fn read_program(files: &[PathBuf]) -> Option<Program> {
    let mut sources = Vec::new();
    for file in files {
        // Reading a pipe would leave nothing for the command.
        let bytes = file.is_file().then(|| fs::read(file))?.ok()?;
        let name = file.to_string_lossy();
        if toolchain().is_bytecode(&name, &bytes) {
            return toolchain().read(&bytes).ok();
        }
        sources.push(Source::from_bytes(name, &bytes).ok()?);
    }
    toolchain().assemble(&sources).ok()
}

fn is_type(file: &Path) -> bool {
    file.extension()
        .is_some_and(|extension| extension == TYPE_EXTENSION)
        && !file.is_dir()
}

fn about(path: &Path, problem: impl std::fmt::Display) -> String {
    format!("{}: {problem}", path.display())
}

fn component(word: &str) -> Result<Component, String> {
    word.parse()
        .map_err(|exception| format!("cannot read `{word}`: {exception}"))
}

fn name(word: &str) -> Result<Name, String> {
    component(word)?
        .try_into()
        .map_err(|_| format!("`{word}` is not a name such as /demo/Type/v1"))
}

/// The `$` may be left out, since a shell would expand it.
fn message(word: &str) -> Result<Symbol, String> {
    let symbol = format!("${}", word.trim_start_matches('$'));
    symbol
        .parse()
        .map_err(|_| format!("`{word}` is not a message such as '$start'"))
}
