//! The public items of the first release's three crates, by their released paths. This file compiles
//! against that release too, so an edit that it needs is a break for programs outside.
//!
//! A function whose name starts with `_` needs a node or a server, and only has to compile.

use serde::{de::DeserializeOwned, Serialize};
use std::{error::Error as StdError, fmt::Debug};

/// Compiles only if each type has all of the bounds.
macro_rules! implements {
	($($name:ty),+ => $($bounds:tt)+) => {{
		fn holds<T: Send + Sync + $($bounds)+>() {}
		$(holds::<$name>();)+
	}};
}

mod command {
	use super::*;
	use clap::{Args, Parser, Subcommand, ValueEnum};
	use sp_core::{ed25519, sr25519, H256};
	use sp_runtime::{AccountId32, MultiSignature, Weight};
	use std::{
		fmt::Display,
		io,
		ops::Range,
		path::{Path, PathBuf},
		process::ExitCode,
		str::FromStr,
		time::Duration,
	};
	use tollfree::{
		chain::{self, Blocks, Estimate, Event, Included, Pending, ERA},
		data, error, key,
		login_key::LoginKeys,
		member,
		output::{self, plural, printable, Moment, Progress},
		roles,
		solver::{search, Solver},
		Block, Call, Chain, Cli, Context, DataDir, Error, Key, Kind, Output, Period, Result,
	};

	#[test]
	fn the_types_keep_their_traits() {
		implements!(Cli => Parser);
		implements!(Context => Args + Clone);
		implements!(roles::Command => Subcommand);
		implements!(error::Kind => Copy + Debug + Eq + Serialize + ValueEnum);
		implements!(error::Error => Clone + Serialize + StdError);
		implements!(chain::Chain, chain::Block => Clone);
		implements!(chain::Call, Event => Clone + Debug + Eq);
		implements!(data::DataDir, key::Key => Clone + Debug);
		implements!(output::Output => Copy + Debug);
		implements!(Moment => Copy + Debug + Display + PartialEq + Serialize);
		implements!(Period => Copy + Debug + Eq + FromStr<Err = String>);
		implements!(Solver => Debug + Default);
	}

	#[test]
	fn each_kind_of_error_keeps_its_exit_code() {
		for kind in Kind::value_variants() {
			let code: u8 = match kind {
				Kind::Other => 1,
				Kind::Usage => 2,
				Kind::Unreachable => 3,
				Kind::WrongChain => 4,
				Kind::Key => 5,
				Kind::Refused => 6,
				Kind::Failed => 7,
				Kind::Suspended => 8,
				Kind::QuotaEmpty => 9,
				Kind::LoginLive => 10,
				Kind::Download => 11,
				Kind::Tampered => 12,
			};
			assert_eq!(Error::new(*kind, "").exit_code(), code);
		}
		let bare = Error { kind: Kind::Other, cause: None, message: String::new(), result: None };
		let error: error::Error = bare.with_cause("Payment").with_result(&7);
		assert!(error.is("Payment"));
		assert_eq!(error.result, Some(Box::new(serde_json::json!(7))));
		assert_eq!(error::io_cause(&io::Error::other("No room")), "no room");
	}

	#[test]
	fn keys_and_the_data_folder_keep_their_signatures() -> error::Result<()> {
		let _: [fn(&Path) -> Result<Key>; 2] = [Key::read, Key::create];
		let _: fn(&Key, &[u8]) -> MultiSignature = Key::sign;
		let _: fn(&Key) -> &sr25519::Pair = Key::pair;
		let who: AccountId32 = Key::from_suri("//Alice")?.account();
		assert_eq!(key::parse_address(crate::harness::ALICE)?, who);

		let home = tempfile::tempdir().unwrap();
		let folder = DataDir::open(home.path())?;
		folder.write("note", b"")?;
		assert_eq!((folder.folder("work")?, data::FORMAT), (folder.path("work"), 1u32));

		let keys = LoginKeys::new(folder, H256::zero(), who);
		let live: [u8; 32] = keys.create()?;
		keys.forget_all_but(&live);
		let _: ed25519::Signature = keys.answer(&live, "service", "challenge")?.into();
		keys.forget(&live);
		assert!(!keys.path(&live).exists());
		Ok(())
	}

