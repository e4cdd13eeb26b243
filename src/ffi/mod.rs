//! The C interface. It converts arguments and results, and leaves all logic to the Rust API.
//!
//! cbindgen turns these modules into `include/cvd.h`, so their doc comments speak to C callers.
//! `outline.h.in` has the header's opening, and the order of its sections. `private.h.in` does the same for
//! `python/private.h`.
//!
//! A handle crosses as `Option<&T>`, `Option<&mut T>` or `Option<Box<T>>`: each is a nullable C
//! pointer, and the type says who owns it. Rust may assume nothing of any other value from C, so those cross
//! as raw pointers, plain integers and `Flag`s.

#![allow(unsafe_code, non_camel_case_types)]

// What every function shares.
mod boundary;
mod diagnostics;
mod flag;
mod last_error;
mod pointer;
mod text;

// Stating a problem.
mod canceller;
mod files;
mod graph;
mod graph_costs;
mod options;
mod survey;
mod values;

// Answering it.
mod clusters;
mod cuts;
mod islands;
mod lp_files;
mod previous;
mod proofs;
mod relaxation;
mod solution;
mod solver;
mod statistics;
mod steps;
mod sweep;
mod table;
mod verdict;
mod verification;

// The library itself.
mod python;
mod status;
mod version;
