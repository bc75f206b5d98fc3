//! Runs the real binary in temporary folders.

mod att;
mod batch;
mod beyond;
mod compare;
mod convert;
mod docs;
mod forecast;
mod harness;
mod help;
mod info;
mod labels;
mod limits;
mod lint_split;
mod operations;
mod outputs;
mod pictures;
mod process;
mod reading;
mod rules;
mod run;
mod scan;
mod textbook;
mod wide;
mod words;
