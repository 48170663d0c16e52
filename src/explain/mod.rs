//! Code tables, traces and drawings, as data first and text second.
