//! Counts what a parser allocates. Unlike its time, that is the same on a busy machine.

#![allow(unsafe_code)]

use std::{
	alloc::{GlobalAlloc, Layout, System},
	cell::Cell,
};

/// The bytes that one thread has allocated.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
	/// The most that it held at once.
	pub peak: usize,
	/// All of them, freed or not. Work that copies the same text again and again shows here.
	pub total: usize,
	held: usize,
}

const NOTHING: Usage = Usage { peak: 0, total: 0, held: 0 };

thread_local! {
	static USAGE: Cell<Usage> = const { Cell::new(NOTHING) };
}

/// The result of `work`, and what it allocated on this thread.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
	USAGE.set(NOTHING);
	let result = work();
	(result, USAGE.get())
}

struct Meter;

#[global_allocator]
static METER: Meter = Meter;

// SAFETY: the system's allocator does the work, and the counting neither allocates nor panics.
unsafe impl GlobalAlloc for Meter {
	unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
		let Usage { peak, total, held } = USAGE.get();
		let (total, held) =
			(total.saturating_add(layout.size()), held.saturating_add(layout.size()));
		USAGE.set(Usage { peak: peak.max(held), total, held });
		unsafe { System.alloc(layout) }
	}

	unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
		let usage = USAGE.get();
		USAGE.set(Usage { held: usage.held.saturating_sub(layout.size()), ..usage });
		unsafe { System.dealloc(pointer, layout) }
	}
}
