//! Finds out whether a failed allocation can be given a hook; see `src/exhaustion.rs`.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

const PROBE: &str = "#![feature(alloc_error_hook)]
pub fn probe(hook: fn(std::alloc::Layout)) { std::alloc::set_alloc_error_hook(hook) }";

fn probe_compiles() -> Option<bool> {
    let mut compiler = Command::new(env::var_os("RUSTC")?)
        .args(["--crate-name=_core", "--crate-type=lib", "--emit=metadata", "--out-dir"])
        .arg(env::var_os("OUT_DIR")?)
        .arg("-")
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    compiler.stdin.take()?.write_all(PROBE.as_bytes()).ok()?;
    Some(compiler.wait().ok()?.success())
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=RUSTC_BOOTSTRAP");
    println!("cargo::rustc-check-cfg=cfg(has_alloc_error_hook)");
    if probe_compiles() == Some(true) {
        println!("cargo::rustc-cfg=has_alloc_error_hook");
    } else {
        println!("cargo::warning=in this build, running out of memory will end the process");
    }
}
