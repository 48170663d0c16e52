//! The public API, as a program that depends on hufz uses it.

mod base;
mod data;
mod manners;
mod methods;
mod seeking;
mod slices;
mod streams;
