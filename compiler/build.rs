//! Links `tacc` at a fixed address. Relocating its tables at each start would take a tenth of a small job's time.

fn main() {
    println!("cargo::rustc-link-arg-bins=-no-pie");
    println!("cargo::rerun-if-changed=compiler/build.rs");
}
