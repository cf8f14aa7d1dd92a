/** The operator's commands against a dev node. */
import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import { WsProvider } from '@polkadot/api';
import { hexToU8a, stringToU8a, u8aToHex } from '@polkadot/util';
import { blake2AsHex } from '@polkadot/util-crypto';
import {
  attend,
  connect,
  issueReceipt,
  key,
  liveLogin,
  openChecks,
  ranking,
  send,
  sendOk,
  status,
  sudo,
  type Transaction,
  untilBlock,
  untilVerdict,
} from 'tollfree';
import { User } from 'tollfree-tools/stage/command';
import { startNode } from 'tollfree-tools/stage/node';

type Fields = Record<string, unknown>;

interface Sent {
  authority: string;
  block: number;
  fee: string;
}

interface Group {
  name: string;
  capacity: number;
  members: number;
  manager: string | null;
  own_policy: boolean;
  policy: Fields & { quota: Fields };
}

interface Member {
  address: string;
  group: string | null;
  expires: { block: number } | null;
  has_override: boolean;
  offences: number;
  suspended_until: { block: number } | null;
}

const node = await startNode();
const api = await connect(node.url);
after(async () => {
  await api.disconnect();
  await node.stop();
});

const address = (name: string): string => key(`//${name}`).address;
const as = (name: string): User => new User(node.url, ['--suri', `//${name}`]);
const [alice, keyless] = [as('Alice'), new User(node.url)];

/** The words of a command line, in which `@Bob` stands for the address of `//Bob`. */
const words = (line: string): string[] =>
  line
    .replace(/@(\w+)/g, (_, name: string) => address(name))
    .trim()
    .split(/\s+/);

const read = <T>(line: string): Promise<T> => keyless.json<T>(...words(line));
const list = async <T>(line: string): Promise<T[]> => (await read<{ entries: T[] }>(line)).entries;
const text = async (line: string): Promise<string> => (await keyless.run(...words(line))).stdout;

let turn: Promise<unknown> = Promise.resolve();
/** The tests run side by side, and take turns with the sudo key. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const mine = turn.then(work, work);
  turn = mine;
  return mine;
}
const govern = (line: string): Promise<Sent> => inTurn(() => alice.json<Sent>(...words(line)));

/** What `--print-call` gives a user without a key, as polkadot.js decodes it. */
async function printed(line: string): Promise<Transaction> {
  const { call, hash, length } = await read<{ call: string; hash: string; length: number }>(
    `${line} --print-call`,
  );
  const decoded = api.createType('Call', call);
  assert.deepEqual([decoded.toHex(), blake2AsHex(call)], [call, hash]);
  assert.equal(hexToU8a(call).length, length);
  return api.tx(decoded);
}

/** Enacts the printed calls of several commands in one block, as governance would. */
async function enact(...lines: string[]): Promise<void> {
  const calls = await Promise.all(lines.map(printed));
  await inTurn(() => sudo(api, ...calls));
}

async function fails(
  user: User,
  line: string,
  exitCode: number,
  cause: string | null,
  message: RegExp,
): Promise<void> {
  const { code, stdout, stderr } = await user.run(...words(line), '--json');
  assert.equal(code, exitCode, `${line}: ${stderr}`);
  assert.equal((JSON.parse(stdout) as { error: Fields }).error.cause, cause, line);
  assert.match(stderr, message);
}

const stored = async (group: string): Promise<Fields> =>
  (await api.query.feeWaiver.groups(group)).toJSON() as Fields;

