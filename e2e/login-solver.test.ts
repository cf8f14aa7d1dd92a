/** The TypeScript solver against the vectors that the Rust tests use. No node is needed. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { hexToU8a, u8aToHex } from '@polkadot/util';
import { blake2AsU8a } from '@polkadot/util-crypto';
import { effortOf, type Purpose, search, seedOf } from 'tollfree';

type Field = 'genesis' | 'anchorHash' | 'account' | 'seed' | 'difficulty' | 'start' | 'counter';
type Vector = Record<Field | 'effort', string> & { purpose: Purpose };

const file = new URL('../pallets/login-gate/tests/vectors.json', import.meta.url);
const vectors = JSON.parse(readFileSync(file, 'utf8')) as Vector[];

await test('seeds, first solutions and efforts match the shared vectors', async () => {
  assert.ok(vectors.length > 0);
  for (const { genesis, anchorHash, purpose, account, ...vector } of vectors) {
    const puzzle = { genesis: hexToU8a(genesis), anchorHash: hexToU8a(anchorHash), purpose };
    const seed = seedOf(puzzle, account);
    const counter = BigInt(vector.counter);
    assert.equal(u8aToHex(seed), vector.seed);
    assert.equal(await search(seed, BigInt(vector.difficulty), BigInt(vector.start)), counter);
    assert.equal(effortOf(seed, counter), BigInt(vector.effort));
  }
});

await test("the Wasm loop agrees with the library's Blake2b at the exact threshold", async () => {
  for (let counter = 0n; counter < 200n; counter++) {
    const seed = blake2AsU8a(`seed ${counter}`);
    const effort = effortOf(seed, counter);
    assert.equal(await search(seed, effort, counter, counter + 1n), counter);
    assert.equal(await search(seed, effort + 1n, counter, counter + 1n), undefined);
  }
});

await test('an empty range has no solution, and bad arguments are named', async () => {
  const seed = new Uint8Array(32);
  assert.equal(await search(seed, 1n, 5n, 5n), undefined);
  await assert.rejects(search(seed, 0n), /difficulty/);
  await assert.rejects(search(seed, 1n, -1n), /counter/);
  await assert.rejects(search(seed.subarray(1), 1n), /32 bytes/);
});
