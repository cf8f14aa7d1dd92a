//! What an agent announces.

use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{traits::ConstU32, BoundedVec};
use scale_info::TypeInfo;

/// The most ports that an exit can list.
pub const MAX_PORTS: u32 = 32;

/// The ed25519 key with which a hop ends its TLS sessions.
pub type TransportKey = [u8; 32];

/// A DNS name in ASCII, an IPv4 address, or an IPv6 address without brackets. The pallet checks
/// only its letters: whoever dials it must keep it from their own network.
pub type Host = BoundedVec<u8, ConstU32<253>>;

/// What a transport key signs to be announced by `agent`. Without that, anyone could list a good
/// exit's address and key as their own, and earn its score.
pub fn proof_payload(agent: &impl Encode) -> Vec<u8> {
	(b"tollfree/transport/1", agent).encode()
}

/// The destination ports that an exit serves.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Ports {
	/// All of them.
	#[codec(index = 0)]
	Any,
	/// These, in rising order.
	#[codec(index = 1)]
	Listed(BoundedVec<u16, ConstU32<MAX_PORTS>>),
}

impl Ports {
	/// These ports, given in any order, unless there are none or too many, or one is 0.
	pub fn listed(mut ports: Vec<u16>) -> Option<Self> {
		ports.sort_unstable();
		ports.dedup();
		ports.try_into().ok().map(Self::Listed).filter(Self::is_well_formed)
	}

	/// Whether `port` is among them.
	pub fn serves(&self, port: u16) -> bool {
		match self {
			Self::Any => true,
			Self::Listed(ports) => ports.contains(&port),
		}
	}

	pub(crate) fn is_well_formed(&self) -> bool {
		let Self::Listed(ports) = self else { return true };
		ports.first().is_some_and(|first| *first > 0) && ports.is_sorted_by(|one, next| one < next)
	}
}

/// What an agent does for the network.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Service {
	/// It connects to destinations on these ports, for clients that come through a relay.
	#[codec(index = 0)]
	Exit(Ports),
	/// It connects clients that are logged in to exits.
	#[codec(index = 1)]
	Relay,
}

impl Service {
	/// The service without its details.
	pub fn role(&self) -> Role {
		match self {
			Self::Exit(_) => Role::Exit,
			Self::Relay => Role::Relay,
		}
	}
}

/// One of the directory's two lists.
#[derive(
	Clone,
	Copy,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub enum Role {
	/// The exits.
	#[codec(index = 0)]
	Exit,
	/// The relays.
	#[codec(index = 1)]
	Relay,
}

/// How to reach an agent, and what for.
#[derive(
	Clone,
	Debug,
	Decode,
	DecodeWithMemTracking,
	Encode,
	Eq,
	MaxEncodedLen,
	PartialEq,
	TypeInfo
)]
pub struct Announcement {
	/// Its host.
	pub host: Host,
	/// Its TCP port.
	pub port: u16,
	/// The key that it must show there.
	pub key: TransportKey,
	/// What it serves.
	pub service: Service,
}

impl Announcement {
	/// Whether the host has only the letters of a name or an address, so that it is safe to print
	/// and cannot hold a path, a zone or a user.
	pub(crate) fn has_plain_address(&self) -> bool {
		let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b".-_:".contains(byte);
		self.port != 0 && !self.host.is_empty() && self.host.iter().all(is_plain)
	}
}
