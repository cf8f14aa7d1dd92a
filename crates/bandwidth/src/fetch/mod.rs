//! Fetching a URL that a stranger chose, as agents and witnesses do.
//!
//! A fetch yields either the exact bytes of one reply or a [`FetchError`]. Whatever could make two
//! honest downloads of one file differ (a redirect, an encoding, a cut, an ignored range) is an
//! error, because a difference is what convicts an agent.

mod error;
mod guard;
mod reply;

pub(crate) use error::root_cause;
pub use error::FetchError;
pub use guard::{is_public, Resolver, SystemResolver};

use crate::stillness::Reply;
use axum::body::Bytes;
use guard::Guard;
use reqwest::{header, Certificate, Client, Proxy, Response};
use std::{
	future::Future,
	net::SocketAddr,
	ops::RangeInclusive,
	sync::Arc,
	time::{Duration, SystemTime},
};
use tokio::time::{timeout_at, Instant};
use url::{Host, Url};

/// Agents and witnesses introduce themselves alike, so that an origin answers them alike.
const USER_AGENT: &str = "tollfree";

/// An audit must not name itself to the exit. This is a common client that also wants no encoding.
const COMMON_USER_AGENT: &str = "Wget/1.21.3";

/// Bounds on one download.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
	/// The longest body.
	pub max_bytes: u64,
	/// The longest time from the request to the last byte.
	pub max_time: Duration,
	/// The longest wait for the next byte.
	pub max_stall: Duration,
}

/// How a [`Fetcher`] behaves.
#[derive(Clone, Debug)]
pub struct Settings {
	/// Bounds on each download.
	pub limits: Limits,
	/// Whether to connect to addresses that are not public.
	pub allow_private: bool,
	/// PEM certificates to trust besides the system's.
	pub extra_roots: Option<Vec<u8>>,
}

/// Why an HTTP client could not be made.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
	/// The extra roots are not PEM certificates.
	#[error("the CA file holds no PEM certificate")]
	NoCertificate,
	/// The TLS library refused its configuration.
	#[error("TLS could not be set up: {0}")]
	Tls(String),
}

/// Finishes an HTTP client that goes straight to its host, once, and leaves replies as they are.
pub(crate) fn direct_client(
	builder: reqwest::ClientBuilder,
	extra_roots: Option<&[u8]>,
) -> Result<Client, SetupError> {
	plain_client(builder.no_proxy().user_agent(USER_AGENT), extra_roots)
}

fn plain_client(
	builder: reqwest::ClientBuilder,
	extra_roots: Option<&[u8]>,
) -> Result<Client, SetupError> {
	let mut builder = builder
		.redirect(reqwest::redirect::Policy::none())
		.retry(reqwest::retry::never())
		.no_gzip()
		.no_brotli()
		.no_zstd()
		.no_deflate()
		.http1_only()
		.pool_max_idle_per_host(0);
	if let Some(pem) = extra_roots {
		let roots = Certificate::from_pem_bundle(pem).unwrap_or_default();
		if roots.is_empty() {
			return Err(SetupError::NoCertificate);
		}
		builder = roots.into_iter().fold(builder, |all, root| all.add_root_certificate(root));
	}
	builder.build().map_err(|error| SetupError::Tls(root_cause(&error)))
}

/// Makes guarded, bounded GET requests. Clones share their TLS set-up.
#[derive(Clone)]
pub struct Fetcher {
	client: Client,
	guard: Guard,
	limits: Limits,
}

impl Fetcher {
	/// A fetcher that asks `resolver` for every address.
	pub fn new(settings: &Settings, resolver: Arc<dyn Resolver>) -> Result<Self, SetupError> {
		let guard = Guard { resolver, allow_private: settings.allow_private };
		let builder = Client::builder().dns_resolver(Arc::new(guard.clone()));
		let client = direct_client(builder, settings.extra_roots.as_deref())?;
		Ok(Self { client, guard, limits: settings.limits })
	}

	/// A fetcher for audits, which goes through the HTTP proxy at `proxy` if there is one.
	pub(crate) fn incognito(
		settings: &Settings,
		resolver: Arc<dyn Resolver>,
		proxy: Option<SocketAddr>,
	) -> Result<Self, SetupError> {
		let guard = Guard { resolver, allow_private: settings.allow_private };
		let mut builder = (Client::builder().dns_resolver(Arc::new(guard.clone())).no_proxy())
			.user_agent(COMMON_USER_AGENT)
			.http1_title_case_headers();
		if let Some(proxy) = proxy {
			let proxy = Proxy::all(format!("http://{proxy}"));
			builder = builder.proxy(proxy.map_err(|error| SetupError::Tls(root_cause(&error)))?);
		}
		let client = plain_client(builder, settings.extra_roots.as_deref())?;
		Ok(Self { client, guard, limits: settings.limits })
	}

