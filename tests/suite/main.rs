//! The tests that use tacc as its users do: through the command line.

mod abi;
mod algebra;
mod assembly;
mod browser;
mod build_systems;
mod compare;
mod damage;
mod debugger;
mod diagnostics;
mod driver;
mod explain;
mod headers;
mod limits;
mod linker;
mod loops;
mod mistakes;
mod notation;
mod options;
mod outputs;
mod passes;
mod preprocessor;
mod programs;
mod release;
mod resolution;
mod sanitizer;
mod saved_forms;
#[path = "../common/seeds.rs"]
mod seeds;
mod selection;
mod serve;
mod support;
mod threads;
mod vectors;
mod views;
mod whole_program;
