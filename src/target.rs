//! What kind of machine the build is for. That decides how a product is taken, and never a result.

/// A processor whose own products have 64 bits, not 128.
pub const SHORT_PRODUCTS: bool = usize::BITS < 64;

/// WebAssembly multiplies words and doubles at full speed, but gets the high half of a product from
/// a slow call.
pub const WASM: bool = cfg!(target_arch = "wasm32");

/// WebAssembly with vectors of two doubles.
pub const SIMD128: bool = cfg!(target_feature = "simd128");
