/** The check of a runtime's interface, against small runtimes encoded as real metadata. No node. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { u8aConcat } from '@polkadot/util';
import { formatFacts, parseFacts } from 'tollfree-tools/interface/facts';
import { describeRuntime } from 'tollfree-tools/interface/index';
import { runtimeChanges } from 'tollfree-tools/interface/runtime-changes';
import {
  emptyPallet,
  encode,
  example,
  interfaceOf,
  type Runtime,
} from './support/example-runtime.js';

/** The example as it comes back from a snapshot's file. */
const RECORDED = parseFacts(formatFacts('An example.', interfaceOf(example())), 'the example');

type Change = (runtime: Runtime) => unknown;

function changesAfter(change: Change) {
  const runtime = example();
  change(runtime);
  return runtimeChanges(RECORDED, interfaceOf(runtime));
}

function rename<T>(entries: Record<string, T>, from: string, to: string): void {
  entries[to] = entries[from];
  delete entries[from];
}

const NO_CHANGES: Record<string, Change> = {
  'the same runtime': () => {},
  'other type ids': (r) => (r.padding = 7),
  'other Rust names': (r) => (r.rustName = (name) => `New${name}`),
  'one Rust name for every type': (r) => (r.rustName = () => 'Option'),
  'a wrapper around a number': (r) => (r.policy[0] = ['quota', 'Count']),
  'a bound on a list': (r) => (r.club.calls.batch[1] = ['calls', 'Bounded']),
  "a constant's value": (r) => (r.club.constants.Capacity.value = '0x02000000'),
  'variants declared in another order': (r) => {
    rename(r.window, 'Fixed', 'moved');
    rename(r.window, 'moved', 'Fixed');
  },
  'an extension with no data': (r) =>
    r.extensions.unshift({ name: 'Quiet', sent: 'Nothing', implicit: 'Nothing' }),
};

const ADDITIONS: Record<string, [Change, string]> = {
  'a pallet': [(r) => (r.pallets.Shop = emptyPallet(31)), 'pallet Shop is new'],
  'a call': [(r) => (r.club.calls.leave = [3]), 'call Club.leave is new'],
  'an event, though events are stored': [
    (r) => (r.club.events.Left = [1]),
    'event Club.Left is new',
  ],
  'an error': [(r) => (r.club.errors.Late = [2]), 'error Club.Late is new'],
  "a variant in a call's argument": [(r) => (r.window.Never = [2]), 'enum Window.Never is new'],
  'a variant of a stored enum': [(r) => (r.state.Gone = [2]), 'enum State.Gone is new'],
  'a variant of a recursive enum': [(r) => (r.tree.Stump = [2]), 'enum Tree.Stump is new'],
  'a constant': [
    (r) => (r.club.constants.Fee = { type: 'U8', value: '0x01' }),
    'constant Club.Fee is new',
  ],
  'a storage item': [(r) => (r.club.storage.Total = { value: 'U32' }), 'storage Club.Total is new'],
  'an API method': [
    (r) => (r.methods.total = { inputs: [], output: 'U32' }),
    'api ClubApi.total is new',
  ],
  'a higher API version': [(r) => r.apiVersion++, 'api-version ClubApi rose from 2 to 3'],
  'a higher storage version': [
    (r) => (r.club.version = 2),
    'storage-version Club rose from 1 to 2',
  ],
};

