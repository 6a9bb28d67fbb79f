// Compares the built package with the reports in api/, or with --update writes them anew.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const root = fileURLToPath(new URL('..', import.meta.url));
const drafts = join(root, 'dist/api');
const update = process.argv.includes('--update');

const entries = [
  { specifier: 'tsmpi', types: 'index' },
  ...readdirSync(join(root, 'cli/entries'))
    .map((file) => basename(file, '.ts'))
    .map((name) => ({ specifier: `tsmpi/${name}`, types: `cli/entries/${name}` })),
].map(({ specifier, types }) => ({
  specifier,
  types: join(root, `dist/types/${types}.d.ts`),
  report: `${specifier.replace('/', '-')}.api.md`,
}));

function configOf({ types, report }) {
  // The paths of the project's own configuration would lead from 'tsmpi' to the sources.
  const { module, lib, strict } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions;
  const compilerOptions = { module, lib, strict, types: ['node'], skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files: entries.map((entry) => entry.types) } },
      apiReport: { enabled: true, reportFileName: report, reportFolder: drafts, reportTempFolder: drafts },
      newlineKind: 'lf',
      // TypeDoc checks the comments, and that each type in a signature is exported by one of the entries.
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
}

/** API Extractor reports a class alike whether it is exported as a value or as a type, so the values are added. */
async function reportOf(entry, compilerState) {
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { succeeded } = Extractor.invoke(configOf(entry), { localBuild: true, compilerState, messageCallback });
  if (!succeeded) throw new Error(`The declarations of ${entry.specifier} have errors.`);
  const values = Object.keys(await import(entry.specifier)).map((name) => `- \`${name}\`\n`);
  const declarations = readFileSync(join(drafts, entry.report), 'utf8').replace('"tsmpi"', `"${entry.specifier}"`);
  return `${declarations}\n## Exported at run time\n\n${values.join('')}`;
}

mkdirSync(drafts, { recursive: true });
const compilerState = CompilerState.create(configOf(entries[0]));
for (const entry of entries) {
  const report = await reportOf(entry, compilerState);
  const committed = join(root, 'api', entry.report);
  writeFileSync(update ? committed : join(drafts, entry.report), report);
  if (existsSync(committed) && readFileSync(committed, 'utf8').replaceAll('\r\n', '\n') === report) continue;
  console.error(`The public surface of ${entry.specifier} has changed. To see how:`);
  console.error(`  git diff --no-index api/${entry.report} dist/api/${entry.report}`);
  console.error('If that is meant, and breaks no program or plugin, run "npm run api:update" and commit the report.');
  process.exitCode = 1;
}
