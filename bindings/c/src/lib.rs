//! The C interface. `include/ratrec.h` documents each function, and its rules for pointers are the
//! safety conditions here. Pointers to single objects arrive as references, boxes and options of them,
//! which have the same layout, so `unsafe` is left only for strings and the callback.

#![allow(unsafe_code, clippy::missing_safety_doc)]

mod boundary;
mod job;
mod results;
mod session;
