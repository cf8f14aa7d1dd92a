/**
 * Fails unless the example contract's bytecode is what its source compiles to. `scripts/lint` runs
 * it. With `--write`, it replaces the bytecode instead.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Output {
  errors?: { formattedMessage: string }[];
  contracts: Record<string, Record<string, { evm: { bytecode: { object: string } } }>>;
}

const NAME = 'Register';
const FOLDER = new URL('../../examples/contracts/solidity/', import.meta.url);

/** The creation code, in hexadecimal. A warning counts as an error. */
function compile(source: string): string {
  const solc = createRequire(import.meta.url)('solc') as { compile(input: string): string };
  const input = {
    language: 'Solidity',
    sources: { [NAME]: { content: source } },
    settings: {
      evmVersion: 'cancun',
      optimizer: { enabled: true },
      // Without the source's hash, a changed comment changes no bytecode.
      metadata: { appendCBOR: false },
      outputSelection: { '*': { '*': ['evm.bytecode.object'] } },
    },
  };
  const output = JSON.parse(solc.compile(JSON.stringify(input))) as Output;
  if (output.errors?.length) {
    throw new Error(output.errors.map((error) => error.formattedMessage).join('\n'));
  }
  return output.contracts[NAME][NAME].evm.bytecode.object;
}

const compiled = `${compile(readFileSync(new URL(`${NAME}.sol`, FOLDER), 'utf8'))}\n`;
const bytecode = new URL(`${NAME}.hex`, FOLDER);
if (process.argv.includes('--write')) {
  writeFileSync(bytecode, compiled);
} else if (readFileSync(bytecode, 'utf8') !== compiled) {
  console.error(
    `${NAME}.hex is not what ${NAME}.sol compiles to. Run \`npx tsx tools/src/contract.ts --write\`.`,
  );
  process.exitCode = 1;
}
