//! Arguments, configuration, progress and exit status.
