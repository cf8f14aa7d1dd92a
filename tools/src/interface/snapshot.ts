/** The files in `interface/`: reads them, compares with them and rewrites them. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeChanges } from './codes.js';
import { commandLineChanges } from './command-line.js';
import { formatFacts, parseFacts, type Changes, type Facts } from './facts.js';
import { jsonChanges } from './json.js';
import { runtimeChanges } from './runtime-changes.js';

/** The repository's snapshot. */
export const FOLDER = fileURLToPath(new URL('../../../interface', import.meta.url));

/** Each part has a file of its name, and its own idea of an addition. */
const PARTS = {
  runtime: runtimeChanges,
  codes: codeChanges,
  tollfree: commandLineChanges,
  'tollfree-node': commandLineChanges,
  json: jsonChanges,
};

export type Part = keyof typeof PARTS;
export type Interface = Record<Part, Facts>;

export const PART_NAMES = Object.keys(PARTS) as Part[];

const HEADING = 'Written by scripts/interface. docs/compatibility.md explains it.';

const fileOf = (part: Part, folder: string): string => join(folder, `${part}.txt`);

/** One part of the snapshot. Throws if its file is missing or damaged. */
export function readPart(part: Part, folder = FOLDER): Facts {
  const file = fileOf(part, folder);
  if (!existsSync(file)) throw new Error(`${file} is missing. Restore it from git.`);
  return parseFacts(readFileSync(file, 'utf8'), file);
}

/** How `built` differs from the snapshot, in some or all of its parts. */
export function compare(built: Interface, parts = PART_NAMES, folder = FOLDER): Changes {
  const changes = parts.map((part) => PARTS[part](readPart(part, folder), built[part]));
  return {
    breaks: changes.flatMap(({ breaks }) => breaks),
    additions: changes.flatMap(({ additions }) => additions),
  };
}

/** Rewrites the snapshot, unless that would record a break. A missing file starts afresh. */
export function record(built: Interface, folder = FOLDER): Changes {
  const recorded = PART_NAMES.filter((part) => existsSync(fileOf(part, folder)));
  const changes = compare(built, recorded, folder);
  if (changes.breaks.length > 0) return changes;
  mkdirSync(folder, { recursive: true });
  for (const part of PART_NAMES) {
    writeFileSync(fileOf(part, folder), formatFacts(HEADING, built[part]));
    if (!recorded.includes(part)) changes.additions.push(`all of ${part}.txt is new`);
  }
  return changes;
}
