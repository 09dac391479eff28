//! The standard layout of a protocol file. Works on tokens, so comments and spelling are kept.

use super::lexer::{Kind, Lexer};
use super::{Fault, parse};

/// An anonymous state or a decision that would pass this column gets a line per entry.
const WIDTH: usize = 100;
const INDENT: &str = "  ";

pub(crate) fn format(text: &str) -> Result<String, Vec<Fault>> {
    parse(text)?;
    lay_out(text).map_err(|fault| vec![fault])
}

/// `text` has to be well-formed, though it may be larger than a protocol is allowed to be.
pub(super) fn lay_out(text: &str) -> Result<String, Fault> {
    let pieces = tidy_separators(pieces(text)?);
    let mut writer = Writer::default();
    (0..pieces.len()).for_each(|index| writer.write(&pieces[index..]));
    Ok(writer.text + "\n")
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    /// Opens or closes a list that may get a line per entry: of states, transitions or labels.
    OpenList,
    CloseList,
    /// A comma between the entries of such a list, or a semicolon.
    Separator,
    Comment,
    #[default]
    Other,
}

#[derive(Clone, Copy, Default)]
struct Piece<'a> {
    text: &'a str,
    role: Role,
    /// How many brackets enclose it.
    depth: usize,
    /// How many line breaks were written before it.
    breaks: u32,
}

fn pieces(text: &str) -> Result<Vec<Piece<'_>>, Fault> {
    let mut lexer = Lexer::new(text);
    let mut pieces = Vec::new();
    let mut open_is_list = Vec::new();
    let (mut line, mut previous) = (1, "");
    loop {
        let token = lexer.next_token()?;
        let opens = matches!(token.text, "{" | "(" | "<");
        let role = match token.text {
            "" => return Ok(pieces),
            _ if token.kind == Kind::Comment => Role::Comment,
            "{" => Role::OpenList,
            "<" if previous == ":" => Role::OpenList,
            "}" | ")" | ">" if open_is_list.pop() == Some(true) => Role::CloseList,
            "," | ";" if open_is_list.last() != Some(&false) => Role::Separator,
            _ => Role::Other,
        };
        pieces.push(Piece {
            text: token.text,
            role,
            depth: open_is_list.len(),
            breaks: token.at.line - line,
        });
        open_is_list.extend(opens.then_some(role == Role::OpenList));
        line = token.at.line + token.text.matches('\n').count() as u32;
        if role != Role::Comment {
            previous = token.text;
        }
    }
}

/// Drops the separators that separate nothing, and moves the others ahead of comments.
fn tidy_separators(pieces: Vec<Piece<'_>>) -> Vec<Piece<'_>> {
    let is_code = |piece: &&Piece| piece.role != Role::Comment;
    let mut tidy: Vec<Piece> = Vec::with_capacity(pieces.len());
    let mut breaks = 0;
    for (index, &piece) in pieces.iter().enumerate() {
        breaks = piece.breaks.max(breaks);
        if !matches!(piece.text, "," | ";") {
            tidy.push(Piece {
                breaks: std::mem::take(&mut breaks),
                ..piece
            });
            continue;
        }
        let next = pieces[index + 1..].iter().find(is_code);
        if piece.depth != 1 && next.is_some_and(|next| next.depth >= piece.depth) {
            let comments = tidy
                .iter()
                .rev()
                .take_while(|piece| !is_code(piece))
                .count();
            tidy.insert(tidy.len() - comments, Piece { breaks: 0, ..piece });
        }
    }
    tidy
}

fn is_spaced(previous: &Piece, next: &Piece) -> bool {
    match (previous.text, next.text) {
        ("{", "}") | ("(" | "[" | "<" | ".", _) => false,
        (":" | "{" | ",", "<") => true,
        (_, "<") => previous.role == Role::Comment,
        (_, "," | ";" | ":" | "(" | ")" | "[" | "]" | ">" | "." | "...") => false,
        _ => true,
    }
}

#[derive(Default)]
struct Writer<'a> {
    text: String,
    column: usize,
    previous: Piece<'a>,
    /// For each open list, whether it has a line per entry.
    broken: Vec<bool>,
    /// The next piece of code starts an entry on a new line.
    entry_ended: bool,
}

impl<'a> Writer<'a> {
    /// Writes the first of `rest`.
    fn write(&mut self, rest: &[Piece<'a>]) {
        let piece = rest[0];
        let closes_broken = piece.role == Role::CloseList && self.broken.pop() == Some(true);
        if self.text.is_empty() {
            // Nothing to set it apart from.
        } else if closes_broken || self.starts_line(&piece) {
            self.new_line(&piece);
        } else if piece.role == Role::Comment || is_spaced(&self.previous, &piece) {
            self.push(" ");
        }
        for (index, line) in piece.text.split('\n').enumerate() {
            if index > 0 {
                self.text.push('\n');
            }
            self.push(line.trim_end());
        }
        self.entry_ended = match piece.role {
            Role::OpenList => {
                let is_broken = !self.fits_on_line(rest);
                self.broken.push(is_broken);
                is_broken
            }
            Role::CloseList => piece.depth <= 1,
            Role::Separator => self.broken.last() != Some(&false),
            Role::Comment => self.entry_ended,
            Role::Other => false,
        };
        self.previous = piece;
    }

    /// A comment stays on the line of what it followed, or on a line of its own.
    fn starts_line(&self, piece: &Piece) -> bool {
        let by_comment = [piece.role, self.previous.role].contains(&Role::Comment);
        self.previous.text.starts_with("//")
            || (by_comment && piece.breaks > 0)
            || (piece.role != Role::Comment && self.entry_ended)
    }

    /// Keeps one blank line where there were any, except at the edges of a list.
    fn new_line(&mut self, piece: &Piece) {
        let is_inside = self.previous.role != Role::OpenList && piece.role != Role::CloseList;
        self.text += if piece.breaks > 1 && is_inside {
            "\n\n"
        } else {
            "\n"
        };
        self.column = 0;
        let continues_entry = piece.depth > 0 && !self.entry_ended && piece.role == Role::Other;
        self.push(&INDENT.repeat(self.broken.len() + usize::from(continues_entry)));
    }

    fn push(&mut self, text: &str) {
        self.text += text;
        self.column += text.chars().count();
    }

    /// Whether the list that `rest` starts with stays on this line. The protocol and its named
    /// states do only when they are empty.
    fn fits_on_line(&self, rest: &[Piece]) -> bool {
        if rest[1].role == Role::CloseList || self.broken.last() == Some(&false) {
            return true;
        }
        let mut column = self.column;
        for pair in rest.windows(2).take_while(|_| rest[0].depth > 1) {
            column += usize::from(is_spaced(&pair[0], &pair[1])) + pair[1].text.chars().count();
            if column >= WIDTH || pair[1].role == Role::Comment {
                break;
            }
            if pair[1].depth == rest[0].depth {
                return true;
            }
        }
        false
    }
}
