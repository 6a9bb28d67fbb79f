import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { driverSuite, rankTests } from 'tsmpi/testing';
import cases from './mirror.ranks.js';

const plugins = [new URL('./index.js', import.meta.url)];
const folder = mkdtempSync(join(tmpdir(), 'mirror-'));
after(() => rmSync(folder, { recursive: true }));

const own = rankTests(new URL('./mirror.ranks.js', import.meta.url), cases, { plugins, data: join(folder, 'data') });
for (const { name, run } of [...driverSuite('mirror', { plugins }), ...own]) test(name, run);
