//! The whole programs that a spec's prose shows with their output.

use pulldown_cmark::{CodeBlockKind, Event, Tag, TagEnd};

use super::Machine;
use crate::document::{FenceInfo, markdown_events};

/// An `asm` block, and the `output` block that is the next block of code.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The line of the spec at which the program's block opens.
    pub line: usize,
    /// The program.
    pub source: String,
    /// What it prints.
    pub output: String,
}

impl Machine {
    /// Its sample programs.
    pub fn samples(&self) -> Vec<Sample> {
        let text = self.source.text();
        let mut events = markdown_events(text);
        let mut samples = Vec::new();
        let mut program = None;
        while let Some((event, span)) = events.next() {
            let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event else {
                continue;
            };
            let mut contents = String::new();
            for (event, _) in events.by_ref() {
                match event {
                    Event::Text(piece) => contents += &piece,
                    Event::End(TagEnd::CodeBlock) => break,
                    _ => {}
                }
            }
            match (FenceInfo::new(&info).language(), program.take()) {
                (Some("asm"), _) => program = Some((span.start, contents)),
                (Some("output"), Some((start, source))) => samples.push(Sample {
                    line: text[..start].matches('\n').count() + 1,
                    source,
                    output: contents,
                }),
                _ => {}
            }
        }
        samples
    }
}
