//! Tests of the steps after the sort.
