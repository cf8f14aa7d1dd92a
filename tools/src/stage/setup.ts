/** What the tools and the tests set up around a dev chain. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import { key, sudo } from 'tollfree';
import type { DevNode } from './node.js';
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
