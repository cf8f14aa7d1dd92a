//! The one error type: a plain sentence for people, and a kind and an exit code for scripts.

use serde::Serialize;
use serde_json::Value;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, as far as a script needs to know. The number is the exit code.
#[derive(Clone, Copy, Debug, Eq, PartialEq, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[repr(u8)]
pub enum Kind {
	/// Anything that has no kind of its own.
	Other = 1,
	/// A bad argument, such as a malformed address.
	Usage = 2,
	/// The node cannot be reached, went away or makes no blocks. Trying again may help.
	Unreachable = 3,
	/// The node serves another chain, or a runtime that this program does not understand.
	WrongChain = 4,
	/// A key, a key file or the data folder is missing or unusable.
	Key = 5,
	/// The transaction did not reach a block, and cost nothing.
	Refused = 6,
	/// The transaction reached a block, where its call failed.
	Failed = 7,
	/// The account is suspended.
	Suspended = 8,
	/// The account's quota is used up.
	QuotaEmpty = 9,
	/// The account already has a live login.
	LoginLive = 10,
	/// A download gave no verified body: the agent or the origin failed.
	Download = 11,
	/// An agent was caught tampering, at once or by a verdict.
	Tampered = 12,
}

/// A failure, told in one sentence that gives the cause and then the next step.
#[derive(Clone, Debug, Serialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
	/// The class of the failure.
	pub kind: Kind,
	/// The chain's name for the cause, where the chain gave one, such as `LoginGate.LoginLive`
	/// or `Payment`.
	pub cause: Option<String>,
	/// The sentence. It never holds a secret.
	pub message: String,
	/// What the command found out before it failed, for `--json`.
	#[serde(skip)]
	pub result: Option<Box<Value>>,
}

impl Error {
	/// A failure of this kind.
	pub fn new(kind: Kind, message: impl Into<String>) -> Self {
		Self { kind, cause: None, message: message.into(), result: None }
	}

	/// Adds the chain's name for the cause.
	pub fn with_cause(mut self, cause: impl Into<String>) -> Self {
		self.cause = Some(cause.into());
		self
	}

	/// Adds an object whose fields `--json` prints beside `error`.
	pub fn with_result(mut self, result: &impl Serialize) -> Self {
		self.result = serde_json::to_value(result).ok().map(Box::new);
		self
	}

	/// Whether the chain named this cause.
	pub fn is(&self, cause: &str) -> bool {
		self.cause.as_deref() == Some(cause)
	}

	/// The process's exit code for this failure.
	pub fn exit_code(&self) -> u8 {
		self.kind as u8
	}
}

/// The system's words for `error`, in lower case and without its number, to go inside a sentence.
pub fn io_cause(error: &std::io::Error) -> String {
	let text = error.to_string();
	let words = text.split(" (os error").next().unwrap_or_default();
	uncapitalise(words)
}

/// `text` with its first letter in lower case.
pub(crate) fn uncapitalise(text: &str) -> String {
	let mut letters = text.chars();
	letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
