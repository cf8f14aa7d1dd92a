//! Runs the built command in a folder of its own.

use serde_json::Value;
use std::{
	path::PathBuf,
	process::{Command, Stdio},
};
use tempfile::TempDir;
use tokio::net::TcpSocket;

pub const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";

pub struct User {
	home: TempDir,
	/// A port that is ours and on which nothing listens. It is the default node.
	dead_end: TcpSocket,
}

impl User {
	pub fn new() -> Self {
		let dead_end = TcpSocket::new_v4().unwrap();
		dead_end.bind(([127, 0, 0, 1], 0).into()).unwrap();
		Self { home: TempDir::new().unwrap(), dead_end }
	}

	pub fn path(&self, name: &str) -> PathBuf {
		self.home.path().join(name)
	}

	pub fn url(&self) -> String {
		format!("ws://{}", self.dead_end.local_addr().unwrap())
	}

	pub fn run(&self, arguments: &[&str]) -> Run {
		let output = Command::new(env!("CARGO_BIN_EXE_tollfree"))
			.args(arguments)
			.current_dir(self.home.path())
			.env_clear()
			.env("RUST_BACKTRACE", "1")
			.env("TOLLFREE_URL", self.url())
			.env("TOLLFREE_DATA_DIR", "data")
			.stdin(Stdio::null())
			.output()
			.unwrap();
		Run {
			code: output.status.code().unwrap(),
			out: String::from_utf8(output.stdout).unwrap(),
			err: String::from_utf8(output.stderr).unwrap(),
		}
	}
}

#[derive(Debug)]
pub struct Run {
	pub code: i32,
	pub out: String,
	pub err: String,
}

impl Run {
	pub fn json(&self) -> Value {
		serde_json::from_str(&self.out).unwrap()
	}

	/// The run printed one sentence, which gives `cause` and then `next_step`.
	#[track_caller]
	pub fn failed(&self, code: i32, cause: &str, next_step: &str) {
		assert_eq!(self.code, code, "{self:?}");
		let sentence = self.err.strip_suffix(".\n").expect("a full stop");
		assert!(!["\n", ". ", "os error"].iter().any(|it| sentence.contains(it)), "{self:?}");
		let (first, second) = sentence.split_once("; ").expect("two halves");
		assert!(first.contains(cause) && second.contains(next_step), "{self:?}");
	}
}