const BREAKS: Record<string, [Change, RegExp]> = {
  'a moved pallet': [(r) => r.club.index++, /^pallet Club: 30 became 31$/],
  'a renamed pallet': [(r) => rename(r.pallets, 'Club', 'Guild'), /^pallet Club: it is gone$/],
  'a moved call': [(r) => (r.club.calls.admit[0] = 9), /^call Club.admit: the index 0 became 9$/],
  'a renamed call': [
    (r) => rename(r.club.calls, 'admit', 'let_in'),
    /^call Club.admit: it is gone$/,
  ],
  'a new argument': [
    (r) => r.club.calls.batch.push(['all', 'Bool']),
    /^call Club.batch: the fields \(calls\) became \(calls, all\)$/,
  ],
  'a longer array': [
    (r) => (r.club.calls.admit[1] = ['who', 'Array U8 33']),
    /in who, \[u8; 32\] became \[u8; 33\]$/,
  ],
  'a new field in an argument': [
    (r) => r.policy.push(['extra', 'U8']),
    /^call Club.admit: in policy, the fields/,
  ],
  'a lost field': [(r) => r.policy.pop(), /became \(quota, limit\)$/],
  'a renamed field': [
    (r) => (r.policy[0][0] = 'allowance'),
    /became \(allowance, limit, window\)$/,
  ],
  'two fields of one type swapped': [
    (r) => r.policy.splice(0, 2, r.policy[1], r.policy[0]),
    /became \(limit, quota, window\)$/,
  ],
  'a wider number': [(r) => (r.policy[0][1] = 'U64'), /in policy.quota, u32 became u64$/],
  'a number made compact': [(r) => (r.policy[0][1] = 'Compact U32'), /u32 became Compact<u32>$/],
  'an enum made a struct': [
    (r) => (r.policy[2][1] = 'Status'),
    /in policy.window, Window became \{/,
  ],
  'a lost variant': [(r) => delete r.window.Fixed, /in policy.window, the variant Fixed is gone$/],
  'a variant put before others': [
    (r) => (r.window.Sliding[0]++, (r.window.Never = [1])),
    /in policy.window.Sliding, the index 1 became 2$/,
  ],
  'a new field in a variant': [
    (r) => r.window.Fixed.push(['', 'U8']),
    /\(u32\) became \(u32, u8\)$/,
  ],
  'a change inside a recursive type': [
    (r) => (r.tree.Leaf[1] = ['', 'U16']),
    /in tree.Leaf, u8 became u16$/,
  ],
  'an end to a recursion': [
    (r) => (r.tree.Branch[1] = ['', 'Vec State']),
    /in tree.Branch, the variant Leaf is gone$/,
  ],
  'a new field in an event': [
    (r) => r.club.events.Admitted.push(['at', 'U32']),
    /^event Club.Admitted: the fields/,
  ],
  'a lost event': [(r) => delete r.club.events.Admitted, /^event Club.Admitted: it is gone$/],
  'errors that change places': [
    (r) => (r.club.errors = { Unknown: [0], Full: [1] }),
    /^error Club.Full: the index 0 became 1$/,
  ],
  "a constant's type": [
    (r) => (r.club.constants.Capacity.type = 'I32'),
    /^constant Club.Capacity: u32 became i32$/,
  ],
  'an extension that sends data': [
    (r) => r.extensions.push({ name: 'Mode', sent: 'U8', implicit: 'Nothing' }),
    /^transaction extensions: /,
  ],
  'an extension that signs data': [
    (r) => r.extensions.push({ name: 'Hash', sent: 'Nothing', implicit: 'U8' }),
    /^transaction implicit: /,
  ],
  'extensions in another order': [(r) => r.extensions.reverse(), /became \(Tip, CheckNonce\)$/],
  'a lost API method': [(r) => delete r.methods.status, /^api ClubApi.status: it is gone$/],
  'a new API argument': [
    (r) => r.methods.status.inputs.push(['at', 'U32']),
    /in takes, the fields/,
  ],
  'a new field in an API result': [(r) => r.status.push(['more', 'U32']), /in gives, the fields/],
  'a lower API version': [(r) => r.apiVersion--, /^api-version ClubApi: it fell from 2 to 1$/],
  'a lower storage version': [(r) => (r.club.version = 0), /^storage-version Club: it fell/],
  'a stored type that a call takes too, even under a higher version': [
    (r) => {
      r.club.storage.Log.value = 'Policy';
      r.policy.push(['extra', 'U8']);
      r.club.version = 2;
    },
    /^call Club.admit: /,
  ],
};

const NEW_LAYOUTS: Record<string, Change> = {
  'a new field': (r) => r.record.push(['since', 'U32']),
  'a lost variant': (r) => delete r.state.Suspended,
  'another key': (r) => (r.club.storage.Records.key = 'U32'),
  'another hasher': (r) => (r.club.storage.Records.hasher = 'Identity'),
  'a map made a value': (r) => delete r.club.storage.Records.key,
  'a value made optional': (r) => (r.club.storage.Records.optional = true),
  'a renamed item': (r) => rename(r.club.storage, 'Records', 'Accounts'),
};

describe("a runtime's interface", () => {
  for (const [name, change] of Object.entries(NO_CHANGES)) {
    it(`is the same with ${name}`, () => {
      assert.deepEqual(changesAfter(change), { breaks: [], additions: [] });
    });
  }

  for (const [name, [change, addition]] of Object.entries(ADDITIONS)) {
    it(`may gain ${name}`, () => {
      const { breaks, additions } = changesAfter(change);
      assert.deepEqual(breaks, []);
      assert.ok(additions.includes(addition), additions.join('\n'));
    });
  }

  for (const [name, [change, sentence]] of Object.entries(BREAKS)) {
    it(`is broken by ${name}`, () => {
      const { breaks } = changesAfter(change);
      assert.ok(
        breaks.some((it) => sentence.test(it)),
        breaks.join('\n') || 'no break',
      );
    });
  }

  for (const [name, change] of Object.entries(NEW_LAYOUTS)) {
    it(`allows ${name} in storage only under that pallet's higher version`, () => {
      const bumpAnother: Change = (r) => (r.pallets.Shop = { ...emptyPallet(31), version: 2 });
      const forget: Change = (r) => delete r.club.version;
      for (const besides of [() => {}, bumpAnother, forget]) {
        const { breaks } = changesAfter((r) => (change(r), besides(r)));
        assert.match(
          breaks.join('\n'),
          /^storage Club.Records: .*without a higher storage version$/,
        );
      }
      assert.deepEqual(changesAfter((r) => (change(r), (r.club.version = 2))).breaks, []);
    });
  }

  it('is written the same way whatever the type ids', () => {
    const shifted = interfaceOf({ ...example(), padding: 7 });
    assert.deepEqual(Object.entries(shifted), Object.entries(RECORDED));
  });

  it('is read from metadata of version 15 only', () => {
    for (const bytes of [new Uint8Array(), u8aConcat('meta', [14]), encode(example()).slice(1)]) {
      assert.throws(() => describeRuntime(bytes), /Expected metadata of version 15/);
    }
  });
});
