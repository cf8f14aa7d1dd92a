import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { after, before, describe, it } from 'node:test';
import { promisify } from 'node:util';
import { Keyring } from '@polkadot/api';
import { stringToHex, u8aToHex } from '@polkadot/util';
import { cryptoWaitReady } from '@polkadot/util-crypto';
import { connect, key, sendOk } from 'tollfree';
import { untilFinalBlock } from 'tollfree-tools/network/finality';
import { binary, startNode } from 'tollfree-tools/stage/node';

const run = promisify(execFile);
const timeout = 300_000;

describe('scripts/network', { timeout: 14 * 60_000 }, () => {
  const main = ['--import', 'tsx', 'tools/src/network/main.ts'];
  const cwd = new URL('..', import.meta.url);

  it('runs three validators with finality, and leaves nothing after Ctrl-C', async (test) => {
    const child = spawn(process.execPath, [...main, '--port=0', '--minutes=10'], {
      cwd,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    test.after(() => child.kill());
    const closed = once(child, 'close');
    let output = '';
    for await (const line of createInterface(child.stdout)) {
      output += `${line}\n`;
      if (/^Block \d+ is finalised/.test(line)) child.kill('SIGINT');
    }

    assert.deepEqual(await closed, [0, null]);
    assert.match(output, /is finalised/);
    const rows = [...output.matchAll(/^(\w+) +ws:\/\/127\.0\.0\.1:\d+ +process (\d+)/gm)];
    assert.deepEqual(
      rows.map((row) => row[1]),
      ['alice', 'bob', 'charlie'],
    );
    for (const row of rows) assert.throws(() => process.kill(Number(row[2]), 0), { code: 'ESRCH' });
    assert.ok(!existsSync(/with data in (.*)/.exec(output)![1]));
  });

  it('names a bad option', () =>
    assert.rejects(
      run(process.execPath, [...main, '--minutes=0'], { cwd, timeout }),
      /--minutes takes a whole number from 1/,
    ));
});

describe("the manual's chain with one's own keys", { timeout: 14 * 60_000 }, () => {
  let folder: string;
  /** The manual's blocks of commands, in order. */
  let steps: string[];
  let sudoPhrase: string;
  let plain: string;

  const shell = (commands: string) => {
    const env = { ...process.env, PATH: `${dirname(binary('tollfree-node'))}:${process.env.PATH}` };
    return run('sh', ['-ec', commands], { cwd: folder, env, timeout });
  };

  /** Sets the fields of `changes` in `target`, which must have them already. */
  function fillIn(target: Record<string, unknown>, changes: object): void {
    for (const [name, value] of Object.entries(changes)) {
      assert.ok(name in target, `the template has no field '${name}'`);
      if (typeof value !== 'object' || Array.isArray(value)) target[name] = value;
      else fillIn(target[name] as Record<string, unknown>, value);
    }
  }

  before(async () => {
    await cryptoWaitReady();
    folder = await mkdtemp(join(tmpdir(), 'tollfree-own-keys-'));
    const manual = await readFile(new URL('../docs/network.md', import.meta.url), 'utf8');
    steps = [...manual.matchAll(/```sh\n(.*?)```/gs)].map((match) => match[1]);

    const { stdout } = await shell(steps[0]);
    const all = (pattern: RegExp, text: string) => [...text.matchAll(pattern)].map((it) => it[1]);
    const [names, keys] = [all(/# (\w+)/g, steps[0]), all(/Public key \(SS58\): +(\w+)/g, stdout)];
    const phrases = all(/Secret phrase: +(.*)/g, stdout);
    sudoPhrase = phrases[names.indexOf('SUDO_ACCOUNT')];
    await writeFile(join(folder, 'babe.phrase'), `${phrases[names.indexOf('BABE_KEY')]}\n`);
    await writeFile(join(folder, 'grandpa.phrase'), `${phrases[names.indexOf('GRANDPA_KEY')]}\n`);

    await shell(steps[1]);
    const spec = JSON.parse(await readFile(join(folder, 'plain.json'), 'utf8'));
    const changes = /```json\n(.*?)```/s.exec(manual)![1];
    fillIn(spec, JSON.parse(changes.replace(/[A-Z]+_[A-Z]+/g, (it) => keys[names.indexOf(it)])));
    plain = JSON.stringify(spec);
    await writeFile(join(folder, 'plain.json'), plain);
    await shell(steps[2]);
  });

  after(() => rm(folder, { recursive: true }));

  it('has no dev account, key or origin', async () => {
    const people = ['Alice', 'Bob', 'Charlie', 'Dave', 'Eve', 'Ferdie'];
    const roles = Object.entries({ Student: 8, Witness: 4, Agent: 2 }).flatMap(([role, count]) =>
      Array.from({ length: count }, (_, at) => `${role}${at + 1}`),
    );
    const voters = new Keyring({ type: 'ed25519' });
    const marks = [
      ...[...people, ...roles].map((name) => u8aToHex(key(`//${name}`).publicKey)),
      ...people.map((name) => u8aToHex(voters.addFromUri(`//${name}`).publicKey)),
      stringToHex('127.0.0.1'),
    ];
    const foundIn = async (file: string): Promise<string[]> => {
      const state = JSON.parse(await readFile(join(folder, file), 'utf8')).genesis.raw.top;
      delete state[stringToHex(':code')];
      return marks.filter((mark) => JSON.stringify(state).includes(mark.slice(2)));
    };

    assert.deepEqual(await foundIn('chain.json'), []);
    // The same search finds four accounts, three voting keys, every role and the origin here.
    await shell('tollfree-node export-chain-spec --chain local --raw --output local.json');
    assert.equal((await foundIn('local.json')).length, 4 + 3 + roles.length + 1);
  });

  it('authors, finalises and obeys its sudo key', async (test) => {
    await shell(steps[3]);
    const [chain, basePath] = ['chain.json', 'data'].map((name) => join(folder, name));
    const node = await startNode({ chain, basePath, role: ['--validator'] });
    test.after(() => node.stop());
    const api = await connect(node.url);
    try {
      const call = api.tx.sudo.sudo(api.tx.reputation.addOrigin('https://files.example'));
      await untilFinalBlock(api, (await sendOk(api, call, key(sudoPhrase))).block);
      assert.equal((await api.call.reputationApi.origins()).length, 1);
      assert.equal((await api.call.reputationApi.parameters()).votingSeats.toNumber(), 16);
      assert.equal(api.consts.babe.epochDuration.toNumber(), 1_800);
    } finally {
      await api.disconnect();
    }
  });

  it('is refused with the cause when something is left out or out of range', async () => {
    for (const [changes, cause] of [
      [{ session: { keys: [] } }, /must name at least one validator/],
      [{ balances: { balances: [] } }, /the sudo key needs at least one token/],
      [{ validators: { epochSlots: 9 } }, /EpochTooShort/],
      [{ validators: { epochSlots: 7_201 } }, /EpochTooLong/],
    ] as const) {
      const spec = JSON.parse(plain);
      fillIn(spec.genesis.runtimeGenesis.patch, changes);
      await writeFile(join(folder, 'faulty.json'), JSON.stringify(spec));
      await assert.rejects(
        shell('tollfree-node export-chain-spec --chain faulty.json --raw'),
        cause,
      );
    }
  });
});
