// The licences of the packages that the build bundles, which must travel with their code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to ship with it.`);
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** The notices for the given input files of the bundles, which are relative to `root`. */
export function noticesFor(inputs, root) {
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean);
  const notices = new Set([...new Set(folders)].map((folder) => noticeOf(join(root, folder))));
  const sections = ['The files in this folder contain code from these packages.', ...[...notices].sort()];
  return `${sections.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
