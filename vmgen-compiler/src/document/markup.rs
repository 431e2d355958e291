//! The inline markup that Markdown finds in a table or a paragraph.

use pulldown_cmark::{Event, LinkType, Tag};

use crate::diagnostic::Span;

/// HTML elements that show their content as code.
const CODE_ELEMENTS: [&str; 4] = ["code", "kbd", "samp", "tt"];

/// HTML elements that change only how their content looks.
const STYLE_ELEMENTS: [&str; 16] = [
    "a", "b", "big", "em", "font", "i", "ins", "mark", "nobr", "p", "pre", "small", "span",
    "strong", "u", "var",
];

/// Something that Markdown does not show as it is written.
#[derive(Debug)]
pub(crate) struct Markup {
    pub kind: MarkupKind,
    pub span: Span,
    /// What stands between its opening and its closing mark.
    pub inner: Span,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum MarkupKind {
    Emphasis,
    /// `[text](destination)`
    InlineLink(String),
    /// `[text][label]` or `[label]`, where the label is defined.
    ReferenceLink,
    /// A pair of tags from [`CODE_ELEMENTS`].
    Code,
    /// A pair of tags from [`STYLE_ELEMENTS`], with their name.
    Style(&'static str),
    /// A backslash before punctuation.
    Escape,
    /// An entity, with the text that it stands for.
    Entity(String),
    /// `<br>`
    LineBreak,
    /// A comment, or a tag with no content such as `<a id="x"/>`.
    Invisible,
}

/// A tag that has not been closed yet.
struct OpenTag {
    name: &'static str,
    span: Span,
}

/// The markup among some events, in the order in which it opens. A tag counts only with its
/// closing tag, since `list<code>` is a type.
pub(crate) fn find(text: &str, events: &[(Event<'_>, Span)]) -> Vec<Markup> {
    let mut found = Vec::new();
    // For each Markdown element that is open: its tag, and the HTML tags that are open inside it.
    let mut open: Vec<(&Tag<'_>, Vec<OpenTag>)> = Vec::new();
    // Everything before this is part of some earlier event.
    let mut covered = 0;
    for (event, span) in events {
        match event {
            Event::Start(tag) => {
                open.push((tag, Vec::new()));
                covered = span.start;
                continue;
            }
            Event::End(_) => {
                found.extend(open.pop().and_then(|(tag, _)| element(tag, *span, covered)));
            }
            Event::Text(shown) => found.extend(character(text, shown, *span, covered)),
            Event::InlineHtml(html) => {
                if let Some((_, tags)) = open.last_mut() {
                    found.extend(html_tag(html, *span, tags));
                }
            }
            _ => {}
        }
        covered = span.end;
    }
    found.sort_by_key(|markup| markup.span.start);
    found
}

/// Emphasis or a link, whose last content ends at `content_end`.
fn element(tag: &Tag<'_>, span: Span, content_end: usize) -> Option<Markup> {
    let link_text = span.start + 1..content_end.max(span.start + 1);
    let (kind, inner) = match tag {
        Tag::Emphasis => (MarkupKind::Emphasis, span.start + 1..span.end - 1),
        Tag::Strong => (MarkupKind::Emphasis, span.start + 2..span.end - 2),
        Tag::Link {
            link_type,
            dest_url,
            ..
        } => match link_type {
            LinkType::Inline => (MarkupKind::InlineLink(dest_url.to_string()), link_text),
            LinkType::Reference | LinkType::Shortcut => (MarkupKind::ReferenceLink, link_text),
            // The parser leaves the final `[]` out of this link's span.
            LinkType::Collapsed => {
                return Some(Markup {
                    kind: MarkupKind::ReferenceLink,
                    span: Span::from(span.start..link_text.end + "][]".len()),
                    inner: link_text.into(),
                });
            }
            _ => return None,
        },
        _ => return None,
    };
    let inner = inner.into();
    Some(Markup { kind, span, inner })
}

/// The entity that a piece of text is, or the escape with which it starts.
fn character(text: &str, shown: &str, span: Span, covered: usize) -> Option<Markup> {
    let written = &text[span.range()];
    if written != shown && written.starts_with('&') && written.ends_with(';') {
        let shown = shown.replace('\u{a0}', " ");
        return Some(without_content(MarkupKind::Entity(shown), span));
    }
    let is_escaped = span.start > covered
        && text[..span.start].ends_with('\\')
        && written.starts_with(|first: char| first.is_ascii_punctuation() && first != '|');
    is_escaped.then(|| Markup {
        kind: MarkupKind::Escape,
        span: Span::from(span.start - 1..span.start + 1),
        inner: Span::from(span.start..span.start + 1),
    })
}

fn html_tag(html: &str, span: Span, open: &mut Vec<OpenTag>) -> Option<Markup> {
    let name = tag_name(html);
    if name == "br" {
        return Some(without_content(MarkupKind::LineBreak, span));
    }
    let mut known = CODE_ELEMENTS.into_iter().chain(STYLE_ELEMENTS);
    let known = known.find(|known| *known == name);
    if html.starts_with("<!--") || name == "wbr" || (known.is_some() && html.ends_with("/>")) {
        return Some(without_content(MarkupKind::Invisible, span));
    }
    let name = known?;
    if !html.starts_with("</") {
        open.push(OpenTag { name, span });
        return None;
    }
    let opening = std::iter::from_fn(|| open.pop()).find(|tag| tag.name == name)?;
    let kind = if CODE_ELEMENTS.contains(&name) {
        MarkupKind::Code
    } else {
        MarkupKind::Style(name)
    };
    Some(Markup {
        kind,
        span: opening.span.to(span),
        inner: Span::from(opening.span.end..span.start),
    })
}

/// The name in an opening or a closing tag, in lower case.
pub(super) fn tag_name(tag: &str) -> String {
    let name = tag.trim_start_matches(['<', '/']).chars();
    let name: String = name.take_while(char::is_ascii_alphanumeric).collect();
    name.to_ascii_lowercase()
}

fn without_content(kind: MarkupKind, span: Span) -> Markup {
    let inner = Span::from(span.end..span.end);
    Markup { kind, span, inner }
}
