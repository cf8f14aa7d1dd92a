/** One chain with four real voters, which many cases share side by side. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import { connect, key, sendOk, sudo } from 'tollfree';
import { type Cheat, startCheat, startInventor } from 'tollfree-tools/stage/cheats';
import { type DevNode, startNode } from 'tollfree-tools/stage/node';
import { type Origin, type Server, startOrigin } from 'tollfree-tools/stage/origin';
import { actor, type Fetched, type Line, Owner, type Program } from 'tollfree-tools/stage/programs';
import { govern, scratchFolder, startVoters } from 'tollfree-tools/stage/setup';
import { pastEvents, standingOf } from './reputation.js';

/** The checks that the runtime lets be open at once. */
export const MAX_OPEN = 16;

export const WITNESSED = ['--check', 'witnessed'];

/** How `fetch` ended, and the file that it left. */
export type Outcome = Fetched & { kept?: Buffer };

export interface Setup {
  /** How many times `party` may be called. */
  parties: number;
  /** Origins to list, besides the court's own. */
  origins?: Server[];
  /** The reputation pallet's parameters that differ from the dev chain's. */
  parameters?: Record<string, number>;
  chain?: string;
}

export class Court {
  node!: DevNode;
  api!: ApiPromise;
  origin!: Origin;
  voters!: Program[];
  readonly folder = scratchFolder();
  private readonly owner = new Owner();
  readonly own = this.owner.own;
  private unused: Party[] = [];
  private room = MAX_OPEN;
  private readonly waiting: (() => void)[] = [];

  async open({ parties, origins = [], parameters, chain }: Setup): Promise<void> {
    this.node = await this.own(startNode({ chain }));
    const api = (this.api = await connect(this.node.url));
    this.origin = await this.own(startOrigin());
    this.unused = Array.from({ length: parties }, (_, at) => new Party(this, at));
    const configured = {
      ...((await api.call.reputationApi.parameters()).toJSON() as object),
      maxChecksPerClient: MAX_OPEN,
      maxChecksPerOrigin: MAX_OPEN,
      ...parameters,
    };
    const funded = this.unused.flatMap(({ clientUri, agentUri }) => [clientUri, agentUri]);
    const register = ({ agent }: Party) => sendOk(api, api.tx.reputation.registerAgent(), agent);
    [this.voters] = await Promise.all([
      startVoters(this.node, this.own),
      govern(api, [this.origin, ...origins], funded).then(() =>
        Promise.all(this.unused.map(register)),
      ),
      sudo(api, api.tx.reputation.setParameters(configured)),
    ]);
  }

  async close(): Promise<void> {
    await this.api?.disconnect();
    await this.owner.stop();
  }

  /** A client and a registered agent that no other case uses. */
  party(): Party {
    return this.unused.pop() ?? assert.fail('The court was opened with too few parties.');
  }

  /** Runs `work`, which opens a check, once the other cases have left room for one. */
  async withRoom<T>(work: () => Promise<T>): Promise<T> {
    if (this.room-- <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await work();
    } finally {
      this.room++;
      this.waiting.shift()?.();
    }
  }

  /** What each voter printed for its first answer in a check that has settled. */
  answers(check: number | null): Promise<Line[]> {
    const first = (voter: Program) =>
      Promise.race(
        ['committed', 'abstained'].map((event) => voter.until({ event, check: check! })),
      );
    return Promise.all(this.voters.map(first));
  }
}

export class Party {
  readonly clientUri: string;
  readonly agentUri: string;
  readonly client: KeyringPair;
  readonly agent: KeyringPair;

  constructor(
    private readonly court: Court,
    number: number,
  ) {
    [this.clientUri, this.agentUri] = [`//Client//${number}`, `//Agent//${number}`];
    [this.client, this.agent] = [key(this.clientUri), key(this.agentUri)];
  }

  /** Starts the real `tollfree agent` with the agent's key. */
  honest() {
    return this.court.own(actor(this.court.node, this.agentUri).agent());
  }

  cheating(cheat: Cheat) {
    return this.court.own(startCheat(this.court.api, this.agent, cheat));
  }

  inventing(body: Uint8Array) {
    return this.court.own(startInventor(this.court.api, this.agent, body));
  }

  /** Runs `tollfree fetch` as the client, with an output file. */
  async fetch(url: string, via: { url: string }[], ...flags: string[]): Promise<Outcome> {
    const output = join(this.court.folder, randomBytes(8).toString('hex'));
    const client = actor(this.court.node, this.clientUri);
    const fetched = await client.fetch(url, via, '--output', output, ...flags);
    return { ...fetched, kept: existsSync(output) ? readFileSync(output) : undefined };
  }

  /** Like `fetch`, once there is room for a check. Without `flags` it asks for a witnessed one. */
  check(url: string, via: { url: string }[], ...flags: string[]): Promise<Outcome> {
    return this.court.withRoom(() => this.fetch(url, via, ...(flags.length ? flags : WITNESSED)));
  }

  /** The agent's status and score. */
  async standing(): Promise<[string | undefined, number]> {
    const { agent, agentScore } = await standingOf(this.court.api, this.agentUri);
    return [agent?.status, agentScore];
  }

  /** The checks that the client has opened. */
  opened() {
    return pastEvents(this.court.api, 'CheckOpened', { client: this.client.address });
  }
}

/** Asserts the exit code, the cause and the verdict, and that no file was left. */
export function assertRefused(
  { code, error, verdict, kept, stderr }: Outcome,
  expected: [code: number, cause: string, verdict: Fetched['verdict']],
): void {
  const found = [code, error?.cause, verdict, kept ? 'a file' : 'no file'];
  assert.deepEqual(found, [...expected, 'no file'], `${JSON.stringify(found)} ${stderr}`);
}

/** Asserts exit code 0, the verdict and the file. */
export function assertKept(outcome: Outcome, verdict: Fetched['verdict'], body: Uint8Array): void {
  assert.deepEqual([outcome.code, outcome.verdict], [0, verdict], outcome.stderr);
  assert.ok(outcome.kept?.equals(body), 'The file is missing or wrong.');
}

/** Asserts that the witnesses did not find the body, and that its agent neither lost nor gained. */
export async function assertNotFound(court: Court, party: Party, outcome: Outcome): Promise<void> {
  assertRefused(outcome, [11, 'body_not_found', 'inconclusive']);
  assert.deepEqual(await party.standing(), ['Unvetted', 0]);
  const { check } = outcome.receipts[0];
  assert.deepEqual(await pastEvents(court.api, 'BodyNotFound', { check }), [
    { check, agent: party.agent.address },
  ]);
  assert.deepEqual(await pastEvents(court.api, 'WitnessPenalised', { check }), []);
}

/** Asserts that every voter committed, and whether it reported a sign of change. */
export async function assertCommitted(
  court: Court,
  { receipts }: Outcome,
  reply: 'still' | 'changing',
): Promise<void> {
  for (const { event, sign } of await court.answers(receipts[0].check)) {
    assert.equal(event, 'committed');
    if (reply === 'still') assert.equal(sign, null);
    else assert.equal(typeof sign, 'string');
  }
}
