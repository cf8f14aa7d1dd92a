//! What a witness keeps between its commitment and its proof.
//!
//! | File | Holds |
//! |---|---|
//! | `format` | [`FORMAT`], as text. It is locked while the store is open. |
//! | `N.body` | The body of check N. |
//! | `N.seat` | The request, the salt and the [`Tops`] in SCALE, after the hash of those. |
//!
//! A seat file is written last and carries its own hash, so one that reads back at all describes a
//! whole download. Nothing is synced: what a killed process wrote is still in the system's cache,
//! and what a power cut damages fails [`Store::prove`], which never returns a false proof. The
//! origin's files do not change, so the cure is to download again.

use crate::{
	fetch::{FetchError, Fetcher},
	hashing::{content_leaves, seat_leaves, Hasher, Tops, SEGMENT_CHUNKS, SEGMENT_SIZE},
};
use codec::{Decode, DecodeAll, Encode};
use pallet_bandwidth_reputation::format::{
	content::{self, Commitment, CHUNK_SIZE, MAX_LENGTH},
	hash, merkle,
	proof::{self, Opening, Path as MerklePath, Proof},
	request::Request,
	CheckId, Digest,
};
use std::{
	collections::BTreeSet,
	fs::{self, File, TryLockError},
	io::{self, Read, Seek, SeekFrom, Write},
	path::PathBuf,
};

/// The layout that this version reads and writes.
pub const FORMAT: u32 = 1;

const BODY: &str = "body";
const SEAT: &str = "seat";

/// Why a store cannot be opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
	/// Another process has it open.
	#[error("another witness with this key is using it")]
	Locked,
	/// It has another layout. Nothing in it was touched.
	#[error("it is not in format {FORMAT}, the one that this version reads")]
	Format,
	/// The file system refused.
	#[error("{}", .0.kind())]
	Io(#[from] io::Error),
}

/// Why a witness has nothing to commit to.
#[derive(Debug, thiserror::Error)]
pub enum DownloadError {
	/// The fetch failed.
	#[error(transparent)]
	Fetch(#[from] FetchError),
	/// The origin sent an error page, which says nothing about the file.
	#[error("the origin answered with status {0}")]
	Status(u16),
	/// The body could not be saved.
	#[error("the body could not be saved ({})", .0.kind())]
	Io(#[from] io::Error),
}

impl DownloadError {
	/// Every [`code`](Self::code).
	pub fn codes() -> impl Iterator<Item = &'static str> {
		FetchError::CODES.into_iter().chain(["status", "disk"])
	}

	/// The failure's stable name.
	pub fn code(&self) -> &'static str {
		match self {
			Self::Fetch(error) => error.code(),
			Self::Status(_) => "status",
			Self::Io(_) => "disk",
		}
	}
}

/// One witness's task in one check.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Seat {
	/// The check.
	pub check: CheckId,
	/// What to fetch.
	pub request: Request,
	/// The seat's [`seat_salt`](content::seat_salt).
	pub salt: Digest,
}

#[derive(Decode, Encode)]
struct Record {
	request: Request,
	salt: Digest,
	tops: Tops,
}

impl Record {
	fn commitment(&self) -> Commitment {
		Commitment { content: self.tops.content(), seat_root: self.tops.seat_root() }
	}
}

/// The downloads of one witness on one chain.
#[derive(Debug)]
pub struct Store {
	folder: PathBuf,
	_lock: File,
}

impl Store {
	/// Opens the store in `folder`, creating it if need be.
	pub fn open(folder: impl Into<PathBuf>) -> Result<Self, OpenError> {
		let folder = folder.into();
		fs::create_dir_all(&folder)?;
		let mut marker =
			File::options().read(true).append(true).create(true).open(folder.join("format"))?;
		marker.try_lock().map_err(|error| match error {
			TryLockError::WouldBlock => OpenError::Locked,
			TryLockError::Error(error) => OpenError::Io(error),
		})?;
		let mut found = Vec::new();
		marker.read_to_end(&mut found)?;
		if found.is_empty() {
			marker.write_all(format!("{FORMAT}\n").as_bytes())?;
			marker.sync_all()?;
		} else if found.trim_ascii() != FORMAT.to_string().as_bytes() {
			return Err(OpenError::Format);
		}
		Ok(Self { folder, _lock: marker })
	}

