/* The C side of locks.ts: fcntl locks on a file that holds the counters. */
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../harness/bench.h"

enum { SLOT = 16 };

static int file, slot;
static bool conflicting;
static volatile double *counters;
static double steps;

static void set_lock(short type) {
  struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = slot, .l_len = SLOT};
  if (fcntl(file, F_SETLKW, &range) != 0) MPI_Abort(MPI_COMM_WORLD, 1);
}

static void lock_step(long iteration) {
  set_lock(F_WRLCK);
  counters[slot]++;
  set_lock(F_UNLCK);
  steps++;
}

static bool lock_check(void) {
  bool right = counters[slot] == (conflicting ? size : 1) * steps;
  MPI_Barrier(MPI_COMM_WORLD);
  return right;
}

KERNEL(fcntl_lock) {
  char path[] = "bench/build/lock-XXXXXX";
  size_t bytes = SLOT * size * sizeof(double);
  if (rank == 0 && ((file = mkstemp(path)) < 0 || ftruncate(file, bytes) != 0)) MPI_Abort(MPI_COMM_WORLD, 1);
  MPI_Bcast(path, sizeof path, MPI_CHAR, 0, MPI_COMM_WORLD);
  if (rank != 0) file = open(path, O_RDWR);
  counters = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (counters == MAP_FAILED) MPI_Abort(MPI_COMM_WORLD, 1);
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0) unlink(path);
  conflicting = strcmp(argument, "conflicting") == 0;
  slot = conflicting ? 0 : SLOT * rank;
  steps = 0;
  return (Kernel){lock_step, lock_check};
}
