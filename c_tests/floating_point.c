/* The library neither depends on the floating-point state of its host nor changes it. */
#define _GNU_SOURCE
#include <fenv.h>

#include "brief_solve.h"

/* Standard C cannot turn traps on. */
static void trap_where_possible(void) {
#ifdef __GLIBC__
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
#endif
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

int main(void) {
    fenv_t original;
    EXPECT(fegetenv(&original) == 0);
    for (cvd_mode mode = CVD_MODE_APPROX; mode <= CVD_MODE_LP; mode++) {
        cvd_graph *graph =
            mode == CVD_MODE_LP ? new_random_graph(16, 40, 4) : new_random_graph(150, 700, 4);
        brief_result expected = solve_briefly(graph, mode, 2, NULL, NULL);
        int calls = 0;
        feclearexcept(FE_ALL_EXCEPT);
        fesetround(FE_UPWARD);
        trap_where_possible();
        brief_result found = solve_briefly(graph, mode, 2, expect_hosts_state, &calls);
        EXPECT(cvd_set_cost_double(graph, 0, NAN) == CVD_ERROR_INVALID_COST);
        EXPECT(fetestexcept(FE_ALL_EXCEPT) == 0 && rounds_up() && calls > 0);
        /* MinGW's fesetenv leaves the rounding as it is. */
        EXPECT(fesetenv(&original) == 0 && fesetround(FE_TONEAREST) == 0 && !rounds_up());
        EXPECT(found.status == CVD_OK && expected.status == CVD_OK);
        EXPECT(found.cost == expected.cost && found.lower_bound == expected.lower_bound);
        cvd_graph_free(graph);
    }
    return 0;
}
