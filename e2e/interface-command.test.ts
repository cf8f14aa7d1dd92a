/** The checks of command lines, JSON and codes, and the rewriting of a snapshot. No node. */
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { codeChanges, describeCodes, type CodesModel } from 'tollfree-tools/interface/codes';
import {
  commandLineChanges,
  describeCommandLine,
  runnableCommands,
  type ArgumentModel,
  type CommandModel,
} from 'tollfree-tools/interface/command-line';
import type { Changes } from 'tollfree-tools/interface/facts';
import { describeJson, jsonChanges, unknownTypes } from 'tollfree-tools/interface/json';
import {
  compare,
  PART_NAMES,
  readPart,
  record,
  type Interface,
} from 'tollfree-tools/interface/snapshot';
import { scratchFolder } from 'tollfree-tools/stage/setup';

type Change<T> = (model: T) => unknown;

/** Tests changes to `example`, each of which must be a break or an addition with such a sentence. */
function cases<T>(
  example: () => T,
  changes: (before: T, after: T) => Changes,
  { additions, breaks }: Record<keyof Changes, Record<string, [Change<T>, RegExp]>>,
): void {
  const changesAfter = (change: Change<T>): Changes => {
    const changed = example();
    change(changed);
    return changes(example(), changed);
  };
  it('are the same as themselves', () => {
    assert.deepEqual(
      changesAfter(() => {}),
      { breaks: [], additions: [] },
    );
  });
  for (const [name, [change, sentence]] of Object.entries(additions)) {
    it(`may gain ${name}`, () => {
      const found = changesAfter(change);
      assert.deepEqual(found.breaks, []);
      assert.match(found.additions.join('\n'), sentence);
    });
  }
  for (const [name, [change, sentence]] of Object.entries(breaks)) {
    it(`are broken by ${name}`, () =>
      assert.match(changesAfter(change).breaks.join('\n'), sentence));
  }
}

function flag(id: string, rest: Partial<ArgumentModel> = {}): ArgumentModel {
  return {
    id,
    flags: [`--${id}`],
    position: null,
    value_name: id.toUpperCase(),
    global: false,
    required: false,
    takes_value: true,
    repeats: false,
    delimiter: null,
    choices: [],
    defaults: [],
    env: null,
    conflicts: [],
    ...rest,
  };
}

function command(
  name: string,
  all: ArgumentModel[] = [],
  subcommands: CommandModel[] = [],
): CommandModel {
  return {
    names: [name],
    needs_subcommand: subcommands.length > 0,
    arguments: all,
    groups: [],
    subcommands,
  };
}

const positional = (id: string, position: number, required: boolean) =>
  flag(id, { flags: [], position, required });

function program() {
  const url = flag('url', { global: true, env: 'URL', defaults: ['ws://here'] });
  const [from, to] = [positional('from', 1, true), positional('to', 2, false)];
  const via = flag('via', { required: true, repeats: true });
  const check = flag('check', { choices: ['quick', 'full'] });
  const output = flag('output', { flags: ['--output', '-o'] });
  const quiet = flag('quiet', { takes_value: false });
  const fetch = command('fetch', [url, from, to, via, check, output, quiet]);
  const root = command('tool', [url], [fetch, command('key', [url], [command('new', [url])])]);
  return { root, fetch, url, from, to, via, check, output, quiet };
}

const group = (members: string[], required: boolean) => ({
  members,
  required,
  exclusive: !required,
});

