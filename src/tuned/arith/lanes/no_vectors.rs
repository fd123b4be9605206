//! What takes the place of `float.rs` in a build that can use no vector unit.

use super::LanesTask;

#[derive(Clone, Copy, Debug)]
pub enum VectorUnit {}

impl VectorUnit {
    pub(super) fn supported() -> impl Iterator<Item = Self> {
        core::iter::empty()
    }

    pub(super) fn run<T: LanesTask>(self, _: T) -> T::Output {
        match self {}
    }
}
