/* The C side of datatypes.ts, which describes the layouts. */
#include "../harness/bench.h"

enum { SIDE = 256, FACE = SIDE * SIDE, INDEXED_BLOCKS = 1 << 19, BLOCKS = 80, VARIABLES = 24 };

static MPI_Datatype vector(int count, int block_length, int stride) {
  MPI_Datatype type;
  MPI_Type_vector(count, block_length, stride, MPI_DOUBLE, &type);
  return type;
}

static MPI_Datatype repeat(int count, MPI_Aint stride_bytes, MPI_Datatype base) {
  MPI_Datatype type;
  MPI_Type_create_hvector(count, 1, stride_bytes, base, &type);
  MPI_Type_free(&base);
  return type;
}

static long vector_index(long k) { return 2 * k; }
static MPI_Datatype vector_type(void) { return vector(1 << 20, 1, 2); }

static long indexed_index(long k) { return (k >> 2) * 8 + (int[]){0, 1, 3, 6}[k & 3]; }
static MPI_Datatype indexed_type(void) {
  int *lengths = row_alloc(INDEXED_BLOCKS * sizeof(int)), *displacements = row_alloc(INDEXED_BLOCKS * sizeof(int));
  for (int k = 0; k < INDEXED_BLOCKS; k++) {
    lengths[k] = 1;
    displacements[k] = indexed_index(k);
  }
  MPI_Datatype type;
  MPI_Type_indexed(INDEXED_BLOCKS, lengths, displacements, MPI_DOUBLE, &type);
  return type;
}

static long xy_index(long k) { return k; }
static MPI_Datatype xy_type(void) {
  MPI_Datatype type;
  MPI_Type_contiguous(FACE, MPI_DOUBLE, &type);
  return type;
}

static long xz_index(long k) { return k / SIDE * FACE + k % SIDE; }
static MPI_Datatype xz_type(void) { return vector(SIDE, SIDE, FACE); }

static long yz_index(long k) { return k * SIDE; }
static MPI_Datatype yz_type(void) { return repeat(SIDE, FACE * 8, vector(SIDE, 1, SIDE)); }

static long flash_index(long k) {
  long x = (k & 7) + 4, y = (k >> 3 & 7) + 4, z = (k >> 6 & 7) + 4, block = (k >> 9) % BLOCKS;
  return (((block * 16 + z) * 16 + y) * 16 + x) * VARIABLES + (k >> 9) / BLOCKS;
}
static MPI_Datatype flash_type(void) {
  int cell_bytes = VARIABLES * 8;
  MPI_Datatype plane = repeat(8, 16 * cell_bytes, vector(8, 1, VARIABLES));
  MPI_Datatype block = repeat(8, 16 * 16 * cell_bytes, plane);
  return repeat(VARIABLES, 8, repeat(BLOCKS, 16 * 16 * 16 * cell_bytes, block));
}

static const struct {
  const char *name;
  long length, selected;
  long (*index_of)(long k);
  MPI_Datatype (*type)(void);
} layouts[] = {
  {"vector", 1 << 21, 1 << 20, vector_index, vector_type},
  {"indexed", 2 * INDEXED_BLOCKS, INDEXED_BLOCKS, indexed_index, indexed_type},
  {"xy", SIDE * FACE, FACE, xy_index, xy_type},
  {"xz", SIDE * FACE, FACE, xz_index, xz_type},
  {"yz", SIDE * FACE, FACE, yz_index, yz_type},
  {"flash", BLOCKS * 16 * 16 * 16 * VARIABLES, BLOCKS * 8 * 8 * 8 * VARIABLES, flash_index, flash_type},
  {NULL},
}, *layout;

static MPI_Datatype type;
static double *outgoing, *incoming, *packed;
static long origin;

static void choose_layout(const char *name) {
  for (layout = layouts; strcmp(layout->name, name) != 0;) {
    if (!(++layout)->name) MPI_Abort(MPI_COMM_WORLD, 1);
  }
  type = layout->type();
  MPI_Type_commit(&type);
  origin = layout->index_of(0);
  outgoing = row_alloc(layout->length * 8);
  for (long k = 0; k < layout->selected; k++) outgoing[layout->index_of(k)] = pattern_at(rank, k);
}

static void pack_step(long iteration) {
  int position = 0;
  MPI_Pack(outgoing + origin, 1, type, packed, layout->selected * 8, &position, MPI_COMM_WORLD);
}

static double from_self(long k) { return pattern_at(rank, k); }

static bool pack_check(void) { return check_and_wipe(packed, layout->selected, from_self); }

KERNEL(pack_layout) {
  choose_layout(argument);
  packed = row_alloc(layout->selected * 8);
  return (Kernel){pack_step, pack_check};
}

static void send_step(long iteration) { round_trip(outgoing + origin, incoming + origin, 1, type); }

static bool send_check(void) {
  for (long k = 0; k < layout->selected; k++) {
    long index = layout->index_of(k);
    if (incoming[index] != from_partner(k)) return false;
    incoming[index] = 0;
  }
  return true;
}

KERNEL(send_layout) {
  choose_layout(argument);
  incoming = row_alloc(layout->length * 8);
  return (Kernel){send_step, send_check};
}
