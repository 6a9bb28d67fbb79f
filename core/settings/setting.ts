/**
 * One setting of a plugin. Make it with a function of {@link setting}.
 * @group Plugins
 */
export interface Setting<T = unknown> {
  /** One line on what it does. */
  readonly help: string;
  /** Its value when nobody sets it. */
  readonly default: T;
  /** Other environment variables that set it, such as the names that Cray's MPI used. */
  readonly aliases: readonly string[];
  /** The values that it takes, in words. */
  readonly expects: string;
  /** The words that it takes, if it is a choice. */
  readonly choices?: readonly string[];
  /** Reads a value from code or from text; undefined if the value is not valid. */
  parse(value: unknown): T | undefined;
  /** Writes a value as a user would type it. */
  format(value: T): string;
}

/**
 * What every setting declares.
 * @group Plugins
 */
export interface SettingOptions<T> {
  /** One line on what it does. */
  readonly help: string;
  /** Its value when nobody sets it. */
  readonly default: T;
  /** Other environment variables that set it. */
  readonly aliases?: readonly string[];
}

/**
 * What a numeric setting declares.
 * @group Plugins
 */
export interface NumberSettingOptions extends SettingOptions<number> {
  /** The least value. */
  readonly min: number;
  /** The greatest value. */
  readonly max: number;
}

/**
 * A plugin's settings, by their short names.
 * @group Plugins
 */
export type Settings = Readonly<Record<string, Setting>>;

/**
 * The values in force for a plugin's settings.
 * @group Plugins
 */
export type SettingValues<S extends Settings> = { readonly [K in keyof S]: S[K]['default'] };

const UNITS = ['', 'k', 'm', 'g'];
const SWITCH_WORDS = new Map([
  ...['1', 'true', 'on', 'yes', 'enabled'].map((word) => [word, true] as const),
  ...['0', 'false', 'off', 'no', 'disabled'].map((word) => [word, false] as const),
]);

function formatBytes(bytes: number): string {
  const power = UNITS.findLastIndex((_, i) => i === 0 || (bytes > 0 && bytes % 1024 ** i === 0));
  return `${bytes / 1024 ** power}${UNITS[power]}`;
}

function readBytes(text: string): number {
  const parts = /^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/.exec(text);
  return parts ? Number(parts[1]) * 1024 ** UNITS.indexOf(parts[2] ?? '') : NaN;
}

function normalize(value: unknown): string {
  return typeof value === 'object' ? '' : String(value).trim().toLowerCase();
}

function inRange(value: number, { min, max }: NumberSettingOptions): number | undefined {
  return Number.isInteger(value) && value >= min && value <= max ? value : undefined;
}

function declare<T>(options: SettingOptions<T>, expects: string, parse: Setting<T>['parse']): Setting<T> {
  const { help, aliases = [] } = options;
  return { help, default: options.default, aliases, expects, parse, format: String };
}

/**
 * Declares settings, one function for each type.
 * @group Plugins
 */
export const setting = {
  /** A whole number. */
  integer(options: NumberSettingOptions): Setting<number> {
    return declare(options, `a whole number from ${options.min} to ${options.max}`, (value) =>
      /^-?\d+$/.test(normalize(value)) ? inRange(Number(value), options) : undefined,
    );
  },

  /** A size in bytes, which may be written with `k`, `m` or `g` for powers of 1024. */
  bytes(options: NumberSettingOptions): Setting<number> {
    const expects = `a size from ${formatBytes(options.min)} to ${formatBytes(options.max)}`;
    const parse = (value: unknown): number | undefined => inRange(readBytes(normalize(value)), options);
    return { ...declare(options, expects, parse), format: formatBytes };
  },

  /** On or off. */
  boolean(options: SettingOptions<boolean>): Setting<boolean> {
    return declare(options, 'true or false', (value) => SWITCH_WORDS.get(normalize(value)));
  },

  /** One of a few words. */
  choice<const T extends string>(choices: readonly T[], options: SettingOptions<NoInfer<T>>): Setting<T> {
    const parse = (value: unknown): T | undefined => choices.find((word) => word.toLowerCase() === normalize(value));
    return { ...declare<T>(options, `one of ${choices.join(', ')}`, parse), choices };
  },

  /** Any text. */
  text(options: SettingOptions<string>): Setting<string> {
    return declare(options, 'text', (value) => (typeof value === 'string' ? value : undefined));
  },
};
