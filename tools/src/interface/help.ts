/** Reads the node's command line from its help, as most of it is defined inside the SDK. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { binary } from '../stage/node.js';
import type { ArgumentModel, CommandModel } from './command-line.js';

/** `benchmark` is for this repository's own scripts. */
const UNRECORDED = ['help', 'benchmark'];

/** An entry's first line, such as `  -l, --log <PATTERN>...` or `  [FILE]`, and its indented rest. */
const ENTRY =
  /^ {2}(?:(?:(-\w), | {4})?(--[\w-]+)|(-\w)|[<[]([^>\]]+)[>\]])(\S*(?: \S+)*)(.*(?:\n {7,}.*)*)/gm;

function argumentsIn(help: string): ArgumentModel[] {
  const usage = /^Usage: .*/m.exec(help)?.[0] ?? '';
  let positionals = 0;
  return [...help.matchAll(ENTRY)].map(([, letter, long, lone, name, values, text]) => ({
    id: long?.slice(2) ?? lone ?? name,
    flags: [long, letter, lone].filter(Boolean),
    position: name ? ++positionals : null,
    value_name: name ?? null,
    required: `${usage} `.includes(name ? ` <${name}>${values} ` : ` ${long ?? lone} `),
    takes_value: Boolean(name) || values.includes('<'),
    repeats: values.includes('...'),
    choices: /\[possible\s+values:([^\]]+)\]/.exec(text)?.[1].match(/[^\s,]+/g) ?? [],
    // Defaults are the SDK's to tune, and the help does not show the rest.
    defaults: [],
    global: false,
    delimiter: null,
    env: null,
    conflicts: [],
  }));
}

/** The model of `tollfree-node`, or of its subcommand with these words. */
export async function nodeCommandLine(...words: string[]): Promise<CommandModel> {
  const options = { env: {} };
  const { stdout } = await promisify(execFile)(binary('tollfree-node'), [...words, '-h'], options);
  const listed = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1].match(/(?<=^ {2})\S+/gm) ?? [];
  const names = listed.filter((name) => !UNRECORDED.includes(name));
  return {
    names: [words.at(-1) ?? 'tollfree-node'],
    needs_subcommand: /^Usage: .* <COMMAND>$/m.test(stdout),
    arguments: argumentsIn(stdout),
    groups: [],
    subcommands: await Promise.all(names.map((name) => nodeCommandLine(...words, name))),
  };
}
