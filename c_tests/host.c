/* The library neither depends on the state of its host nor changes it. */
#define _GNU_SOURCE
#include <fenv.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

#include "support.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };

typedef struct {
    double cost, lower_bound;
} result;

static result solve_in(const cvd_graph *graph, cvd_mode mode, cvd_progress_callback callback,
                       void *context) {
    cvd_options *options = NULL;
    cvd_solution *solution = NULL;
    EXPECT_OK(cvd_options_new(&options));
    EXPECT_OK(cvd_options_set_mode(options, mode));
    EXPECT_OK(cvd_options_set_threads(options, 2));
    EXPECT_OK(cvd_options_set_work_limit(options, 20000000));
    EXPECT_OK(cvd_options_set_progress_callback(options, callback, context));
    EXPECT_OK(cvd_solve(graph, options, &solution));
    result found = {cvd_solution_cost(solution), cvd_solution_lower_bound(solution)};
    cvd_solution_free(solution);
    cvd_options_free(options);
    return found;
}

/* With glibc on x86-64 only a division shows the rounding that doubles get. */
static bool rounds_up(void) {
    volatile double one = 1, three = 3, third = one / three;
    feclearexcept(FE_INEXACT);
    return third > 0.33333333333333331;
}

static int expect_hosts_state(double cost, double lower_bound, double seconds, void *calls) {
    (void)cost, (void)lower_bound, (void)seconds;
    EXPECT(fetestexcept(FE_ALL_EXCEPT) == 0 && rounds_up());
    ++*(int *)calls;
    return 0;
}

static void floating_point_state_is_the_hosts_own(void) {
    for (cvd_mode mode = CVD_MODE_APPROX; mode <= CVD_MODE_LP; mode++) {
        cvd_graph *graph =
            mode == CVD_MODE_LP ? new_random_graph(16, 40, 4) : new_random_graph(150, 700, 4);
        result expected = solve_in(graph, mode, NULL, NULL);
        int calls = 0;
        feclearexcept(FE_ALL_EXCEPT);
        fesetround(FE_UPWARD);
        feenableexcept(TRAPS);
        result found = solve_in(graph, mode, expect_hosts_state, &calls);
        EXPECT(cvd_set_cost_double(graph, 0, NAN) == CVD_ERROR_INVALID_COST);
        EXPECT(fetestexcept(FE_ALL_EXCEPT) == 0 && rounds_up() && calls > 0);
        fesetenv(FE_DFL_ENV);
        EXPECT(found.cost == expected.cost && found.lower_bound == expected.lower_bound);
        cvd_graph_free(graph);
    }
}

static int count_huge_page_requests(void) {
    FILE *maps = fopen("/proc/self/smaps", "r");
    char line[512];
    int count = 0;
    EXPECT(maps != NULL);
    while (fgets(line, sizeof line, maps) != NULL) {
        count += strncmp(line, "VmFlags:", 8) == 0 && strstr(line, " hg") != NULL;
    }
    fclose(maps);
    return count;
}

static void no_advice_stays_on_the_heap(void) {
    /* Large blocks then come from the heap, and the heap stays. */
    EXPECT(mallopt(M_MMAP_MAX, 0) == 1 && mallopt(M_TRIM_THRESHOLD, -1) == 1);
    int before = count_huge_page_requests();
    cvd_graph *graph = new_path(600000);
    solve_in(graph, CVD_MODE_APPROX, NULL, NULL);
    cvd_graph_free(graph);
    EXPECT(count_huge_page_requests() == before);
}

/* Blocks the signal and sends it to the process. A thread that took it would end the test. */
static int send_blocked_signal(double cost, double lower_bound, double seconds, void *signals) {
    (void)cost, (void)lower_bound, (void)seconds;
    int received = 0;
    EXPECT(sigprocmask(SIG_BLOCK, signals, NULL) == 0 && kill(getpid(), SIGUSR1) == 0);
    EXPECT(sigwait(signals, &received) == 0 && sigprocmask(SIG_UNBLOCK, signals, NULL) == 0);
    return 0;
}

static void our_threads_take_none_of_the_hosts_signals(void) {
    sigset_t signals;
    EXPECT(sigemptyset(&signals) == 0 && sigaddset(&signals, SIGUSR1) == 0);
    cvd_graph *graph = new_random_graph(400, 2000, 5);
    solve_in(graph, CVD_MODE_IMPROVE, send_blocked_signal, &signals);
    cvd_graph_free(graph);
}

int main(void) {
    floating_point_state_is_the_hosts_own();
    our_threads_take_none_of_the_hosts_signals();
    no_advice_stays_on_the_heap();
    return 0;
}
