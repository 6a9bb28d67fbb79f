import { test } from 'node:test';
import { deviceSuite } from 'tsmpi/testing';

const plugins = [new URL('./index.js', import.meta.url)];

for (const { name, run } of deviceSuite('parcel', { plugins })) test(name, run);
