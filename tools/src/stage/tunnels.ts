/** Starts relays, exits and proxies on loopback, and reads what the chain says of exits. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import { key, sendOk, until } from 'tollfree';
import { User } from './command.js';
import { binary, type DevNode } from './node.js';
import type { Server } from './origin.js';
import { Actor, Program, type Own } from './programs.js';
import { govern, scratchFolder } from './setup.js';
import { startThrottle } from './throttle.js';

/** The dev chain's approved relays. */
export const RELAYS = ['//Relay1', '//Relay2'];

/** The dev chain's agents that are meant to be exits. */
export const EXITS = ['//Exit1', '//Exit2', '//Exit3'];

/** The flags of a relay that may reach exits on loopback. */
export const RELAY = ['--relay', '--allow-private'];

/** The flags of an exit that may reach every server on loopback. */
export const OPEN_EXIT = ['--ports', 'any', '--allow-private'];

/** The dev chain's audits rank its exits within this many blocks. */
export const BLOCKS_TO_RANK = 90;

/** A relay or an exit, with its account's address and the host and port that it listens on. */
export type Hop = Program & { address: string; tunnel: string };

/** `tollfree proxy`, with the host and port that it listens on. */
export type RunningProxy = Program & { address: string };

/** A row of `tollfree exits`. */
export interface ExitEntry {
  address: string;
  score: number;
  drawable: boolean;
  ranked: boolean;
  success: number | null;
  speed: number;
  samples: number;
}

async function listening(program: Program): Promise<Hop> {
  const { agent, tunnel } = await program.until({ event: 'listening' });
  return Object.assign(program, { address: agent as string, tunnel: tunnel as string });
}

/** Starts `agent --tunnel` on a free port, and waits until it is listed. */
export function startHop(who: Actor, ...flags: string[]): Promise<Hop> {
  return listening(new Program(who.args('agent', '--tunnel', '127.0.0.1:0', ...flags)));
}

/** Starts an honest exit that relays can reach only through a slow line. */
export async function startSlowExit(
  who: Actor,
  own: Own,
  bytesPerSecond: number,
  ...flags: string[]
): Promise<Hop> {
  const line = await own(startThrottle(bytesPerSecond));
  const exit = await own(startHop(who, ...OPEN_EXIT, '--announce', line.address, ...flags));
  line.forwardTo(Number(exit.tunnel.split(':')[1]));
  return exit;
}

/** Starts an exit that alters one byte in 1,024 of what it gets from all but the `spared`. */
export function startAlteringExit(node: DevNode, suri: string, ...spared: Server[]): Promise<Hop> {
  const flags = spared.flatMap(({ url }) => ['--spare', new URL(url).host]);
  return listening(
    new Program(['--url', node.url, '--suri', suri, ...flags], {}, binary('cheat-exit')),
  );
}

/** Starts `tollfree proxy` on a free port, and waits until it has read the directory. */
export async function startProxy(who: Actor, ...flags: string[]): Promise<RunningProxy> {
  const program = new Program(who.args('proxy', '--listen', '127.0.0.1:0', ...flags));
  const { url } = await program.until({ event: 'listening' });
  await program.until({ event: 'directory' });
  return Object.assign(program, { address: new URL(url as string).host });
}

/** A new key, which has no tokens and is no member. */
export async function stranger(node: Pick<DevNode, 'url'>): Promise<Actor> {
  const who = new Actor(node);
  await who.json('key', 'new');
  return who;
}

/** Gives tokens to the accounts with these secret URIs, and registers them as agents. */
export async function registerAgents(api: ApiPromise, suris: string[]): Promise<void> {
  await govern(api, [], suris);
  await Promise.all(suris.map((it) => sendOk(api, api.tx.reputation.registerAgent(), key(it))));
}

/** The flags that make a witness audit with `urls`. */
export function auditing(...urls: string[]): string[] {
  const list = join(scratchFolder(), 'audit-files');
  writeFileSync(list, urls.map((url) => `${url}\n`).join(''));
  return ['--audit', list];
}

/** What `tollfree exits` lists. */
export async function listExits(node: DevNode): Promise<ExitEntry[]> {
  return (await new User(node.url).json<{ entries: ExitEntry[] }>('exits')).entries;
}

/** Waits until all of `exits` are ranked, and gives the list. */
export function untilRanked(
  node: DevNode,
  api: ApiPromise,
  exits: { address: string }[],
): Promise<ExitEntry[]> {
  const probe = async (): Promise<ExitEntry[] | false> => {
    const entries = await listExits(node);
    const ranked = entries.filter((it) => it.ranked).map((it) => it.address);
    return exits.every(({ address }) => ranked.includes(address)) && entries;
  };
  return until(api, 'the exits to be ranked', probe, BLOCKS_TO_RANK);
}
