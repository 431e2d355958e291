//! The `vmgen` command, as a user calls it.

mod addresses;
mod arrays;
mod authoring;
mod capped;
mod cases;
mod conformance;
mod debug;
mod errors;
mod examples;
mod files;
mod generated_names;
mod manual;
mod missing_host;
mod native;
mod nested_cargo;
mod rebuild;
mod reports;
mod reverse;
mod run;
mod sandbox;
mod specs;
mod timeout;
mod usage;
mod warnings;
