//! The `hufz` program, run as its users run it.

// The tests make FIFOs, links, signals and terminals.
#![cfg(unix)]

mod codecs;
mod damage;
mod data;
mod files;
mod folders;
mod formats;
mod habits;
mod parts;
mod pipes;
mod recipes;
mod removal;
mod sandbox;
mod signals;
mod terminal;
