/** The command line of `scripts/upgrade`. */
import { parseArgs } from 'node:util';
import { Failure } from './failure.js';

export const USAGE = `Usage: scripts/upgrade FILE.wasm [OPTIONS]
       scripts/upgrade --save-state FILE.json [--url URL]

Checks a runtime against a running chain, enacts it, and waits until it has made a final block.
Enacting takes the sudo key, or no key once governance has authorised the file.

  --url URL          The node [env: TOLLFREE_URL] [default: ws://127.0.0.1:9944]
  --key-file FILE    The file that holds the sudo key's secret URI
  --suri SURI        The secret URI itself, such as //Alice [env: TOLLFREE_SURI]
  --try FILE.wasm    First run this try-runtime build of the same runtime on the chain's state
  --dry-run          Make the checks, and send nothing
  --print-call       Make the checks, and print the call with which governance authorises the file
  --allow-breaks     Go on although the new interface breaks clients of the old one
  --save-state FILE  Only write the chain's state to a new file, for \`tollfree-node runtime try\`
  -h, --help         Show this`;

/** What to do with which file. */
export interface Options {
  action: 'enact' | 'dry-run' | 'print-call' | 'save-state';
  file: string;
  url: string;
  keyFile?: string;
  suri?: string;
  tryFile?: string;
  allowBreaks: boolean;
}

const FLAGS = {
  url: { type: 'string' },
  'key-file': { type: 'string' },
  suri: { type: 'string' },
  try: { type: 'string' },
  'dry-run': { type: 'boolean' },
  'print-call': { type: 'boolean' },
  'allow-breaks': { type: 'boolean' },
  'save-state': { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

function misuse(message: string): Failure {
  return new Failure('usage', `${message}. See scripts/upgrade --help.`);
}

function split(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw misuse((error as Error).message.split(/\.\s/)[0]);
  }
}

/** Reads the arguments. Gives nothing if they ask for help. */
export function parseOptions(args: string[], env: NodeJS.ProcessEnv): Options | undefined {
  const { values, positionals } = split(args);
  if (values.help) return undefined;

  const url = values.url ?? env.TOLLFREE_URL ?? 'ws://127.0.0.1:9944';
  if (!/^wss?:\/\//.test(url) || !URL.canParse(url)) {
    throw misuse('The value of --url is not a WebSocket address such as ws://127.0.0.1:9944');
  }
  const actions = (['dry-run', 'print-call', 'save-state'] as const).filter((it) => it in values);
  if (actions.length > 1) throw misuse(`--${actions[0]} and --${actions[1]} exclude each other`);
  if ('save-state' in values && (positionals.length > 0 || 'try' in values)) {
    throw misuse('--save-state takes no Wasm file');
  }
  // The arguments are not repeated: a secret phrase without its quotes would be among them.
  if (!('save-state' in values) && positionals.length !== 1) {
    throw misuse(`Name one Wasm file, not ${positionals.length}`);
  }
  return {
    action: actions[0] ?? 'enact',
    file: values['save-state'] ?? positionals[0],
    url,
    keyFile: values['key-file'],
    suri: values.suri ?? env.TOLLFREE_SURI,
    tryFile: values.try,
    allowBreaks: values['allow-breaks'] ?? false,
  };
}
