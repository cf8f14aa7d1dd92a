//! Tells the user where the witness stands, whenever that changes.

use crate::{
	output::{plural, Output},
	reputation::parameters,
};
use indicatif::HumanBytes;
use pallet_bandwidth_reputation::{
	api::{Progress, Standing, WitnessStanding},
	Bench, Graduation,
};
use serde_json::json;
use sp_runtime::AccountId32;
use tokio::sync::watch;
use tollfree_bandwidth::metrics::Metrics;
use tollfree_client::{Block, Result};

pub struct Reporter {
	output: Output,
	reported: Option<WitnessStanding<u128, u32>>,
	gauges: watch::Sender<Gauges>,
}

/// The part of the standing that the metrics show.
#[derive(Default)]
struct Gauges {
	in_pool: bool,
	score: f64,
	strikes: f64,
}

impl Reporter {
	pub fn new(output: Output, metrics: &Metrics) -> Self {
		let gauges = watch::Sender::new(Gauges::default());
		let add = |name, help, read: fn(&Gauges) -> f64| {
			let gauges = gauges.subscribe();
			metrics.gauge(name, help, move || read(&gauges.borrow()));
		};
		add("in_pool", "Whether the witness is in the pool.", |it| it.in_pool.into());
		add("score", "The account's score as a witness.", |it| it.score);
		add("strikes", "The witness's strikes.", |it| it.strikes);
		Self { output, reported: None, gauges }
	}

	pub async fn update(
		&mut self,
		block: &Block,
		who: &AccountId32,
		standing: &Standing<u128, u32>,
	) -> Result<()> {
		let (me, score) = (&standing.witness, standing.witness_score);
		self.gauges.send_replace(Gauges {
			in_pool: me.bench.is_some(),
			score: score as f64,
			strikes: me.strikes.into(),
		});
		if self.reported.as_ref() == Some(me) {
			return Ok(());
		}
		let goal = parameters(block).await?.graduation;
		let place = match (me.bench, me.barred_until) {
			(Some(Bench::Voters), _) => "In the pool as a voter".into(),
			(Some(Bench::Newcomers), _) => "In the pool without a vote".into(),
			(None, Some(until)) => format!("Barred from the pool until {}", block.moment(until)?),
			(None, None) => "Not in the pool".into(),
		};
		let strikes = plural(me.strikes, "strike");
		let way = if me.graduated { "Graduated".into() } else { describe(&me.progress, &goal) };
		self.output.result(
			&json!({
				"event": "standing",
				"witness": who,
				"block": block.number(),
				"bench": me.bench.map(|bench| match bench {
					Bench::Voters => "voters",
					Bench::Newcomers => "newcomers",
				}),
				"barred_until": me.barred_until,
				"score": score,
				"strikes": me.strikes,
				"graduated": me.graduated,
				"progress": {
					"bytes": me.progress.bytes,
					"epochs": me.progress.epochs,
					"checks": me.progress.checks,
					"value": me.progress.value.to_string(),
				},
				"goal": {
					"bytes": goal.min_bytes,
					"epochs": goal.min_epochs,
					"checks": goal.min_checks,
					"value": goal.threshold.to_string(),
				},
			}),
			format_args!("{place}, with a score of {score} and {strikes}. {way}."),
		);
		self.reported = Some(me.clone());
		Ok(())
	}

	pub fn left(&self) {
		self.output.result(&json!({ "event": "left" }), "Left the pool, and owes no seat.");
	}
}

fn describe(progress: &Progress, goal: &Graduation) -> String {
	let percent = (progress.value.saturating_mul(100) / goal.threshold.max(1)).min(100);
	format!(
		"Toward graduation: {} of {}, {} of {}, {} of {}, {percent} % of the threshold",
		HumanBytes(progress.bytes),
		HumanBytes(goal.min_bytes),
		progress.epochs,
		plural(goal.min_epochs, "epoch"),
		progress.checks,
		plural(goal.min_checks, "check"),
	)
}
