//! Another Rust static library, with an allocator and a panic runtime of its own.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour_digits(number: u32) -> usize {
    let unwound =
        std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(number.to_string())));
    unwound.unwrap_err().downcast::<String>().unwrap().len()
}
