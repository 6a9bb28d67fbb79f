import { test } from 'node:test';
import { rankTests } from 'tsmpi/testing';
import cases from './unbuffered.ranks.js';

const here = (name: string): URL => new URL(name, import.meta.url);
const tests = rankTests(here('unbuffered.ranks.js'), cases, { ranks: 2, plugins: [here('index.js')] });

for (const { name, run } of tests) test(name, run);
