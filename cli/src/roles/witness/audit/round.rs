//! One round: its audits, each at its block, and the report.

use super::Auditor;
use futures::future::join_all;
use pallet_exits::{rules::draw::Audit, Outcome};
use rand::Rng;
use serde_json::json;
use sp_runtime::AccountId32;
use tollfree_client::{
	exits::{self, Round, PALLET},
	member, Call, Result,
};

/// The blocks before a round closes in which no audit is waited for, so that the report gets in.
const MARGIN: u32 = 3;

/// Blocks between two tries at a void audit, at least.
const RETRY_PAUSE: u32 = 2;

impl Auditor {
	/// Audits and reports, and gives up when the round closes.
	pub(super) async fn serve(&self, round: Round) {
		let reported = tokio::select! {
			reported = self.audit_and_report(&round) => reported,
			_ = self.link.reach(round.closes_at) => false,
		};
		let (index, counters) = (round.index, &self.counters);
		let (event, counter, text) = if reported {
			("audit_reported", &counters.reports, format!("Reported the audits of round {index}."))
		} else {
			let text = format!("Round {index} has ended without this voter's report.");
			("audit_missed", &counters.missed, text)
		};
		counter.inc();
		self.output.result(&json!({ "event": event, "round": index }), text);
	}

	/// Says whether the report reached a block.
	async fn audit_and_report(&self, round: &Round) -> bool {
		let secret = self.secret(round.index);
		let audits: Vec<_> = round.audits_of(&self.key.account(), &secret).collect();
		let Some(exits) = self.exits_of(round, &audits).await else { return false };
		let window = round.closes_at.saturating_sub(round.ends_at);

		let mut outcomes = vec![Outcome::Void; audits.len()];
		let mut not_before = 0;
		loop {
			let work = audits.iter().zip(&exits).zip(&mut outcomes);
			let undone = work.filter(|(_, outcome)| **outcome == Outcome::Void);
			join_all(undone.map(|((audit, exit), outcome)| async move {
				*outcome = self.audit(round, audit, exit, not_before).await;
			}))
			.await;
			let voids = outcomes.iter().filter(|outcome| **outcome == Outcome::Void).count();
			if voids <= round.max_voids as usize {
				break;
			}
			// The chain would refuse this report, and a late audit is better than none.
			not_before =
				self.link.reach(0).await.number.saturating_add(RETRY_PAUSE.max(window / 32));
		}

		// Voters spread their reports, which would otherwise take all members' room for a while.
		let delay = rand::thread_rng().gen_range(0..=window / 8);
		let mut due = round.ends_at.saturating_sub(1).saturating_add(delay);
		let report = Call::new(PALLET, "report", (round.index, secret, outcomes));
		let mut may_have_landed = false;
		loop {
			let head = self.link.reach(due).await;
			due = head.number.saturating_add(1);
			match member::submit(&head.chain, &self.key, &report).await {
				Ok(_) => return true,
				// Otherwise the commitment went with the strike for an earlier round.
				Err(error) if error.is("Exits.NothingOwed") => return may_have_landed,
				Err(error) => {
					may_have_landed |= error.cause.is_none();
					self.warn(format!("Cannot report round {}. {error}", round.index));
				},
			}
		}
	}

	/// The exit of each audit, or nothing if the round has gone with its fork.
	async fn exits_of(&self, round: &Round, audits: &[Audit]) -> Option<Vec<AccountId32>> {
		let mut due = 0;
		loop {
			let head = self.link.reach(due).await;
			due = head.number.saturating_add(1);
			let candidates: Result<_> =
				async { exits::candidates(&head.chain.best().await?, round.index).await }.await;
			match candidates {
				Ok(all) => {
					return audits.iter().map(|it| all.get(it.exit as usize).cloned()).collect()
				},
				Err(error) => self.warn(format!("Cannot read round {}. {error}", round.index)),
			}
		}
	}

	async fn audit(
		&self,
		round: &Round,
		audit: &Audit,
		exit: &AccountId32,
		not_before: u32,
	) -> Outcome {
		let head = self.link.reach(audit.starts_at.max(not_before)).await;
		let outcome = tokio::select! {
			biased;
			_ = self.link.reach(round.closes_at.saturating_sub(MARGIN)) => Ok(Outcome::Void),
			outcome = self.probe.run(&head.chain, exit, audit) => outcome,
		};
		let outcome = outcome.unwrap_or_else(|error| {
			self.warn(format!("An audit is void. {error}"));
			Outcome::Void
		});

		let (name, speed) = match outcome {
			Outcome::Void => ("void", None),
			Outcome::Failure => ("failure", None),
			Outcome::Success { speed } => ("success", Some(speed)),
		};
		self.counters.audits.with_label_values(&[name]).inc();
		let at =
			speed.map(|speed| format!(", at {}", crate::output::speed(speed))).unwrap_or_default();
		self.output.result(
			&json!({ "event": "audited", "round": round.index, "exit": exit, "outcome": name, "speed": speed }),
			format_args!("Audited {exit} in round {}: {name}{at}.", round.index),
		);
		outcome
	}
}
