#ifndef BENCH_H
#define BENCH_H

#include <mpi.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The work of one row on one rank, as in row.ts. */
typedef struct {
  void (*step)(long iteration);
  bool (*check)(void);
} Kernel;

extern int rank, size;

void add_kernel(const char *name, Kernel (*prepare)(const char *argument));

/* Defines a kernel, which a row names as "name:argument". */
#define KERNEL(name)                                                                        \
  static Kernel prepare_##name(const char *argument);                                       \
  __attribute__((constructor)) static void add_##name(void) { add_kernel(#name, prepare_##name); } \
  static Kernel prepare_##name(__attribute__((unused)) const char *argument)

/* Zeroed memory that lasts until the row ends. */
void *row_alloc(size_t bytes);

/* These match pattern.ts. */
double pattern_at(int owner, long index);
double *new_pattern(long count);
bool check_and_wipe(double *data, long count, double (*expected)(long index));
double from_partner(long index);

/* Rank 0 sends and then receives; rank 1 receives and then sends. */
void round_trip(const void *outgoing, void *incoming, int count, MPI_Datatype type);

#endif
