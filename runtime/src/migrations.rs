//! What a new runtime does to the state that an older one left.

use crate::AllPalletsWithSystem;
use alloc::{string::String, vec::Vec};
use frame_support::{
	storage::{storage_prefix, unhashed, with_transaction_unchecked, TransactionOutcome},
	traits::{OnGenesis, PalletsInfoAccess, STORAGE_VERSION_STORAGE_KEY_POSTFIX},
};

/// The migrations, oldest first. They run at the start of the first block after every upgrade, so
/// each must be a `VersionedMigration`, which does nothing once its pallet has the new version.
///
/// No pallet has changed its storage layout yet.
pub type Migrations = ();

sp_api::decl_runtime_apis! {
	/// Completes the metadata, which describes storage layouts but not their versions.
	pub trait StorageVersionsApi {
		/// Each pallet's name, and the storage version that its code expects.
		fn storage_versions() -> Vec<(String, u16)>;
	}
}

/// The storage versions in the code, whatever those in the state are.
pub(crate) fn storage_versions() -> Vec<(String, u16)> {
	// FRAME lists the versions of all pallets only by writing them, as it does for a new chain.
	with_transaction_unchecked(|| {
		AllPalletsWithSystem::on_genesis();
		let versions = AllPalletsWithSystem::infos().into_iter().map(|pallet| {
			let key = storage_prefix(pallet.name.as_bytes(), STORAGE_VERSION_STORAGE_KEY_POSTFIX);
			(pallet.name.into(), unhashed::get_or_default(&key))
		});
		TransactionOutcome::Rollback(versions.collect())
	})
}
