/** The members' commands against a dev node. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { after, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { u8aToHex } from '@polkadot/util';
import { connect, issueReceipt, key, liveLogin, ranking, sendOk, sudo } from 'tollfree';
import { type Run, User } from 'tollfree-tools/stage/command';
import { startNode } from 'tollfree-tools/stage/node';

interface Moment {
  block: number;
  in_blocks: number;
  in_minutes: number;
}

interface Sent {
  address: string;
  block: number;
  fee: string;
}

interface LoggedIn extends Sent {
  login_key: string;
  login_key_file: string;
  expires: Moment;
}

interface Quota {
  block: number;
  member: boolean;
  group: string | null;
  remaining: { transactions: number };
  next_refill: Moment | null;
  suspended_until: Moment | null;
  offences: number;
}

interface Ranking {
  entries: { rank: number; address: string; score: number; status: string | null }[];
  more: boolean;
}

const node = await startNode();
const api = await connect(node.url);
after(async () => {
  await api.disconnect();
  await node.stop();
});

const as = (suri: string): User => new User(node.url, ['--suri', suri]);
const WHEN = String.raw`\(in \d+ blocks?, about [\d.]+ minutes?( or \d+ hours)?\)`;

/** Apart from lines of progress, the run printed one sentence. */
function assertFailure({ code, stdout, stderr }: Run, exitCode: number, sentence: RegExp): void {
  const lines = stderr.split('\n').filter((line) => line && !line.endsWith('...'));
  assert.equal(lines.length, 1, stderr);
  assert.match(lines[0], /^[A-Z][^;]+; [^;]+\.$/);
  assert.doesNotMatch(lines[0], /\. |custom error|panicked/i);
  assert.match(lines[0], sentence);
  assert.deepEqual({ code, stdout }, { code: exitCode, stdout: '' });
}

