//! The reputation pallet, in a runtime that has only it and balances.

mod agents;
mod draws;
mod formats;
mod governance;
mod graduation;
mod leftovers;
mod mock;
mod opening;
mod passes;
mod ranking;
mod rules;
mod simulation;
mod stage;
mod verdicts;
mod witnesses;
