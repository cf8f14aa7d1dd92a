/** The linter's search for circles among a Rust crate's modules. */
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { circleIn } from 'tollfree-tools/circles';
import { scratchFolder } from 'tollfree-tools/stage/setup';

function circleAmong(files: Record<string, string>): string | undefined {
  const source = scratchFolder();
  for (const [name, code] of Object.entries(files)) {
    mkdirSync(dirname(join(source, name)), { recursive: true });
    writeFileSync(join(source, name), code);
  }
  return circleIn(source)?.slice(1).sort().join(' ');
}

test('a circle is found through nested imports, paths, re-exports and folders', () => {
  const nested = { 'a.rs': 'use crate::{c::C, b::{self, B}};', 'b.rs': 'fn f() { super::a::g() }' };
  assert.equal(circleAmong({ ...nested, 'c.rs': '' }), 'a b');

  const root = 'pub use a::A; pub use b::Inner as B;';
  assert.equal(
    circleAmong({ 'lib.rs': root, 'a.rs': 'use crate::B;', 'b.rs': 'use crate::A;' }),
    'a b',
  );

  const folder = { 'a/mod.rs': '', 'a/one.rs': 'use crate::b::B;', 'a/two.rs': '' };
  assert.equal(circleAmong({ ...folder, 'b.rs': 'use crate::a::two::Two;' }), 'a b');

  const parent = { 'a/mod.rs': 'use child::Child; struct A;', 'a/child.rs': 'use super::A;' };
  assert.equal(circleAmong(parent), 'a a::child');
});

test("comments and strings make none, and nor does a pallet's root", () => {
  const prose = '/// [`crate::a::A`]\nconst B: &str = "crate::a::A";';
  assert.equal(circleAmong({ 'a.rs': 'use crate::b::B;', 'b.rs': prose }), undefined);

  const files = { 'lib.rs': 'use a::A; trait Config {}', 'a.rs': 'use crate::Config;' };
  assert.equal(circleAmong(files), 'a crate');
  const pallet = `${files['lib.rs']} #[frame_support::pallet] mod pallet {}`;
  assert.equal(circleAmong({ ...files, 'lib.rs': pallet }), undefined);
});