	/// Downloads and hashes the seat's resource, in place of whatever was kept for its check.
	pub async fn download(
		&self,
		fetcher: &Fetcher,
		seat: &Seat,
	) -> Result<Commitment, DownloadError> {
		let Seat { check, request, salt } = seat.clone();
		let url = String::from_utf8_lossy(&request.url);
		let range = request.range.map(|range| range.first..=range.last);
		let mut download = fetcher.at_most(MAX_LENGTH).get(&url, range).await?;
		if !matches!(download.status(), 200 | 206) {
			return Err(DownloadError::Status(download.status()));
		}

		// A new file, because the threads of an abandoned download may still write to the old one.
		self.forget(check)?;
		let body = File::create_new(self.path(check, BODY))?;
		let mut hasher = Hasher::default().for_seat(salt).saving_to(body);
		while let Some(piece) = download.piece().await? {
			hasher.update(&piece).await?;
		}
		let record = Record { request, salt, tops: hasher.finish().await? };
		let bytes = record.encode();
		fs::write(self.path(check, SEAT), [&hash(&bytes)[..], &bytes].concat())?;
		Ok(record.commitment())
	}

	/// The commitment to a finished download for this seat, if one is kept.
	pub fn commitment(&self, seat: &Seat) -> Option<Commitment> {
		self.record(seat).map(|record| record.commitment())
	}

	/// Opens `chunks` of the kept body. `None` unless the proof holds under `commitment`.
	pub fn prove(&self, seat: &Seat, commitment: &Commitment, chunks: &[u64]) -> Option<Proof> {
		let record = self.record(seat)?;
		let body = File::open(self.path(seat.check, BODY)).ok()?;
		let openings: Vec<_> =
			chunks.iter().map(|chunk| open(&body, &record, *chunk)).collect::<Option<_>>()?;
		let proof = Proof::try_from(openings).ok()?;
		proof::verify(&proof, commitment, &seat.salt, chunks).then_some(proof)
	}

	/// The checks for which anything is kept, unfinished downloads included.
	pub fn checks(&self) -> io::Result<BTreeSet<CheckId>> {
		let mut checks = BTreeSet::new();
		for entry in fs::read_dir(&self.folder)? {
			let name = entry?.file_name();
			if let Some((check, BODY | SEAT)) = name.to_str().and_then(|name| name.split_once('.'))
			{
				checks.extend(check.parse::<CheckId>().ok());
			}
		}
		Ok(checks)
	}

	/// Deletes what is kept for `check`.
	pub fn forget(&self, check: CheckId) -> io::Result<()> {
		[SEAT, BODY].into_iter().try_for_each(|kind| {
			match fs::remove_file(self.path(check, kind)) {
				Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
				outcome => outcome,
			}
		})
	}

	fn record(&self, seat: &Seat) -> Option<Record> {
		let bytes = fs::read(self.path(seat.check, SEAT)).ok()?;
		let (digest, mut bytes) = bytes.split_first_chunk()?;
		if *digest != hash(bytes) {
			return None;
		}
		let record = Record::decode_all(&mut bytes).ok()?;
		(record.request == seat.request && record.salt == seat.salt).then_some(record)
	}

	fn path(&self, check: CheckId, kind: &str) -> PathBuf {
		self.folder.join(format!("{check}.{kind}"))
	}
}

/// Opens one chunk. Only the segment around it is read and hashed again.
fn open(mut body: &File, record: &Record, chunk: u64) -> Option<Opening> {
	let index = usize::try_from(chunk).ok()?;
	let (segment, position) = (index / SEGMENT_CHUNKS, index % SEGMENT_CHUNKS);
	let first_chunk = chunk - position as u64;
	let mut bytes = Vec::with_capacity(SEGMENT_SIZE);
	body.seek(SeekFrom::Start(first_chunk.checked_mul(CHUNK_SIZE as u64)?)).ok()?;
	body.take(SEGMENT_SIZE as u64).read_to_end(&mut bytes).ok()?;

	let path = |leaves: Vec<Digest>, tops: &[Digest]| -> Option<MerklePath> {
		[merkle::path(&leaves, position)?, merkle::path(tops, segment)?].concat().try_into().ok()
	};
	let chunk = content::chunks(&bytes).nth(position)?.to_vec();
	Some(Opening {
		chunk: chunk.try_into().ok()?,
		content_path: path(content_leaves(&bytes), &record.tops.content)?,
		seat_path: path(seat_leaves(&bytes, &record.salt, first_chunk), &record.tops.seat)?,
	})
}
