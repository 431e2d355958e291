//! The block of YAML or TOML that site generators read from the top of a page.

/// The length of the front matter with which a text starts, or 0.
///
/// A page may also start with a rule, so every line up to the next one must look like a setting.
pub(super) fn length(text: &str) -> usize {
    let mut lines = text.split_inclusive('\n');
    let opening = lines.next().unwrap_or_default();
    let (closings, separator): (&[&str], char) = match opening.trim_end() {
        "---" => (&["---", "..."], ':'),
        "+++" => (&["+++"], '='),
        _ => return 0,
    };
    let mut length = opening.len();
    let mut has_key = false;
    let mut is_empty = true;
    for line in lines {
        length += line.len();
        let line = line.trim_end();
        if closings.contains(&line) {
            return if has_key || is_empty { length } else { 0 };
        }
        let is_key = line
            .split_once(separator)
            .is_some_and(|(key, _)| is_key(key));
        let continues_value = has_key && line.starts_with([' ', '\t', '-', ']', '}']);
        let is_section = separator == '=' && line.starts_with('[');
        if !(is_key || continues_value || is_section || line.is_empty() || line.starts_with('#')) {
            return 0;
        }
        has_key |= is_key;
        is_empty = false;
    }
    0
}

fn is_key(text: &str) -> bool {
    let is_part = |it: char| it.is_alphanumeric() || "_-.$@/ \"'".contains(it);
    !text.is_empty() && !text.starts_with(' ') && text.chars().all(is_part)
}
