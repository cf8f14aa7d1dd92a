//! Members, a manager and the administrator act in seeded sequences, beside a model that keeps every
//! transaction and shares no arithmetic with the pallet.

use crate::{harness::*, properties::for_all};
use pallet_fee_waiver::{Call, Groups, Overrides};
use proptest::{collection::vec, prelude::*};
use std::{cell::RefCell, collections::BTreeMap};

const MANAGER: u64 = PAYER;
const GROUPS: [&str; 3] = ["long", "short", "busy"];

#[derive(Clone, Debug)]
enum Step {
	Wait(u32),
	Burst(usize),
	/// One transaction in every block, for so many blocks.
	Pace(u32),
	Pass,
	Leave,
	/// The manager removes the account and admits it to this group.
	Shuffle(usize),
	Admit(usize),
	Remove,
	Override(Option<Policy>),
	Expire(u32),
	ChangePolicy(usize, Policy),
}

fn limited(transactions: u32, window: Window, penalty: Penalty) -> Policy {
	Policy { window, penalty, ..policy(transactions) }
}

fn policies() -> impl Strategy<Value = Policy> {
	let window =
		prop_oneof![(2..70u32).prop_map(Window::Fixed), (2..70u32).prop_map(Window::Sliding)];
	let penalty =
		prop::sample::select(vec![Penalty::None, Penalty::SharedReset, Penalty::Fixed(2)]);
	(1..60u32, window, penalty).prop_map(|(count, window, penalty)| limited(count, window, penalty))
}

fn steps() -> impl Strategy<Value = Step> {
	let group = || 0..GROUPS.len();
	prop_oneof![
		4 => (1..12u32).prop_map(Step::Wait),
		8 => (1..8usize).prop_map(Step::Burst),
		2 => (10..130u32).prop_map(Step::Pace),
		1 => Just(Step::Pass),
		1 => Just(Step::Leave),
		6 => group().prop_map(Step::Shuffle),
		2 => group().prop_map(Step::Admit),
		1 => Just(Step::Remove),
		2 => prop::option::of(policies()).prop_map(Step::Override),
		1 => (1..200u32).prop_map(Step::Expire),
		1 => (group(), policies()).prop_map(|(group, policy)| Step::ChangePolicy(group, policy)),
	]
}

fn counts(window: Window, sent: u32) -> bool {
	match window {
		Window::Fixed(length) => sent / length == now() / length,
		Window::Sliding(length) => now() - sent < length,
	}
}

/// One account, as it should be.
#[derive(Default)]
struct Model {
	/// Each free transaction's block, with the window that it was sent in and those that the
	/// administrator has given a group since. It may be forgotten once it has left any of these.
	sent: Vec<(u32, Vec<Window>)>,
	own_policy: Option<Policy>,
	expiry: Option<u32>,
}

/// How often each thing happened, good or bad.
type Tally = BTreeMap<&'static str, u32>;

const OVER_QUOTA: &str = "more than the quota";
const FRAMED: &str = "punished within the quota";
const UNDONE: &str = "the administrator's terms undone";

/// Whether a call of the manager's succeeds.
fn manage(call: Call<Test>) -> bool {
	Executive::apply_extrinsic(sign(MANAGER, call.into())).unwrap().is_ok()
}

impl Model {
	fn send(&mut self, who: u64, tally: &mut Tally) {
		let Some(membership) = FeeWaiver::membership(&who) else { return };
		let group = Groups::<Test>::get(membership.group.unwrap()).unwrap();
		let policy = Overrides::<Test>::get(who).or(group.policy).unwrap();
		System::reset_events();
		let outcome = send(who, remark());

		let in_window = |(block, _): &&(u32, Vec<Window>)| counts(policy.window, *block);
		let remembered =
			|(block, windows): &&(u32, Vec<Window>)| windows.iter().all(|it| counts(*it, *block));
		let at_most = self.sent.iter().filter(in_window).count() as u32;
		let at_least = self.sent.iter().filter(in_window).filter(remembered).count() as u32;

		let offended = (System::events().iter())
			.any(|it| matches!(it.event, RuntimeEvent::FeeWaiver(Event::Suspended { .. })));
		let mut note = |what| *tally.entry(what).or_default() += 1;
		if outcome == Free {
			note(if at_least < policy.quota.transactions { "free" } else { OVER_QUOTA });
			self.sent.push((now(), vec![policy.window]));
		} else if offended {
			note(if at_most < policy.quota.transactions { FRAMED } else { "offence" });
		}
	}

