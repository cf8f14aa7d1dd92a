/** `tollfree roster` against a real node. The library's own tests cover many more forms. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { Keyring, type ApiPromise } from '@polkadot/api';
import { connect, eventsAt, findEvent, key, sendOk, status, sudo, untilEvent } from 'tollfree';
import { binary, startNode, type DevNode } from 'tollfree-tools/stage/node';
import { actor, Actor, Program } from 'tollfree-tools/stage/programs';
import { scratchFolder } from 'tollfree-tools/stage/setup';

/** The exit code of `roster import`, what it said, and the object that it printed. */
interface Import {
  code: number;
  stderr: string;
  entries: { row: number; address: string; action: 'admit' | 'move' | 'keep' }[];
  kept: number;
  admitted: number;
  remaining: number;
  batches: { block: number; accounts: number; fee: string }[];
  calls: { call: string }[];
  faults?: { row: number; code: string }[];
  error?: { cause: string | null; message: string };
}

const FORMULA = '=1+1;@a, -b';

const folder = scratchFolder();
let files = 0;

function save(content: string | Uint8Array): string {
  const path = join(folder, `${files++}.csv`);
  writeFileSync(path, content);
  return path;
}

const keyring = new Keyring();
const strangers = (count: number): string[] =>
  Array.from({ length: count }, () => keyring.encodeAddress(randomBytes(32))).sort();
const hex = (address: string): string =>
  Buffer.from(keyring.decodeAddress(address)).toString('hex');

/** A list with a header and a name beside each address. */
function table(addresses: string[], separator = ',', lineEnd = '\n'): string {
  const rows = [['name', 'address'], ...addresses.map((it, at) => [`Zoë ${at}`, it])];
  return rows.map((row) => row.join(separator) + lineEnd).join('');
}

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

const FORMS: Record<string, (addresses: string[]) => string | Uint8Array> = {
  clean: table,
  semicolons: (it) => table(it, ';'),
  tabs: (it) => table(it, '\t'),
  'UTF-8 with a mark': (it) => `\ufeff${it.join('\n')}`,
  'UTF-16 LE with a mark': (it) => utf16(`\ufeff${table(it, '\t', '\r\n')}`),
  'UTF-16 BE without a mark': (it) => utf16(table(it)).swap16(),
  'Windows-1252': (it) => Buffer.from(table(it, ';\xa0', '\r\n'), 'latin1'),
  'CR line ends': (it) => table(it, ',', '\r'),
  'a header in capitals': (it) => table(it).replace('name,address', 'NAME,ADDRESS'),
  'no header': (it) => table(it).replace('name,address\n', ''),
  'a title': (it) => `Physics, class 5b, autumn\n\n${table(it, ';')}`,
  'empty rows and stray spaces': (it) => table(it, ' , ', ' \n\n , \n'),
  'extra columns': (it) => table(it, ',"1 High St,\nLeeds",', ',x\n'),
  'a sep= line and Ctrl-Z': (it) => `sep=;\r\n${table(it, ';', '\r\n')}\x1a`,
  hex: (it) => table(it.map((address) => `0x${hex(address)}`)),
  'bare hex in capitals': (it) => table(it.map((address) => hex(address).toUpperCase())),
  "another network's prefix": (it) => table(it.map((one) => keyring.encodeAddress(one, 0))),
  repeats: (it) => table([...it, ...it]),
};

