/** The key that signs an upgrade, read by the rules of `tollfree`. */
import { readFileSync, statSync } from 'node:fs';
import type { KeyringPair } from '@polkadot/keyring/types';
import { cryptoWaitReady } from '@polkadot/util-crypto';
import { key } from 'tollfree';
import { Failure, ioCause } from './failure.js';
import type { Options } from './options.js';

// No message names the file: its name could be a secret URI that was given to the wrong option.
function readKeyFile(path: string): string {
  try {
    if ((statSync(path).mode & 0o077) === 0) return readFileSync(path, 'utf8');
  } catch (error) {
    throw new Failure('key', `The key file cannot be read (${ioCause(error)}); check --key-file.`);
  }
  throw new Failure('key', 'The key file is open to other users; run `chmod 600` on it.');
}

/** The key that the options give, if any. */
export async function readSigner({ keyFile, suri }: Options): Promise<KeyringPair | undefined> {
  const secret = (keyFile === undefined ? suri : readKeyFile(keyFile))?.trim();
  if (secret === undefined) return undefined;
  await cryptoWaitReady();
  try {
    // polkadot.js would pad any short text into a seed, and so turn a slip into some other key.
    if (/^(\/\/[^/]|0x[\da-f]{64}(\/|$)|(\w+ ){11})/i.test(secret)) return key(secret);
  } catch {
    // The library's message could quote the secret.
  }
  const source = keyFile === undefined ? 'The value of --suri' : 'What the key file holds';
  throw new Failure('key', `${source} is not a phrase, a 0x seed or a name such as //Alice.`);
}
