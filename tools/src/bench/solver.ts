/** Times the TypeScript solver at the dev chain's floor: `npx tsx tools/src/bench/solver.ts`. */
import { bnToU8a } from '@polkadot/util';
import { blake2AsU8a } from '@polkadot/util-crypto';
import { search } from 'tollfree';

const FLOOR = 24_000_000n;
const SOLVES = 15;

const seconds: number[] = [];
let hashes = 0;
for (let number = 0; number < SOLVES; number++) {
  const seed = blake2AsU8a(bnToU8a(number, { bitLength: 32 }));
  const start = performance.now();
  hashes += Number(await search(seed, FLOOR)) + 1;
  seconds.push((performance.now() - start) / 1000);
}

const rate = hashes / seconds.reduce((sum, time) => sum + time) / 1e6;
const times = seconds.sort((a, b) => a - b).map((time) => time.toFixed(2));
console.log(`${rate.toFixed(2)} million hashes/s on one thread`);
console.log(
  `${SOLVES} solves at difficulty ${FLOOR}: median ${times[SOLVES >> 1]} s ` +
    `(${times[0]} to ${times[SOLVES - 1]})`,
);
