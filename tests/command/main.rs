//! The `vmgen` command, as a user calls it.

mod authoring;
mod capped;
mod cases;
mod conformance;
mod debug;
mod examples;
mod files;
mod manual;
mod nested_cargo;
mod rebuild;
mod reports;
mod reverse;
mod run;
mod sandbox;
mod specs;
mod usage;
mod warnings;
