//! A class of three, and ways to write and read it.

use sp_core::crypto::{AccountId32, Ss58Codec};
use tollfree_roster::{Error, Problem, Roster};

/// `$1` to `$3` stand for the class's addresses.
pub const CLEAN: &str = "name,address\nZoë,$1\nJosé,$2\nAnn,$3\n";

pub fn account(number: u8) -> AccountId32 {
	std::array::from_fn(|index| (index as u8).wrapping_mul(37) ^ number ^ 0xA0).into()
}

pub fn class() -> Vec<AccountId32> {
	(1..=3).map(account).collect()
}

/// Puts `spell(account)` in the place of `$1` to `$9`.
pub fn fill_with(template: &str, spell: impl Fn(AccountId32) -> String) -> String {
	(1..=9).fold(template.into(), |text, it| text.replace(&format!("${it}"), &spell(account(it))))
}

pub fn fill(template: &str) -> String {
	fill_with(template, |account| account.to_ss58check())
}

pub fn read(template: &str) -> Result<Roster, Error> {
	Roster::read(fill(template).as_bytes(), None)
}

pub fn accounts(roster: &Roster) -> Vec<AccountId32> {
	roster.entries.iter().map(|entry| entry.account.clone()).collect()
}

#[track_caller]
pub fn assert_class(bytes: impl AsRef<[u8]>) {
	let shown = String::from_utf8_lossy(bytes.as_ref());
	let roster = Roster::read(bytes.as_ref(), None).unwrap_or_else(|it| panic!("{it} {shown:?}"));
	assert_eq!(roster.faults, [], "{shown:?}");
	assert_eq!(accounts(&roster), class(), "{shown:?}");
}

#[track_caller]
pub fn faults(template: &str) -> Vec<(usize, Problem)> {
	let roster = read(template).unwrap_or_else(|error| panic!("{error} {template:?}"));
	roster.faults.iter().map(|fault| (fault.row, fault.problem)).collect()
}
