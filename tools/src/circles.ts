/**
 * Fails if the modules of a Rust crate import each other in a circle. `scripts/lint` runs it.
 *
 * A folder counts as one module to its siblings. The root of a pallet or a runtime is left out:
 * FRAME's macros put `Config`, the storage and `Runtime` there, so every module needs it.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

type Path = string[];

/** Comments, strings and characters, in which nothing is a path. */
const PROSE = /\/\/.*|\/\*[\s\S]*?\*\/|r(#*)"[\s\S]*?"\1|"(?:\\[\s\S]|[^"\\])*"|'(?:\\.|[^'\\])'/g;

/** The paths of a `use` tree, each with the name that it binds. */
function flatten(tree: string): { path: Path; name: string }[] {
  const group = /^(.*?)((?:\w+::)*)\{([^{}]*)\}(.*)$/s.exec(tree);
  if (group) {
    const [, before, prefix, items, after] = group;
    const members = items.split(',').filter((item) => item.trim());
    return flatten(before + members.map((item) => prefix + item.trim()).join() + after);
  }
  return tree.split(',').map((item) => {
    const [written, alias] = item.trim().split(/\s+as\s+/);
    const path = written.split('::').filter((part) => part !== 'self');
    return { path, name: alias ?? path.at(-1) ?? '' };
  });
}

/** The code of each module in the folder `source`, by its path. Unit tests are left out. */
function modulesOf(source: string): Map<string, string> {
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => file.endsWith('.rs') && file !== 'main.rs')
      .map((file) => [
        file.replace(/^lib\.rs$|(\/mod)?\.rs$/, '').replaceAll('/', '::'),
        readFileSync(join(source, file), 'utf8')
          .replace(PROSE, '')
          .replace(/#\[cfg\(test\)\]\s*mod \w+ \{[\s\S]*/, ''),
      ]),
  );
}

/** Which module uses which, in the crate whose sources are in the folder `source`. */
function importsOf(source: string): Map<string, Set<string>> {
  const modules = modulesOf(source);
  const pathOf = (name: string): Path => (name ? name.split('::') : []);
  const usesIn = (code: string): ReturnType<typeof flatten> =>
    [...code.matchAll(/\buse\s+([^;]+);/g)].flatMap(([, tree]) => flatten(tree));

  /** The module that defines what `path` names in the module `from`, following re-exports. */
  const home = (from: Path, [first, ...rest]: Path, isLocal = false): Path | undefined => {
    if (first === 'crate') return home([], rest, true);
    if (first === 'super') return home(from.slice(0, -1), rest, true);
    if (first && modules.has([...from, first].join('::')))
      return home([...from, first], rest, true);
    if (!isLocal) return undefined;
    const passedOn = usesIn(modules.get(from.join('::')) ?? '').find(({ name }) => name === first);
    return passedOn && first !== '*' ? home(from, [...passedOn.path, ...rest]) : from;
  };

  const isFrame = /#\[frame_support::(pallet|runtime)\]/.test(modules.get('') ?? '');
  const imports = new Map<string, Set<string>>();
  for (const [name, code] of modules) {
    const from = pathOf(name);
    // A re-export is no use, and what takes an item through it is traced to the item's home.
    const own = code.replace(/\bpub(\([^)]*\))?\s+use\s[^;]+;/g, '');
    const inline = own.replace(/\buse\s[^;]+;/g, '').matchAll(/(?<!::)\b\w+(?:::\w+)+/g);
    const paths = [
      ...usesIn(own).map(({ path }) => path),
      ...[...inline].map(([it]) => pathOf(it)),
    ];
    for (const to of paths.map((path) => home(from, path))) {
      if (!to || (isFrame && to.length === 0)) continue;
      let shared = 0;
      while (shared < from.length && from[shared] === to[shared]) shared++;
      const [user, used] = [from, to].map((it) => it.slice(0, shared + 1).join('::') || 'crate');
      if (user !== used) imports.set(user, (imports.get(user) ?? new Set()).add(used));
    }
  }
  return imports;
}

/** One circle among the modules in the folder `source`, if there is any. */
export function circleIn(source: string): string[] | undefined {
  const imports = importsOf(source);
  const cleared = new Set<string>();
  const visit = (module: string, trail: string[]): string[] | undefined => {
    if (trail.includes(module)) return [...trail.slice(trail.indexOf(module)), module];
    if (cleared.has(module)) return undefined;
    for (const used of imports.get(module) ?? []) {
      const circle = visit(used, [...trail, module]);
      if (circle) return circle;
    }
    cleared.add(module);
  };
  return [...imports.keys()].map((module) => visit(module, [])).find(Boolean);
}

if (resolve(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const members = /^members = \[(.*?)\]/ms.exec(readFileSync('Cargo.toml', 'utf8'))?.[1] ?? '';
  for (const [, member] of members.matchAll(/"(.+)"/g)) {
    const source = join(member, 'src');
    const circle = existsSync(source) && circleIn(source);
    if (!circle) continue;
    console.error(`error: the modules of ${source} form a circle: ${circle.join(' -> ')}`);
    process.exitCode = 1;
  }
}