describe('rosters', () => {
  let node: DevNode, api: ApiPromise, alice: Actor;

  before(async () => {
    node = await startNode();
    api = await connect(node.url);
    alice = actor(node, '//Alice');
    const { admit, createGroup, setOverride } = api.tx.feeWaiver;
    const [rich, poor, broke] = ['//Bob', '//Poor', '//Broke'].map((it) => key(it).address);
    const basic = (await api.query.feeWaiver.defaultPolicy()).toJSON() as object;
    const weight = { refTime: 10 ** 11, proofSize: 10 ** 7 };
    const managing = {
      ...basic,
      calls: ['ManageGroup', 'Batch'],
      quota: { transactions: 2, weight, bytes: 10_000 },
      maxTransaction: { weight, length: 400 },
    };
    const names = [...Object.keys(FORMS), 'faults', 'printed', 'moved', FORMULA, 'copy'];
    await sudo(
      api,
      ...names.map((name) => createGroup(name, null, 20, null)),
      createGroup('large', null, 1000, null),
      createGroup('resumed', null, 50_000, null),
      createGroup('small', null, 3, null),
      ...Object.entries({ rich, poor, broke }).map(([name, it]) => createGroup(name, null, 50, it)),
      admit(poor, null),
      setOverride(poor, managing),
    );
  });

  after(async () => {
    await api?.disconnect();
    await node?.stop();
  });

  async function run(
    user: Actor,
    file: string,
    group: string,
    ...flags: string[]
  ): Promise<Import> {
    const command = ['roster', 'import', file, '--group', group, '--json', ...flags];
    const { code, stdout, stderr } = await user.run(...command);
    return { code, stderr, ...JSON.parse(stdout) };
  }

  async function succeed(...args: Parameters<typeof run>): Promise<Import> {
    const result = await run(...args);
    assert.equal(result.code, 0, result.stderr);
    return result;
  }

  /** Runs an import that must end with `code` and leave the signer's nonce alone. */
  async function unsent(code: number, ...args: Parameters<typeof run>): Promise<Import> {
    const { address } = await args[0].json<{ address: string }>('key', 'show');
    const nonce = async (): Promise<number> =>
      (await api.rpc.system.accountNextIndex(address)).toNumber();
    const before = await nonce();
    const result = await run(...args);
    assert.equal(result.code, code, result.stderr);
    assert.equal(await nonce(), before);
    return result;
  }

  /** The group's members, read with polkadot.js. */
  async function members(group: string): Promise<string[]> {
    const records = await api.query.feeWaiver.accounts.entries();
    const inGroup = records.filter(([, it]) => {
      const { membership } = it.toPrimitive() as { membership: { group: string } | null };
      return membership?.group === group;
    });
    return inGroup.map(([{ args }]) => args[0].toString()).sort();
  }

  it('reads every form as it reads the clean file', async () => {
    const addresses = strangers(3);
    for (const [form, write] of Object.entries(FORMS)) {
      const { entries } = await succeed(alice, save(write(addresses)), 'clean', '--dry-run');
      const found = entries.map((it) => it.address);
      assert.deepEqual(found, addresses, form);
    }
    assert.deepEqual(await members('clean'), []);
  });

  it('admits exactly the listed accounts from every form', async () => {
    // Each form has a manager of its own, so that all imports can share a few blocks.
    const forms = Object.entries(FORMS);
    await sudo(
      api,
      ...forms.flatMap(([form], at) => [
        api.tx.feeWaiver.updateGroup(form, null, 20, key(`//Teacher${at}`).address),
        api.tx.balances.forceSetBalance(key(`//Teacher${at}`).address, 10n ** 16n),
      ]),
    );
    const imports = forms.map(async ([form, write], at) => {
      const addresses = strangers(3);
      await succeed(actor(node, `//Teacher${at}`), save(write(addresses)), form);
      assert.deepEqual(await members(form), addresses, form);
    });
    await Promise.all(imports);
  });

  it('names the row of each fault, and sends nothing', async () => {
    const [one, two, three] = strangers(3);
    const file = save(`Ann,${one.slice(0, -1)}\n\nBo,${two}\nCy,\nDi,1.2E+63\nEd,${three}\n`);
    const { faults, stderr } = await unsent(2, alice, file, 'faults');
    const found = faults?.map(({ row, code }) => `${row} ${code}`);
    assert.deepEqual(found, ['1 bad_address', '4 no_address', '5 rounded']);
    assert.match(stderr, /^Row 1: .*\nRow 4: .*\nRow 5: .*\n.*3 faulty rows/);
  });

  it('asks which of two columns of addresses is meant', async () => {
    const [pupil, parent] = strangers(2);
    const file = save(`Pupil;Parent\n${pupil};${parent}\n`);
    assert.match((await unsent(2, alice, file, 'faults')).stderr, /ambiguous.*Pupil.*--column/);
    const { entries } = await unsent(0, alice, file, 'faults', '--column', 'parent', '--dry-run');
    assert.deepEqual(entries, [{ row: 2, address: parent, action: 'admit' }]);
  });

  it('refuses what is no roster', async () => {
    const refusals: [string, RegExp][] = [
      [save(table(strangers(1)).padEnd(4 * 2 ** 20, '\n')), /limit of 4 MiB/],
      [save('PK\x03\x04'), /\.xlsx/],
      [save('name,address\n'), /no addresses/],
      [join(folder, 'missing.csv'), /Cannot read/],
    ];
    for (const [file, cause] of refusals) {
      assert.match((await unsent(2, alice, file, 'faults')).stderr, cause);
    }
  });

  it('refuses a pipe past the limit without waiting for its end', async () => {
    const args = alice.args('roster', 'import', '-', '--group', 'faults');
    const child = spawn(binary('tollfree'), args, { timeout: 120_000 });
    let said = '';
    child.stderr.on('data', (text) => (said += text));
    // The rest of the write fails once the command has ended.
    child.stdin.on('error', () => {}).write(Buffer.alloc(5 * 2 ** 20, '\n'));
    assert.deepEqual(await once(child, 'close'), [2, null]);
    assert.match(said, /limit of 4 MiB/);
  });

  it("checks the group, the signer's right and a manager's means first", async () => {
    const file = save(table(strangers(2)));
    const cases = [
      ['//Alice', 'nowhere', 'FeeWaiver.UnknownGroup'],
      ['//Bob', 'faults', 'FeeWaiver.NotManager'],
      ['//Broke', 'broke', 'Payment'],
    ];
    for (const [suri, group, cause] of cases) {
      for (const flags of [[], ['--dry-run']]) {
        assert.equal(
          (await unsent(6, actor(node, suri), file, group, ...flags)).error?.cause,
          cause,
        );
      }
    }
  });

  it('misses a key file that was named, in a dry run too', async () => {
    const flags = ['--dry-run', '--key-file', join(folder, 'typo.key')];
    const { stderr } = await unsent(5, alice, save(table(strangers(1))), 'faults', ...flags);
    assert.match(stderr, /typo\.key/);
  });

  it('counts a vacated place as taken, except by the account that left it', async () => {
    const [gone, stays, ...others] = strangers(4);
    const { admit, remove } = api.tx.feeWaiver;
    await sudo(api, admit(gone, 'small'), admit(stays, 'small'), remove(gone));
    const { error } = await unsent(6, alice, save(table([stays, ...others])), 'small');
    assert.match(error?.message ?? '', /needs 2 new places.* has 1 free \(1 vacated/);
    await succeed(alice, save(table([gone, stays, others[0]])), 'small');
    assert.deepEqual(await members('small'), [gone, stays, others[0]]);
  });

  it('takes members of another group only when the sudo key says so', async () => {
    const addresses = [...strangers(1), key('//Student2').address];
    const file = save(table(addresses));
    const refused = await unsent(6, alice, file, 'moved');
    assert.match(refused.stderr, /Row 3: .* member of "students".*--move/);
    const byManager = await unsent(6, actor(node, '//Bob'), file, 'rich', '--move');
    assert.equal(byManager.faults?.[0].code, 'other_group');
    await succeed(alice, file, 'moved', '--move');
    assert.deepEqual(await members('moved'), addresses.sort());
  });

  it("leaves a member's usage and expiry alone", async () => {
    const student = key('//Student1');
    await Promise.all([
      sudo(api, api.tx.feeWaiver.setExpiry(student.address, 1_000_000)),
      sendOk(api, api.tx.system.remark('hello'), student),
    ]);
    const record = async (): Promise<string> =>
      (await api.query.feeWaiver.accounts(student.address)).toHex();
    const before = await record();
    const result = await succeed(
      alice,
      save(table([student.address, ...strangers(1)])),
      'students',
    );
    assert.deepEqual([result.kept, result.admitted], [1, 1]);
    assert.equal(await record(), before);
    assert.equal((await status(api, student.address)).remaining.transactions, 4);
  });

  it('admits 1,000 rows in a few batches, and then has nothing to send', async () => {
    const addresses = strangers(1000);
    const file = save(table(addresses));
    const { admitted, batches } = await succeed(alice, file, 'large');
    assert.equal(admitted, 1000);
    // At two blocks a batch, a minute holds 15.
    assert.ok(batches.length <= 10, `${batches.length} batches`);
    for (const { block, accounts } of batches) {
      const events = await eventsAt(api, block);
      const admissions = events.filter((it) => findEvent([it], 'feeWaiver.MembershipSet'));
      assert.equal(admissions.length, accounts);
    }
    assert.deepEqual(await members('large'), addresses);
    assert.equal((await unsent(0, alice, file, 'large')).kept, 1000);
  });

  it('carries on after it was killed', async () => {
    // A batch takes half of what a transaction may, so this makes at least three.
    const most = api.consts.system.blockWeights.perClass.normal.maxExtrinsic.unwrap().refTime;
    const { weight } = await api.tx.feeWaiver
      .admit(strangers(1)[0], 'resumed')
      .paymentInfo(key('//Alice').address);
    const addresses = strangers(Math.ceil((1.5 * most.toNumber()) / weight.refTime.toNumber()));
    const file = save(table(addresses));
    const first = new Program(alice.args('roster', 'import', file, '--group', 'resumed'));
    await untilEvent(api, 'feeWaiver.MembershipSet', ({ data }) =>
      addresses.includes(data[0].toString()),
    );
    await first.kill();
    assert.deepEqual(first.lines, [], 'it had not finished');
    const { kept, admitted } = await succeed(alice, file, 'resumed');
    assert.ok(kept > 0);
    assert.equal(kept + admitted, addresses.length);
    assert.deepEqual(await members('resumed'), addresses);
  });

  it('fits the batches of a manager without tokens to its quota, and stops short of an offence', async () => {
    const addresses = strangers(30);
    const result = await run(actor(node, '//Poor'), save(table(addresses)), 'poor');
    assert.equal(result.code, 9, result.stderr);
    const sent = result.batches.map(({ accounts, fee }) => [accounts > 1, fee]);
    assert.deepEqual(sent, Array(2).fill([true, '0']));
    assert.equal(result.admitted + result.remaining, 30);
    assert.deepEqual(await members('poor'), addresses.slice(0, result.admitted));
    assert.equal((await status(api, key('//Poor').address)).offences, 0);
  });

  it('prints calls that governance can enact, without a key', async () => {
    const addresses = strangers(3);
    const file = save(table(addresses));
    const { calls } = await succeed(new Actor(node), file, 'printed', '--print-call');
    assert.deepEqual(await members('printed'), []);
    await sudo(api, ...calls.map(({ call }) => api.tx(api.createType('Call', call))));
    assert.deepEqual(await members('printed'), addresses);
  });

  it('exports CSV without formulas, which it reads back', async () => {
    const [group, addresses, file] = [FORMULA, strangers(3), join(folder, 'export.csv')];
    await succeed(alice, save(table(addresses)), group);
    await new Actor(node).json('roster', 'export', '--group', group, '--output', file);
    const csv = readFileSync(file, 'utf8');
    const [header, ...rows] = csv.trimEnd().split('\n');
    assert.equal(header, 'address,group,expires_at,suspended_until,offences');
    assert.deepEqual(
      rows.sort(),
      addresses.map((it) => `${it},"'=1+1;'@a, '-b",,,0`),
    );
    assert.equal((await alice.run('roster', 'export', '--group', group)).stdout, csv);

    await succeed(alice, file, 'copy', '--move');
    assert.deepEqual(await members('copy'), addresses);

    const all = (await alice.run('roster', 'export')).stdout;
    assert.ok(all.includes(`${key('//Student8').address},students,,,0\n`));
    assert.equal((await alice.run('roster', 'export', '--group', 'nowhere')).code, 6);
  });

  it('keeps the old file, and leaves no other, when an export is stopped', async () => {
    const place = mkdtempSync(join(folder, 'export-'));
    const file = join(place, 'members.csv');
    writeFileSync(file, 'old');
    // A node that never answers holds the command in the middle of its work.
    const silent = createServer((socket) => socket.on('error', () => {}).resume()).unref();
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    const user = new Actor({ url: `ws://127.0.0.1:${(silent.address() as AddressInfo).port}` });
    const exporting = new Program(user.args('roster', 'export', '--output', file));
    await once(silent, 'connection');
    silent.close();
    assert.equal(await exporting.stop(), 1);
    assert.deepEqual([readdirSync(place), readFileSync(file, 'utf8')], [['members.csv'], 'old']);
  });
});
