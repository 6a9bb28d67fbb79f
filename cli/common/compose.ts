import { Composition } from '../../core/composition/composition.js';
import { STACKS } from '../../plugins/stacks/index.js';
import { planJob } from '../job/plan.js';
import { importsPlugins } from '../loader/sources.js';
import { requestOf, type StackFlags } from './stack-flags.js';

/** Composes the stack that the flags ask for, in this thread and without a job. */
export async function composeHere(flags: StackFlags): Promise<Composition> {
  const { choices } = planJob(requestOf(flags));
  if (importsPlugins(choices)) (await import('../loader/import-here.js')).enableTypeScript();
  return Composition.of(STACKS, {}, choices);
}
