//! The RPC methods beyond those that every node has: nonces, fee quotes, BABE and GRANDPA.

use crate::{
	parts::{Chain, Services},
	types::Block,
};
use jsonrpsee::RpcModule;
use pallet_transaction_payment_rpc::{TransactionPayment, TransactionPaymentApiServer};
use sc_consensus_babe_rpc::{Babe, BabeApiServer};
use sc_consensus_grandpa::{FinalityProofProvider, SharedVoterState};
use sc_consensus_grandpa_rpc::{Grandpa, GrandpaApiServer};
use sc_service::Error;
use std::sync::Arc;
use substrate_frame_rpc_system::{System, SystemApiServer};

type Builder = Box<dyn Fn(Arc<dyn sp_core::traits::SpawnNamed>) -> Result<RpcModule<()>, Error>>;

/// Returns what the service calls to get the methods for each of its servers.
pub fn builder(chain: &Chain, services: &Services, voter_state: SharedVoterState) -> Builder {
	let (client, pool) = (chain.client.clone(), services.pool.clone());
	let (babe_worker, keystore) = (services.babe_worker.clone(), services.keystore.clone());
	let select_chain = services.select_chain.clone();
	let authorities = services.grandpa_link.shared_authority_set().clone();
	let justifications = services.grandpa_link.justification_stream();
	let proofs =
		FinalityProofProvider::new_for_service(chain.backend.clone(), Some(authorities.clone()));

	Box::new(move |executor| {
		let babe =
			Babe::new(client.clone(), babe_worker.clone(), keystore.clone(), select_chain.clone());
		let grandpa = Grandpa::<_, _, Block, _>::new(
			executor,
			authorities.clone(),
			voter_state.clone(),
			justifications.clone(),
			proofs.clone(),
		);
		let groups: [jsonrpsee::Methods; 4] = [
			System::new(client.clone(), pool.clone()).into_rpc().into(),
			TransactionPayment::new(client.clone()).into_rpc().into(),
			babe.into_rpc().into(),
			grandpa.into_rpc().into(),
		];
		let mut module = RpcModule::new(());
		for methods in groups {
			module.merge(methods).map_err(|error| Error::Application(error.into()))?;
		}
		Ok(module)
	})
}
