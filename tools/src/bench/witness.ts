/**
 * Times a real witness against `curl | b2sum` on one loopback file, and measures every role's peak
 * memory. Run it on an idle Linux machine with curl, GNU time and 3 GiB to spare in the temporary
 * folder: `npx tsx tools/src/bench/witness.ts`.
 */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { ApiPromise } from '@polkadot/api';
import { connect, key, sudo } from 'tollfree';
import { binary, startNode, type DevNode } from '../stage/node.js';
import { file, startOrigin, type Origin } from '../stage/origin.js';
import { actor, withCleanup, type Program } from '../stage/programs.js';
import { govern, scratchFolder, VOTERS } from '../stage/setup.js';

const MIB = 1 << 20;
const MAX_RATIO = 1.5;
const MAX_MEMORY_MIB = 100;

const run = promisify(execFile);
const folder = scratchFolder();
let checks = 0;

/** The peak resident memory of a running program, in MiB. */
function peakMemory({ supervisor }: Program): number {
  const id = readFileSync(`/proc/${supervisor}/task/${supervisor}/children`, 'utf8').trim();
  return Number(/VmHWM:\s+(\d+) kB/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1]) / 1024;
}

/** Makes checks short, with one seat, so that one witness has the machine to itself. */
async function seatOneWitness(api: ApiPromise): Promise<void> {
  const parameters = (await api.query.reputation.params()).toJSON() as object;
  await sudo(
    api,
    api.tx.reputation.setParameters({ ...parameters, votingSeats: 1, entropyBlocks: 2 }),
    ...VOTERS.slice(1).map((suri) => api.tx.reputation.barWitness(key(suri).address, 10_000)),
  );
}

/** Puts a file through whole checks, with new programs. Gives each round's ratio of times. */
function measure(node: DevNode, origin: Origin, mib: number, rounds: number): Promise<number[]> {
  return withCleanup(async (own) => {
    const serve = file(Buffer.alloc(mib * MIB, randomBytes(MIB + 1)));
    // Both clocks start when the origin gets the request.
    let requested = 0;
    const url = origin.serve(`/${mib}`, (request, response) => {
      requested = performance.now();
      serve(request, response);
    });
    const elapsed = (): number => (performance.now() - requested) / 1000;
    const agent = await own(actor(node, '//Agent1').agent());
    const witness = await own(actor(node, VOTERS[0]).witness());

    const [output, usage] = [join(folder, 'output'), join(folder, 'usage')];
    const flags = ['--via', agent.url, '--check', 'witnessed', '--output', output];
    const fetch = [binary('tollfree'), ...actor(node, '//Bob').args('fetch', url, ...flags)];
    const pipeline = 'curl -q --silent --fail --noproxy "*" "$0" | b2sum --length 256';
    const ratios: number[] = [];
    let client = 0;
    for (let round = 1; round <= rounds; round++) {
      const plain = await run('bash', ['-o', 'pipefail', '-c', pipeline, url]).then(elapsed);
      const [{ stdout }, ours] = await Promise.all([
        run('timeout', ['10m', 'time', '--format=%M', `--output=${usage}`, ...fetch]),
        witness.until({ event: 'downloaded', check: checks++, bytes: mib * MIB }).then(elapsed),
      ]);
      assert.equal(JSON.parse(stdout).verdict, 'passed');
      rmSync(output);
      client = Math.max(client, Number(readFileSync(usage, 'utf8')) / 1024);
      ratios.push(ours / plain);
      const times = `curl | b2sum ${plain.toFixed(2)} s, witness ${ours.toFixed(2)} s`;
      console.log(`${mib} MiB, round ${round}: ${times}, ratio ${(ours / plain).toFixed(2)}`);
    }

    const peaks = { agent: peakMemory(agent), fetch: client, witness: peakMemory(witness) };
    for (const [role, peak] of Object.entries(peaks)) {
      console.log(`${mib} MiB: ${role} peaked at ${peak.toFixed(0)} MiB`);
      if (!(peak < MAX_MEMORY_MIB)) process.exitCode = 1;
    }
    return ratios;
  });
}

await withCleanup(async (own) => {
  const node = await own(startNode());
  const api = await connect(node.url);
  await own({ stop: () => api.disconnect() });
  const origin = await own(startOrigin());
  await Promise.all([govern(api, [origin], []), seatOneWitness(api)]);

  console.log(`${cpus().length} cores of ${cpus()[0].model}`);
  const [, median] = (await measure(node, origin, 1024, 3)).sort((a, b) => a - b);
  await measure(node, origin, 100, 1);
  console.log(`The median ratio at 1 GiB is ${median.toFixed(2)}; the target is ${MAX_RATIO}.`);
  if (median > MAX_RATIO) process.exitCode = 1;
});
