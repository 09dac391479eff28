//! What the analysis knows at each line of a method.

use super::{names, printable};
use crate::finding::Location;

/// A heading for the method, and below it one row for each object at each line.
pub(crate) fn state_listing(method: &Location, lines: &[(Location, Vec<String>)]) -> String {
    let places: Vec<_> = lines
        .iter()
        .map(|(at, _)| names::short_position(at))
        .collect();
    let width = names::widest(&places);
    let mut rows = Vec::from_iter(names::member(method));
    for (mut place, (_, objects)) in places.into_iter().zip(lines) {
        if objects.is_empty() {
            rows.push(format!("  {}  -", names::padded(&place, width)));
        }
        for object in objects {
            rows.push(format!("  {}  {object}", names::padded(&place, width)));
            place.clear();
        }
    }
    if lines.is_empty() {
        rows.push("  no object is tracked here".to_owned());
    }
    rows.iter()
        .map(|row| printable(row).into_owned() + "\n")
        .collect()
}
