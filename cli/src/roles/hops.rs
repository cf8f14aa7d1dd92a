//! The chain's listings and logins, in the tunnel's terms.

use std::sync::{Arc, PoisonError, RwLock};
use tollfree_client::{
	exits::{self, Listing, Service},
	login_key::Login,
};
use tollfree_tunnel::{Answer, Credential, Hop, Offer, Ports};

/// How to reach the agent.
pub fn hop(listing: &Listing) -> Hop {
	let announcement = &listing.announcement;
	Hop {
		account: listing.account.clone(),
		host: String::from_utf8_lossy(&announcement.host).into_owned(),
		port: announcement.port,
		key: announcement.key,
	}
}

/// What the agent offers, unless it is a relay.
pub fn offer(listing: &Listing) -> Option<Offer> {
	let Service::Exit(served) = &listing.announcement.service else { return None };
	Some(Offer { hop: hop(listing), ports: ports(served), score: listing.standing.score })
}

pub fn ports(ports: &exits::Ports) -> Ports {
	match ports {
		exits::Ports::Any => Ports::Any,
		exits::Ports::Listed(ports) => Ports::Listed(ports.to_vec()),
	}
}

/// The login that a client shows to relays. It can be replaced while the client runs.
pub struct CurrentLogin(RwLock<Login>);

impl CurrentLogin {
	pub fn get(&self) -> Login {
		self.0.read().unwrap_or_else(PoisonError::into_inner).clone()
	}

	pub fn set(&self, login: Login) {
		*self.0.write().unwrap_or_else(PoisonError::into_inner) = login;
	}
}

impl Credential for CurrentLogin {
	fn answer(&self, service: &str, challenge: &str) -> Option<Answer> {
		let login = self.get();
		let signature = login.answer(service, challenge);
		Some(Answer { account: login.account().clone(), key: login.key(), signature })
	}
}

pub fn credential(login: Login) -> Arc<CurrentLogin> {
	Arc::new(CurrentLogin(RwLock::new(login)))
}
