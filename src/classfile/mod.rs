//! A checked view of one class. Never knows other classes.
