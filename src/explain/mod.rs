//! Empty: the textbook is in [`crate::textbook`], and its rendering in the program.
