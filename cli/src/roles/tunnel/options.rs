//! The options that make an agent a relay or an exit.

use clap::Args;
use std::net::SocketAddr;
use tollfree_client::exits::Ports;
use tollfree_tunnel::Destination;

#[derive(Args)]
pub struct TunnelOptions {
	/// Serve as an exit of the tunnel on this address and port, and announce that on the chain
	#[arg(long, value_name = "ADDR")]
	pub tunnel: Option<SocketAddr>,

	/// Where others reach the tunnel [default: the address of --tunnel]
	#[arg(long, value_name = "HOST:PORT", requires = "tunnel", value_parser = parse_address)]
	pub announce: Option<Destination>,

	/// Serve as a relay instead of an exit; the account must be bonded or approved
	#[arg(long, requires = "tunnel")]
	pub relay: bool,

	/// The destination ports that an exit serves, with commas, or `any` [default: 80,443]
	#[arg(long, value_name = "LIST|any", requires = "tunnel", value_parser = parse_ports)]
	pub ports: Option<Ports>,
}

impl TunnelOptions {
	/// The ports of an exit.
	pub fn ports(&self) -> Ports {
		let web = || Ports::Listed(sp_runtime::BoundedVec::truncate_from(vec![80, 443]));
		self.ports.clone().unwrap_or_else(web)
	}
}

fn parse_address(text: &str) -> Result<Destination, &'static str> {
	let (host, port) = text.rsplit_once(':').unwrap_or_default();
	// Without brackets, the end of an IPv6 address would pass for the port.
	let is_clear = !host.contains(':') || host.starts_with('[');
	let address = port.parse().ok().filter(|_| is_clear).and_then(|it| Destination::new(host, it));
	address.ok_or("write a host and a port, like exit.example.org:4433 or [2001:db8::1]:4433")
}

fn parse_ports(text: &str) -> Result<Ports, &'static str> {
	if text == "any" {
		return Ok(Ports::Any);
	}
	let ports = text.split(',').map(|port| port.trim().parse().ok()).collect::<Option<_>>();
	ports
		.and_then(Ports::listed)
		.ok_or("write `any`, or up to 32 ports from 1 to 65535, like 80,443")
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn an_address_needs_a_host_and_a_port() {
		for good in ["exit.example.org:4433", "192.0.2.1:1", "[2001:db8::1]:65535"] {
			assert_eq!(parse_address(good).map(|it| it.to_string()).as_deref(), Ok(good));
		}
		for bad in ["", "host", "host:", ":80", "host:0", "host:65536", "2001:db8::1:80", "a b:80"]
		{
			assert!(parse_address(bad).is_err(), "{bad}");
		}
	}

	#[test]
	fn ports_are_a_short_list_or_any() {
		assert_eq!(parse_ports("any"), Ok(Ports::Any));
		assert_eq!(parse_ports("443, 80,443").ok(), Ports::listed(vec![80, 443]));
		let many = (1..=33).map(|port| port.to_string()).collect::<Vec<_>>().join(",");
		for bad in ["", "0", "80,", "80-90", "65536", "any,80", &many] {
			assert!(parse_ports(bad).is_err(), "{bad}");
		}
	}
}
