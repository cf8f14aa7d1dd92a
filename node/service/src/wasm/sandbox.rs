//! A runtime from a file, with a state of its own.

use crate::client::Executor;
use codec::{Decode, Encode};
use sc_executor::{error::Error, Externalities, RuntimeVersion, RuntimeVersionOf};
use sp_core::{
	storage::Storage,
	traits::{CallContext, CodeExecutor, ReadRuntimeVersionExt, RuntimeCode, WrappedRuntimeCode},
};
use sp_io::TestExternalities;
use std::{fs, path::Path};

/// A failure, as a sentence for the operator.
pub type Result<T> = std::result::Result<T, String>;

pub struct Sandbox {
	/// The version that the file is labelled with, which is all that `set_code` looks at.
	pub version: RuntimeVersion,
	code: WrappedRuntimeCode<'static>,
	executor: Executor,
	state: TestExternalities,
}

impl Sandbox {
	/// Compiles and instantiates the file, as a node does once the file is its chain's code.
	pub fn load(file: &Path, state: Storage) -> Result<Self> {
		let shown = file.display();
		let code = fs::read(file).map_err(|error| format!("cannot read {shown}: {error}"))?;
		let executor = Executor::builder().build();
		let mut state = TestExternalities::new_with_code(&code, state);
		state.register_extension(ReadRuntimeVersionExt::new(executor.clone()));

		let code = WrappedRuntimeCode(code.into());
		let version = executor.runtime_version(&mut state.ext(), &runtime_code(&code));
		let version = version.map_err(|error| {
			format!("{shown} is damaged, or is not a runtime that this node can run: {error}")
		})?;
		Ok(Self { version, code, executor, state })
	}

	/// Whether the runtime lists the runtime API with this name.
	pub fn offers(&self, api: &str) -> bool {
		self.version.api_version(&sp_crypto_hashing::blake2_64(api.as_bytes())).is_some()
	}

	/// Calls a runtime API, within the memory that a block gets. Its writes stay in the state.
	pub fn call<R: Decode>(&mut self, method: &str, arguments: impl Encode) -> Result<R> {
		let (answer, _) = self.executor.call(
			&mut self.state.ext(),
			&runtime_code(&self.code),
			method,
			&arguments.encode(),
			CallContext::Onchain { import: false },
		);
		let answer = answer.map_err(|error| match error {
			// Without the Wasm backtrace, which would bury the cause.
			Error::AbortedDueToPanic(cause) | Error::AbortedDueToTrap(cause) => {
				format!("{method} failed: {}", cause.message)
			},
			error => format!("{method} failed: {error}"),
		})?;
		R::decode(&mut &answer[..]).map_err(|_| format!("{method} gave an unreadable answer"))
	}

	/// The root hash of the state.
	pub fn root(&mut self) -> Vec<u8> {
		self.state.ext().storage_root(self.version.state_version())
	}
}

fn runtime_code<'a>(code: &'a WrappedRuntimeCode) -> RuntimeCode<'a> {
	// The hash is the key of the executor's cache, which only ever holds this one runtime.
	RuntimeCode { code_fetcher: code, heap_pages: None, hash: Vec::new() }
}