	fn act(&mut self, who: u64, step: &Step, tally: &mut Tally) {
		let group = |index: usize| Some(name(GROUPS[index]));
		match step {
			Step::Wait(blocks) => advance(*blocks),
			Step::Burst(count) => (0..*count).for_each(|_| self.send(who, tally)),
			Step::Pace(blocks) => (0..*blocks).for_each(|_| {
				self.send(who, tally);
				advance(1);
			}),
			Step::Pass => _ = send(who, pass("puzzle")),
			Step::Leave => _ = FeeWaiver::leave(RuntimeOrigin::signed(who)),
			Step::Shuffle(to) => {
				manage(Call::remove { who });
				if manage(Call::admit { who, group: group(*to) }) {
					*tally.entry("move").or_default() += 1;
				}
			},
			Step::Admit(to) => {
				let held = FeeWaiver::membership(&who);
				assert_ok!(FeeWaiver::admit(root(), who, group(*to)));
				if held.as_ref().is_none_or(|held| held.group != group(*to)) {
					self.expiry = None;
				}
				if held.is_none() {
					assert_ok!(FeeWaiver::set_override(root(), who, self.own_policy.clone()));
				}
			},
			Step::Remove if FeeWaiver::remove(root(), who).is_ok() => {
				(self.own_policy, self.expiry) = (None, None);
			},
			Step::Override(own) if FeeWaiver::set_override(root(), who, own.clone()).is_ok() => {
				self.own_policy = own.clone();
			},
			Step::Expire(after)
				if FeeWaiver::set_expiry(root(), who, Some(now() + after)).is_ok() =>
			{
				self.expiry = Some(now() + after);
			},
			Step::ChangePolicy(index, policy) => {
				let (group, policy) = (name(GROUPS[*index]), Some(policy.clone()));
				assert_ok!(FeeWaiver::update_group(root(), group, policy, 9, Some(MANAGER)));
			},
			Step::Remove | Step::Override(_) | Step::Expire(_) => {},
		}
	}

	fn check_terms(&mut self, who: u64, tally: &mut Tally) {
		if !Accounts::<Test>::contains_key(who) {
			(self.own_policy, self.expiry) = (None, self.expiry.filter(|at| *at > now()));
		}
		let Some(membership) = FeeWaiver::membership(&who) else { return };
		let own_policy = Overrides::<Test>::get(who);
		if (membership.expires_at, &own_policy) != (self.expiry, &self.own_policy) {
			*tally.entry(UNDONE).or_default() += 1;
			(self.expiry, self.own_policy) = (membership.expires_at, own_policy);
		}
	}
}

fn play(script: Vec<(bool, Step)>, tally: &mut Tally) {
	with_policy(policy(1), || {
		let policies = [
			limited(5, Window::Sliding(150), Penalty::Fixed(3)),
			limited(5, Window::Sliding(2), Penalty::SharedReset),
			limited(66, Window::Sliding(60), Penalty::Fixed(3)),
		];
		for (group, policy) in GROUPS.into_iter().zip(policies) {
			assert_ok!(FeeWaiver::create_group(
				root(),
				name(group),
				Some(policy),
				9,
				Some(MANAGER)
			));
		}
		let mut models = [POOR, RICH].map(|who| (who, Model::default()));
		for (who, _) in &models {
			assert_ok!(FeeWaiver::admit(root(), *who, Some(name("busy"))));
		}

		for (is_rich, step) in script {
			let (who, model) = &mut models[usize::from(is_rich)];
			model.act(*who, &step, tally);
			for (who, model) in &mut models {
				model.check_terms(*who, tally);
				if let Step::ChangePolicy(_, policy) = &step {
					model.sent.iter_mut().for_each(|(_, windows)| windows.push(policy.window));
				}
			}
			FeeWaiver::do_try_state().unwrap();
		}
	});
}

#[test]
fn nobody_gets_more_than_the_quota_nobody_within_it_is_punished_and_terms_stand() {
	let tally = RefCell::new(Tally::new());
	let scripts = vec((prop::bool::weighted(0.25), steps()), 10..60);
	for_all(120, scripts, |script| play(script, &mut tally.borrow_mut()));
	let tally = tally.into_inner();
	assert!([OVER_QUOTA, FRAMED, UNDONE].iter().all(|it| !tally.contains_key(it)), "{tally:?}");
	assert!(tally["free"] > 5_000 && tally["offence"] > 100 && tally["move"] > 300, "{tally:?}");
}
