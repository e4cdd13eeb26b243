//! The types that a caller may give as costs.

use super::{Cost, NEGATIVE, invalid};
use crate::error::Result;

/// What converts to a [`Cost`] exactly: integers, floats, and text such as `"0.1"` or `"1/3"`.
pub trait IntoCost {
    /// Fails if the value is negative, not finite, or not a number.
    fn into_cost(self) -> Result<Cost>;
}

impl IntoCost for Cost {
    fn into_cost(self) -> Result<Cost> {
        Ok(self)
    }
}

impl<T: IntoCost + Clone> IntoCost for &T {
    fn into_cost(self) -> Result<Cost> {
        self.clone().into_cost()
    }
}

impl IntoCost for f64 {
    fn into_cost(self) -> Result<Cost> {
        Cost::from_f64(self)
    }
}

impl IntoCost for f32 {
    fn into_cost(self) -> Result<Cost> {
        Cost::from_f64(self.into())
    }
}

impl IntoCost for &str {
    fn into_cost(self) -> Result<Cost> {
        self.parse()
    }
}

impl IntoCost for String {
    fn into_cost(self) -> Result<Cost> {
        self.parse()
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl IntoCost for $integer {
            fn into_cost(self) -> Result<Cost> {
                u64::try_from(self).map(Cost::from).map_err(|_| invalid(self, NEGATIVE))
            }
        }
    )*};
}

from_integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