	/// The same fetcher with other limits.
	pub(crate) fn limited(&self, limits: Limits) -> Self {
		Self { limits, ..self.clone() }
	}

	/// The bounds on each download.
	pub fn limits(&self) -> Limits {
		self.limits
	}

	/// The same fetcher with a byte limit of at most `max_bytes`.
	pub fn at_most(&self, max_bytes: u64) -> Self {
		let limits = Limits { max_bytes: max_bytes.min(self.limits.max_bytes), ..self.limits };
		Self { limits, ..self.clone() }
	}

	/// Requests `url`, or the bytes `range` of it, and returns once the reply's head is accepted.
	pub async fn get(
		&self,
		url: &str,
		range: Option<RangeInclusive<u64>>,
	) -> Result<Download, FetchError> {
		let url = parse_url(url)?;
		// An address in the URL never reaches the resolver.
		match url.host() {
			Some(Host::Ipv4(address)) => self.guard.admit(address.into())?,
			Some(Host::Ipv6(address)) => self.guard.admit(address.into())?,
			Some(Host::Domain(_)) | None => {},
		}
		let mut request = self.client.get(url).header(header::ACCEPT_ENCODING, "identity");
		if let Some(range) = &range {
			if range.is_empty() {
				return Err(FetchError::BadUrl("its byte range ends before it starts".into()));
			}
			let bytes = format!("bytes={}-{}", range.start(), range.end());
			request = request.header(header::RANGE, bytes);
		}

		let clock = Clock::start(self.limits);
		let response = clock.wait(request.send()).await?.map_err(FetchError::from_request)?;
		let length = reply::accept(response.status(), response.headers(), range)?;
		let max_bytes = self.limits.max_bytes;
		if length.is_some_and(|length| length > max_bytes) {
			return Err(FetchError::TooLarge(max_bytes));
		}
		Ok(Download { response, began: SystemTime::now(), length, received: 0, clock })
	}
}

/// Parses an HTTP or HTTPS URL that carries no credentials.
pub fn parse_url(url: &str) -> Result<Url, FetchError> {
	let url = Url::parse(url).map_err(|error| FetchError::BadUrl(error.to_string()))?;
	if !matches!(url.scheme(), "http" | "https") {
		return Err(FetchError::BadUrl("it must start with http:// or https://".into()));
	}
	if !url.username().is_empty() || url.password().is_some() {
		return Err(FetchError::BadUrl("it must not hold a user name or password".into()));
	}
	Ok(url)
}

/// A reply whose body is still to be read.
pub struct Download {
	response: Response,
	began: SystemTime,
	length: Option<u64>,
	received: u64,
	clock: Clock,
}

impl Download {
	/// The reply's HTTP status.
	pub fn status(&self) -> u16 {
		self.response.status().as_u16()
	}

	/// The reply's head.
	pub fn head(&self) -> Reply<'_> {
		let (path, headers) = (self.response.url().path(), self.response.headers());
		Reply { path, status: self.status(), headers, received: self.began }
	}

	/// The time since the request was sent.
	pub(crate) fn elapsed(&self) -> Duration {
		self.clock.started.elapsed()
	}

	/// The body's length, if the origin announced it.
	pub fn length(&self) -> Option<u64> {
		self.length
	}

	/// The next piece of the body. `None` means that the body is whole.
	pub async fn piece(&mut self) -> Result<Option<Bytes>, FetchError> {
		let piece = self.clock.wait(self.response.chunk()).await?;
		let Some(piece) = piece.map_err(|_| FetchError::ShortBody(self.received))? else {
			return match self.length {
				Some(length) if self.received < length => Err(FetchError::ShortBody(self.received)),
				_ => Ok(None),
			};
		};
		self.received = self.received.saturating_add(piece.len() as u64);
		// Only a chunked reply to a range request can outrun the length that it announced.
		if self.length.is_some_and(|length| self.received > length) {
			return Err(FetchError::WrongRange);
		}
		let max_bytes = self.clock.limits.max_bytes;
		if self.received > max_bytes {
			return Err(FetchError::TooLarge(max_bytes));
		}
		Ok(Some(piece))
	}
}

/// Applies both time limits to each wait of one download.
pub(crate) struct Clock {
	started: Instant,
	limits: Limits,
}

impl Clock {
	pub fn start(limits: Limits) -> Self {
		Self { started: Instant::now(), limits }
	}

	pub async fn wait<T>(&self, work: impl Future<Output = T>) -> Result<T, FetchError> {
		let Limits { max_time, max_stall, .. } = self.limits;
		let now = Instant::now();
		let left = max_time.saturating_sub(now - self.started);
		if left.is_zero() {
			return Err(FetchError::TooSlow(max_time));
		}
		timeout_at(now + left.min(max_stall), work).await.map_err(|_| {
			if left < max_stall {
				FetchError::TooSlow(max_time)
			} else {
				FetchError::Stalled(max_stall)
			}
		})
	}
}
