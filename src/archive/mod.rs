//! Bytes of classes and resources from jars and folders. Never knows the class-file format.
