//! Indented Java text.

const INDENT: &str = "    ";

#[derive(Default)]
pub(super) struct Code {
    text: String,
    depth: usize,
}

impl Code {
    /// Adds each line of `text` at the current depth.
    pub fn line(&mut self, text: impl AsRef<str>) {
        for line in text.as_ref().split('\n') {
            if !line.is_empty() {
                self.text.push_str(&INDENT.repeat(self.depth));
            }
            self.text.push_str(line);
            self.text.push('\n');
        }
    }

    pub fn open(&mut self, header: impl AsRef<str>) {
        self.line(format!("{} {{", header.as_ref()));
        self.indent();
    }

    pub fn close(&mut self) {
        self.outdent();
        self.line("}");
    }

    pub fn indent(&mut self) {
        self.depth += 1;
    }

    pub fn outdent(&mut self) {
        self.depth -= 1;
    }

    /// Starts a documented method or constructor after a blank line.
    pub fn open_member(&mut self, summary: &str, header: impl AsRef<str>) {
        self.line(format!("\n/** {summary} */"));
        self.open(header);
    }

    pub fn finish(self) -> String {
        self.text
    }
}

pub(super) fn comma_list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}