describe('command lines', () => {
  cases(
    program,
    (a, b) => commandLineChanges(describeCommandLine(a.root), describeCommandLine(b.root)),
    {
      additions: {
        'a command, with whatever it needs': [
          (p) => p.root.subcommands.push(command('send', [flag('to', { required: true })])),
          /command tool send is new/,
        ],
        'an optional flag': [(p) => p.fetch.arguments.push(flag('range')), /fetch --range is new/],
        'a flag that excludes an old one': [
          (p) => p.fetch.arguments.push(flag('loud', { conflicts: ['quiet'] })),
          /--loud is new/,
        ],
        'an optional last argument': [
          (p) => p.fetch.arguments.push(positional('then', 3, false)),
          /<3> is new/,
        ],
        'a choice': [(p) => p.check.choices.push('twice'), /one of quick\|full\|twice/],
        'a variable': [(p) => (p.output.env = 'OUTPUT'), /env OUTPUT/],
        'a letter': [(p) => p.quiet.flags.push('-q'), /fetch -q is new/],
        'a name, if the old one stays as an alias': [
          (p) => p.fetch.names.unshift('get'),
          /command tool get is new/,
        ],
        'the right to leave a flag out': [
          (p) => (p.via.required = false),
          /command tool fetch accepts more/,
        ],
        'an alternative to a required flag': [
          (p) => ((p.via.required = false), p.fetch.groups.push(group(['via', 'check'], true))),
          /needs --via\|--check/,
        ],
      },
      breaks: {
        'a renamed command': [(p) => (p.fetch.names = ['get']), /^command tool fetch: it is gone/],
        'a subcommand that has to be given': [
          (p) => (p.fetch.needs_subcommand = true),
          /now needs <command>/,
        ],
        'a renamed flag': [
          (p) => (p.check.flags = ['--verify']),
          /^argument tool fetch --check: it is gone$/,
        ],
        'a lost letter': [(p) => p.output.flags.pop(), /^argument tool fetch -o: it is gone$/],
        'a letter given to another flag': [
          (p) => p.check.flags.push(p.output.flags.pop()!),
          /-o: it lost "means --output"/,
        ],
        'a new required flag': [
          (p) => p.fetch.arguments.push(flag('range', { required: true })),
          /^command tool fetch: it now needs --range$/,
        ],
        'an argument made required': [(p) => (p.to.required = true), /now needs <2>$/],
        'a new required group': [
          (p) => p.fetch.groups.push(group(['check', 'output'], true)),
          /now needs --check or --output$/,
        ],
        'arguments that change places': [
          (p) => ([p.from.value_name, p.to.value_name] = ['TO', 'FROM']),
          /<1>: it lost "means FROM"/,
        ],
        'a switch that takes a value': [(p) => (p.quiet.takes_value = true), /it lost "switch"$/],
        'a flag that takes none': [(p) => (p.check.takes_value = false), /it lost "value"$/],
        'a lost choice': [(p) => p.check.choices.pop(), /it gained "one of quick"$/],
        'choices for what was free': [(p) => (p.output.choices = ['a']), /it gained "one of a"/],
        'a flag that no longer repeats': [(p) => (p.via.repeats = false), /it lost "repeats"$/],
        'values that are now split': [(p) => (p.via.delimiter = ','), /it gained "split at ,"$/],
        'a renamed variable': [
          (p) => (p.url.env = 'NODE'),
          /^argument tool --url: it lost "env URL"$/,
        ],
        'another default': [
          (p) => (p.url.defaults = ['ws://there']),
          /it lost "default ws:\/\/here"$/,
        ],
        'a flag that is no longer global': [(p) => (p.url.global = false), /it lost "global"$/],
        'a conflict between old flags': [
          (p) => (p.quiet.conflicts = ['output']),
          /it gained "excludes --output"/,
        ],
        'an exclusive group of old flags': [
          (p) => p.fetch.groups.push(group(['check', 'quiet'], false)),
          /it gained "excludes --quiet"/,
        ],
      },
    },
  );

  it('name the commands that need a sample', () => {
    assert.deepEqual(runnableCommands(program().root), ['fetch', 'key new']);
  });
});

const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY';

function outputs() {
  const entry: Record<string, unknown> = { rank: 1 };
  const common = { address: ALICE, fee: '0', block: 7 };
  const full: Record<string, unknown> = { ...common, expires: { block: 9 }, entries: [entry] };
  const bare: Record<string, unknown> = { ...common, expires: null, entries: [] };
  const set = (field: string, value: unknown) => (full[field] = bare[field] = value);
  return { samples: new Map([['quota', [full, bare]]]), full, bare, entry, set };
}

describe('JSON fields', () => {
  cases(outputs, (a, b) => jsonChanges(describeJson(a.samples), describeJson(b.samples)), {
    additions: {
      'a field': [(o) => o.set('member', true), /^json quota .member is new$/],
      'a field in a list': [(o) => (o.entry.score = 3), /^json quota .entries\[\].score is new$/],
      'a command': [(o) => o.samples.set('join', [{ block: 1 }]), /json join .block is new/],
    },
    breaks: {
      'a lost field': [
        (o) => (delete o.full.expires, delete o.bare.expires),
        /^json quota .expires: it is gone$/,
      ],
      'a renamed inner field': [
        (o) => (o.full.expires = { at: 9 }),
        /^json quota .expires.block: it is gone$/,
      ],
      'a lost field in a list': [(o) => delete o.entry.rank, /entries\[\].rank: it is gone$/],
      'a command that prints nothing': [(o) => o.samples.clear(), /^json quota \.: it is gone$/],
      'digits made a number': [(o) => o.set('fee', 0), /fee: digits became number$/],
      'an address in hex': [(o) => o.set('address', '0xd435'), /address became hex$/],
      'a second type': [(o) => (o.bare.block = 'soon'), /number became number \| string$/],
      'a field that can now be null': [
        (o) => (o.bare.block = null),
        /number became number \| null$/,
      ],
      'a field that is always null': [(o) => o.set('expires', null), /object \| null became null/],
      'a field left out instead of null': [
        (o) => delete o.bare.expires,
        /became object \| absent$/,
      ],
    },
  });

  it('depend neither on the order of samples nor on a null turning up', () => {
    const { samples, full, bare } = outputs();
    const recorded = describeJson(samples);
    const reversed = describeJson(new Map([['quota', [bare, full]]]));
    assert.deepEqual(Object.entries(reversed), Object.entries(recorded));
    assert.deepEqual(jsonChanges(recorded, describeJson(new Map([['quota', [full]]]))).breaks, []);
  });

  it('are reported where no sample shows their type', () => {
    const { samples, bare } = outputs();
    assert.deepEqual(unknownTypes(describeJson(samples)), []);
    const thin = describeJson(new Map([['quota', [bare]]]));
    assert.deepEqual(unknownTypes(thin), ['json quota .entries', 'json quota .expires']);
  });
});

