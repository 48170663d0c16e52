//! The `hufz` program, run as its users run it.

// The tests make FIFOs, links, signals and terminals.
#![cfg(unix)]

mod access;
mod base;
mod callers;
mod codecs;
mod conflicts;
mod damage;
mod data;
mod descriptors;
mod faults;
mod files;
mod folders;
mod formats;
mod gzip;
mod habits;
mod holes;
mod limits;
mod numbers;
mod parts;
mod pipes;
mod recipes;
mod removal;
mod sandbox;
mod signals;
mod slips;
mod streaming;
mod terminal;
