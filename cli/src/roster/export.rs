//! `tollfree roster export`.

use crate::{
	context::Context,
	destination::{self, Destination},
	operator::registry::{self, Name, Record},
	output::plural,
	stop::until_stopped,
};
use clap::{Args, ValueHint};
use serde_json::json;
use sp_runtime::AccountId32;
use std::{
	io::{self, Write},
	path::PathBuf,
};
use tollfree_client::{error::io_cause, Error, Kind, Result};

const HEADER: [&str; 5] = ["address", "group", "expires_at", "suspended_until", "offences"];

#[derive(Args)]
pub struct Export {
	/// The group [default: all members]
	#[arg(long, value_name = "NAME")]
	group: Option<Name>,

	/// The file to write or replace, whole or not at all [default: standard output]
	#[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
	output: Option<PathBuf>,
}

impl Export {
	pub async fn run(self, context: &Context) -> Result<()> {
		// Without a file there is nothing to tidy, and a signal must end a write to a stuck pipe.
		if self.output.is_none() {
			return self.export(context).await;
		}
		until_stopped(self.export(context)).await.unwrap_or_else(|| Err(destination::stopped()))
	}

	async fn export(&self, context: &Context) -> Result<()> {
		let destination =
			self.output.as_deref().map(|path| Destination::new(path, context)).transpose()?;
		let block = context.connect().await?.best().await?;
		if let Some(name) = &self.group {
			registry::group(&block, name).await?;
		}
		let members = registry::members(&block, self.group.as_ref()).await?;
		let rows = members.iter().map(|(who, record)| row(who, record, registry::next(&block)));
		let csv = tollfree_roster::to_csv([HEADER.map(String::from)].into_iter().chain(rows))
			.map_err(cannot_write)?;

		let (output, count) = (context.output(), members.len() as u64);
		let file = self.output.as_ref().map(|path| path.display().to_string());
		match destination {
			Some(destination) => {
				destination.write(&csv)?;
			},
			None if !output.json => return print(&csv).map_err(cannot_write),
			None => {},
		}
		output.result(
			&json!({
				"block": block.number(),
				"group": self.group,
				"members": count,
				"output": file,
				"csv": file.is_none().then(|| String::from_utf8_lossy(&csv)),
			}),
			format_args!("Wrote {} to {}.", plural(count, "member"), file.unwrap_or_default()),
		);
		Ok(())
	}
}

fn row(who: &AccountId32, record: &Record, now: u32) -> [String; HEADER.len()] {
	let membership = record.membership.clone().unwrap_or_default();
	let block = |number: Option<u32>| number.map(|it| it.to_string()).unwrap_or_default();
	[
		who.to_string(),
		membership.group.map(|name| Name(name).text().into_owned()).unwrap_or_default(),
		block(membership.expires_at),
		block(record.conduct.suspended_until(now)),
		record.conduct.offences(now).to_string(),
	]
}

/// A reader such as `head` may stop early, but a full disk must not pass for a whole list.
fn print(csv: &[u8]) -> io::Result<()> {
	let mut out = io::stdout().lock();
	match out.write_all(csv).and_then(|()| out.flush()) {
		Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
		outcome => outcome,
	}
}

fn cannot_write(error: io::Error) -> Error {
	let cause = io_cause(&error);
	Error::new(
		Kind::Other,
		format!("Cannot write the roster ({cause}); name a file with --output."),
	)
}
