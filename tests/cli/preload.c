/* Loaded into huff by interruption.rs. It aborts on what would make a signal handler stall, which otherwise
   takes a rare coincidence to see. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

void *__libc_malloc(size_t size);
void *__libc_realloc(void *memory, size_t size);
void __libc_free(void *memory);

/* huff blocks signals exactly while it holds a lock that its handler needs. */
static __thread int holds_lock;

int pthread_sigmask(int how, const sigset_t *set, sigset_t *before) {
    int (*real)(int, const sigset_t *, sigset_t *) = dlsym(RTLD_NEXT, "pthread_sigmask");
    if (set) holds_lock = sigismember(set, SIGTERM);
    return real(how, set, before);
}

void *malloc(size_t size) {
    if (holds_lock) abort();
    return __libc_malloc(size);
}

void *realloc(void *memory, size_t size) {
    if (holds_lock) abort();
    return __libc_realloc(memory, size);
}

void free(void *memory) {
    if (holds_lock) abort();
    __libc_free(memory);
}

/* huff sleeps only while its handler waits for a lock. */
int nanosleep(const struct timespec *time, struct timespec *left) {
    _Exit(99);
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
    _Exit(99);
}

/* This runs after huff's own exit handler. */
__attribute__((destructor)) static void signal_during_exit(void) {
    if (getenv("SIGNAL_DURING_EXIT")) raise(SIGTERM);
}
