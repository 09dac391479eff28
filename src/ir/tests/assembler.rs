//! Builds a class with one method, `static void run(Object, int)`, from raw instructions.

use std::fs;

use tempfile::TempDir;

use super::listing::listing;
use super::liveness::assert_liveness_is_exact;
use super::{MAX_SEARCHED_BLOCKS, assert_well_formed, load};
use crate::classfile::builder::ClassBuilder;
use crate::ir::Bodies;

pub(super) struct Assembler {
    class: ClassBuilder,
    code: Vec<u8>,
    labels: Vec<(String, u16)>,
    /// Where each jump starts, and its label.
    jumps: Vec<(usize, String)>,
    /// The labels of a range and of its handler, which catches everything.
    handlers: Vec<[String; 3]>,
}

impl Default for Assembler {
    fn default() -> Self {
        Self {
            class: ClassBuilder::new("Crafted"),
            code: Vec::new(),
            labels: Vec::new(),
            jumps: Vec::new(),
            handlers: Vec::new(),
        }
    }
}

impl Assembler {
    pub(super) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.code.extend(bytes);
        self
    }

    pub(super) fn locals(&mut self, count: u16) -> &mut Self {
        self.class.max_locals = count;
        self
    }

    pub(super) fn label(&mut self, name: &str) -> &mut Self {
        self.labels.push((name.to_owned(), self.code.len() as u16));
        self
    }

    pub(super) fn jump(&mut self, opcode: u8, label: &str) -> &mut Self {
        self.jumps.push((self.code.len(), label.to_owned()));
        self.bytes(&[opcode, 0, 0])
    }

    pub(super) fn handler(&mut self, labels: [&str; 3]) -> &mut Self {
        self.handlers.push(labels.map(str::to_owned));
        self
    }

    /// An `invokevirtual`, or with `is_static` an `invokestatic`.
    pub(super) fn call(&mut self, is_static: bool, method: [&str; 3]) -> &mut Self {
        let [high, low] = self.class.method_ref(method);
        self.bytes(&[if is_static { 0xb8 } else { 0xb6 }, high, low])
    }

    /// The method's listing, or why it has none.
    pub(super) fn lower(&mut self) -> Result<String, String> {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("Crafted.class"), self.class_file()).unwrap();
        let program = load(folder.path());
        let method = program
            .methods(program.find("Crafted").unwrap())
            .next()
            .unwrap();
        let bodies = Bodies::new(&program);
        let body = bodies.get(method).unwrap().map_err(ToString::to_string)?;
        assert_well_formed(body);
        if body.blocks.len() <= MAX_SEARCHED_BLOCKS {
            assert_liveness_is_exact(body);
        }
        Ok(listing(&program, body))
    }

    fn offset(&self, label: &str) -> u16 {
        self.labels
            .iter()
            .find(|(name, _)| name == label)
            .unwrap()
            .1
    }

    fn class_file(&mut self) -> Vec<u8> {
        let mut code = self.code.clone();
        for (start, label) in &self.jumps {
            let distance = self.offset(label).wrapping_sub(*start as u16);
            code[start + 1..start + 3].copy_from_slice(&distance.to_be_bytes());
        }
        let offsets = |labels: &[String; 3]| labels.each_ref().map(|label| self.offset(label));
        let handlers = Vec::from_iter(self.handlers.iter().map(offsets));
        self.class
            .method(["run", "(Ljava/lang/Object;I)V"], &code, &handlers)
            .build()
    }
}
