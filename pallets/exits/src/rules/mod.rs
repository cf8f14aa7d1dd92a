//! The rules, as functions with no storage. Voters' programs use the same ones.

pub mod draw;
pub mod samples;
