//! The binary embeds the suite and the specification, so a change to either must rebuild it.

fn main() {
    // Without optimisation, a last call is no jump. See `snobol4::engine::execute`.
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }

    println!("cargo::rerun-if-changed=conformance");
    println!("cargo::rerun-if-changed=spec/src");
}