	#[test]
	fn the_solver_and_the_words_keep_their_signatures() {
		type Seed = [u8; 32];
		let _: fn(&Seed, u64, Range<u64>) -> Option<u64> = search;
		let _: fn(&Solver, &Seed, u64) -> Option<u64> = Solver::solve;
		let _: fn(&Solver) = Solver::stop;
		let _: fn() -> usize = Solver::threads;
		assert_eq!(Solver::starting_at(9).position(), 9u64);

		let second = Duration::from_secs(1);
		let moment = Moment { block: 8u32, in_blocks: 1u32, in_minutes: 0.1f64 };
		assert_eq!(Moment::new(8, 7, second), moment);
		assert_eq!(moment.to_string(), "block 8 (in 1 block, about 0.1 minutes)");
		assert_eq!(plural(2u32, "seat") + &printable("\n"), "2 seats\\n");
		let period = Period::Time(3 * second);
		let (Period::Blocks(_) | Period::Time(_)) = period;
		assert_eq!(period.blocks(second).ok(), Some(3u32));
	}

	async fn _run(context: &Context, role: roles::Command) -> Result<ExitCode> {
		let _: (&String, Option<H256>) = (&context.url, context.genesis);
		let _: (DataDir, PathBuf, Key) = (context.data()?, context.key_file()?, context.key()?);
		let _: [bool; 2] = [context.uses_suri(), context.expects_key()?];
		let _: Chain = context.connect().await?;
		let (roles::Command::Agent(_) | roles::Command::Fetch(_) | roles::Command::Witness(_)) =
			&role;
		role.run(context).await?;

		let output = Output { json: context.output().json };
		output.result(&1, "one");
		output.note("note");
		output.error(&Error::new(Kind::Other, "error"));
		let progress: Progress = output.progress("work");
		progress.detail("detail");
		Ok(tollfree::run().await)
	}

	async fn _read(url: &str, who: &AccountId32) -> Result<()> {
		let chain = Chain::connect(url).await?;
		let _: (&str, H256, u32) = (chain.url(), chain.genesis(), chain.api("Api", ()).await?);
		let _: [Block; 2] = [chain.best().await?, chain.finalized().await?];
		let mut blocks: Blocks = chain.follow().await?;
		let block: Block = blocks.next().await?;
		let (number, hash): (u32, H256) = (block.number(), block.hash());
		let _: [Block; 2] = [chain.block(hash).await?, chain.block_at(number).await?];

		let _: [u8; 2] = [block.api("Api", who).await?, block.constant("Pallet", "Name")?];
		let _: Option<u8> = block.storage("Pallet", "Item", &[]).await?;
		let _: Option<u8> = block.entry("Pallet", "Item", who).await?;
		let _: Vec<(u8, u32)> = block.entries("Pallet", "Item", |_| true).await?;
		let _: (Duration, Moment) = (block.block_time()?, block.moment(number)?);
		let _: member::Status = member::status(&block, who).await?;
		let _: pallet_fee_waiver::Status<u8, AccountId32> = member::status(&block, who).await?;
		for event in block.events().await? {
			let _: (bool, u8) = (event.is("Pallet", "Name"), event.decode()?);
			let Event { pallet, name, extrinsic, fields } = event;
			let _: (String, String, Option<u32>, Vec<u8>) = (pallet, name, extrinsic, fields);
		}
		Ok(())
	}

