//! The options that every command takes, and what they open.

use crate::output::Output;
use clap::{Args, ValueHint};
use sp_core::H256;
use std::path::PathBuf;
use tollfree_client::{Chain, DataDir, Error, Key, Kind, Result};

/// The global options. There is no `Debug`, because one of them is a secret.
#[derive(Args, Clone)]
#[command(next_help_heading = "Global options")]
pub struct Context {
	/// The node's WebSocket address
	// The id differs from the flag so that a command can have an argument named `url`.
	#[arg(
		id = "node_url",
		long = "url",
		global = true,
		env = "TOLLFREE_URL",
		hide_env_values = true,
		value_name = "URL",
		default_value = "ws://127.0.0.1:9944"
	)]
	pub url: String,

	/// Refuse any chain but the one with this genesis hash
	#[arg(long, global = true, env = "TOLLFREE_GENESIS", value_name = "HASH")]
	pub genesis: Option<H256>,

	/// The account's secret URI, such as //Student1; other users can see a command line, so keep
	/// a real key in a key file
	#[arg(long, global = true, env = "TOLLFREE_SURI", hide_env_values = true)]
	suri: Option<String>,

	/// The file that holds the account's secret URI; overrides --suri [default: `key` in the data
	/// folder]
	#[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
	key_file: Option<PathBuf>,

	/// The folder for keys and work in progress [default: `tollfree` in your data folder]
	#[arg(
		long,
		global = true,
		env = "TOLLFREE_DATA_DIR",
		value_name = "DIR",
		value_hint = ValueHint::DirPath
	)]
	data_dir: Option<PathBuf>,

	/// Print the result, or the error, as one JSON object
	#[arg(long, global = true)]
	json: bool,
}

impl Context {
	/// Where results and progress go.
	pub fn output(&self) -> Output {
		Output { json: self.json }
	}

	/// Opens the data folder, creating it if need be.
	pub fn data(&self) -> Result<DataDir> {
		let default = || dirs::data_dir().map(|folder| folder.join("tollfree"));
		DataDir::open(self.data_dir.clone().or_else(default).ok_or_else(|| {
			Error::new(Kind::Key, "This user has no home folder; name a folder with --data-dir.")
		})?)
	}

	/// The key file: the one named, or the one in the data folder.
	pub fn key_file(&self) -> Result<PathBuf> {
		match &self.key_file {
			Some(path) => Ok(path.clone()),
			None => Ok(self.data()?.path("key")),
		}
	}

	/// Whether a secret URI takes the place of the key file.
	pub fn uses_suri(&self) -> bool {
		self.key_file.is_none() && self.suri.is_some()
	}

	/// Whether a key was named, or else the data folder has one.
	pub fn expects_key(&self) -> Result<bool> {
		Ok(self.suri.is_some() || self.key_file.is_some() || self.key_file()?.exists())
	}

	/// The account's key.
	pub fn key(&self) -> Result<Key> {
		match (&self.key_file, &self.suri) {
			(None, Some(suri)) => Key::from_suri(suri),
			_ => Key::read(&self.key_file()?),
		}
	}

	/// Connects to the node. Call it again to reconnect.
	pub async fn connect(&self) -> Result<Chain> {
		let chain = Chain::connect(&self.url).await?;
		match self.genesis {
			Some(wanted) if wanted != chain.genesis() => Err(Error::new(
				Kind::WrongChain,
				format!(
					"The node at {} serves the chain with genesis {:?}, not the one that --genesis \
					 names; point --url at a node of that chain.",
					chain.url(),
					chain.genesis()
				),
			)),
			_ => Ok(chain),
		}
	}
}
