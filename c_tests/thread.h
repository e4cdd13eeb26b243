/* Threads on POSIX and on Windows. */
#ifndef CVD_TEST_THREAD_H
#define CVD_TEST_THREAD_H

#include "support.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
typedef HANDLE thread_handle;
typedef DWORD thread_id;
#else
#include <pthread.h>
typedef pthread_t thread_handle, thread_id;
#endif

/* Set all but the handle. It must stay in place from start_thread to join_thread. */
typedef struct {
    void (*run)(void *);
    void *argument;
    size_t stack_bytes; /* 0 for the system's default */
    thread_handle handle;
} thread;

#ifdef _WIN32

static inline DWORD WINAPI enter_thread(void *self) {
    ((thread *)self)->run(((thread *)self)->argument);
    return 0;
}

static inline void start_thread(thread *self) {
    self->handle = CreateThread(NULL, self->stack_bytes, enter_thread, self,
                                STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    EXPECT(self->handle != NULL);
}

static inline void join_thread(thread *self) {
    EXPECT(WaitForSingleObject(self->handle, INFINITE) == WAIT_OBJECT_0);
    EXPECT(CloseHandle(self->handle));
}

static inline thread_id this_thread(void) { return GetCurrentThreadId(); }
static inline bool is_this_thread(thread_id id) { return id == this_thread(); }

#else

static inline void *enter_thread(void *self) {
    ((thread *)self)->run(((thread *)self)->argument);
    return NULL;
}

static inline void start_thread(thread *self) {
    pthread_attr_t attributes;
    EXPECT(pthread_attr_init(&attributes) == 0);
    if (self->stack_bytes > 0) {
        EXPECT(pthread_attr_setstacksize(&attributes, self->stack_bytes) == 0);
    }
    EXPECT(pthread_create(&self->handle, &attributes, enter_thread, self) == 0);
    EXPECT(pthread_attr_destroy(&attributes) == 0);
}

static inline void join_thread(thread *self) { EXPECT(pthread_join(self->handle, NULL) == 0); }

static inline thread_id this_thread(void) { return pthread_self(); }
static inline bool is_this_thread(thread_id id) { return pthread_equal(id, this_thread()); }

#endif
#endif
