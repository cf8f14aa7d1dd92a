/** Saves the built programs as a release. `scripts/release` builds first and then runs this. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hexToU8a, stringToHex } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { connect } from 'tollfree';
import { untilFinalBlock } from '../network/finality.js';
import { binary, startNode } from '../stage/node.js';
import { scratchFolder } from '../stage/setup.js';
import { saveState, wholeState } from '../upgrade/state.js';
import { Release, withCode } from './folder.js';
import { play } from './scene.js';

const CODE_KEY = stringToHex(':code');

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

function runNode(...args: string[]): string {
  return execFileSync(binary('tollfree-node'), args, { encoding: 'utf8', maxBuffer: 64 << 20 });
}

async function main(): Promise<void> {
  const [basePath, scratch] = [scratchFolder(), scratchFolder()];
  const node = await startNode({ basePath });
  const api = await connect(node.url);
  const release = new Release(api.runtimeVersion.specVersion.toNumber());
  let answers;
  try {
    if (existsSync(release.folder)) {
      throw new Error(`${release.folder} exists, and a release never changes. Raise spec_version.`);
    }
    answers = await play(api);
    await untilFinalBlock(api, (await api.rpc.chain.getHeader()).number.toNumber());
    await saveState(api, wholeState, join(scratch, 'state.json'));
  } finally {
    await api.disconnect();
    await node.stop();
  }

  const saved = JSON.parse(readFileSync(join(scratch, 'state.json'), 'utf8'));
  const { [CODE_KEY]: code, ...state } = saved.genesis.raw.top as Record<string, HexString>;
  const spec = runNode('export-chain-spec', '--chain', 'dev');
  // A chain this short is still all in ParityDB's log. Opening it moves that into the tables.
  runNode('chain-info', '--dev', '--base-path', basePath);
  mkdirSync(release.folder);
  try {
    // The runtime is in a file of its own, so the state and the spec do without it.
    writeFileSync(release.path('runtime.wasm'), hexToU8a(code));
    writeFileSync(release.path('state.json'), json(state));
    writeFileSync(release.path('genesis.json'), `${withCode(spec, '0x').trimEnd()}\n`);
    writeFileSync(release.path('answers.json'), json(answers));
    release.packDatabase(basePath);
  } catch (error) {
    rmSync(release.folder, { recursive: true });
    throw error;
  }
  console.log(`Wrote ${release.folder}.`);
}

await main().catch((error: Error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
});
