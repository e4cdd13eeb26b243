//! The C interface. It converts arguments and results, and leaves all logic to the Rust API.
//!
//! cbindgen turns these modules into `include/cvd.h`, so the doc comments of `pub` items speak to C callers.
//! `outline.h.in` has the header's opening, and the order of its sections. `private.h.in` does the same for
//! `python/private.h`. A new file needs a place in an outline.
//!
//! A *handle* is a struct that C sees only through a pointer. It crosses as `Option<&T>`, `Option<&mut T>` or
//! `Option<Box<T>>`: each is a nullable C pointer, and the type says who owns the handle. Rust may assume nothing of
//! any other value from C, so such values cross as raw pointers, plain integers and `Flag`s.
//!
//! A handle *lends* a string or an array when it gives C a pointer into its own data. The caller does not free that
//! pointer, so the handle must store the data in the form that C reads.
//!
//! A function that can fail runs its body through `boundary`, so that no panic reaches C.

#![allow(unsafe_code, non_camel_case_types)]

// What every function shares.
mod boundary;
mod diagnostics;
mod flag;
mod last_error;
mod pointer;
mod status;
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
mod columns;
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
mod tie;
mod verdict;
mod verification;

// The library itself.
mod python;
mod version;
