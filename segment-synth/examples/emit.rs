//! Prints an object with its file's own segments as Rust, with no solver and so unverified.
//!
//! `cargo run -p segment-synth --example emit FILE NAME`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, file, name] = <[String; 3]>::try_from(std::env::args().collect::<Vec<_>>())
        .map_err(|_| "usage: emit FILE NAME")?;
    let object: segment_synth::Object = std::fs::read_to_string(file)?.parse()?;
    print!(
        "{}",
        segment_synth::emit::rust(&object, object.segments(), &name)?
    );
    Ok(())
}
