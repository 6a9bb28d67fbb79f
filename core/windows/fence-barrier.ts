import type { Engine } from '../progress/engine.js';
import type { Control } from './control.js';

/**
 * The barrier of a fence among ranks that all address each other's control words. In round k, each rank signals the
 * one 2^k places on. It costs one store and one load a round, with no plan to make and no algorithm to select.
 */
export class FenceBarrier {
  private fences = 0;
  private round = 0;

  constructor(
    private readonly engine: Engine,
    private readonly rank: number,
    private readonly controls: readonly Control[],
  ) {}

  get done(): boolean {
    return this.controls[this.rank].isSignalled(this.round, this.fences);
  }

  barrier(): void {
    const { rank, controls } = this;
    this.fences = (this.fences + 1) | 0;
    for (this.round = 0; 1 << this.round < controls.length; this.round++) {
      controls[(rank + (1 << this.round)) % controls.length].signal(this.round, this.fences);
      this.engine.wait(this);
    }
  }
}