describe('the tollfree command', { concurrency: true }, () => {
  test('a new key is refused, joins, logs in and sends for free; one login at a time', async () => {
    const user = new User(node.url);
    const { address } = await user.json<Sent>('key', 'new');
    assertFailure(await user.run('remark', 'hello'), 6, /not a member.*tollfree join/);

    const joined = await user.run('join');
    assert.equal(joined.code, 0, joined.stderr);
    assert.match(joined.stderr, /Solving a puzzle.*\nWaiting for a block/);
    assertFailure(await user.run('join'), 6, /a member already/);

    const first = await user.json<LoggedIn>('login');
    assert.equal(u8aToHex((await liveLogin(api, address))?.key), first.login_key);
    assert.equal(statSync(first.login_key_file).mode & 0o777, 0o600);
    assert.deepEqual([first.fee, (await user.json<Sent>('remark', 'hello')).fee], ['0', '0']);
    const { group, remaining } = await user.json<Quota>('quota');
    assert.deepEqual([group, remaining.transactions], ['newcomers', 9]);

    const other = new User(node.url, ['--key-file', join(user.dataDir, 'key')]);
    const until = new RegExp(`until block ${first.expires.block} ${WHEN}.*tollfree logout`);
    assertFailure(await other.run('login'), 10, until);
    assertFailure(await user.run('login'), 10, until);
    assert.ok(existsSync(first.login_key_file));

    rmSync(first.login_key_file);
    assertFailure(await user.run('answer', 'x', '--service', 'y'), 5, /does not hold.*logout/);
    await user.json('logout');
    assertFailure(await user.run('logout'), 6, /no live login/);
    const second = await other.json<LoggedIn>('login');
    assert.equal(u8aToHex((await liveLogin(api, address))?.key), second.login_key);

    const account = (await api.query.system.account(address)).toJSON() as { data: { free: 0 } };
    assert.equal(account.data.free, 0);
  });

  test('an empty quota and a suspension each say until when', async () => {
    const [user, student] = [as('//Student1'), key('//Student1')];
    const remark = (nonce: number) => sendOk(api, api.tx.system.remark('x'), student, { nonce });
    const [first] = await Promise.all([0, 1, 2, 3].map(remark));
    await user.json('remark', 'the fifth');

    const empty = new RegExp(`quota is used up.*block ${first.block + 300} ${WHEN}`);
    assertFailure(await user.run('remark', 'the sixth'), 9, empty);
    const spent = await new User(node.url).json<Quota>('quota', student.address);
    const inBlocks = first.block + 300 - spent.block;
    assert.deepEqual([spent.remaining.transactions, spent.offences], [0, 0]);
    assert.deepEqual(spent.next_refill, {
      block: first.block + 300,
      in_blocks: inBlocks,
      in_minutes: Math.ceil(inBlocks / 3) / 10,
    });

    const suspended = new RegExp(`suspended.*until block \\d+ ${WHEN}`);
    assertFailure(await user.run('remark', 'on purpose', '--exceed-quota'), 8, suspended);
    const [refused, text, quota] = await Promise.all([
      user.run('remark', 'again'),
      user.run('quota'),
      user.json<Quota>('quota'),
    ]);
    assertFailure(refused, 8, suspended);
    assert.match(
      text.stdout,
      new RegExp(`Suspended +until block ${quota.suspended_until?.block} `),
    );
    assert.match(text.stdout, /Left +0 of 5 transactions/);
    assert.equal(quota.offences, 1);
  });

  test('a transfer is paid by a non-member, free for a member, and can fail', async () => {
    const [student, bob] = [key('//Student2').address, key('//Bob').address];
    const paid = await as('//Bob').json<Sent>('transfer', student, `${10n ** 13n}`);
    assert.ok(BigInt(paid.fee) > 0n);

    const user = as('//Student2');
    assert.equal((await user.json<Sent>('transfer', bob, '1000')).fee, '0');
    assertFailure(await user.run('transfer', bob, `${10n ** 14n}`), 7, /send less/);
    const account = (await api.query.system.account(student)).toJSON() as { data: { free: 0 } };
    assert.equal(account.data.free, 10 ** 13 - 1000);
  });

  test('a policy that needs a login says so', async () => {
    const group = (await api.query.feeWaiver.groups('students')).toJSON() as { policy: object };
    const policy = { ...group.policy, needsLogin: true };
    await sudo(api, api.tx.feeWaiver.setOverride(key('//Student3').address, policy));

    const user = as('//Student3');
    assertFailure(await user.run('remark', 'x'), 6, /only while it is logged in.*tollfree login/);
    await user.json('login');
    assert.equal((await user.json<Sent>('remark', 'x')).fee, '0');
  });

  test('another chain than the one named is refused', async () => {
    const user = as('//Student4');
    const wrong = await user.run('quota', '--genesis', `0x${'11'.repeat(32)}`);
    assertFailure(wrong, 4, new RegExp(`genesis ${api.genesisHash.toHex()}.*--url`));
    assert.ok((await user.json<Quota>('quota', '--genesis', api.genesisHash.toHex())).member);
  });

  test('the ranking can be read without a key, and cut short', async () => {
    // Two receipts that agree give both agents a score at once.
    const [client, agents] = [key('//Witness1'), [key('//Agent1'), key('//Agent2')]];
    const request = { url: 'http://127.0.0.1:8088/file', range: null };
    const [one, two] = await Promise.all(
      agents.map((agent) => issueReceipt(api, agent, client, request, new Uint8Array(100_000))),
    );
    await sendOk(api, api.tx.reputation.openDuplicateCheck(one, two), client);

    const user = new User(node.url);
    const { entries, more } = await user.json<Ranking>('ranking');
    const order = (await ranking(api, 'Agent')).map(({ account }) => account);
    assert.deepEqual([...order].sort(), agents.map(({ address }) => address).sort());
    assert.deepEqual(
      entries.map(({ rank, address, status }) => [rank, address, status]),
      order.map((address, index) => [index + 1, address, 'unvetted']),
    );
    assert.ok(entries.every(({ score }) => score > 0) && !more);

    const top = await user.run('ranking', '--limit', '1');
    assert.match(top.stdout, new RegExp(`\\n +1  ${order[0]} +\\d+  unvetted\\nThere are more`));
    assert.match(
      (await user.run('ranking', '--role', 'witness')).stdout,
      /^No witness has a score/,
    );
  });

  test('the example service admits the live key once per challenge, and nobody else', async (t) => {
    const script = fileURLToPath(new URL('../scripts/src/login/service.ts', import.meta.url));
    const child = spawn(process.execPath, ['--import', 'tsx', script, node.url, '0'], {
      stdio: ['ignore', 'pipe', 'inherit'],
      timeout: 600_000,
    });
    t.after(() => child.kill());
    const [line] = (await once(createInterface(child.stdout), 'line')) as [string];
    const service = line.replace('Listening at ', '');

    const user = as('//Student5');
    const loggedIn = await user.json<LoggedIn>('login');
    const sign = async (to = service): Promise<Record<string, string>> => {
      const challenge = (await (await fetch(`${service}/challenge`)).text()).trim();
      const run = await user.run('answer', challenge, '--service', to);
      assert.ok(
        !JSON.stringify(run).includes(readFileSync(loggedIn.login_key_file, 'utf8').trim()),
      );
      return { account: loggedIn.address, challenge, signature: run.stdout.trim() };
    };
    const enter = async (fields: Record<string, string>): Promise<number> =>
      (await fetch(`${service}/enter?${new URLSearchParams(fields)}`, { method: 'POST' })).status;

    const good = await sign();
    assert.deepEqual([await enter(good), await enter(good)], [200, 401]);
    assert.equal(await enter(await sign('another service')), 401);
    assert.equal(await enter({ ...(await sign()), signature: '0x00' }), 401);
    assert.equal(await enter({ ...good, account: 'nobody' }), 400);

    const late = await sign();
    await sudo(api, api.tx.loginGate.endLogin(loggedIn.address));
    assert.equal(await enter(late), 401);
  });
});
