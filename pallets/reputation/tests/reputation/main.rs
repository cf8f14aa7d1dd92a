//! The reputation pallet, in a runtime that has only it and balances.

mod agents;
mod draws;
mod formats;
mod framing;
mod governance;
mod graduation;
mod leftovers;
mod mock;
mod opening;
mod passes;
mod queue;
mod ranking;
mod rules;
mod seats;
mod simulation;
mod slipping;
mod stage;
mod verdicts;
mod witnesses;
