//! A column, and its name in a spreadsheet.

use std::fmt;

/// A column, counted from 0. It displays as a spreadsheet's letters.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Column(pub usize);

impl Column {
	/// Reads letters such as `B`, or a number from 1.
	pub(crate) fn parse(name: &str) -> Option<Self> {
		let from_letters = || {
			name.chars().try_fold(0_usize, |number, letter| {
				let place = letter.to_digit(36)?.checked_sub(9).filter(|it| *it > 0)?;
				number.checked_mul(26)?.checked_add(place as usize)
			})
		};
		name.parse().ok().or_else(from_letters)?.checked_sub(1).map(Self)
	}
}

impl fmt::Display for Column {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		if let Some(before) = (self.0 / 26).checked_sub(1) {
			Self(before).fmt(f)?;
		}
		write!(f, "{}", char::from(b'A' + (self.0 % 26) as u8))
	}
}
