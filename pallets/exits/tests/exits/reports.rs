//! Reports, and what they do to standings.

use crate::mock::*;
use frame_support::{dispatch::DispatchClass, weights::Weight};
use pallet_exits::{
	Outcome::{Failure, Success, Void},
	Refusal, Sampled, Standing, MAX_SCORE,
};

#[test]
fn audits_rank_the_exits_and_the_runtime_hears_of_it() {
	run(|| {
		let [honest, slow, broken] = list_exits(3)[..] else { unreachable!() };
		audit(1..5, |_, exit| match exit {
			_ if exit == honest => Success { speed: 5 * CAP },
			_ if exit == slow => Success { speed: CAP / 4 },
			_ => Failure,
		});
		let full =
			Standing { samples: 4, successes: 4, speed: 5 * CAP, score: MAX_SCORE, ranked: true };
		assert_eq!(standing(honest), full);
		assert_eq!(standing(slow).score, MAX_SCORE / 4);
		assert!(standing(broken).ranked && !standing(broken).drawable());

		go_to(now() + 2 * LENGTH);
		let mut told = Scores::get();
		told.sort();
		assert_eq!(told, [(honest, MAX_SCORE), (slow, MAX_SCORE / 4), (broken, 0)]);
		assert!(events().contains(&Event::Scored { exit: honest, standing: full }));
		assert!(Struck::get().is_empty());
	});
}

#[test]
fn a_report_is_refused_unless_it_is_the_one_that_is_owed() {
	run(|| {
		list_exits(2);
		accepted(3, commit(3, 0));
		let early = Call::report { round: 0, secret: secret(3, 0), outcomes: Default::default() };
		refused(3, early, Refusal::TooEarly);
		let round = start_round([1, 2]);
		let good = |voter| report(voter, &round, vec![FAST, Void]);
		go_to(round.ends_at - 1);
		refused(1, good(1), Refusal::TooEarly);

		go_to(round.ends_at);
		refused(4, good(4), Refusal::NothingOwed);
		refused(1, good(2), Refusal::WrongSecret);
		refused(1, report(1, &round, vec![FAST]), Refusal::WrongCount);
		refused(1, report(1, &round, vec![FAST; 3]), Refusal::WrongCount);
		refused(1, report(1, &round, vec![Void; 2]), Refusal::TooManyVoids);
		assert!(accepted(1, good(1)));
		refused(1, good(1), Refusal::NothingOwed);

		go_to(round.closes_at - 1);
		assert_eq!(Exits::check_pass(&2, &good(2)).unwrap().unwrap().longevity, 1);
		// As in the pool, where no hook has run.
		System::set_block_number(round.closes_at.into());
		refused(2, good(2), Refusal::TooLate);
	});
}

#[test]
fn a_void_leaves_no_sample() {
	run(|| {
		list_exits(1);
		audit(1..5, |voter, _| if voter == 1 { Void } else { FAST });
		assert_eq!((standing(EXIT).samples, standing(EXIT).score), (3, MAX_SCORE));
	});
}

#[test]
fn one_voter_is_one_sample_and_samples_age_out() {
	run(|| {
		list_exits(1);
		for _ in 0..3 {
			audit(1..3, |_, _| Failure);
		}
		assert_eq!((standing(EXIT).samples, standing(EXIT).ranked), (2, false));
		audit(1..4, |_, _| FAST);
		assert_eq!((standing(EXIT).samples, standing(EXIT).score), (3, MAX_SCORE));

		go_to(now() + PARAMETERS.sample_lifetime);
		assert_eq!(standing(EXIT), Standing::default());
		assert_eq!(Scores::get().last(), Some(&(EXIT, 0)));
		assert!(Sampled::<Test>::get(EXIT).counted.is_empty());
	});
}

#[test]
fn colluders_gain_nothing_by_reporting_first_or_last() {
	let outcome = |colluders_first: bool| {
		run_with(pallet_exits::Parameters { round_length: 30, ..PARAMETERS }, || {
			list_exits(1);
			let round = start_round(1..401);
			go_to(round.ends_at);
			let (colluders, honest) = (1..81, 81..401);
			let order: Vec<_> = match colluders_first {
				true => colluders.chain(honest).collect(),
				false => honest.chain(colluders).collect(),
			};
			for voter in order {
				assert_eq!(standing(EXIT).samples, 0);
				report_by(voter, &round, |_| if voter < 81 { FAST } else { Failure });
			}
			standing(EXIT)
		})
	};
	for standing in [outcome(true), outcome(false)] {
		assert!(standing.samples == 64 && standing.successes < 24, "{standing:?}");
	}
}

#[test]
fn a_withheld_report_is_a_strike_and_only_delays_the_others() {
	run(|| {
		list_exits(1);
		let round = start_round(1..5);
		go_to(round.ends_at);
		(1..4).for_each(|voter| report_by(voter, &round, |_| FAST));
		go_to(round.closes_at - 1);
		assert_eq!((standing(EXIT).samples, Struck::get()), (0, vec![]));
		go_to(round.closes_at);
		assert_eq!((standing(EXIT).samples, Struck::get()), (3, vec![4]));
		assert!(events().contains(&Event::ReportWithheld { round: 0, voter: 4, excused: false }));
	});
}

#[test]
fn full_blocks_excuse_a_report_only_if_they_were_most_of_its_time() {
	for (full_blocks, struck) in [(LENGTH / 2, vec![1]), (LENGTH / 2 + 1, vec![])] {
		run(|| {
			list_exits(1);
			let round = start_round([1]);
			go_to(round.closes_at - full_blocks);
			frame_system::BlockWeight::<Test>::mutate(|it| {
				it.set(Weight::MAX, DispatchClass::Normal)
			});
			go_to(round.closes_at);
			assert_eq!(Struck::get(), struck);
			let excused = struck.is_empty();
			assert!(events().contains(&Event::ReportWithheld { round: 0, voter: 1, excused }));
		});
	}
}

#[test]
fn a_voter_that_lost_its_vote_can_report_and_has_no_say() {
	run(|| {
		list_exits(1);
		let round = start_round([1]);
		Expelled::set([1].into());
		go_to(round.ends_at);
		report_by(1, &round, |_| Failure);
		go_to(round.closes_at + 1);
		assert_eq!((standing(EXIT).samples, Struck::get()), (0, vec![]));
	});
}

#[test]
fn one_outage_is_one_strike_and_the_voter_can_start_again() {
	run(|| {
		list_exits(1);
		let rounds = [start_round([1]), start_round([1])];
		go_to(rounds[0].closes_at - 5);
		accepted(1, commit(1, 2));
		go_to(rounds[0].closes_at - 1);
		accepted(1, commit(1, 3));
		go_to(rounds[0].closes_at);
		refused(1, report(1, &rounds[1], vec![FAST]), Refusal::NothingOwed);
		go_to(now() + 5 * LENGTH);
		assert_eq!(Struck::get(), [1]);

		audit(1..2, |_, _| FAST);
		assert_eq!(standing(EXIT).samples, 1);
	});
}
