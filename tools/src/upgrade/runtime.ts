/** What the checks know of a runtime: a chain's over RPC, and a file's from `tollfree-node`. */
import { execFile } from 'node:child_process';
import type { ApiPromise } from '@polkadot/api';
import { hexToU8a, stringCamelCase } from '@polkadot/util';
import { blake2AsHex } from '@polkadot/util-crypto';
import { describeChain, describeRuntime, type RuntimeInterface } from '../interface/index.js';
import { binary } from '../stage/node.js';
import { Failure } from './failure.js';

/** A `RuntimeVersion`, in the node's JSON. */
export interface Version {
  specName: string;
  specVersion: number;
  transactionVersion: number;
  systemVersion: number;
  /** The hash of each API's name, and its version. */
  apis: [string, number][];
}

/** What a runtime has no API for is `null`. */
export interface Runtime {
  version: Version;
  /** By the pallet's name: a chain's as they are in its state, and a file's as its code expects. */
  storageVersions: Record<string, number> | null;
  slotMilliseconds: number | null;
  epochSlots: number | null;
  interface: RuntimeInterface;
}

export interface Candidate extends Runtime {
  /** What the code answers when asked. `version` is what the file is labelled with. */
  reportedVersion: Version;
}

/** The id under which a version lists the runtime API with this name. */
export function apiId(name: string): string {
  return blake2AsHex(name, 64);
}

/** Whether a version lists the runtime API with this name. */
export function offers({ apis }: Version, name: string): boolean {
  return apis.some(([id]) => id === apiId(name));
}

async function storageVersionsOf(api: ApiPromise): Promise<Record<string, number>> {
  const versions: Record<string, number> = {};
  for (const { name, storage } of api.runtimeMetadata.asLatest.pallets) {
    if (storage.isNone) continue;
    versions[name.toString()] = Number(await api.query[stringCamelCase(name)].palletVersion());
  }
  return versions;
}

/** The runtime that the chain runs. */
export async function runningRuntime(api: ApiPromise): Promise<Runtime> {
  const version = (await api.rpc('state_getRuntimeVersion')) as unknown as Version;
  const babe = offers(version, 'BabeApi') ? await api.call.babeApi.configuration() : undefined;
  const timing = babe?.toJSON() as { slotDuration: number; epochLength: number } | undefined;
  // No client uses this API, so an ordinary build may follow one that has it.
  const facts = Object.entries(await describeChain(api));
  return {
    version,
    storageVersions: await storageVersionsOf(api),
    slotMilliseconds: timing?.slotDuration ?? null,
    epochSlots: timing?.epochLength ?? null,
    interface: Object.fromEntries(facts.filter(([name]) => !/^api\S* TryRuntime\b/.test(name))),
  };
}

/** Runs `tollfree-node runtime`, and gives its output. Its log is the message of a failure. */
function examine(what: string, ...args: string[]): Promise<string> {
  const limits = { maxBuffer: 256 << 20, env: { ...process.env, RUST_LOG: 'warn' } };
  return new Promise((resolve, reject) => {
    const child = execFile(
      binary('tollfree-node'),
      ['runtime', ...args],
      limits,
      (error, out, log) => {
        process.off('exit', stop);
        if (!error) return resolve(out.trim());
        if (error.code !== 1) return reject(new Error(`tollfree-node failed: ${error.message}`));
        const causes = log.trim().replace(/^(\d{4}-\S+ \S+ +|error: )?/gm, '  ');
        reject(new Failure('unfit', `${what}, so nothing was sent:\n${causes}`));
      },
    );
    const stop = (): void => void child.kill();
    process.once('exit', stop);
  });
}

/** Instantiates a Wasm file, and asks it about itself on the state in the chain spec `state`. */
export async function inspect(file: string, state: string): Promise<Candidate> {
  const printed = await examine('The file is unusable', 'inspect', '--chain', state, '--', file);
  const { metadata, ...facts } = JSON.parse(printed) as Omit<Candidate, 'interface'> & {
    metadata: string;
  };
  const versions = { storage: facts.storageVersions ?? {}, apis: facts.version.apis };
  return { ...facts, interface: describeRuntime(hexToU8a(metadata), versions) };
}

/** Runs a try-runtime build's migrations and checks on `state`, and gives the summary. */
export function rehearse(file: string, state: string): Promise<string> {
  return examine("The upgrade fails on the chain's state", 'try', '--chain', state, '--', file);
}
