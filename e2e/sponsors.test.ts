/** Sponsors, invitations and shared keys on one dev node, with the real commands. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import type { Codec } from '@polkadot/types/types';
import { createKeyMulti, encodeAddress, sortAddresses } from '@polkadot/util-crypto';
import {
  connect,
  findEvent,
  type Included,
  key,
  Refused,
  send,
  sendOk,
  type Transaction,
  until,
  untilBlock,
} from 'tollfree';
import { User } from 'tollfree-tools/stage/command';
import { startNode } from 'tollfree-tools/stage/node';
import { scratchFolder } from 'tollfree-tools/stage/setup';
import { NEXT, NEXT_VERSION, upgrader } from './support/upgrades.js';

interface Sheet {
  fee: string;
  call: string;
  invitations: { code: string; key: string; expires: { block: number } }[];
}

interface Shown {
  stage: string;
  overruled: boolean;
  places: number;
  stake: string;
  members: number;
  invitations: number;
  free: number;
  used: { transactions: number };
  budget: { transactions: number };
  policy: { calls: string[] };
}

const TOKEN = 10n ** 12n;
const [UNKNOWN_INVITATION, BAD_PROOF] = [192, 194];

const node = await startNode();
const api = await connect(node.url);
after(async () => {
  await api.disconnect();
  await node.stop();
});

const folder = scratchFolder();
const address = (name: string): string => key(`//${name}`).address;
const as = (name: string): User => new User(node.url, ['--suri', `//${name}`]);
const [alice, bob, keyless] = [as('Alice'), as('Bob'), new User(node.url)];

const ok = <T = Sheet>(user: User, line: string): Promise<T> => user.json<T>(...line.split(' '));
const show = (group: string): Promise<Shown> => ok(keyless, `sponsor show ${group}`);
const codesOf = ({ invitations }: Sheet): string[] => invitations.map(({ code }) => code);
const groupOf = async (name: string): Promise<string | undefined> =>
  (await ok<{ group: string | null }>(keyless, `quota ${address(name)}`)).group ?? undefined;
const asCall = (hex: string): Transaction => api.tx(api.createType('Call', hex));

async function assertFails(user: User, line: string, exit: number, cause: string | null) {
  const { code, stdout, stderr } = await user.run(...line.split(' '), '--json');
  assert.deepEqual([code, JSON.parse(stdout).error.cause], [exit, cause], stderr);
}

async function balances(name: string): Promise<{ free: bigint; reserved: bigint }> {
  const account = (await api.query.system.account(address(name))) as unknown as {
    data: Record<string, Codec>;
  };
  return { free: BigInt(`${account.data.free}`), reserved: BigInt(`${account.data.reserved}`) };
}

const fund = (...accounts: string[]): Promise<Included> => {
  const gifts = accounts.map((to) => api.tx.balances.transferKeepAlive(to, 1000n * TOKEN));
  return sendOk(api, api.tx.utility.batchAll(gifts), key('//Bob'));
};

describe('without root', () => {
  let codes: string[];

  it('Bob sponsors a group, and writes codes for a class', async () => {
    await ok(bob, 'sponsor create chess --plan basic --places 100');
    assert.equal((await balances('Bob')).reserved, 1000n * TOKEN);

    const file = join(folder, 'codes.csv');
    codes = codesOf(await ok(bob, `invite create --group chess --count 5 --output ${file}`));
    const cells = readFileSync(file, 'utf8').trim().split('\n');
    assert.deepEqual(
      cells.map((row) => row.split(',')[0]),
      ['code', ...codes],
    );
    assert.equal(statSync(file).mode & 0o777, 0o600);

    // The codes are in Bob's data folder, and nowhere on the chain.
    assert.deepEqual(codesOf(await ok(bob, 'invite list --group chess')).sort(), codes.toSorted());
    assert.deepEqual(codesOf(await ok(keyless, 'invite list --group chess')), Array(5).fill(null));
    await assertFails(keyless, `invite list --group chess --output ${file}`, 5, null);
    assert.ok(readFileSync(file, 'utf8').includes(codes[0]));
  });

  it('a key that never held a token accepts and sends for free, and its code works once', async () => {
    const guest = new User(node.url);
    await ok(guest, 'key new');
    assert.equal((await ok<{ group: string }>(guest, `join --invite ${codes[0]}`)).group, 'chess');
    assert.equal((await ok(guest, 'remark hello')).fee, '0');
    await assertFails(as('Late'), `join --invite ${codes[0]}`, 6, 'Sponsors.UnknownInvitation');

    const { members, invitations, free, used, budget } = await show('chess');
    assert.deepEqual([members, invitations, free], [1, 4, 95]);
    assert.deepEqual([used.transactions, budget.transactions], [1, 1000]);
  });

  it('an acceptance that is seen in the pool is no use to another account', async () => {
    let hasEnded = false;
    const joining = ok(as('Pupil'), `join --invite ${codes[1]}`).finally(() => (hasEnded = true));
    const isAcceptance = ({ method }: { method: { method: string } }) => method.method === 'accept';
    let seen;
    while (!seen && !hasEnded) seen = (await api.rpc.author.pendingExtrinsics()).find(isAcceptance);
    assert.ok(seen, 'the acceptance never showed in the pool');

    // With a tip, by one who can pay it. If a block came between, the code is spent.
    await assert.rejects(
      send(api, api.tx(seen.method), key('//Alice'), { tip: TOKEN }),
      (error) => error instanceof Refused && [BAD_PROOF, UNKNOWN_INVITATION].includes(error.code!),
    );
    await joining;
    assert.deepEqual([await groupOf('Pupil'), await groupOf('Alice')], ['chess', undefined]);
  });

  it('junk reaches no block, whoever sends it', async () => {
    const junk = () => api.tx.sponsors.accept('chess', randomBytes(32), randomBytes(64));
    for (const suri of ['//Nobody', '//Student1', '//Alice']) {
      await assert.rejects(send(api, junk(), key(suri)), { code: UNKNOWN_INVITATION });
    }
    const mistyped = codes[2].slice(0, -2);
    const { code, stderr } = await as('Nobody').run('join', '--invite', mistyped);
    assert.deepEqual([code, stderr.includes(mistyped)], [2, false]);
  });

  it('a code fails once it is revoked or has expired, and for a member elsewhere', async () => {
    const [brief] = (await ok(bob, 'invite create --group chess --expires-in 2')).invitations;
    await ok(bob, `invite revoke ${codes[2]}`);
    await untilBlock(api, brief.expires.block);
    for (const code of [codes[2], brief.code]) {
      await assertFails(as('Late'), `join --invite ${code}`, 6, 'Sponsors.UnknownInvitation');
    }
    await assertFails(as('Student1'), `join --invite ${codes[3]}`, 6, 'Sponsors.AlreadyMember');
  });

  it('the commands refuse what would fail, before it costs a fee', async () => {
    const before = await Promise.all(['Alice', 'Bob'].map(balances));
    const cases: [User, string, string][] = [
      [bob, 'sponsor create students --plan basic --places 1', 'Sponsors.NameTaken'],
      [bob, 'sponsor create Newcomers --plan basic --places 1', 'Sponsors.NameTaken'],
      [bob, 'leave', 'FeeWaiver.NotMember'],
      [bob, 'sponsor create go --plan gold --places 1', 'Sponsors.UnknownPlan'],
      [bob, 'sponsor create go --plan basic --places 4000000000', 'Sponsors.SoldOut'],
      [bob, 'sponsor narrow chess --calls witness', 'Sponsors.NotNarrower'],
      [bob, 'sponsor resize chess --places 3', 'Sponsors.PlacesInUse'],
      [bob, 'invite create --group chess --count 97', 'FeeWaiver.GroupFull'],
      [bob, `invite revoke ${codes[0]}`, 'Sponsors.UnknownInvitation'],
      [alice, 'invite create --group chess', 'Sponsors.NotIssuer'],
      [alice, 'sponsor resize chess --places 50', 'Sponsors.NotSponsor'],
      [as('Pupil'), 'sponsor close chess', 'Sponsors.NotSponsor'],
    ];
    for (const [user, line, cause] of cases) await assertFails(user, line, 6, cause);
    assert.deepEqual(await Promise.all(['Alice', 'Bob'].map(balances)), before);
  });

  it('Bob narrows, shrinks and closes it, and his stake waits', async () => {
    await ok(bob, 'sponsor narrow chess --calls transfer');
    await assertFails(as('Pupil'), 'remark hello', 6, 'FeeWaiver.CallNotCovered');
    await ok(bob, 'sponsor resize chess --places 4');
    await ok(bob, 'sponsor close chess');
    const { stage, places, members, invitations, stake } = await show('chess');
    assert.deepEqual([stage, places, members, invitations], ['closed', 4, 0, 0]);
    assert.equal(BigInt(stake), 1000n * TOKEN);
    assert.equal(await groupOf('Pupil'), undefined);
  });
});

describe('with root', { concurrency: true }, () => {
  it('a teacher without tokens invites a class of more than one call', async () => {
    const teacher = address('Teacher');
    await ok(alice, 'group create teachers --capacity 1 --transactions 50 --calls manage-group');
    await ok(alice, `member admit ${teacher} --group teachers`);
    await ok(alice, `group create year-9 --capacity 120 --manager ${teacher}`);
    const sheet = await ok(as('Teacher'), 'invite create --group year-9 --count 120');
    assert.deepEqual([sheet.fee, new Set(codesOf(sheet)).size], ['0', 120]);
    assert.equal((await ok(as('Student2'), 'leave')).fee, '0');
    await ok(as('Student2'), `join --invite ${codesOf(sheet)[119]}`);
    assert.equal(await groupOf('Student2'), 'year-9');
    await assertFails(as('Student2'), 'leave', 6, 'FeeWaiver.CallNotCovered');
    await ok(alice, `invite revoke ${codesOf(sheet)[0]}`);
    const rest = await ok<{ revoked: number }>(as('Teacher'), 'invite revoke --group year-9 --all');
    assert.equal(rest.revoked, 118);
    assert.deepEqual((await ok(keyless, 'invite list --group year-9')).invitations, []);
  });

  it("a proxy runs a sponsor's printed call, and pays for it", async () => {
    await fund(address('Cold'), address('Hot'));
    await ok(as('Cold'), 'sponsor create go --plan basic --places 1');
    await sendOk(api, api.tx.proxy.addProxy(address('Hot'), 'Members', 0), key('//Cold'));
    const printed = await ok(keyless, 'invite create --group go --print-call');
    const proxied = api.tx.proxy.proxy(address('Cold'), null, asCall(printed.call));
    assert.ok((await sendOk(api, proxied, key('//Hot'))).fee > 0n);
    await ok(as('Player'), `join --invite ${codesOf(printed)[0]}`);
    assert.equal(await groupOf('Player'), 'go');
  });
});

it('a sponsor whose group root has changed is told so, before it pays a fee', async () => {
  assert.equal((await show('go')).overruled, false);
  await ok(alice, 'group change go --capacity 2');
  const { overruled, places } = await show('go');
  assert.deepEqual([overruled, places], [true, 2]);
  const lines = ['invite create --group go', 'sponsor resize go --places 3', 'sponsor narrow go'];
  for (const line of lines) await assertFails(as('Cold'), line, 6, 'Sponsors.Overruled');
});

/** The steps of "Sharing the sudo key" in `docs/operator.md`. */
describe('a two-of-three multisig', () => {
  const signers = ['Ann', 'Ben', 'Cy'].map(address);
  const multisig = encodeAddress(createKeyMulti(signers, 2), 42);
  const others = (name: string): string[] =>
    sortAddresses(
      signers.filter((it) => it !== address(name)),
      42,
    );

  /** Ann approves the printed call as root. Gives the step with which Cy runs it. */
  async function propose(printed: string): Promise<() => Promise<void>> {
    const call = api.tx.sudo.sudo(asCall(printed));
    const { weight } = await call.paymentInfo(multisig);
    const { approveAsMulti, asMulti } = api.tx.multisig;
    const approval = approveAsMulti(2, others('Ann'), null, call.method.hash, weight);
    assert.ok((await sendOk(api, approval, key('//Ann'))).fee > 0n);
    return async () => {
      const pending = await api.query.multisig.multisigs(multisig, call.method.hash);
      const { when } = pending.toJSON() as { when: object };
      const ran = await sendOk(api, asMulti(2, others('Cy'), when, call, weight), key('//Cy'));
      assert.deepEqual(findEvent(ran.events, 'sudo.Sudid')?.data[0].toJSON(), { ok: null });
      assert.ok(ran.fee > 0n);
    };
  }

  it('takes the sudo key, and admits a member once two have signed', async () => {
    await fund(...signers);
    await sendOk(api, api.tx.sudo.setKey(multisig), key('//Alice'));
    const admit = `member admit ${address('Tenth')} --group students`;
    await assertFails(alice, admit, 6, 'FeeWaiver.NotManager');

    const run = await propose((await ok(keyless, `${admit} --print-call`)).call);
    assert.equal(await groupOf('Tenth'), undefined);
    await run();
    assert.equal(await groupOf('Tenth'), 'students');
  });

  it('upgrades the runtime', async () => {
    const upgrade = upgrader(node.url, folder);
    const printed = await upgrade(NEXT, '--print-call');
    assert.equal(printed.code, 0, printed.stderr);
    const run = await propose(printed.stdout.trim());
    await run();

    const { code, stderr } = await upgrade(NEXT);
    assert.equal(code, 0, stderr);
    await until(api, 'the new runtime', () => api.runtimeVersion.specVersion.eq(NEXT_VERSION));
    assert.equal((await ok(as('Player'), 'remark on')).fee, '0');
  });
});
