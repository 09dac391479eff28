//! Builds the class files that no compiler emits. The integration tests include this file too.

#![allow(dead_code, reason = "each of the two test crates uses a part")]

const PUBLIC: [u8; 2] = [0, 1];
const PUBLIC_STATIC: [u8; 2] = [0, 9];
const MAX_STACK: [u8; 2] = [0, 8];

/// A class of version 49, which needs no stack maps and may use `jsr`.
pub(crate) struct ClassBuilder {
    /// For the methods that are added from now on.
    pub max_locals: u16,
    pool: Vec<Vec<u8>>,
    name: [u8; 2],
    super_name: [u8; 2],
    methods: Vec<Vec<u8>>,
    attributes: Vec<Vec<u8>>,
}

impl ClassBuilder {
    pub(crate) fn new(name: &str) -> Self {
        Self::extending(name, "java/lang/Object")
    }

    pub(crate) fn extending(name: &str, super_name: &str) -> Self {
        let mut class = Self {
            max_locals: 64,
            pool: Vec::new(),
            name: [0; 2],
            super_name: [0; 2],
            methods: Vec::new(),
            attributes: Vec::new(),
        };
        class.name = class.class(name);
        class.super_name = class.class(super_name);
        class
    }

    pub(crate) fn text(&mut self, text: &str) -> [u8; 2] {
        self.constant(1, &[&count(text.len()), text.as_bytes()].concat())
    }

    pub(crate) fn method_ref(&mut self, [owner, name, descriptor]: [&str; 3]) -> [u8; 2] {
        let (owner, name, descriptor) = (self.class(owner), self.text(name), self.text(descriptor));
        let signature = self.constant(12, &[name, descriptor].concat());
        self.constant(10, &[owner, signature].concat())
    }

    /// Adds a static method. Each handler is `[start, end, target]` and catches everything.
    pub(crate) fn method(
        &mut self,
        [name, descriptor]: [&str; 2],
        code: &[u8],
        handlers: &[[u16; 3]],
    ) -> &mut Self {
        let row = |&[start, end, target]: &[u16; 3]| {
            [start, end, target, 0].map(u16::to_be_bytes).concat()
        };
        let handlers = table(&Vec::from_iter(handlers.iter().map(row)));
        let content = [
            &MAX_STACK[..],
            &self.max_locals.to_be_bytes(),
            &sized(code),
            &handlers,
            &count(0),
        ]
        .concat();
        let header = [PUBLIC_STATIC, self.text(name), self.text(descriptor)].concat();
        let attributes = table(&[self.named("Code", &content)]);
        self.methods.push([header, attributes].concat());
        self
    }

    pub(crate) fn attribute(&mut self, name: &str, content: &[u8]) -> &mut Self {
        let attribute = self.named(name, content);
        self.attributes.push(attribute);
        self
    }

    /// Annotates the class. `value` is an `element_value` (JVMS 4.7.16.1).
    pub(crate) fn annotation(&mut self, descriptor: &str, value: &[u8]) -> &mut Self {
        let header = [
            count(1),
            self.text(descriptor),
            count(1),
            self.text("value"),
        ]
        .concat();
        self.attribute("RuntimeInvisibleAnnotations", &[&header, value].concat())
    }

    pub(crate) fn typestate(&mut self, path: &str) -> &mut Self {
        let [high, low] = self.text(path);
        self.annotation("Ljarstate/lib/Typestate;", &[b's', high, low])
    }

    pub(crate) fn build(&self) -> Vec<u8> {
        const MAGIC_AND_VERSION: [u8; 8] = [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 49];
        let no_interfaces_or_fields = [0; 4];
        [
            &MAGIC_AND_VERSION[..],
            &count(self.pool.len() + 1),
            &self.pool.concat(),
            &[PUBLIC, self.name, self.super_name].concat(),
            &no_interfaces_or_fields,
            &table(&self.methods),
            &table(&self.attributes),
        ]
        .concat()
    }

    fn constant(&mut self, tag: u8, content: &[u8]) -> [u8; 2] {
        self.pool.push([&[tag], content].concat());
        count(self.pool.len())
    }

    fn class(&mut self, name: &str) -> [u8; 2] {
        let name = self.text(name);
        self.constant(7, &name)
    }

    fn named(&mut self, name: &str, content: &[u8]) -> Vec<u8> {
        [&self.text(name)[..], &sized(content)].concat()
    }
}

fn count(count: usize) -> [u8; 2] {
    u16::try_from(count).unwrap().to_be_bytes()
}

fn table(rows: &[Vec<u8>]) -> Vec<u8> {
    [&count(rows.len())[..], &rows.concat()].concat()
}

fn sized(content: &[u8]) -> Vec<u8> {
    [&(content.len() as u32).to_be_bytes(), content].concat()
}
