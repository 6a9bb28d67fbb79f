// The header of netCDF's classic format (CDF-1), for variables of fixed size. All numbers are big-endian, and every
// name and every variable is padded to a multiple of 4 bytes.

/** The types that a variable can have in the file. */
export const FILE_TYPES = {
  short: { code: 3, bytes: 2, set: 'setInt16', limit: 2 ** 15 },
  int: { code: 4, bytes: 4, set: 'setInt32', limit: 2 ** 31 },
  float: { code: 5, bytes: 4, set: 'setFloat32', limit: Infinity },
  double: { code: 6, bytes: 8, set: 'setFloat64', limit: Infinity },
} as const;

export interface Variable {
  readonly type: keyof typeof FILE_TYPES;
  readonly dimensions: string[];
  readonly attributes?: Record<string, string>;
}

export interface Schema {
  readonly dimensions: Record<string, number>;
  readonly variables: Record<string, Variable>;
  readonly attributes?: Record<string, string>;
}

export interface Layout {
  readonly header: Buffer;
  /** The byte at which each variable's values begin. */
  readonly begins: Record<string, number>;
  readonly fileBytes: number;
}

const TAGS = { dimensions: 10, variables: 11, attributes: 12 };
const CHAR = 2;

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

function integer(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

function text(value: string): Buffer {
  const bytes = Buffer.from(value);
  return Buffer.concat([integer(bytes.length), bytes], 4 + padded(bytes.length));
}

/** A tag, a count, and each item after its name. An empty list has the tag 0. */
function list<T>(tag: number, items: Record<string, T>, encode: (item: T, name: string) => Buffer[]): Buffer[] {
  const entries = Object.entries(items);
  const encoded = entries.flatMap(([name, item]) => [text(name), ...encode(item, name)]);
  return [integer(entries.length > 0 ? tag : 0), integer(entries.length), ...encoded];
}

const attributeList = (attributes: Record<string, string> = {}): Buffer[] =>
  list(TAGS.attributes, attributes, (value) => [integer(CHAR), text(value)]);

export function shapeOf({ dimensions }: Schema, variable: Variable): number[] {
  return variable.dimensions.map((name) => {
    // A length of 0 would declare the unlimited dimension.
    if (dimensions[name] > 0) return dimensions[name];
    throw new Error(`The dimension ${name} needs a length from 1.`);
  });
}

const bytesOf = (schema: Schema, variable: Variable): number =>
  padded(shapeOf(schema, variable).reduce((a, b) => a * b, FILE_TYPES[variable.type].bytes));

function encodeHeader(schema: Schema, begins: Record<string, number>): Buffer {
  const ids = Object.keys(schema.dimensions);
  const records = 0;
  return Buffer.concat([
    Buffer.from('CDF\x01'),
    integer(records),
    ...list(TAGS.dimensions, schema.dimensions, (length) => [integer(length)]),
    ...attributeList(schema.attributes),
    ...list(TAGS.variables, schema.variables, (variable, name) => [
      integer(variable.dimensions.length),
      ...variable.dimensions.map((dimension) => integer(ids.indexOf(dimension))),
      ...attributeList(variable.attributes),
      ...[FILE_TYPES[variable.type].code, bytesOf(schema, variable), begins[name] ?? 0].map(integer),
    ]),
  ]);
}

export function layOut(schema: Schema): Layout {
  const variables = Object.entries(schema.variables);
  if (variables.reduce((sum, [, variable]) => sum + bytesOf(schema, variable), 0) >= 2 ** 31) {
    throw new Error('The classic format holds less than 2 GiB.');
  }
  // The header's length does not depend on the offsets in it.
  let fileBytes = encodeHeader(schema, {}).length;
  const begins: Record<string, number> = {};
  for (const [name, variable] of variables) {
    begins[name] = fileBytes;
    fileBytes += bytesOf(schema, variable);
  }
  return { header: encodeHeader(schema, begins), begins, fileBytes };
}
