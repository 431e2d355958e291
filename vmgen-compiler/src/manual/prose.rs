//! A spec's prose, made safe to embed. Whatever a spec says stays text: it cannot become a doctest,
//! a script or markup of its own.

use std::collections::HashMap;

use pulldown_cmark::{CodeBlockKind, CowStr, Event, HeadingLevel, LinkType, Tag, TagEnd, html};

use crate::document::markdown_events;
use crate::document::markup::{self, Markup, MarkupKind};

/// The events of some Markdown. The HTML that a cell may have becomes Markdown or a bare `<code>`,
/// which is the only `Html` among them. Any `InlineHtml` is the author's, and must be shown as text.
fn events(markdown: &str) -> Vec<Event<'_>> {
    let events: Vec<_> = markdown_events(markdown).collect();
    let mut tags = HashMap::new();
    for markup in markup::find(markdown, &events) {
        let Markup { kind, span, inner } = markup;
        let nothing = || Event::Text("".into());
        let pair = |tag: Tag<'static>| (Event::Start(tag.clone()), Event::End(tag.to_end()));
        let (opening, closing) = match kind {
            MarkupKind::LineBreak => (Event::HardBreak, nothing()),
            MarkupKind::Code => (Event::Html("<code>".into()), Event::Html("</code>".into())),
            MarkupKind::Style("b" | "strong") => pair(Tag::Strong),
            MarkupKind::Style("i" | "em" | "var") => pair(Tag::Emphasis),
            MarkupKind::Style(_) | MarkupKind::Invisible => {
                link(&markdown[span.start..inner.start]).map_or((nothing(), nothing()), pair)
            }
            _ => continue,
        };
        tags.insert(span.start, opening);
        if inner.end < span.end {
            tags.insert(inner.end, closing);
        }
    }
    let safe = events.into_iter().map(|(event, span)| match event {
        Event::InlineHtml(text) => tags.remove(&span.start).unwrap_or(Event::InlineHtml(text)),
        Event::Html(text) => Event::Text(text),
        other => other,
    });
    safe.collect()
}

/// The link that a tag such as `<a href="#add">` opens.
fn link(tag: &str) -> Option<Tag<'static>> {
    let is_link = tag.starts_with("<a ") && !tag.ends_with("/>");
    let (_, value) = tag.split_once("href=").filter(|_| is_link)?;
    Some(Tag::Link {
        link_type: LinkType::Inline,
        dest_url: value.split(['"', '\'']).nth(1)?.to_owned().into(),
        title: "".into(),
        id: "".into(),
    })
}

/// The Markdown as HTML, with no blank line, so that rustdoc too leaves all of it alone.
pub(crate) fn to_html(markdown: &str) -> String {
    let events = events(markdown);
    let safe = events.iter().enumerate().filter_map(|(position, event)| {
        Some(match event.clone() {
            Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => return None,
            Event::Start(Tag::CodeBlock(_)) => {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented))
            }
            Event::Start(Tag::Heading { level, .. }) => Event::Start(Tag::Heading {
                level,
                id: Some(anchor(&heading_text(&events[position..])).into()),
                classes: Vec::new(),
                attrs: Vec::new(),
            }),
            Event::Start(Tag::Link {
                link_type,
                dest_url,
                title,
                id,
            }) => Event::Start(Tag::Link {
                link_type,
                dest_url: safe_destination(dest_url),
                title,
                id,
            }),
            other => other,
        })
    });
    let mut rendered = String::new();
    html::push_html(&mut rendered, safe);
    let mut joined = String::new();
    for line in rendered.lines() {
        let is_blank = line.trim().is_empty();
        joined += line;
        joined += if is_blank { "&#10;" } else { "\n" };
    }
    joined.replace(is_direction_mark, "")
}

/// A description as one line of Markdown, with nothing but text and code.
pub(crate) fn to_line(markdown: &str) -> String {
    let mut line = String::new();
    for event in events(markdown) {
        match event {
            Event::Text(text) | Event::InlineHtml(text) => {
                for character in text.chars() {
                    if "\\`*_[]<>&#~|".contains(character) {
                        line.push('\\');
                    }
                    line.push(character);
                }
            }
            Event::Code(code) => line += &to_code(&code),
            Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Paragraph) => line.push(' '),
            _ => {}
        }
    }
    let line = line.replace(char::is_control, " ");
    line.replace(is_direction_mark, "").trim().to_owned()
}

/// Text as a span of code.
pub(crate) fn to_code(text: &str) -> String {
    let text = text
        .replace(char::is_control, " ")
        .replace(is_direction_mark, "");
    let longest_run = text.split(|character| character != '`').map(str::len).max();
    match longest_run {
        None | Some(0) => format!("`{text}`"),
        Some(run) => format!("{0} {text} {0}", "`".repeat(run + 1)),
    }
}

/// rustc refuses these in a comment, since they can make code look like something else.
fn is_direction_mark(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text for an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut html = String::new();
    html::push_html(&mut html, [Event::Text(text.into())].into_iter());
    html.replace('"', "&quot;").replace(is_direction_mark, "")
}

/// The level and the text of each heading.
pub(super) fn headings(markdown: &str) -> Vec<(HeadingLevel, String)> {
    let events = events(markdown);
    let heading = |position: usize| match events[position] {
        Event::Start(Tag::Heading { level, .. }) => {
            Some((level, heading_text(&events[position..])))
        }
        _ => None,
    };
    (0..events.len()).filter_map(heading).collect()
}

/// The text of the heading with which the events begin.
fn heading_text(events: &[Event<'_>]) -> String {
    let mut text = String::new();
    for event in events {
        match event {
            Event::Text(part) | Event::Code(part) => text += part,
            Event::End(TagEnd::Heading(_)) => break,
            _ => {}
        }
    }
    text
}

/// The anchor that GitHub gives to a heading.
pub(super) fn anchor(text: &str) -> String {
    let kept = |character: &char| character.is_alphanumeric() || "-_".contains(*character);
    text.to_lowercase()
        .replace(' ', "-")
        .chars()
        .filter(kept)
        .collect()
}

fn safe_destination(url: CowStr<'_>) -> CowStr<'_> {
    let is_safe = url.starts_with("https://") || url.starts_with("http://") || !url.contains(':');
    if is_safe { url } else { "#".into() }
}
