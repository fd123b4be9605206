//! What takes the place of `float.rs` in a build that can use no vector unit.

use super::LanesTask;

#[derive(Clone, Copy, Debug)]
pub enum VectorUnit {}

impl VectorUnit {
    pub(super) fn supported() -> impl Iterator<Item = Self> {
        core::iter::empty()
    }

    pub(crate) fn run<H, T: LanesTask<H>>(self, _: T, _: &mut H) -> T::Output {
        match self {}
    }
}
