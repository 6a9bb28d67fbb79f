import { test } from 'node:test';
import { algorithmSuite } from 'tsmpi/testing';
import chain from './index.js';

for (const { name, run } of algorithmSuite(chain())) test(name, run);
