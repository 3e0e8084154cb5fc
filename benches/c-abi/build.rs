//! Compiles the C loop, and links the static library that `make lib` built.

fn main() {
    let folder = std::env::var("TXKIT_LIB").expect("run this through `make bench`");
    cc::Build::new()
        .file("src/loop.c")
        .include("../../include")
        .compile("loop");
    println!("cargo::rustc-link-search={folder}\ncargo::rustc-link-lib=static=txkit");
    println!("cargo::rerun-if-changed=src/loop.c\ncargo::rerun-if-changed={folder}/libtxkit.a");
}
