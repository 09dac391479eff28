//! Which protocol and contract belongs to which class and method. Never knows dataflow.
