//! The vector units that have lanes of [doubles](super::float).

#![allow(dead_code, unused_imports, unused_variables, reason = "each target has its own few, or none")]

use fearless_simd::Level;

use super::Task;
use super::float::{Fused, Unfused};

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx512(fearless_simd::Avx512),
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(fearless_simd::WasmSimd128),
    /// The steps of simd128, so that they are tested on the host too.
    #[cfg(all(test, target_arch = "x86_64"))]
    Avx2Unfused(fearless_simd::Avx2),
}

impl Unit {
    pub(super) fn supported() -> impl Iterator<Item = Self> {
        let level = Level::new();
        let units = [
            None,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx512().map(Self::Avx512),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            level.as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            level.as_neon().map(Self::Neon),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            level.as_wasm_simd128().map(Self::Simd128),
            #[cfg(all(test, target_arch = "x86_64"))]
            level.as_avx2().map(Self::Avx2Unfused),
        ];
        units.into_iter().flatten()
    }

    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512(simd) => task.run(Fused(simd)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2(simd) => task.run(Fused(simd)),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => task.run(Fused(simd)),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Self::Simd128(simd) => task.run(Unfused(simd)),
            #[cfg(all(test, target_arch = "x86_64"))]
            Self::Avx2Unfused(simd) => task.run(Unfused(simd)),
        }
    }

    /// `None` for simd128, where words do better with one modulus.
    pub(super) fn run_fused<T: Task>(self, task: T) -> Option<T::Output> {
        if cfg!(target_arch = "wasm32") { None } else { Some(self.run(task)) }
    }
}
