//! `tollfree roster import`.
//!
//! Nothing is remembered between runs. Each one asks the chain who is in, so it can follow a run
//! that was cut short. A batch of that run which is still in the pool does no harm, since admitting
//! a member to its own group changes nothing.

use super::{
	batches::Batcher,
	faults::{refuse, Fault},
	plan::{self, Action},
	report::{self, Report, Sent},
};
use crate::{
	context::Context,
	operator::{
		dispatch::{Authority, Printed, Sending, Signer},
		registry::{self, Name},
	},
	output::{plural, Output},
};
use clap::{Args, ValueHint};
use std::{fs::File, io, path::PathBuf};
use tollfree_client::{error::io_cause, Block, Call, Error, Key, Kind, Result};
use tollfree_roster::Roster;

#[derive(Args)]
pub struct Import {
	/// The class list, as CSV or the like with one address in each row, of at most 4 MiB; - for
	/// standard input
	#[arg(value_hint = ValueHint::FilePath)]
	file: PathBuf,

	/// The group to admit them to
	#[arg(long, value_name = "NAME")]
	group: Name,

	/// Check the file and the group, say what would be done, and send nothing
	#[arg(long, conflicts_with = "print_call")]
	dry_run: bool,

	/// The column of addresses, where several have some: its heading, letter or number
	#[arg(long)]
	column: Option<String>,

	/// Also take accounts that are members outside the group; not for a manager
	#[arg(long = "move")]
	move_members: bool,

	#[command(flatten)]
	sending: Sending,
}

impl Import {
	pub async fn run(self, context: &Context) -> Result<()> {
		let (output, name) = (context.output(), &self.group);
		let roster = self.read(output)?;
		let key = self.key(context)?;
		let chain = context.connect().await?;
		let block = chain.best().await?;

		let group = registry::group(&block, name).await?;
		let signer = match key {
			Some(key) => Some(Signer::new(&chain, &block, key, Some(name)).await?),
			None => None,
		};
		let steps = plan::steps(&block, name, &group, &roster.entries).await?;
		if signer.as_ref().is_some_and(|it| it.authority() == Authority::Manager) {
			plan::ensure_no_moves(&steps, "ask the administrator to move it", output)?;
		} else if !self.move_members {
			plan::ensure_no_moves(&steps, "move it with --move", output)?;
		}
		plan::ensure_room(&steps, name, &group)?;

		let to_admit = steps.iter().filter(|step| step.action != Action::Keep);
		let calls: Vec<_> = to_admit.map(|it| registry::admit(&it.address, Some(name))).collect();
		let batcher = Batcher::new(&chain, &block, &calls, signer.as_ref()).await?;
		let mut report = Report::new(name.clone(), self.dry_run, roster, steps);
		match &signer {
			_ if self.dry_run => report.show_plan(batcher.size(&block, &calls).await?, output),
			None => {
				let batches = calls.chunks(batcher.size(&block, &calls).await?);
				let printed = batches.map(|batch| Printed::new(&block, &Call::all(&block, batch)?));
				report.show_calls(printed.collect::<Result<_>>()?, output);
			},
			Some(signer) => {
				match send(signer, &batcher, block, &calls, &mut report, output).await {
					Ok(()) => report.show_done(output),
					Err(error) => return Err(report.stopped(error, output)),
				}
			},
		}
		Ok(())
	}

	/// The file's accounts, if every row is in order.
	fn read(&self, output: Output) -> Result<Roster> {
		let column = self.column.as_deref();
		let read = if self.file.as_os_str() == "-" {
			Roster::read(io::stdin().lock(), column)
		} else {
			File::open(&self.file).map_err(Into::into).and_then(|file| Roster::read(file, column))
		};
		let roster = read.map_err(|error| match error {
			tollfree_roster::Error::Io(error) => {
				let (file, cause) = (self.file.display(), io_cause(&error));
				Error::new(Kind::Usage, format!("Cannot read {file} ({cause}); name another file."))
			},
			error => Error::new(Kind::Usage, error.to_string()),
		})?;

		let faults = roster.faults.iter().map(|fault| Fault {
			row: fault.row,
			code: fault.problem.code(),
			message: fault.problem.to_string(),
		});
		refuse(&faults.collect::<Vec<_>>(), Kind::Usage, output)?;
		report::note_skipped(&roster, output);
		Ok(roster)
	}

	/// The key that signs. A dry run can do without one.
	fn key(&self, context: &Context) -> Result<Option<Key>> {
		if self.dry_run && !context.expects_key()? {
			context.output().note("There is no key, so the right to admit is not checked.");
			return Ok(None);
		}
		self.sending.key(context)
	}
}

/// Sends one batch after the other, so that a failure leaves nothing else under way.
async fn send(
	signer: &Signer,
	batcher: &Batcher<'_>,
	mut block: Block,
	mut calls: &[Call],
	report: &mut Report,
	output: Output,
) -> Result<()> {
	while !calls.is_empty() {
		let (batch, rest) = calls.split_at(batcher.size(&block, calls).await?);
		let (accounts, left) = (batch.len(), plural(calls.len() as u64, "account"));
		let _progress = output.progress(format_args!("Admitting {accounts} of the {left} left"));
		let included = signer.submit(&block, &Call::all(&block, batch)?).await?;
		let (transaction, fee) = (included.hash, included.fee()?);
		report.record(Sent { block: included.block.number(), transaction, accounts, fee });
		(block, calls) = (included.block, rest);
	}
	Ok(())
}
