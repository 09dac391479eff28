//! The abstract interpreter. Never knows opcodes, files or output formats.
