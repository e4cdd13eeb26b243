/* The library's threads take none of the host's signals. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include "brief_solve.h"

/* Blocks the signal and sends it to the process. A thread that took it would end the test. */
static int send_blocked_signal(double cost, double lower_bound, double seconds, void *context) {
    (void)cost, (void)lower_bound, (void)seconds;
    const sigset_t *signals = context;
    int received = 0;
    EXPECT(pthread_sigmask(SIG_BLOCK, signals, NULL) == 0 && kill(getpid(), SIGUSR1) == 0);
    EXPECT(sigwait(signals, &received) == 0 && pthread_sigmask(SIG_UNBLOCK, signals, NULL) == 0);
    return 0;
}

int main(void) {
    sigset_t signals;
    EXPECT(sigemptyset(&signals) == 0 && sigaddset(&signals, SIGUSR1) == 0);
    cvd_graph *graph = new_random_graph(400, 2000, 5);
    EXPECT_OK(solve_briefly(graph, CVD_MODE_IMPROVE, 2, send_blocked_signal, &signals).status);
    cvd_graph_free(graph);
    return 0;
}
