//! What `fetch` prints.

use super::exchange::{shown, Exchange};
use crate::output::{plural, Output};
use pallet_bandwidth_reputation::Verdict;
use serde::Serialize;
use sp_core::H256;
use sp_runtime::AccountId32;
use std::{fmt, path::PathBuf};
use tollfree_bandwidth::{
	format::{content::Content, CheckId},
	stillness::Sign,
};
use tollfree_client::{Error, Kind, Result};

#[derive(Serialize)]
pub struct Report {
	url: String,
	/// The worst verdict on the URL. A decoy's counts only if it convicts.
	verdict: Option<&'static str>,
	/// The length and the root of the body that was accepted.
	length: Option<u64>,
	root: Option<H256>,
	output: Option<String>,
	decoys: usize,
	receipts: Vec<Line>,
}

/// One receipt.
#[derive(Serialize)]
struct Line {
	agent: AccountId32,
	via: String,
	url: String,
	decoy: bool,
	status: u16,
	billed: u64,
	received: u64,
	root: H256,
	matches: bool,
	sign: Option<&'static str>,
	queued: bool,
	check: Option<CheckId>,
	verdict: Option<&'static str>,
}

impl Report {
	pub fn new(url: &str, decoys: usize, wanted: &[Exchange], suspects: &[Exchange]) -> Self {
		let all = || wanted.iter().chain(suspects);
		let counts =
			|it: &&Exchange| it.expected.is_none() || it.ruling.verdict == Some(Verdict::Tampered);
		let verdict = [Verdict::Tampered, Verdict::Inconclusive, Verdict::Passed].into_iter().find(
			|verdict| {
				all().filter(counts).any(|exchange| exchange.ruling.verdict == Some(*verdict))
			},
		);
		Self {
			url: url.into(),
			verdict: verdict.map(name),
			length: None,
			root: None,
			output: None,
			decoys,
			receipts: all().map(Line::new).collect(),
		}
	}

	pub fn accept(&mut self, body: Content, path: Option<PathBuf>) {
		(self.length, self.root) = (Some(body.length), Some(body.root.into()));
		self.output = path.map(|path| path.display().to_string());
	}

	/// Prints the report. The gravest of `faults`, if there is any, becomes the command's error.
	pub fn finish(self, mut faults: Vec<Error>, output: Output) -> Result<()> {
		faults.sort_by_key(|fault| fault.kind != Kind::Tampered);
		let mut faults = faults.into_iter();
		let Some(gravest) = faults.next() else {
			output.result(&self, &self);
			return Ok(());
		};
		if !output.json && !self.receipts.is_empty() {
			output.result(&self, &self);
		}
		faults.for_each(|fault| output.note(fault));
		Err(gravest.with_result(&self))
	}
}

impl fmt::Display for Report {
	fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
		for Line { agent, url, decoy, billed, matches, check, verdict, .. } in &self.receipts {
			let what = if *decoy { "the decoy " } else { "" };
			let fit = if *matches { "matches" } else { "does not match" };
			let billed = plural(*billed, "byte");
			writeln!(f, "{agent} billed {billed} for {what}{url}; the receipt {fit} the body.")?;
			match (check, verdict) {
				(Some(check), Some(verdict)) => {
					writeln!(f, "Verdict of check {check}: {verdict}.")?
				},
				(None, Some(verdict)) => writeln!(f, "The two receipts agree: {verdict}.")?,
				(_, None) => {},
			}
		}
		match (&self.output, self.length) {
			(Some(path), _) => write!(f, "Wrote {path}."),
			(None, Some(_)) => write!(f, "The body is verified; give --output to keep it."),
			(None, None) => write!(f, "No body was kept."),
		}
	}
}

impl Line {
	fn new(exchange: &Exchange) -> Self {
		let receipt = exchange.receipt();
		Self {
			agent: receipt.agent.clone(),
			via: shown(&exchange.via),
			url: String::from_utf8_lossy(&receipt.request.url).into(),
			decoy: exchange.expected.is_some(),
			status: receipt.status,
			billed: receipt.content.length,
			received: exchange.delivery.received.length,
			root: receipt.content.root.into(),
			matches: exchange.delivery.matches_body(),
			sign: exchange.sign.map(Sign::code),
			queued: exchange.ruling.queued,
			check: exchange.ruling.check,
			verdict: exchange.ruling.verdict.map(name),
		}
	}
}

fn name(verdict: Verdict) -> &'static str {
	match verdict {
		Verdict::Passed => "passed",
		Verdict::Tampered => "tampered",
		Verdict::Inconclusive => "inconclusive",
	}
}