describe("the operator's commands", { concurrency: true }, () => {
  test('a group is created with every field, changed in those named, and removed', async () => {
    const sent = await govern(`group create lab --capacity 3 --manager @Ferdie --transactions 7
      --bytes 9KiB --ref-time 70ms --proof-size 2MiB --window 90m --window-kind fixed
      --max-bytes 2000 --max-ref-time 20000000001 --max-proof-size 512KiB --calls remark,open-check
      --recipients @Bob,@Eve --penalty escalating --suspension 10 --max-suspension 1h
      --forgive-after 2d --needs-login true`);
    assert.deepEqual([sent.authority, sent.fee], ['sudo', '0']);
    const recipients = [address('Bob'), address('Eve')];
    const policy = {
      quota: { transactions: 7, weight: { refTime: 70e9, proofSize: 2 ** 21 }, bytes: 9216 },
      window: { fixed: 2700 },
      maxTransaction: { weight: { refTime: 20e9 + 1, proofSize: 2 ** 19 }, length: 2000 },
      calls: ['Remark', 'OpenCheck'],
      recipients: { only: recipients },
      penalty: { escalating: { base: 10, cap: 1800 } },
      forgiveAfter: 86_400,
      needsLogin: true,
    };
    const group = { policy, manager: address('Ferdie'), capacity: 3, members: 0, vacated: 0 };
    assert.deepEqual(await stored('lab'), group);

    assert.deepEqual((await read<Group>('group show lab')).policy, {
      quota: { transactions: 7, bytes: 9216, ref_time: 70e9, proof_size: 2 ** 21 },
      window: { kind: 'fixed', blocks: 2700 },
      max_transaction: { bytes: 2000, ref_time: 20e9 + 1, proof_size: 2 ** 19 },
      calls: ['remark', 'open_check'],
      recipients: { kind: 'only', addresses: recipients },
      penalty: { kind: 'escalating', suspension: 10, max_suspension: 1800 },
      forgive_after: 86_400,
      needs_login: true,
    });
    assert.match(
      await text('group show lab'),
      /7 transactions per fixed .* 2700 blocks \(1h 30m\)/,
    );

    await govern('group change lab --window 1h --penalty fixed');
    const changed = { ...policy, window: { fixed: 1800 }, penalty: { fixed: 10 } };
    assert.deepEqual(await stored('lab'), { ...group, policy: changed });

    await enact('group change lab --capacity 9 --no-manager --default-policy');
    assert.deepEqual(await stored('lab'), { ...group, policy: null, manager: null, capacity: 9 });
    const listed = (await list<Group>('group list')).find(({ name }) => name === 'lab');
    assert.deepEqual([listed?.own_policy, listed?.policy.quota.transactions], [false, 5]);

    await govern('group remove lab');
    await fails(keyless, 'group show lab', 6, 'FeeWaiver.UnknownGroup', /no group "lab"/);
  });

  test('totals follow the count in a new group, and in a change only when asked', async () => {
    const bytes = async (line: string): Promise<unknown> =>
      ((await printed(line)).args[1].toJSON() as { quota: Fields }).quota.bytes;
    assert.equal(await bytes('group create new --capacity 1 --transactions 50'), 50 * 4096);
    assert.equal(await bytes('group create new --capacity 1 --like graduates'), 100 * 4096);
    const change = 'group change students --transactions 50';
    assert.equal(await bytes(change), 5 * 4096);
    assert.equal(await bytes(`${change} --fit-totals`), 50 * 4096);
    const { stderr } = await keyless.run(...words(`${change} --print-call`));
    assert.match(stderr, /Warning.*--fit-totals/);
  });

  test('the default policy and an override change in the fields named', async () => {
    type Shown = { source: string | null; policy: Fields | null };
    const before = await read<Shown>('policy show');
    await govern('policy set --forgive-after 90m');
    const now = await read<Shown>('policy show');
    assert.deepEqual(now.policy, { ...before.policy, forgive_after: 2700 });

    const show = (): Promise<Shown> => read('policy show --account @Student1');
    const inherited = await show();
    await govern('policy set --account @Student1 --recipients own-group');
    const recipients = { kind: 'own_group', addresses: null };
    const own = await show();
    assert.deepEqual([own.source, own.policy], ['override', { ...inherited.policy, recipients }]);

    await govern('policy clear --account @Student1');
    const cleared = await show();
    assert.deepEqual([cleared.source, cleared.policy], ['group', inherited.policy]);
    assert.equal((await read<Shown>('policy show --account @Bob')).policy, null);
  });

  test('a manager without tokens admits and removes in its group, and nothing else', async () => {
    await enact(
      'group create staff --capacity 1 --transactions 3 --calls manage-group,batch',
      'group create class --capacity 2 --manager @Teacher',
      'group create club --capacity 2 --manager @Coach',
      'member admit @Teacher --group staff',
    );
    const teacher = as('Teacher');
    const roll = async (): Promise<string[]> =>
      (await list<Member>('member list --group class')).map((it) => it.address).sort();

    const sent = await teacher.json<Sent>(...words('member admit @Ann @Ben @Ann --group class'));
    assert.deepEqual([sent.authority, sent.fee], ['manager', '0']);
    assert.deepEqual(await roll(), [address('Ann'), address('Ben')].sort());

    const notManager = 'FeeWaiver.NotManager';
    await fails(teacher, 'member admit @Cy --group club', 6, notManager, /group "club"/);
    await fails(teacher, 'member remove @Ann @Student3', 6, notManager, /group "students"/);
    await fails(
      teacher,
      'member admit @Student3 --group class',
      6,
      'FeeWaiver.AlreadyMember',
      /move/,
    );
    await fails(teacher, 'group change class --capacity 9', 6, 'Sudo.RequireSudo', /sudo key/);
    const unfunded = as('Coach');
    await fails(unfunded, 'member admit @Cy --group club', 6, 'Payment', /--calls manage-group/);

    await teacher.json(...words('member remove @Ann'));
    assert.deepEqual(await roll(), [address('Ben')]);
    await fails(teacher, 'member admit @Cy --group class', 7, 'FeeWaiver.GroupFull', /vacated/);
    await fails(teacher, 'member remove @Ben', 9, 'FeeWaiver.QuotaUsedUp', /nothing was sent/);
    assert.equal((await status(api, address('Teacher'))).offences, 0);
  });

  test('a failure inside sudo and a batch fails the command, and changes nothing', async () => {
    await enact('group create pair --capacity 1');
    const line = 'member admit @One @Two --group pair';
    await inTurn(() => fails(alice, line, 7, 'FeeWaiver.GroupFull', /every place/));
    assert.deepEqual(await list('member list --group pair'), []);
  });

  test('a stranger with tokens is refused before it pays', async () => {
    const stranger = as('Stranger');
    const fund = api.tx.balances.forceSetBalance(address('Stranger'), 10n ** 15n);
    await inTurn(() => sudo(api, fund));
    const account = async (): Promise<unknown> =>
      (await api.query.system.account(address('Stranger'))).toJSON();
    const before = await account();

    for (const line of [
      'policy set --window 5',
      'voter add @Bob',
      'member admit @Bob --no-group',
    ]) {
      await fails(stranger, line, 6, 'Sudo.RequireSudo', /not the sudo key.*--print-call/);
    }
    await fails(stranger, 'member remove @Student4', 6, 'FeeWaiver.NotManager', /nothing was sent/);
    await untilBlock(api, (await api.rpc.chain.getHeader()).number.toNumber() + 2);
    assert.deepEqual(await account(), before);
  });

  test('a suspension is listed and pardoned, and a membership is given an end', async () => {
    const student = key('//Student2');
    await enact(
      'policy set --account @Student2 --transactions 1 --penalty fixed --suspension 1h',
      'member admit @Guest --no-group',
    );
    await sendOk(api, api.tx.system.remark('fits'), student);
    const offence = await send(api, api.tx.system.remark('does not'), student);

    const [suspended, ...others] = await list<Member>('member suspensions');
    assert.deepEqual(others, []);
    assert.deepEqual(
      [suspended.address, suspended.group, suspended.offences, suspended.has_override],
      [student.address, 'students', 1, true],
    );
    assert.equal(suspended.suspended_until?.block, offence.block + 1800);
    assert.deepEqual(await list('member suspensions --group witnesses'), []);
    await govern('member pardon @Student2');
    assert.deepEqual(await list('member suspensions'), []);

    const guest = async (): Promise<Member | undefined> =>
      (await list<Member>('member list')).find((it) => it.address === address('Guest'));
    const first = (await api.rpc.chain.getHeader()).number.toNumber();
    const { block } = await govern('member set-expiry @Guest --in 90m');
    const start = ((await guest())?.expires?.block ?? 0) - 2700;
    assert.ok(first < start && start <= block, `${first} < ${start} <= ${block}`);
    await enact('member set-expiry @Guest --never');
    assert.deepEqual([(await guest())?.expires, (await guest())?.group], [null, null]);
  });

  test('a list longer than a page has every member once', async () => {
    const keys = Array.from({ length: 1100 }, (_, at) => blake2AsHex(`member ${at}`));
    await enact('group create crowd --capacity 1100');
    const calls: Transaction[] = [];
    for (let at = 0; at < keys.length; at += 220) {
      calls.push(await printed(`member admit ${keys.slice(at, at + 220).join(' ')} --group crowd`));
    }
    for (const call of calls) await inTurn(() => sudo(api, call));
    const members = await list<Member>('member list --group crowd');
    const listed = members.map((it) => api.createType('AccountId', it.address).toHex());
    assert.deepEqual(listed, keys.sort());
  });

  test('origins and voters are governed, and a caught agent is cleared', async () => {
    await govern('origin add HTTPS://Files.Example/');
    const origins = (): Promise<Fields[]> => list('origin list');
    const dev = { origin: 'http://127.0.0.1:8088' };
    assert.deepEqual(await origins(), [dev, { origin: 'https://files.example:443' }]);

    // Nothing is fetched: each witness is handed the true body.
    const request = { url: 'https://files.example/a', range: null };
    const [body, lie] = ['true', 'false'].map((it) => stringToU8a(it));
    const receipt = await issueReceipt(api, key('//Agent2'), key('//Bob'), request, lie);
    const [check] = await openChecks(api, key('//Bob'), [receipt]);
    const [{ verdict }] = await Promise.all([
      untilVerdict(api, check),
      ...[1, 2, 3, 4].map((n) =>
        attend(api, key(`//Witness${n}`), [check], () => Promise.resolve(body)),
      ),
    ]);
    assert.equal(verdict, 'Tampered');
    await govern('clear-agent @Agent2');
    assert.equal((await ranking(api, 'Agent'))[0].status, 'Unvetted');

    const voter = async (name: string): Promise<Fields | undefined> =>
      (await list<Fields>('voter list')).find((it) => it.address === address(name));
    await enact(
      'origin remove https://files.example',
      'voter add @Eve',
      'voter remove @Witness1',
      'voter bar @Witness2 --for 1d',
    );
    assert.deepEqual(await origins(), [dev]);
    const [added, removed, barred] = await Promise.all(['Eve', 'Witness1', 'Witness2'].map(voter));
    assert.deepEqual([added?.approved, added?.in_pool, removed], [true, false, undefined]);
    assert.equal(barred?.in_pool, false);
    assert.ok(barred?.barred_until);
    await govern('voter unbar @Witness2');
    assert.equal((await voter('Witness2'))?.barred_until, null);
  });

  test("an account's login is ended", async () => {
    await as('Student5').json('login');
    await govern('end-login @Student5');
    assert.ok(!(await liveLogin(api, address('Student5'))));
  });

  test('a validator is added and removed', async () => {
    const dave = key('//Dave');
    await inTurn(() => sudo(api, api.tx.balances.forceSetBalance(dave.address, 10n ** 15n)));
    const provider = new WsProvider(node.url);
    await provider.isReady;
    const { keys, proof } = await provider
      .send<Record<string, string>>('author_rotateKeysWithOwner', [u8aToHex(dave.addressRaw)])
      .finally(() => provider.disconnect());
    await sendOk(api, api.tx.session.setKeys(keys, proof), dave);

    const active = { address: address('Alice'), status: 'active' };
    // One turn, so that no session ends with a validator that has no node.
    await inTurn(async () => {
      await alice.json('validator', 'add', dave.address);
      const joining = { address: dave.address, status: 'joining' };
      assert.deepEqual(await list('validator list'), [active, joining]);
      await alice.json('validator', 'remove', dave.address);
    });
    assert.deepEqual(await list('validator list'), [active]);
  });

  test("a group's name cannot steer a terminal", async () => {
    const name = 'x\u001b[2J\u009b\u202e\r';
    const hex = u8aToHex(stringToU8a(name));
    const { createGroup, admit } = api.tx.feeWaiver;
    await inTurn(() => sudo(api, createGroup(hex, null, 1, null), admit(address('Odd'), hex)));
    for (const line of ['group list', 'member list', 'quota @Odd']) {
      assert.ok((await text(line)).includes(String.raw`"x\u{1b}[2J\u{9b}\u{202e}\r"`), line);
      assert.doesNotMatch((await text(`${line} --json`)).trimEnd(), /\p{Cc}/u);
    }
    assert.ok((await list<Group>('group list')).some((group) => group.name === name));
  });

  test('a printed call is bare, and only warns of what the state speaks against', async () => {
    const { stdout, stderr, code } = await keyless.run(...words('end-login @Eve --print-call'));
    const call = api.tx.loginGate.endLogin(address('Eve')).method;
    assert.equal(code, 0);
    assert.equal(stdout, `Call    ${call.toHex()}\nHash    ${call.hash.toHex()}\nLength  34\n`);
    assert.match(stderr, /^Warning: .* has no live login/);
  });

  test('what cannot succeed is refused with its cause, and nothing is sent', async () => {
    const cases: [string, number, string | null, RegExp][] = [
      ['group create students --capacity 1', 6, 'FeeWaiver.GroupExists', /exists already/],
      ['group remove students', 6, 'FeeWaiver.GroupInUse', /has 8 members/],
      ['group change students --calls remark,fly', 2, null, /"fly".*remark, transfer/],
      ['group change students --suspension 9d', 2, 'FeeWaiver.CapBelowBase', /--max-suspension/],
      ['group change students --penalty none --suspension 5', 2, null, /no --suspension/],
      ['group change students --recipients anyone,@Bob', 2, null, /--recipients/],
      ['group change students --window 300years', 2, null, /more than 4294967295 blocks/],
      ['member list --group student', 6, 'FeeWaiver.UnknownGroup', /tollfree group list/],
      ['member remove @Student6 @Eve', 6, 'FeeWaiver.NotMember', RegExp(address('Eve'))],
      ['member pardon @Student6', 6, 'FeeWaiver.NoOffence', /no offence/],
      ['member set-expiry @Student6 --at 1', 2, 'FeeWaiver.ExpiryInPast', /later/],
      ['policy clear --account @Student6', 6, null, /no override/],
      ['origin add http://127.0.0.1:8088', 6, 'Reputation.OriginExists', /listed already/],
      ['voter remove @Bob', 6, null, /not approved/],
      ['clear-agent @Agent1', 6, 'Reputation.NotCaught', /not caught/],
      ['validator remove @Bob', 6, 'Validators.NotValidator', /not a validator/],
    ];
    for (const parts of cases) await fails(alice, ...parts);
  });
});
