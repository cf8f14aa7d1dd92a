/** What the tests and the benchmark set up on a dev chain, and read back from it. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import type { Event } from '@polkadot/types/interfaces';
import { eventsAt, findEvent, key, sudo } from '../chain.js';
import type { DevNode } from '../node.js';
import type { Server } from './origin.js';
import { actor, type Own, type Program } from './programs.js';

const ENDOWMENT = 10n ** 16n;

/** The dev chain's voters. */
export const VOTERS = ['//Witness1', '//Witness2', '//Witness3', '//Witness4'];

/** A folder that is deleted when the process exits. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tollfree-roles-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Lets checks name `origins`, and gives tokens to the accounts with the secret URIs `funded`. */
export async function govern(api: ApiPromise, origins: Server[], funded: string[]): Promise<void> {
  await sudo(
    api,
    ...origins.map(({ url }) => api.tx.reputation.addOrigin(url)),
    ...funded.map((suri) => api.tx.balances.forceSetBalance(key(suri).address, ENDOWMENT)),
  );
}

/** Starts a real witness for each of the dev chain's voters. */
export function startVoters(node: DevNode, own: Own, ...flags: string[]): Promise<Program[]> {
  return Promise.all(VOTERS.map((suri) => own(actor(node, suri).witness(...flags))));
}

export interface Standing {
  agentScore: number;
  clientScore: number;
  witnessScore: number;
  agent: { status: 'Unvetted' | 'Vetted' | 'Caught' } | null;
  witness: { bench: string | null; strikes: number };
}

/** What the reputation pallet knows of the account with this secret URI. */
export async function standingOf(api: ApiPromise, suri: string): Promise<Standing> {
  const standing = await api.call.reputationApi.standing(key(suri).address);
  return standing.toJSON() as unknown as Standing;
}

const history = new WeakMap<ApiPromise, Promise<Event[]>[]>();

/** The fields of every event so far with a name such as `CheckOpened` and with these `fields`. */
export async function pastEvents(
  api: ApiPromise,
  name: string,
  fields: Record<string, unknown> = {},
): Promise<Record<string, unknown>[]> {
  const blocks = history.get(api) ?? [];
  history.set(api, blocks);
  const best = (await api.rpc.chain.getHeader()).number.toNumber();
  while (blocks.length < best) blocks.push(eventsAt(api, blocks.length + 1));
  return (await Promise.all(blocks))
    .flat()
    .filter((event) => findEvent([event], `reputation.${name}`))
    .map(({ data }) => Object.fromEntries(data.map((it, at) => [data.names?.[at], it.toJSON()])))
    .filter((event) => Object.entries(fields).every(([field, value]) => event[field] === value));
}