	async fn _send(chain: &Chain, block: &Block, key: &Key) -> Result<()> {
		let call = Call::all(block, &[Call::new("System", "remark", "hello")])?.sudo(block)?;
		let _: (Vec<u8>, u32) = (call.encode(block)?, ERA);
		let Estimate { weight, length, fee } = Estimate::of(block, &key.account(), &call).await?;
		let _: (Weight, u32, u128) = (weight, length, fee);
		let _: pallet_fee_waiver::Payment = chain.quote(key, &call).await?;
		let _: u64 = chain.pending(&key.account()).await?;

		let pending: Pending = chain.send(key, &call).await?;
		for included in [
			pending.included().await?,
			chain.submit(key, &call).await?,
			member::submit(chain, key, &call).await?,
			member::submit_within_quota(chain, key, &call).await?,
		] {
			let _: (&Event, u128) = (included.event("Pallet", "Name")?, included.fee()?);
			let Included { block, hash, events } = included;
			let _: (Block, H256, Vec<Event>) = (block, hash, events);
		}
		Ok(())
	}
}

mod bandwidth {
	use super::*;
	use codec::{Decode, Encode};
	use futures::future::BoxFuture;
	use prometheus::{IntCounter, IntCounterVec};
	use sp_core::H256;
	use sp_runtime::{AccountId32, MultiSignature};
	use std::{
		collections::BTreeSet, convert::Infallible, fs::File, io, net::IpAddr, sync::Arc,
		time::Duration,
	};
	use tokio::net::TcpListener;
	use tollfree_bandwidth::{
		agent::{Agent, Notary},
		client::{BadReceipt, ChainView, Client, Delivery, DeliveryError, MAX_BLOCKS_AHEAD},
		fetch::{
			is_public, parse_url, Download, FetchError, Fetcher, Limits, Resolver, Settings,
			SetupError, SystemResolver,
		},
		format::{
			content::{Commitment, Content},
			proof::Proof,
			request::Request,
			CheckId, Digest,
		},
		hashing::{Hasher, Tops, SEGMENT_CHUNKS, SEGMENT_SIZE},
		metrics::{self, Metrics},
		store::{self, DownloadError, OpenError, Seat, Store},
		wire::{self, Failure, FrameKind, Order, Status},
		Receipt, SignedReceipt,
	};

	/// An outside program's own implementations.
	struct Outsider;

	impl Notary for Outsider {
		fn account(&self) -> AccountId32 {
			AccountId32::new([1; 32])
		}

		fn chain(&self) -> Digest {
			[2; 32]
		}

		fn block(&self) -> Option<u32> {
			None
		}

		fn sign(&self, _: &[u8]) -> MultiSignature {
			MultiSignature::Sr25519([0u8; 64].into())
		}
	}

	impl Resolver for Outsider {
		fn resolve<'a>(&'a self, _: &'a str) -> BoxFuture<'a, io::Result<Vec<IpAddr>>> {
			Box::pin(async { Ok(Vec::new()) })
		}
	}

	#[test]
	fn the_types_keep_their_traits() {
		implements!(Client, Fetcher, Metrics => Clone);
		implements!(Delivery, Settings => Clone + Debug);
		implements!(ChainView => Copy + Debug);
		implements!(Limits, FrameKind => Copy + Debug + Eq);
		implements!(Seat => Clone + Debug + Eq);
		implements!(Store => Debug);
		implements!(Tops => Clone + Debug + Decode + Default + Encode + Eq);
		implements!(Order, Failure, Status => Clone + Debug + DeserializeOwned + Eq + Serialize);
		implements!(SystemResolver => Resolver);
		implements!(BadReceipt => Copy + Eq + StdError);
		implements!(FetchError => Clone + Eq + StdError);
		implements!(SetupError => StdError);
		implements!(DeliveryError, OpenError, DownloadError => StdError + From<io::Error>);
		implements!(DownloadError, Failure => From<FetchError>);
	}