const codes = (): CodesModel => ({
  exit_codes: [{ kind: 'usage', code: 2 }],
  pool_codes: { Club: { NotMember: 'Payment', Tip: 'Custom(2)' } },
});

describe('codes', () => {
  cases(codes, (a, b) => codeChanges(describeCodes(a), describeCodes(b)), {
    additions: {
      'a pool code': [(c) => (c.pool_codes.Club.Late = 'Custom(3)'), /^pool Club.Late is new$/],
      'an exit code': [(c) => c.exit_codes.push({ kind: 'busy', code: 3 }), /^exit busy is new$/],
    },
    breaks: {
      'another pool code': [
        (c) => (c.pool_codes.Club.Tip = 'Custom(3)'),
        /Custom\(2\) became Custom\(3\)$/,
      ],
      'a number for a stock error': [
        (c) => (c.pool_codes.Club.NotMember = 'Custom(1)'),
        /Payment became/,
      ],
      'a lost pool code': [(c) => delete c.pool_codes.Club.Tip, /^pool Club.Tip: it is gone$/],
      'a code that another pallet has': [
        (c) => (c.pool_codes.Shop = { Shut: 'Custom(2)' }),
        /already stands for pool Club.Tip$/,
      ],
      'another exit code': [(c) => c.exit_codes[0].code++, /^exit usage: 2 became 3$/],
      'a renamed kind of error': [
        (c) => (c.exit_codes[0].kind = 'misuse'),
        /^exit usage: it is gone/,
      ],
    },
  });
});

describe("a copy of the repository's snapshot", () => {
  const real = () => Object.fromEntries(PART_NAMES.map((it) => [it, readPart(it)])) as Interface;
  const files = (folder: string) =>
    PART_NAMES.map((it) => readFileSync(join(folder, `${it}.txt`), 'utf8'));
  const copy = (): string => {
    const folder = scratchFolder();
    record(real(), folder);
    return folder;
  };

  it('guards an addition once it is recorded', () => {
    const [folder, grown] = [copy(), real()];
    grown.runtime['call FeeWaiver.greet'] = '200';
    const additions = ['call FeeWaiver.greet is new'];
    assert.deepEqual(record(grown, folder), { breaks: [], additions });
    assert.deepEqual(compare(grown, PART_NAMES, folder), { breaks: [], additions: [] });
    assert.deepEqual(compare(real(), PART_NAMES, folder).breaks, [
      'call FeeWaiver.greet: it is gone',
    ]);
  });

  it('records nothing beside a break, until the broken file is deleted', () => {
    const [folder, broken] = [copy(), real()];
    const untouched = files(folder);
    broken.runtime['call FeeWaiver.greet'] = '200';
    broken.codes['exit usage'] = '64';
    assert.deepEqual(record(broken, folder).breaks, ['exit usage: 2 became 64']);
    assert.deepEqual(files(folder), untouched);

    rmSync(join(folder, 'codes.txt'));
    assert.throws(() => compare(broken, PART_NAMES, folder), /codes.txt is missing/);
    assert.deepEqual(record(broken, folder).breaks, []);
    assert.deepEqual(readPart('codes', folder), broken.codes);
  });

  it('names the line of a damaged file', () => {
    const faults = { '<<<<<<< HEAD': /line \d+: expected/, 'exit usage = 3': /is there twice/ };
    for (const [line, sentence] of Object.entries(faults)) {
      const folder = copy();
      appendFileSync(join(folder, 'codes.txt'), `${line}\n`);
      assert.throws(() => record(real(), folder), sentence);
    }
  });
});
