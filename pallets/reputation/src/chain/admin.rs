//! Genesis, parameters and origins.

use crate::{
	format::request::{RequestError, WebOrigin},
	parameters, BalanceOf, Config, Error, Event, GenesisConfig, Origins, Pallet, Parameters,
	Params,
};
use frame_support::{ensure, traits::Get};
use sp_runtime::traits::Zero;

impl<T: Config> From<RequestError> for Error<T> {
	fn from(error: RequestError) -> Self {
		match error {
			RequestError::Query => Self::UrlHasQuery,
			RequestError::Range => Self::BadRange,
			RequestError::NotAnOrigin => Self::OriginHasPath,
			RequestError::TooLong
			| RequestError::Scheme
			| RequestError::Host
			| RequestError::Port
			| RequestError::Path => Self::MalformedUrl,
		}
	}
}

impl<T: Config> Pallet<T> {
	/// Genesis takes the same steps as the calls, so it is held to the same rules.
	pub(crate) fn build_genesis(genesis: &GenesisConfig<T>) -> Result<(), Error<T>> {
		Self::store_parameters(&genesis.parameters)?;
		for url in &genesis.origins {
			Self::list_origin(url.as_bytes())?;
		}
		for voter in &genesis.voters {
			Self::approve(voter, true);
			Self::join(voter)?;
		}
		for agent in &genesis.agents {
			Self::insert_agent(agent.clone(), Zero::zero())?;
		}
		Ok(())
	}

	pub(crate) fn store_parameters(new: &Parameters<BalanceOf<T>>) -> Result<(), Error<T>> {
		parameters::validate::<T>(new)?;
		Params::<T>::put(new);
		Self::deposit_event(Event::ParametersSet);
		Ok(())
	}

	pub(crate) fn list_origin(url: &[u8]) -> Result<(), Error<T>> {
		let origin = WebOrigin::parse(url)?;
		let id = origin.id();
		ensure!(!Origins::<T>::contains_key(id), Error::<T>::OriginExists);
		ensure!(Origins::<T>::count() < T::MaxOrigins::get(), Error::<T>::TooManyOrigins);
		Origins::<T>::insert(id, &origin);
		Self::deposit_event(Event::OriginAdded { origin });
		Ok(())
	}

	pub(crate) fn unlist_origin(url: &[u8]) -> Result<(), Error<T>> {
		let id = WebOrigin::parse(url)?.id();
		let origin = Origins::<T>::take(id).ok_or(Error::<T>::UnknownOrigin)?;
		Self::deposit_event(Event::OriginRemoved { origin });
		Ok(())
	}
}
