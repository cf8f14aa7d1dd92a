/** `scripts/upgrade`. Progress goes to standard error, and the result to standard output. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import { blake2AsHex } from '@polkadot/util-crypto';
import { runtimeBreaks } from '../interface/index.js';
import { mismatches, obstacles, untried } from './checks.js';
import { withChain } from './connection.js';
import { checkSudo, isAuthorised, oversize, setCode, untilRunning } from './enact.js';
import { EXIT, Failure, ioCause } from './failure.js';
import { type Options, parseOptions, USAGE } from './options.js';
import { inspect, offers, rehearse, runningRuntime, type Version } from './runtime.js';
import { readSigner } from './signer.js';
import { saveState, settings, wholeState } from './state.js';

const say = (line: string): void => console.error(line);
const list = (lines: string[]): string => lines.map((line) => `\n  ${line}`).join('');

function readCode(file: string): Uint8Array {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new Failure('usage', `Cannot read ${file} (${ioCause(error)}); name a Wasm file.`);
  }
}

/** Makes every check on the file, and gives its version. */
async function check(api: ApiPromise, options: Options, code: Uint8Array): Promise<Version> {
  const { file, tryFile, allowBreaks } = options;
  const refuseFor = (reasons: string[]): void => {
    if (reasons.length === 0) return;
    throw new Failure(
      'unfit',
      `${file} does not suit the chain; nothing was sent:${list(reasons)}`,
    );
  };
  const scratch = mkdtempSync(join(tmpdir(), 'tollfree-upgrade-'));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const [settingsFile, stateFile] = [join(scratch, 'settings.json'), join(scratch, 'state.json')];

  say(`Checking ${file}: ${code.length} bytes, with the hash ${blake2AsHex(code)}.`);
  refuseFor(oversize(api, code));
  await saveState(api, settings, settingsFile);
  const [running, next] = await Promise.all([runningRuntime(api), inspect(file, settingsFile)]);
  refuseFor(obstacles(running, next));

  const breaks = runtimeBreaks(running.interface, next.interface);
  if (!allowBreaks) refuseFor(breaks.map((it) => `Its interface is not compatible: ${it}`));
  if (breaks.length > 0) say(`Warning: the new interface breaks clients:${list(breaks)}`);
  if (offers(next.version, 'TryRuntime')) {
    say('Warning: this is a try-runtime build. A production chain should get the ordinary one.');
  }

  if (tryFile === undefined) {
    refuseFor(untried(running, next));
  } else {
    if (tryFile !== file) refuseFor(mismatches(next, await inspect(tryFile, settingsFile)));
    const block = await saveState(api, wholeState, stateFile);
    say(`Trying the upgrade on the state of block ${block}.`);
    say(await rehearse(tryFile, stateFile));
  }

  if (blake2AsHex(readCode(file)) !== blake2AsHex(code)) {
    refuseFor(['It changed while it was being checked.']);
  }
  const { specName, specVersion } = running.version;
  say(`It can take ${specName} from version ${specVersion} to ${next.version.specVersion}.`);
  return next.version;
}

async function upgrade(
  api: ApiPromise,
  options: Options,
  code: Uint8Array,
  signer?: KeyringPair,
): Promise<string> {
  const { action } = options;
  const authorised = await isAuthorised(api, code);
  if (!authorised && (signer || action === 'enact')) await checkSudo(api, signer);

  const { specName, specVersion } = await check(api, options, code);
  if (action === 'print-call') {
    say('Once governance has run this call as root, run the command again without --print-call.');
    return api.tx.system.authorizeUpgrade(blake2AsHex(code)).method.toHex();
  }
  if (action === 'dry-run') return 'The file passes every check. Nothing was sent.';

  say(authorised ? 'Sending it, as governance has authorised.' : 'Sending it through sudo.');
  await setCode(api, code, authorised ? undefined : signer);
  say('The chain has taken it. Waiting until a block of the new runtime is final.');
  const block = await untilRunning(api, specVersion);
  return `${specName} runs version ${specVersion}, as of the final block ${block}.`;
}

async function run(): Promise<string> {
  const options = parseOptions(process.argv.slice(2), process.env);
  if (!options) return USAGE;
  const { action, file, tryFile, url } = options;
  if (action === 'save-state') {
    const block = await withChain(url, (api) => saveState(api, wholeState, file));
    return `${file} holds the state of block ${block}.`;
  }

  // Whatever can be wrong without the node is found before the slow checks.
  const code = readCode(file);
  if (tryFile !== undefined) readCode(tryFile);
  const signer = action === 'print-call' ? undefined : await readSigner(options);
  return withChain(url, (api) => upgrade(api, options, code, signer));
}

// Paths among the arguments are relative to the folder that the shell script was called in.
process.chdir(process.env.INIT_CWD ?? '.');
// By default a signal skips the handlers that delete the scratch folder and stop the child.
process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
// polkadot.js logs a change of runtime to standard output, which is kept for the result.
const print = console.log;
console.log = console.error;
try {
  print(await run());
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = EXIT[error instanceof Failure ? error.kind : 'other'];
}
// The connection would keep the process alive.
process.exit();
