//! Union and intersection types, and typestate trees. Never knows bytecode.
