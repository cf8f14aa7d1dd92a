//! libFuzzer brings the `main` function, and the library has the hooks that it calls.

#![no_main]

use tollfree_fuzz as _;
