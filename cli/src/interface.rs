//! `tollfree interface`, a hidden command: the parts of the interface that no metadata holds, read
//! from the code that defines them. `scripts/interface` records them.

use clap::{Arg, ArgAction, Command, ValueEnum};
use codec::Decode;
use pallet_bandwidth_reputation::SeatRefusal;
use pallet_fee_waiver::Reason;
use pallet_login_gate::Refusal;
use serde_json::{json, Map, Value};
use sp_runtime::transaction_validity::InvalidTransaction;
use std::fmt::Debug;
use tollfree_client::Kind;

/// The command line `root`, the exit codes and the pool's error codes.
pub fn describe(mut root: Command) -> Value {
	root.build();
	let exit_code = |kind: &Kind| json!({ "kind": kind, "code": *kind as u8 });
	json!({
		"command": command(&root),
		"exit_codes": Kind::value_variants().iter().map(exit_code).collect::<Value>(),
		"pool_codes": {
			"Exits": pool_codes(pallet_exits::Refusal::from_code),
			"FeeWaiver": pool_codes(Reason::from_code),
			"LoginGate": pool_codes(|code| Refusal::decode(&mut &[code][..]).ok()),
			"Reputation": pool_codes(SeatRefusal::from_code),
			"Sponsors": pool_codes(pallet_sponsors::Refusal::from_code),
		},
	})
}

/// What the pool answers for each variant of a one-byte enum.
fn pool_codes<T: Debug + Into<InvalidTransaction>>(variant: impl Fn(u8) -> Option<T>) -> Value {
	let answer = |cause: T| (format!("{cause:?}"), format!("{:?}", cause.into()).into());
	(0..=u8::MAX).filter_map(variant).map(answer).collect::<Map<_, _>>().into()
}

fn command(model: &Command) -> Value {
	let groups = model.get_groups().map(|group| {
		json!({
			"members": group.get_args().map(|id| id.as_str()).collect::<Value>(),
			"required": group.is_required_set(),
			"exclusive": !group.clone().is_multiple(),
		})
	});
	let subcommands =
		model.get_subcommands().filter(|it| !it.is_hide_set() && it.get_name() != "help");
	json!({
		"names": std::iter::once(model.get_name()).chain(model.get_all_aliases()).collect::<Value>(),
		"needs_subcommand": model.is_subcommand_required_set(),
		"arguments": model.get_arguments().map(|it| argument(model, it)).collect::<Value>(),
		"groups": groups.collect::<Value>(),
		"subcommands": subcommands.map(command).collect::<Value>(),
	})
}

fn argument(owner: &Command, model: &Arg) -> Value {
	let longs = model.get_long().into_iter().chain(model.get_all_aliases().unwrap_or_default());
	let shorts =
		model.get_short().into_iter().chain(model.get_all_short_aliases().unwrap_or_default());
	let flags = longs.map(|name| format!("--{name}")).chain(shorts.map(|name| format!("-{name}")));
	let count = model.get_num_args().unwrap_or_default();
	let appends = matches!(model.get_action(), ArgAction::Append | ArgAction::Count);
	let choices = model.get_possible_values();
	let conflicts = owner.get_arg_conflicts_with(model);
	json!({
		"id": model.get_id().as_str(),
		"flags": flags.collect::<Value>(),
		"position": model.get_index(),
		"value_name": model.get_value_names().and_then(<[_]>::first).map(|name| name.as_str()),
		"global": model.is_global_set(),
		"required": model.is_required_set(),
		"takes_value": count.takes_values(),
		"repeats": appends || count.max_values() > 1,
		"delimiter": model.get_value_delimiter(),
		"choices": choices.iter().flat_map(|it| it.get_name_and_aliases()).collect::<Value>(),
		"defaults": model.get_default_values().iter().map(|it| it.to_str()).collect::<Value>(),
		"env": model.get_env().and_then(|name| name.to_str()),
		"conflicts": conflicts.iter().map(|it| it.get_id().as_str()).collect::<Value>(),
	})
}
