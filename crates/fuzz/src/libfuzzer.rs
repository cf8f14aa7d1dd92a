//! The two functions that libFuzzer calls.

#![allow(unsafe_code)]

use crate::targets::{Target, TARGETS};
use std::{
	env,
	ffi::{c_char, c_int},
	fs, panic,
	path::Path,
	process, slice,
	sync::LazyLock,
};

static CHOSEN: LazyLock<&Target> = LazyLock::new(|| {
	let name = env::var("TOLLFREE_FUZZ_TARGET").unwrap_or_default();
	TARGETS.iter().find(|it| it.name == name).expect("TOLLFREE_FUZZ_TARGET names a target")
});

/// Writes the target's seeds into the folder `TOLLFREE_FUZZ_CORPUS`, before libFuzzer reads it.
#[no_mangle]
extern "C" fn LLVMFuzzerInitialize(_: *mut c_int, _: *mut *mut *mut c_char) -> c_int {
	// libFuzzer saves the input at an abort. Tokio would catch a panic on one of its threads.
	let report = panic::take_hook();
	panic::set_hook(Box::new(move |panic| {
		report(panic);
		process::abort();
	}));

	if let Some(corpus) = env::var_os("TOLLFREE_FUZZ_CORPUS") {
		for (number, seed) in (CHOSEN.seeds)().iter().enumerate() {
			let file = Path::new(&corpus).join(format!("seed-{number}"));
			fs::write(file, seed).expect("the corpus is a writable folder");
		}
	}
	0
}

/// Runs the target on one input.
#[no_mangle]
unsafe extern "C" fn LLVMFuzzerTestOneInput(bytes: *const u8, length: usize) -> c_int {
	// SAFETY: libFuzzer passes an allocation of `length` bytes, and keeps it until this returns.
	(CHOSEN.run)(unsafe { slice::from_raw_parts(bytes, length) });
	0
}
