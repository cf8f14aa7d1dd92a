/** Samples of the operator's commands. They all use the sudo key, so only one runs at a time. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { WsProvider } from '@polkadot/api';
import { u8aToHex } from '@polkadot/util';
import { key, sendOk } from 'tollfree';
import { actor, type Actor, type Program } from '../../stage/programs.js';
import { scratchFolder, VOTERS } from '../../stage/setup.js';
import { CHEAT } from './roles.js';
import type { Sampler, Stage } from './sampler.js';

/** It needs tokens, for its session keys. */
export const CANDIDATE = '//Candidate';

const address = (suri: string): string => key(suri).address;

/** Runs command lines in which no argument holds a space. */
export class Operator {
  private readonly root: Actor;

  constructor(
    private readonly stage: Stage,
    private readonly sampler: Sampler,
  ) {
    this.root = actor(stage.node, '//Alice');
  }

  /** Shows one group with every optional setting and one with none, and members of each sort. */
  async groups(): Promise<void> {
    const suris = ['//Offender', '//Departed'];
    const [[offender, departed], loner] = [suris.map(address), address('//Loner')];
    await this.enact(
      'group create plain --capacity 5 --penalty none',
      `group create strict --capacity 5 --manager ${loner} --like students --transactions 1 ` +
        `--window 1000 --recipients ${loner} --suspension 1000 --max-suspension 2000`,
      `member admit ${offender} ${departed} --group strict`,
    );
    await Promise.all([
      ...suris.map((suri) => this.offend(actor(this.stage.node, suri))),
      this.enact(
        `member admit ${loner} --no-group`,
        `member set-expiry ${offender} --in 1000`,
        `policy set --account ${loner} --penalty none`,
      ),
    ]);
    await this.enact(`member remove ${departed}`);
    await this.read(
      ...['group list', 'group show plain', 'group show strict', 'policy show'],
      ...[offender, departed, loner].map((it) => `policy show --account ${it}`),
      ...['member list', 'member list --group strict'],
      ...['member suspensions', 'member suspensions --group strict'],
    );
    await this.enact(
      `member pardon ${offender}`,
      `policy clear --account ${loner}`,
      'group change strict --capacity 6',
      'group remove plain',
    );
  }

  /** Imports a roster with a header and a repeat, and one with a fault, and exports two. */
  async rosters(): Promise<void> {
    const folder = scratchFolder();
    const [good, faulty] = ['good', 'faulty'].map((name) => join(folder, name));
    const pupil = address('//Pupil');
    writeFileSync(good, `address\n${pupil}\n${pupil}\n`);
    writeFileSync(faulty, `address\n${pupil}\n${pupil.slice(0, -1)}\n`);
    const group = ['--group', 'students'];
    await this.sampler.failing(this.root, 'roster', 'import', faulty, ...group);
    for (const mode of [['--dry-run'], ['--print-call'], []]) {
      await this.sampler.ok(this.root, 'roster', 'import', good, ...group, ...mode);
    }
    await this.sampler.ok(this.root, 'roster', 'export');
    await this.sampler.ok(this.root, 'roster', 'export', ...group, '--output', join(folder, 'out'));
  }

  /** Adds and removes an origin, a voter, a relay and a validator, and ends a login. */
  async lists(): Promise<void> {
    const [voter, student] = ['//Voter', '//Student1'];
    await Promise.all([
      this.setSessionKeys(),
      this.sampler.ok(actor(this.stage.node, student), 'login'),
      this.enact(
        ...['add', 'remove'].map((verb) => `origin ${verb} http://127.0.0.1:1`),
        ...['add', 'remove'].map((verb) => `voter ${verb} ${address(voter)}`),
        ...['approve', 'revoke'].map((verb) => `relay ${verb} ${address(voter)}`),
      ),
    ]);
    await this.enact(
      ...['add', 'remove'].map((verb) => `validator ${verb} ${address(CANDIDATE)}`),
      `end-login ${address(student)}`,
    );
    await this.read('origin list', 'validator list');
  }

  /** Once the checks are done: clears the cheat, and bars the first of the running `voters`. */
  async remedies(voters: Program[]): Promise<void> {
    await this.enact(`clear-agent ${address(CHEAT)}`, `voter bar ${address(VOTERS[0])} --for 1000`);
    await voters[0].until({ event: 'standing', bench: null });
    await this.read('voter list');
    await this.enact(`voter unbar ${address(VOTERS[0])}`);
  }

  private async offend(member: Actor): Promise<void> {
    await this.sampler.ok(member, 'remark', 'free');
    await this.sampler.failing(member, 'remark', 'too many', '--exceed-quota');
    await this.sampler.ok(member, 'quota');
  }

  private async setSessionKeys(): Promise<void> {
    const [{ node, api }, owner] = [this.stage, key(CANDIDATE)];
    const provider = await new WsProvider(node.url).isReady;
    const { keys, proof } = await provider
      .send<Record<string, string>>('author_rotateKeysWithOwner', [u8aToHex(owner.addressRaw)])
      .finally(() => provider.disconnect());
    await sendOk(api, api.tx.session.setKeys(keys, proof), owner);
  }

  private async enact(...lines: string[]): Promise<void> {
    for (const line of lines) await this.sampler.enact(this.root, ...line.split(' '));
  }

  private async read(...lines: string[]): Promise<void> {
    for (const line of lines) await this.sampler.ok(this.root, ...line.split(' '));
  }
}
