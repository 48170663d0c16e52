//! `hufz explain` and `hufz compare`, through the real program.
#![cfg(feature = "cli")]

mod characters;
mod compare;
mod docs;
mod drawings;
mod own_codes;
mod prefix_codes;
#[cfg(unix)]
mod streams;
mod support;
mod traces;
