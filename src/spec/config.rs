//! `.config` files: Java properties from class names to protocol files.

use std::iter::Peekable;
use std::str::Chars;

use crate::protocol::{Fault, Position};

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// With dots, also between a class and those nested in it.
    pub class: String,
    pub protocols: Vec<String>,
    pub at: Position,
}

/// One result for each property, so that a faulty line does not hide the others.
pub(super) fn parse(text: &str) -> Vec<Result<Entry, Fault>> {
    let mut lines = (1..).zip(text.lines());
    let mut entries = Vec::new();
    while let Some((line, written)) = lines.next() {
        let mut property = written.trim_start().to_owned();
        if property.is_empty() || property.starts_with(['#', '!']) {
            continue;
        }
        let column = 1 + written.chars().take_while(|c| c.is_whitespace()).count() as u32;
        let mut last = written;
        while is_continued(last) {
            property.pop();
            last = lines.next().map_or("", |(_, next)| next.trim_start());
            property.push_str(last);
        }
        entries.push(entry(&property, Position { line, column }));
    }
    entries
}

fn is_continued(line: &str) -> bool {
    line.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1
}

fn entry(property: &str, at: Position) -> Result<Entry, Fault> {
    let fault = |message: &str| {
        Fault::new(at, message).with_help("write a line like `shop.Order=Order.protocol`")
    };
    let is_separator = |c: char| c == '=' || c == ':' || c.is_whitespace();
    let (key, rest) = property.split_at(property.find(is_separator).unwrap_or(property.len()));
    let rest = rest.trim_start();
    let value = rest.strip_prefix(['=', ':']).unwrap_or(rest);
    let (Some(key), Some(value)) = (unescape(key), unescape(value)) else {
        return Err(fault("`\\u` needs four hexadecimal digits; paths use `/`"));
    };
    let is_name = |part: &str| !part.is_empty() && !part.contains(|c| "/<>[]{}();*\"".contains(c));
    if !key.split('.').all(is_name) {
        return Err(fault("this line does not start with a class name"));
    }
    let protocols: Vec<_> = (value.split(',').map(str::trim))
        .filter(|path| !path.is_empty())
        .map(str::to_owned)
        .collect();
    if protocols.is_empty() {
        return Err(fault(&format!("no protocol file is given for `{key}`")));
    }
    Ok(Entry {
        class: key.replace('$', "."),
        protocols,
        at,
    })
}

/// Keeps a backslash that escapes nothing, since it comes from a Windows path.
fn unescape(text: &str) -> Option<String> {
    let mut units = Vec::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        if c == '\\' && chars.next_if_eq(&'u').is_some() {
            units.push(code_unit(&mut chars)?);
            continue;
        }
        let escaped = chars.next_if(|&next| c == '\\' && "\\ =:#!".contains(next));
        units.extend_from_slice(escaped.unwrap_or(c).encode_utf16(&mut [0; 2]));
    }
    Some(String::from_utf16_lossy(&units))
}

fn code_unit(chars: &mut Peekable<Chars<'_>>) -> Option<u16> {
    (0..4).try_fold(0, |unit, _| {
        Some(unit * 16 + chars.next()?.to_digit(16)? as u16)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        let show = |entry: Result<Entry, Fault>| match entry {
            Ok(entry) => format!("{} {} {:?}", entry.at.line, entry.class, entry.protocols),
            Err(fault) => format!("{}:{} {}", fault.line, fault.column, fault.message),
        };
        parse(text).into_iter().map(show).collect()
    }

    #[test]
    fn reads_every_form_of_property() {
        let text = "# note\n! note\\\n\na.B=B.protocol\n  a.B$C : x/C  \na.D D, \\\n   E,\na.Caf\\u00e9=my\\ files\\\\F\na.G=dir\\G\\";
        let expected = [
            r#"4 a.B ["B.protocol"]"#,
            r#"5 a.B.C ["x/C"]"#,
            r#"6 a.D ["D", "E"]"#,
            r#"8 a.Café ["my files\\F"]"#,
            r#"9 a.G ["dir\\G"]"#,
        ];
        assert_eq!(read(text), expected);
    }

    #[test]
    fn a_faulty_line_leaves_the_others() {
        let expected = [
            "1:2 no protocol file is given for `a.B`",
            "2:1 this line does not start with a class name",
            "3:1 `\\u` needs four hexadecimal digits; paths use `/`",
            r#"4 a.D ["D"]"#,
        ];
        assert_eq!(read(" a.B=\n<xml>\na.C=c:\\users\na.D=D"), expected);
    }
}
