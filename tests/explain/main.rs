//! `hufz explain` and `hufz compare`, through the real program.
#![cfg(feature = "cli")]

mod adaptive;
mod block_sort;
mod characters;
mod compare;
mod count_files;
mod counts;
mod docs;
mod drawings;
mod own_codes;
mod prefix_codes;
#[cfg(unix)]
mod streams;
mod support;
mod traces;
