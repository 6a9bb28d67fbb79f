import { test } from 'node:test';
import { driverSuite, rankTests } from 'tsmpi/testing';
import cases from './careful.ranks.js';

const stack = new URL('./index.js', import.meta.url).href;
const own = rankTests(new URL('./careful.ranks.js', import.meta.url), cases, { ranks: 4, stack });

for (const { name, run } of [...driverSuite('mirror', { stack }), ...own]) test(name, run);
