// Most of libfabric's calls are inline functions in its headers, which find a pointer in a table of the object.
// `Struct.method` does the same.
import { MpiError, native } from '../../../core/index.js';

export type Call<Result = number> = (...args: (number | bigint | string | ArrayBufferView | null)[]) => Result;

/** A structure that libfabric owns. */
export class Struct {
  constructor(readonly address: bigint) {}

  /** Views a member. */
  at(offset: number, bytes = 8): Buffer {
    return Buffer.from(native.view(this.address + BigInt(offset), bytes));
  }

  /** Follows a member that is a pointer. */
  follow(offset: number): Struct {
    return new Struct(this.at(offset).readBigUInt64LE());
  }

  /** Binds an entry of one of the object's tables, such as `('int', 'void *, int')`. */
  method(table: number, entry: number, result: string, parameters: string): Call {
    return native.bindAddress<Call>(this.follow(table).follow(entry).address, result, parameters.split(', '));
  }
}

export class Library {
  readonly getInfo: Call;
  readonly copyInfo: Call<bigint>;
  readonly freeInfo: Call<void>;
  readonly openFabric: Call;
  readonly copyText = native.bind<Call<bigint>>('void *strdup(const char *)');
  private readonly errorText: Call<string>;
  private readonly textLength = native.bind<Call>('size_t strlen(void *)');

  constructor(file: string) {
    // Debian's libfabric loads the PSM libraries, which otherwise take the signals that Node and V8 depend on.
    const setDefault = native.bind<Call>('int setenv(const char *, const char *, int)');
    for (const name of ['IPATH_NO_BACKTRACE', 'HFI_NO_BACKTRACE']) setDefault(name, '1', 0);
    try {
      this.getInfo = native.bind('int fi_getinfo(uint32_t, void *, void *, uint64_t, void *, void *)', file);
    } catch (cause) {
      const problem = `The fabric ofi needs libfabric, and ${file} did not load: ${(cause as Error).message}.`;
      const remedy =
        'Install it (apt install libfabric1, or dnf install libfabric), give its path in ofi.library, or use --fabric tcp.';
      throw new MpiError('MPI_ERR_OTHER', problem, remedy, { call: 'init', cause });
    }
    this.copyInfo = native.bind('void *fi_dupinfo(void *)', file);
    this.freeInfo = native.bind('void fi_freeinfo(void *)', file);
    this.openFabric = native.bind('int fi_fabric(void *, void *, void *)', file);
    this.errorText = native.bind('const char *fi_strerror(int)', file);
  }

  text(string: Struct): string {
    return string.address === 0n ? '' : string.at(0, this.textLength(string.address)).toString();
  }

  explain(code: number): string {
    return this.errorText(Math.abs(code));
  }

  /** Passes on the result of a call that should not fail. */
  must(result: number, call: string): number {
    if (result >= 0) return result;
    const remedy = 'Run with FI_LOG_LEVEL=warn to see why, or choose another ofi.provider.';
    throw new MpiError('MPI_ERR_OTHER', `libfabric's ${call} failed: ${this.explain(result)}.`, remedy);
  }
}