	#[test]
	fn the_wire_keeps_its_constants() {
		let routes = [wire::FETCH_ROUTE, wire::STATUS_ROUTE, metrics::ROUTE];
		assert_eq!(routes, ["/v1/fetch", "/v1/status", "/metrics"]);
		let names = [wire::FRAMES_TYPE, wire::LENGTH_HEADER];
		assert_eq!(names, ["application/vnd.tollfree.frames", "tollfree-length"]);
		let _: [usize; 3] = [wire::MAX_MESSAGE, SEGMENT_CHUNKS, SEGMENT_SIZE];
		let _: [u32; 2] = [MAX_BLOCKS_AHEAD, store::FORMAT];

		let head: [u8; wire::FRAME_HEAD_SIZE] = FrameKind::Failure.head(3);
		assert_eq!(head, [2, 0, 0, 0, 3]);
		assert_eq!(FrameKind::parse(&head), Some((FrameKind::Failure, 3u32)));
		assert_eq!(Failure::new("a", "b"), Failure { code: "a".into(), message: "b".into() });
		assert!(DownloadError::codes().take(13).eq(FetchError::CODES));
		assert!(!is_public([127, 0, 0, 1].into()));
	}

	#[test]
	fn an_agent_can_be_made_of_outside_parts() -> Result<(), SetupError> {
		let second = Duration::from_secs(1);
		let limits = Limits { max_bytes: 9u64, max_time: second, max_stall: second };
		let settings = Settings { limits, allow_private: false, extra_roots: None::<Vec<u8>> };
		let fetcher = Fetcher::new(&settings, Arc::new(Outsider))?.at_most(10);
		assert_eq!(fetcher.limits(), limits);
		let metrics: Metrics = Agent::new(fetcher, Outsider, 1u16).metrics();
		assert!(metrics.render().contains("tollfree_agent_orders_total 0"));
		Ok(())
	}

	fn _fetch_errors(fetch: FetchError, setup: SetupError, kind: FrameKind) {
		use FetchError::*;
		let _: &'static str = fetch.code();
		match fetch {
			BadUrl(text) | Unresolved(text) | Connection(text) => drop::<String>(text),
			Redirect(0u16..) | ShortBody(0u64..) | TooLarge(0u64..) => {},
			Stalled(Duration { .. }) | TooSlow(Duration { .. }) => {},
			PrivateAddress | Compressed | Unframed | RangeIgnored | WrongRange => {},
		}
		let (SetupError::NoCertificate | SetupError::Tls(String { .. })) = setup;
		let (FrameKind::Data | FrameKind::Receipt | FrameKind::Failure) = kind;
	}

	fn _client_errors(delivery: DeliveryError, receipt: BadReceipt) {
		use BadReceipt::*;
		use DeliveryError::*;
		let _: &str = delivery.code();
		match delivery {
			Unreachable(String { .. }) | Failed(Failure { .. }) | Io(io::Error { .. }) => {},
			NoReceipt | Malformed | TooLarge(0u64..) | Stalled | TooSlow => {},
		}
		let (Signature | Chain | Client | Request | Nonce | Stale | Future) = receipt;
	}

	fn _store_errors(open: OpenError, download: DownloadError) {
		let (OpenError::Locked | OpenError::Format | OpenError::Io(_)) = open;
		let _: &'static str = download.code();
		let (DownloadError::Fetch(_) | DownloadError::Status(0u16..) | DownloadError::Io(_)) =
			download;
	}

	async fn _order(limits: Limits, url: &str, status: Status) -> Result<(), Box<dyn StdError>> {
		let Status {
			agent,
			chain,
			block,
			max_bytes,
			max_seconds,
			max_requests,
			active,
			receipts,
			bytes,
			failures,
		} = status;
		let _: (H256, Option<u32>, [usize; 2]) = (chain, block, [max_requests, active]);
		let _: [u64; 5] = [max_bytes, max_seconds, receipts, bytes, failures];

		let order = Order::new(agent, url, Some((0u64, 1u64)));
		let _: Option<Request> = order.request().ok();
		let (client, via) = (Client::new(limits, None::<&[u8]>)?, parse_url(url)?);
		let progress = |_: u64, _: Option<u64>| {};
		let delivery = client.fetch(&via, &order, Hasher::default(), progress).await?;
		let view = ChainView { genesis: [0; 32], block: 1u32, receipt_lifetime: 1u32 };
		let _: Result<(), BadReceipt> = delivery.verify_receipt(&order, &view);
		let _: bool = delivery.matches_body();

		let Delivery { signed: SignedReceipt { receipt, signature }, received } = delivery;
		let _: (Receipt, MultiSignature, Content) = (receipt, signature, received);
		let Order { client, url, range: _, nonce } = order;
		let _: (AccountId32, String, [u8; 16]) = (client, url, nonce);
		Ok(())
	}

