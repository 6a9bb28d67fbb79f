/**
 * What the person who started the job chose, by flags or by the options of `launch`. It outranks `init`'s options.
 * @group Plugins
 */
export interface LaunchChoices {
  /** The device that carries all traffic. */
  readonly device?: string;
  /** The fabric that devices run on. */
  readonly fabric?: string;
  /** The named stack to start from. */
  readonly stack?: string;
  /** The URLs of modules whose default export is a plugin, a list of plugins, or a function that returns either. */
  readonly plugins?: readonly string[];
  /** Settings by their full names, such as `smp.eagerLimit`. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}
