// The symbols that Debian's libstdc++ and libgcc_s want and musl lacks, so that they load on it.
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>

char __libc_single_threaded;
unsigned __cpu_model[4];

int __cpu_indicator_init(void) { return 0; }

// Only C++ exceptions need this, and Bun throws none.
int _dl_find_object(void *address, void *result) { return -1; }

uint32_t arc4random(void) {
  uint32_t value;
  if (getrandom(&value, sizeof value, 0) != sizeof value) abort();
  return value;
}

size_t __strftime_l(char *to, size_t size, const char *format, const struct tm *time, locale_t in) {
  return strftime_l(to, size, format, time, in);
}

struct destructor {
  void (*run)(void *);
  void *object;
  struct destructor *next;
};
static pthread_key_t destructors;

static void run_destructors(void *first) {
  for (struct destructor *entry = first, *next; entry; entry = next) {
    entry->run(entry->object);
    next = entry->next;
    free(entry);
  }
}

__attribute__((constructor)) static void make_key(void) {
  pthread_key_create(&destructors, run_destructors);
}

int __cxa_thread_atexit_impl(void (*run)(void *), void *object, void *library) {
  struct destructor *entry = malloc(sizeof *entry);
  if (!entry) return -1;
  *entry = (struct destructor){run, object, pthread_getspecific(destructors)};
  return pthread_setspecific(destructors, entry);
}
