/* The C side of windows.ts. */
#include <stdint.h>

#include "../harness/bench.h"

static MPI_Win win = MPI_WIN_NULL;
static bool locked;
static int count;
static double *local, *outgoing;
static int64_t old, steps;

static void free_window(void) {
  if (locked) MPI_Win_unlock_all(win);
  if (win != MPI_WIN_NULL) MPI_Win_free(&win);
}

static int free_at_finalize(MPI_Comm comm, int key, void *value, void *state) {
  free_window();
  return MPI_SUCCESS;
}

static void open_window(long bytes, bool passive) {
  if (win == MPI_WIN_NULL) {
    int key;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, free_at_finalize, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
  }
  free_window();
  count = bytes / 8;
  /* With parts of 8 bytes, MPICH 4.0 puts data where the target does not find it. */
  MPI_Win_allocate(bytes < 64 ? 64 : bytes, 8, MPI_INFO_NULL, MPI_COMM_WORLD, &local, &win);
  memset(local, 0, bytes);
  outgoing = new_pattern(count);
  MPI_Barrier(MPI_COMM_WORLD);
  if ((locked = passive)) MPI_Win_lock_all(0, win);
}

static void fetch_step(long iteration) {
  static const int64_t one = 1;
  if (rank != 0) return;
  MPI_Fetch_and_op(&one, &old, MPI_INT64_T, 1, 0, MPI_SUM, win);
  MPI_Win_flush(1, win);
  steps++;
}

static bool fetch_check(void) { return rank != 0 || old == steps - 1; }

KERNEL(fetch) {
  open_window(8, true);
  steps = 0;
  return (Kernel){fetch_step, fetch_check};
}

static void put_step(long iteration) {
  if (rank != 0) return;
  MPI_Put(outgoing, count, MPI_DOUBLE, 1, 0, count, MPI_DOUBLE, win);
  MPI_Win_flush(1, win);
}

static bool put_check(void) {
  MPI_Win_sync(win);
  bool right = rank == 0 || check_and_wipe(local, count, from_partner);
  MPI_Win_sync(win);
  return right;
}

KERNEL(put) {
  open_window(atol(argument), true);
  return (Kernel){put_step, put_check};
}

static void fence_step(long iteration) { MPI_Win_fence(0, win); }

static bool fence_check(void) {
  MPI_Put(outgoing, 1, MPI_DOUBLE, 1 - rank, 0, 1, MPI_DOUBLE, win);
  MPI_Win_fence(0, win);
  return check_and_wipe(local, 1, from_partner);
}

KERNEL(fence) {
  open_window(8, false);
  return (Kernel){fence_step, fence_check};
}
