//! The pallet alone, on a waiver that only keeps groups and places.

mod groups;
mod invitations;
mod mock;
mod sequences;
mod waiver;
