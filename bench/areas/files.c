/* The C side of files.ts. */
#include "../harness/bench.h"
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static MPI_File file = MPI_FILE_NULL;
static int descriptor;
static long block, count, written;
static double *data, *whole;

static void scratch_file(void) {
  char folder[4096], path[4200];
  if (file != MPI_FILE_NULL) MPI_File_close(&file), close(descriptor);
  snprintf(folder, sizeof folder, "%s/tsmpi-bench-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
  if (rank == 0 && !mkdtemp(folder)) MPI_Abort(MPI_COMM_WORLD, 1);
  MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
  snprintf(path, sizeof path, "%s/data", folder);
  MPI_File_open(MPI_COMM_WORLD, path, MPI_MODE_RDWR | MPI_MODE_CREATE, MPI_INFO_NULL, &file);
  descriptor = open(path, O_RDONLY);
  /* ROMIO keeps its shared pointer in a file beside the data, and makes that on first use. */
  MPI_Offset position;
  MPI_File_get_position_shared(file, &position);
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank != 0) return;
  DIR *listing = opendir(folder);
  for (struct dirent *entry; (entry = readdir(listing));) unlinkat(dirfd(listing), entry->d_name, 0);
  closedir(listing);
  rmdir(folder);
}

static void write_step(long iteration) { MPI_File_write_at(file, 0, data, count, MPI_DOUBLE, MPI_STATUS_IGNORE); }

static void write_all_step(long iteration) { MPI_File_write_at_all(file, 0, data, count, MPI_DOUBLE, MPI_STATUS_IGNORE); }

static void read_all_step(long iteration) { MPI_File_read_at_all(file, 0, data, count, MPI_DOUBLE, MPI_STATUS_IGNORE); }

static double own_at(long index) { return pattern_at(rank, index); }

static bool read_check(void) { return check_and_wipe(data, count, own_at); }

static double in_file_at(long index) {
  return pattern_at(index % (size * block) / block, index / (size * block) * block + index % block);
}

static bool write_check(void) {
  bool right = pread(descriptor, whole, size * count * 8, 0) == size * count * 8;
  right &= check_and_wipe(whole, size * count, in_file_at);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_File_write_at_all(file, 0, whole, count, MPI_DOUBLE, MPI_STATUS_IGNORE);
  return right;
}

static Kernel in_turns(const char *call, long blocks, MPI_Datatype view) {
  scratch_file();
  count = block * blocks;
  data = new_pattern(count);
  MPI_Type_commit(&view);
  MPI_File_set_view(file, 0, MPI_DOUBLE, view, "native", MPI_INFO_NULL);
  if (strcmp(call, "readAll") == 0) {
    write_all_step(0);
    memset(data, 0, count * 8);
    return (Kernel){read_all_step, read_check};
  }
  whole = row_alloc(size * count * 8);
  return (Kernel){strcmp(call, "write") == 0 ? write_step : write_all_step, write_check};
}

KERNEL(file_cube) {
  MPI_Datatype half;
  block = 64;
  MPI_Type_create_subarray(3, (int[]){256, 256, 64 * size}, (int[]){256, 256, 64}, (int[]){0, 0, 64 * rank}, MPI_ORDER_C,
                           MPI_DOUBLE, &half);
  return in_turns(argument, 256 * 256, half);
}

KERNEL(file_blocks) {
  char call[16];
  long bytes, blocks;
  MPI_Datatype turn;
  sscanf(argument, "%15[^,],%ld,%ld", call, &bytes, &blocks);
  block = bytes / 8;
  MPI_Type_create_subarray(1, (int[]){size * block}, (int[]){block}, (int[]){rank * block}, MPI_ORDER_C, MPI_DOUBLE, &turn);
  return in_turns(call, blocks, turn);
}

static void shared_step(long iteration) {
  MPI_File_write_shared(file, data, 8, MPI_DOUBLE, MPI_STATUS_IGNORE);
  written++;
}

static bool shared_check(void) {
  long own = 0;
  double *records = calloc(size * written, 64);
  bool right = pread(descriptor, records, size * written * 64, 0) == size * written * 64;
  for (long record = 0; record < size * written; record++) own += memcmp(records + 8 * record, data, 64) == 0;
  right &= own == written;
  free(records);
  written = 0;
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_File_set_size(file, 0);
  MPI_File_seek_shared(file, 0, MPI_SEEK_SET);
  return right;
}

KERNEL(file_shared) {
  scratch_file();
  data = new_pattern(8);
  return (Kernel){shared_step, shared_check};
}
