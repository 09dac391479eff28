//! Keeps text from the input from acting as anything but text.

use std::borrow::Cow;

use serde::Serialize;

const PLAIN_DATA: &str = "a report has only strings as keys";

/// Spells out the characters that a terminal would obey, line breaks included.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(acts_on_terminal) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if acts_on_terminal(character) {
            safe.extend(character.escape_unicode());
        } else {
            safe.push(character);
        }
    }
    Cow::Owned(safe)
}

/// Like [`printable`], for a message that has several lines of its own.
pub(crate) fn printable_lines(text: &str) -> String {
    let lines: Vec<_> = text.lines().map(printable).collect();
    lines.join("\n")
}

/// Indented JSON that is safe to print.
pub(super) fn json_document(value: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(value).expect(PLAIN_DATA);
    json_escaped(&json, |character| {
        character != '\n' && acts_on_terminal(character)
    }) + "\n"
}

/// JSON that cannot end the `<script>` element that holds it.
pub(super) fn json_in_html(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect(PLAIN_DATA);
    json_escaped(&json, |character| {
        character == '<' || acts_on_terminal(character)
    })
}

/// The unwanted characters must be ones that JSON has only inside strings.
fn json_escaped(json: &str, is_unwanted: impl Fn(char) -> bool) -> String {
    let mut safe = String::with_capacity(json.len());
    for character in json.chars() {
        if is_unwanted(character) {
            safe += &format!("\\u{:04x}", u32::from(character));
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Control characters, and those that reverse the order in which a line is shown.
fn acts_on_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
