import { AUTOMATIC, OPERATIONS, type CollectiveSettings } from '../collectives/settings.js';
import type { Composition, Named } from '../composition/composition.js';
import { digestOf } from '../composition/digest.js';
import type { Stack } from '../composition/stack.js';
import type { Algorithm, CollectiveOperation } from '../contracts/algorithm.js';
import type { SelectionRule } from '../contracts/selection.js';
import { show, suggest } from '../errors.js';
import { Choices, type Candidate, type Policy } from './choices.js';
import { shapeOf, type TeamShape } from './fit.js';
import { checkRules, refuseTable, rowName } from './rules.js';
import { readTableFile } from './table-file.js';

type Table = Named<readonly SelectionRule[]>;

const checked = (name: string, rows: unknown): Table => ({ name, part: checkRules(rows, name) });

function unconditional(algorithm: Algorithm, origin: string): Candidate {
  return { algorithm, conditions: {}, origin };
}

/** The policy that allows one algorithm and no other. */
export function forcing(algorithm: Algorithm): Policy {
  return { forced: true, candidates: [unconditional(algorithm, `the setting collectives.${algorithm.operation}`)] };
}

/** Puts the settings, tables and algorithms of a stack in the order in which a call tries them. */
export class Selector {
  readonly settings: CollectiveSettings;
  readonly policies: Readonly<Record<CollectiveOperation, Policy>>;
  /** Whether any host of the job has more ranks than cores. The ranks settle it together at start-up. */
  oversubscribed = false;
  private readonly algorithms: readonly Named<Algorithm>[];
  private readonly files: readonly Table[];
  private readonly tables: readonly Table[];
  private readonly byShape = new Map<string, Choices>();

  /** With `messagesOnly`, no algorithm in shared memory is chosen unless it is forced. */
  constructor(
    composition: Composition,
    private readonly messagesOnly = composition.stack.device !== undefined,
  ) {
    this.settings = composition.part<CollectiveSettings>('collectives');
    this.algorithms = composition.parts('algorithm');
    const { tableFile } = this.settings;
    this.files = tableFile === '' ? [] : [checked(`the table file ${tableFile}`, readTableFile(tableFile))];
    this.tables = composition.parts('selection').map(({ name, part }) => checked(`the table ${name}`, part));
    const policies = OPERATIONS.map((operation) => [operation, this.policyOf(operation, composition.stack)]);
    this.policies = Object.fromEntries(policies);
  }

  /** The algorithms of an operation, in stack order. */
  algorithmsOf(operation: CollectiveOperation): Algorithm[] {
    return this.algorithms.map(({ part }) => part).filter((algorithm) => algorithm.operation === operation);
  }

  /** The choices of a communicator with this many ranks, on this many nodes. */
  choicesFor(size: number, nodes: number): Choices {
    const team: TeamShape = shapeOf(size, nodes, this.oversubscribed);
    const key = `${size} ${team.placement}`;
    if (!this.byShape.has(key)) this.byShape.set(key, new Choices(this.policies, team));
    return this.byShape.get(key)!;
  }

  /** The content of each table, for ranks to compare: one path may hold different files on different hosts. */
  fingerprint(): string[] {
    return [...this.files, ...this.tables].map(
      ({ name, part }) => `${name} with content ${digestOf(JSON.stringify(part)).toString(16)}`,
    );
  }

  private policyOf(operation: CollectiveOperation, { added }: Stack): Policy {
    const own = this.algorithmsOf(operation);
    const names = own.map(({ name }) => name);
    const named = (name: string, namer: string): Algorithm =>
      own[names.indexOf(name)] ??
      refuseTable(`In ${namer}, ${show(name)} is no ${operation} algorithm of the stack.`, suggest(name, names));
    const candidatesOf = ({ name, part }: Table): Candidate[] =>
      part.flatMap((rule, index) => {
        if (rule.operation !== operation || (rule.optional && !names.includes(rule.algorithm))) return [];
        const origin = rowName(index, name);
        return { algorithm: named(rule.algorithm, origin), conditions: rule, origin };
      });

    // Tables are checked even under a forced algorithm, or a mistake would stay hidden until the setting is dropped.
    const filed = this.files.flatMap(candidatesOf);
    const tabled = this.tables.toReversed().flatMap(candidatesOf);
    const forced = this.settings[operation];
    if (forced !== AUTOMATIC) return forcing(named(forced, `the setting collectives.${operation}`));

    const mentioned = new Set([...filed, ...tabled].map(({ algorithm }) => algorithm));
    const preferred = this.algorithms
      .filter(({ name, part }) => part.operation === operation && added.has(name) && !mentioned.has(part))
      .map(({ name, part }) => unconditional(part, `the added plugin ${name}, which no table names`));
    const rest = own.map((algorithm) => unconditional(algorithm, 'the order of the stack'));
    const usable = ({ algorithm }: Candidate): boolean => !this.messagesOnly || 'run' in algorithm;
    return { forced: false, candidates: [...filed, ...preferred, ...tabled, ...rest].filter(usable) };
  }
}
