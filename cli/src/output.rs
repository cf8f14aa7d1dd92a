//! Results go to standard output, as text or JSON. Progress and errors go to standard error.

pub use tollfree_client::chain::Moment;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use std::{
	fmt::Display,
	io::{self, IsTerminal, Write},
	time::Duration,
};
use tollfree_client::Error;

/// Writes in the form that the user asked for.
///
/// Errors in writing are dropped: a closed pipe must not turn a transaction that succeeded into
/// a crash.
#[derive(Clone, Copy, Debug)]
pub struct Output {
	/// Whether `--json` was given.
	pub json: bool,
}

impl Output {
	/// Prints a result: `value` on one line with `--json`, else `text`.
	pub fn result(&self, value: &impl Serialize, text: impl Display) {
		let mut out = io::stdout().lock();
		if self.json {
			let json = serde_json::to_string(value).unwrap_or_default();
			let _ = writeln!(out, "{}", escape_controls(&json));
		} else {
			let _ = writeln!(out, "{text}");
		}
	}

	/// Prints a line on standard error.
	pub fn note(&self, text: impl Display) {
		let _ = writeln!(io::stderr(), "{text}");
	}

	/// Prints the sentence, and with `--json` an object with the field `error` as the result.
	pub fn error(&self, error: &Error) {
		self.note(error);
		if self.json {
			let fields = error.result.as_deref().and_then(|result| result.as_object());
			let mut object = fields.cloned().unwrap_or_default();
			object.insert("error".into(), serde_json::json!(error));
			self.result(&object, "");
		}
	}

	/// Shows that something is under way, until the value is dropped. A terminal gets a spinner,
	/// and anything else gets one line.
	pub fn progress(&self, what: impl Display) -> Progress {
		if !io::stderr().is_terminal() {
			self.note(format_args!("{what}..."));
			return Progress(ProgressBar::hidden());
		}
		let style = ProgressStyle::with_template("{spinner} {prefix}... {msg} ({elapsed})")
			.unwrap_or_else(|_| ProgressStyle::default_spinner());
		let bar = ProgressBar::new_spinner().with_style(style).with_prefix(what.to_string());
		bar.enable_steady_tick(Duration::from_millis(100));
		Progress(bar)
	}
}

/// JSON lets a string hold the control characters from U+007F up, which a terminal may obey.
fn escape_controls(json: &str) -> String {
	let mut escaped = String::with_capacity(json.len());
	for letter in json.chars() {
		match letter.is_control() {
			true => escaped.push_str(&format!("\\u{:04x}", u32::from(letter))),
			false => escaped.push(letter),
		}
	}
	escaped
}

/// Something under way. See [`Output::progress`].
pub struct Progress(ProgressBar);

impl Progress {
	/// Replaces the detail beside the spinner.
	pub fn detail(&self, text: impl Display) {
		self.0.set_message(text.to_string());
	}
}

impl Drop for Progress {
	fn drop(&mut self) {
		self.0.finish_and_clear();
	}
}

/// Text from the chain, with everything that could steer a terminal or hide in it escaped.
pub fn printable(text: &str) -> String {
	text.escape_debug().to_string().replace("\\'", "'")
}

/// `count` and `noun`, which takes an `s` unless there is one.
pub fn plural(count: impl Into<u64>, noun: &str) -> String {
	match count.into() {
		1 => format!("1 {noun}"),
		count => format!("{count} {noun}s"),
	}
}

/// Bytes a second, in kB/s or MB/s.
pub(crate) fn speed(bytes: u32) -> String {
	match f64::from(bytes) {
		bytes if bytes < 1e6 => format!("{:.1} kB/s", bytes / 1e3),
		bytes => format!("{:.1} MB/s", bytes / 1e6),
	}
}

/// `0x` and the bytes in hex.
pub(crate) fn to_hex(bytes: impl AsRef<[u8]>) -> String {
	format!("0x{}", hex::encode(bytes))
}

/// How a transaction was paid, to end a sentence.
pub(crate) fn cost(fee: u128) -> String {
	match fee {
		0 => "free of charge".into(),
		fee => format!("for a fee of {fee} units"),
	}
}
