//! Scores, and the index that ranks them.

use crate::{
	api::Cursor,
	rules::score::{half_lives_to_zero, Level, Step},
	types::{Expiry, Score},
	AuditPoints, CheckCap, Config, Pallet, Parameters, Params, Ranking, Role, Scores,
};
use frame_support::traits::Get;

/// Agreeing receipts can earn a twentieth of the epoch's cap.
const AGREEMENT_CAP_DIVISOR: u64 = 20;

impl<T: Config> Pallet<T> {
	/// The score of `who` in `role` now.
	pub fn score(role: Role, who: &T::AccountId) -> u64 {
		Scores::<T>::get(role, who).map_or(0, |score| score.level.points(Self::decay_step()))
	}

	/// Adds as many of `points` as the epoch's cap leaves.
	pub(crate) fn gain(role: Role, who: &T::AccountId, points: u64) {
		let params = Params::<T>::get();
		Self::rescore(role, who, |score, current| {
			let (cap, now) = (params.points.epoch_cap, Self::now_u64());
			current.saturating_add(score.epoch.grant(points, cap, now, params.epoch_length))
		});
	}

	/// How many passed checks' points are the most that checks raise an agent's score to.
	pub fn check_cap() -> Option<u32> {
		CheckCap::<T>::get().unwrap_or(T::CHECK_CAP)
	}

	/// How much checks can still add to an agent's `current` score. A client chooses them, and may
	/// be the agent's owner.
	fn below_check_cap(agent: &T::AccountId, current: u64) -> u64 {
		let per_check = Params::<T>::get().points.agent;
		let cap = Self::check_cap().map(|checks| per_check.saturating_mul(checks.into()));
		cap.unwrap_or(u64::MAX).saturating_sub(current.saturating_sub(Self::audit_points(agent)))
	}

	fn audit_points(agent: &T::AccountId) -> u64 {
		AuditPoints::<T>::get(agent).map_or(0, |level| level.points(Self::decay_step()))
	}

	/// Replaces the part of an agent's score that comes from audits. Nobody chooses those, so no cap
	/// applies. The caller must set it to 0 once the agent is audited no more, which frees it.
	pub fn set_audit_points(agent: &T::AccountId, points: u64) {
		let points = if Self::is_agent(agent) { points } else { 0 };
		let before = Self::audit_points(agent);
		AuditPoints::<T>::set(agent, (points > 0).then(|| Level::new(points, Self::decay_step())));
		if points != before {
			let replace = |current: u64| current.saturating_sub(before).saturating_add(points);
			Self::rescore(Role::Agent, agent, |_, current| replace(current));
		}
	}

	/// Credits an agent for a passed check.
	pub(super) fn gain_by_check(agent: &T::AccountId) {
		let room = Self::below_check_cap(agent, Self::score(Role::Agent, agent));
		Self::gain(Role::Agent, agent, Params::<T>::get().points.agent.min(room));
	}

	/// Credits an agent for a receipt that agreed with another's. No witness has seen the body, so
	/// such gains get only a small part of the epoch's cap.
	pub(super) fn gain_by_agreement(agent: &T::AccountId) {
		let Parameters { points, epoch_length, .. } = Params::<T>::get();
		let own_cap = (points.epoch_cap / AGREEMENT_CAP_DIVISOR).max(points.agreement);
		Self::rescore(Role::Agent, agent, |score, current| {
			let (now, gain) =
				(Self::now_u64(), points.agreement.min(Self::below_check_cap(agent, current)));
			let wanted = score.agreements.grant(gain, own_cap, now, epoch_length);
			current.saturating_add(score.epoch.grant(wanted, points.epoch_cap, now, epoch_length))
		});
	}

	/// Takes away up to `points`. That makes no room under the cap.
	pub(super) fn lose(role: Role, who: &T::AccountId, points: u64) {
		Self::rescore(role, who, |_, current| current.saturating_sub(points));
	}

	/// Drops a score that is zero, once it no longer holds the cap of the current epoch.
	pub(super) fn expire_score(role: Role, who: T::AccountId) {
		let Some(score) = Scores::<T>::get(role, &who) else { return };
		let points = score.level.points(Self::decay_step());
		if points > 0 || !score.epoch.is_over(Self::now_u64()) {
			return Self::schedule_score(role, who, points);
		}
		Scores::<T>::remove(role, &who);
		Ranking::<T>::remove(role, Self::cursor(&score, &who));
	}

	pub(super) fn cursor(score: &Score, who: &T::AccountId) -> Cursor<T::AccountId> {
		Cursor { key: score.level.rank_key(), account: who.clone() }
	}

	fn decay_step() -> Step {
		Step::at(Self::now_u64(), T::HalfLife::get())
	}

	fn rescore(role: Role, who: &T::AccountId, change: impl FnOnce(&mut Score, u64) -> u64) {
		let step = Self::decay_step();
		let stored = Scores::<T>::get(role, who);
		let mut score = stored.clone().unwrap_or_default();
		let before = score.level.points(step);
		let after = change(&mut score, before);
		// Rewriting an unchanged score would round off its fraction.
		if after != before || after == 0 {
			score.level = Level::new(after, step);
		}
		match stored {
			Some(stored) => Ranking::<T>::remove(role, Self::cursor(&stored, who)),
			None => Self::schedule_score(role, who.clone(), after),
		}
		Ranking::<T>::insert(role, Self::cursor(&score, who), ());
		Scores::<T>::insert(role, who, score);
	}

	/// Each score has one expiry, set for when `points` will have decayed. A gain does not move it:
	/// the expiry finds the score alive and sets itself again.
	fn schedule_score(role: Role, who: T::AccountId, points: u64) {
		let blocks = T::HalfLife::get().saturating_mul(half_lives_to_zero(points).max(1));
		Self::schedule(Self::after(blocks), Expiry::Score(role, who));
	}
}
