//! The binary embeds the suite and the specification, so a change to either must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=conformance");
    println!("cargo::rerun-if-changed=spec/src");
}
