//! What kind of machine the build is for. That decides which routes are linked, and never a result.

/// A microcontroller: 32 bits at most, and no operating system. It carries no route that wins only
/// on numbers too long for its memory, and one copy of each loop. `--cfg powersum_small` chooses
/// the same on any target, for testing.
pub const SMALL: bool = cfg!(any(
    all(target_os = "none", not(target_pointer_width = "64")),
    powersum_small
));

/// A processor whose own products have 64 bits, not 128.
pub const SHORT_PRODUCTS: bool = SMALL || usize::BITS < 64;

/// WebAssembly multiplies words and doubles at full speed, but gets the high half of a product from
/// a slow call.
pub const WASM: bool = cfg!(target_arch = "wasm32");

/// WebAssembly with vectors of two doubles.
pub const SIMD128: bool = cfg!(target_feature = "simd128");
