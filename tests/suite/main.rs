//! The tests that use tacc as its users do: through the command line.

mod damage;
mod debugger;
mod driver;
mod linker;
mod notation;
mod outputs;
mod passes;
mod programs;
mod support;