	async fn _witness(fetcher: &Fetcher, seat: Seat, file: File) -> Result<(), Box<dyn StdError>> {
		let store = Store::open("folder")?;
		let commitment: Commitment = store.download(fetcher, &seat).await?;
		let _: Option<Commitment> = store.commitment(&seat);
		let _: Option<Proof> = store.prove(&seat, &commitment, &[0u64]);
		let _: BTreeSet<CheckId> = store.checks()?;
		let Seat { check, request: Request { .. }, salt } = seat;
		store.forget(check)?;

		let mut download: Download = fetcher.get("url", Some(0u64..=1)).await?;
		let _: (u16, Option<u64>) = (download.status(), download.length());
		let mut hasher = Hasher::default().for_seat(salt).saving_to(file);
		hasher.update(&download.piece().await?.unwrap_or_default()).await?;
		let tops = hasher.finish().await?;
		let _: (Content, Digest) = (tops.content(), tops.seat_root());
		let Tops { length, content, seat } = tops;
		let _: (u64, [Vec<Digest>; 2]) = (length, [content, seat]);
		Ok(())
	}

	async fn _serve(agent: Agent, first: TcpListener, second: TcpListener) -> Infallible {
		let metrics = Metrics::new("role");
		let _: IntCounter = metrics.counter("one", "help");
		let _: IntCounterVec = metrics.counters("many", "help", "label", ["value"]);
		metrics.gauge("level", "help", || 1.0);
		tokio::select! {
			never = agent.serve(first) => never,
			never = metrics.serve(second) => never,
		}
	}
}

mod roster {
	use super::*;
	use std::{fmt::Display, io};
	use tollfree_roster::{
		to_csv, Column, Entry, Error, Fault, Problem, Repeat, Roster, MAX_BYTES, MAX_ROWS,
	};

	#[test]
	fn the_types_keep_their_traits() {
		implements!(Roster => Clone + Debug + Default + Eq);
		implements!(Entry => Clone + Debug + Eq);
		implements!(Repeat, Fault => Copy + Debug + Eq);
		implements!(Column => Copy + Debug + Display + Ord);
		implements!(Problem => Copy + Eq + StdError);
		implements!(Error => StdError + From<io::Error>);
	}

	#[test]
	fn a_written_list_reads_back() -> Result<(), Error> {
		let alice = crate::harness::ALICE;
		let csv: Vec<u8> = to_csv([["address"], [alice], [alice], ["nobody"]])?;
		let expected = Roster {
			entries: vec![Entry { row: 2usize, account: alice.parse().unwrap() }],
			repeats: vec![Repeat { row: 3usize, first: 2usize }],
			headings: vec![1usize],
			faults: vec![Fault { row: 4usize, problem: Problem::NotAnAddress(Column(0usize)) }],
		};
		assert_eq!(Roster::read(&csv[..], Some("address"))?, expected);
		assert_eq!(expected.faults[0].problem.code(), "bad_address");
		let _: (u64, usize) = (MAX_BYTES, MAX_ROWS);
		Ok(())
	}

	fn _errors(error: Error, problem: Problem) {
		use Error::*;
		use Problem::*;
		match error {
			Ambiguous(text) | UnknownColumn(text) | SharedHeading(text) => drop::<String>(text),
			Io(io::Error { .. }) | TooLarge | TooManyRows | OtherFormat(_) | NoAddresses => {},
		}
		match problem {
			Missing(Column(_)) | NotAnAddress(Column(_)) | Unclear(Column(_)) => {},
			OtherColumn { found: Column(_), expected: Column(_) } => {},
			Mistyped | Rounded | Ethereum | ExtraText | OpenQuote => {},
		}
	}
}
