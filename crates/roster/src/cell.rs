//! What one cell holds.

use crate::error::Problem;
use hex::FromHex;
use sp_core::crypto::{AccountId32, Ss58Codec};
use std::ops::RangeInclusive;

/// The lengths of an account in SS58, over all networks' prefixes.
const SS58_LENGTH: RangeInclusive<usize> = 46..=50;

/// No word, in a title or a header, has this many letters and digits in a row.
const LONGER_THAN_WORDS: usize = 24;

/// What people and spreadsheets put around a value to keep it as text: `'…`, `="…"`, `“…”`.
const WRAPPING: [char; 8] = ['\'', '"', '=', '`', '‘', '’', '“', '”'];

#[derive(Debug, Eq, PartialEq)]
pub enum Content {
	Address(AccountId32),
	/// Meant as an address, so never a title or a header by itself.
	Damaged(Problem),
	Text,
}

impl Content {
	pub fn of(text: &str) -> Self {
		let text = text.trim_matches(|it: char| it.is_whitespace() || WRAPPING.contains(&it));
		if let Some(account) = address(text) {
			return Self::Address(account);
		}
		Self::Damaged(match hex_digits(text) {
			Some(digits) if <[u8; 20]>::from_hex(digits).is_ok() => Problem::Ethereum,
			Some(_) => Problem::Mistyped,
			None if is_rounded(text) => Problem::Rounded,
			None if runs(text).any(|run| address(run).is_some()) => Problem::ExtraText,
			None if runs(text).any(is_nearly_address) => Problem::Mistyped,
			None => return Self::Text,
		})
	}
}

/// Whether `text` is as long as an address and has nothing but letters and digits.
pub fn has_address_shape(text: &str) -> bool {
	let fits =
		SS58_LENGTH.contains(&text.len()) || hex_digits(text).is_some_and(|it| it.len() > 60);
	fits && text.bytes().all(|it| it.is_ascii_alphanumeric())
}

fn address(text: &str) -> Option<AccountId32> {
	// Base 58 takes quadratic time, so the length is checked first.
	if SS58_LENGTH.contains(&text.len()) {
		return AccountId32::from_ss58check_with_version(text).ok().map(|(account, _)| account);
	}
	<[u8; 32]>::from_hex(hex_digits(text).unwrap_or(text)).ok().map(Into::into)
}

fn hex_digits(text: &str) -> Option<&str> {
	text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

/// The stretches of letters and digits.
fn runs(text: &str) -> impl Iterator<Item = &str> {
	text.split(|it: char| !it.is_ascii_alphanumeric())
}

fn is_nearly_address(run: &str) -> bool {
	run.len() >= LONGER_THAN_WORDS && run.bytes().any(|it| it.is_ascii_digit())
}

/// Whether `text` is like `1.2E+63` or `1,2E+63`, and too large for a phone or student number.
fn is_rounded(text: &str) -> bool {
	text.split_once(['E', 'e']).is_some_and(|(mantissa, exponent)| {
		mantissa.replace(',', ".").parse::<f64>().is_ok()
			&& exponent.starts_with('+')
			&& exponent.parse::<usize>().is_ok_and(|it| it >= LONGER_THAN_WORDS)
	})
}
