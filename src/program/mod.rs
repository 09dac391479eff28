//! Classes by name, their hierarchy, and member resolution. Never knows protocols.
