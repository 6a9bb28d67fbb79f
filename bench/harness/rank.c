/* The C peers' side of the benchmark. It takes and prints the same as rank.ts, with kernels in place of rows. */
#include "bench.h"
#include <math.h>
#include <stdio.h>

enum { MAX_KERNELS = 256, MAX_BLOCKS = 64 };

int rank, size;

static struct {
  const char *name;
  Kernel (*prepare)(const char *argument);
} kernels[MAX_KERNELS];
static void *blocks[MAX_BLOCKS];
static int kernel_count, block_count;

static _Noreturn void fail(const char *subject, const char *problem) {
  fprintf(stderr, "%s: %s on rank %d\n", subject, problem, rank);
  exit(1);
}

void add_kernel(const char *name, Kernel (*prepare)(const char *argument)) {
  if (kernel_count == MAX_KERNELS) fail(name, "too many kernels");
  kernels[kernel_count].name = name;
  kernels[kernel_count++].prepare = prepare;
}

void *row_alloc(size_t bytes) {
  void *block = calloc(bytes, 1);
  if (!block || block_count == MAX_BLOCKS) fail("row_alloc", "out of memory");
  return blocks[block_count++] = block;
}

double pattern_at(int owner, long index) { return owner * 0x1p24 + index + 1; }

double from_partner(long index) { return pattern_at(1 - rank, index); }

double *new_pattern(long count) {
  double *data = row_alloc(count * sizeof(double));
  for (long index = 0; index < count; index++) data[index] = pattern_at(rank, index);
  return data;
}

bool check_and_wipe(double *data, long count, double (*expected)(long index)) {
  bool right = true;
  for (long index = 0; index < count; index++) right &= data[index] == expected(index);
  memset(data, 0, count * sizeof(double));
  return right;
}

void round_trip(const void *outgoing, void *incoming, int count, MPI_Datatype type) {
  if (rank == 0) MPI_Send(outgoing, count, type, 1, 0, MPI_COMM_WORLD);
  MPI_Recv(incoming, count, type, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  if (rank == 1) MPI_Send(outgoing, count, type, 0, 0, MPI_COMM_WORLD);
}

static Kernel prepare(const char *request) {
  size_t length = strcspn(request, ":");
  for (int k = 0; k < kernel_count; k++) {
    if (strlen(kernels[k].name) == length && strncmp(kernels[k].name, request, length) == 0)
      return kernels[k].prepare(request[length] ? request + length + 1 : "");
  }
  fail(request, "no such kernel");
}

static double sample(const char *name, Kernel kernel, long iterations) {
  MPI_Barrier(MPI_COMM_WORLD);
  double start = MPI_Wtime();
  for (long iteration = 0; iteration < iterations; iteration++) kernel.step(iteration);
  double seconds = MPI_Wtime() - start;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  if (!kernel.check()) fail(name, "wrong data");
  return seconds;
}

static void measure(const char *name, double warm_up_seconds, double sample_seconds, int samples) {
  Kernel kernel = prepare(name);
  long iterations = 2;
  sample(name, kernel, iterations);
  for (double spent = 0; spent < warm_up_seconds;) {
    double seconds = sample(name, kernel, iterations);
    spent += seconds;
    iterations = 2 * ceil(iterations * fmin(8, sample_seconds / seconds) / 2);
  }
  double times[samples];
  for (int s = 0; s < samples; s++) times[s] = sample(name, kernel, iterations) / iterations;
  if (rank == 0) {
    printf("samples");
    for (int s = 0; s < samples; s++) printf(" %.6e", times[s]);
    printf("\n");
    fflush(stdout);
  }
  while (block_count > 0) free(blocks[--block_count]);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  for (int a = 4; a < argc; a++) measure(argv[a], atof(argv[1]), atof(argv[2]), atoi(argv[3]));
  return MPI_Finalize();
}
